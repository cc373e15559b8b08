using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace ShiftRules.QSharp;

/// <summary>
/// Finds an operation's gates and their angles as functions of the parameters. It runs an instrumented copy of the
/// program at a random point, and accepts that trace only if it predicts the runs at other points, gate for gate.
/// </summary>
internal sealed partial class Tracer
{
    private const string StartOfRun = "run";
    private const string Failure = "failure ";

    /// <summary>
    /// Runs with random results of measurements stop at this number, or at this many instructions in all.
    /// </summary>
    private const int MostRandomRuns = 64;
    private const int MostRandomInstructions = 50_000;

    private readonly UserOperation _operation;
    private readonly EntryPoint _entry;
    private readonly TimedQdk _qdk;
    private readonly QdkProgram _instrumented;

    public Tracer(UserOperation operation, EntryPoint entry, TimedQdk qdk)
    {
        _operation = operation;
        _entry = entry;
        _qdk = qdk;

        var program = entry.Program;
        var syntax = new ProgramSyntax(program, qdk);
        Package Instrument(Package package) => Instrumenter.Instrument(package, syntax.Of(package));

        _instrumented = new(Instrument(program.Root))
        {
            Packages = program.Packages.ToImmutableDictionary(item => item.Key, item => Instrument(item.Value)),
        };
    }

    /// <summary>
    /// The trace, and the two random points: where it was made, and where it was checked. Every measurement in it gives
    /// <c>Zero</c>.
    /// </summary>
    /// <exception cref="QdkException">The program is faulty, or fails at the user's point or at all others.</exception>
    /// <exception cref="ParameterBranchException">Its course may depend on a parameter.</exception>
    public (Trace Trace, ImmutableArray<double>[] Points) Trace(CheckPoints points)
    {
        ImmutableArray<double>[] usersPoint = points.UsersPoint is { } at ? [at] : [];
        var failingPoints = new List<ImmutableArray<double>>();
        foreach (var (first, second) in points.Pairs())
        {
            ImmutableArray<double>[] all = [.. usersPoint, first, second];
            var runs = Run(_instrumented, all);
            if (runs[0].Errors is not null && (usersPoint.Length > 0 || !runs[0].HasStarted))
            {
                throw FailureAsWritten(all[0]);
            }

            // Even a run that fails may show a branch, which is then the better thing to report.
            var trace = FollowParameters(runs[usersPoint.Length], first, [.. points.Scattered(), second]);
            if (runs[^1].Errors is not null)
            {
                failingPoints.Add(all[runs.Count - 1]);
            }
            else if (trace is not null && runs.Zip(all).All(run => Predicts(trace, run.First, run.Second)))
            {
                return (trace, [first, second]);
            }
        }

        throw failingPoints.Count == points.Pairs().Count() ? FailureAsWritten(failingPoints[0]) : NotFollowed();
    }

    /// <summary>
    /// Whether the gates stay those of the trace when measurements give all <c>One</c>, or random results.
    /// </summary>
    public bool IgnoresResults(Trace trace, ImmutableArray<double> point)
    {
        var randomRuns = Math.Clamp(MostRandomInstructions / (1 + trace.Instructions.Count), 2, MostRandomRuns);
        try
        {
            // A program may fail on results that it knows to be impossible.
            return Run(_instrumented, [point], new(ChanceOfOne: 1))
                .Concat(Run(_instrumented, [point], new(ChanceOfOne: 0.5), randomRuns))
                .All(run => run.Errors is not null || Predicts(trace, run, point));
        }
        catch (QdkException error) when (error.Fault is QdkFault.Time or QdkFault.Memory)
        {
            return false;
        }
    }

    private static bool Predicts(Trace trace, LoggedRun run, ImmutableArray<double> point) =>
        trace.Predicts(TraceReader.Read(run.Lines), point);

    [GeneratedRegex(@" in (?<document>.*):(?<line>\d+):(?<column>\d+)$", RegexOptions.Multiline)]
    private static partial Regex StackFrame();

    /// <summary>
    /// The trace of a run with its angles as functions, or null if its values do not tell those apart.
    /// </summary>
    private Trace? FollowParameters(LoggedRun run, ImmutableArray<double> point, ImmutableArray<double>[] otherPoints)
    {
        Trace? Follow(LoggedRun logged)
        {
            var origins = new ValueOrigins(point, otherPoints);
            var trace = TraceReader.Read(logged.Lines, origins);
            return origins.IsAmbiguous ? null : trace;
        }

        return Follow(run) ?? Follow(Run(_instrumented, [point], new(NudgesFunctions: true))[0]);
    }

    /// <summary>
    /// Runs the operation at each point in turn, until it fails. The whole is repeated as often as asked.
    /// </summary>
    private List<LoggedRun> Run(
        QdkProgram program,
        ImmutableArray<double>[] points,
        TracingSettings settings = default,
        int repetitions = 1
    )
    {
        var calls = points.Select(point => $"ShiftRules.Log.Record(\"{StartOfRun}\"); {_entry.CallAt(point)};");
        var library = TracingLibrary.Sources(_qdk, settings);
        var runs = new List<LoggedRun>();
        foreach (var line in _qdk.Log(program, library, $"{{ {string.Concat(calls)} }}", repetitions))
        {
            if (line == StartOfRun || runs.Count == 0)
            {
                runs.Add(new(HasStarted: line == StartOfRun));
            }

            if (line.StartsWith(Failure, StringComparison.Ordinal))
            {
                runs[^1].Errors = JsonElement.Parse(line.AsSpan(Failure.Length));
            }
            else if (line != StartOfRun)
            {
                runs[^1].Lines.Add(line);
            }
        }

        return runs;
    }

    /// <summary>
    /// The errors at a point, from a run of the user's own text, in which lines and columns are theirs.
    /// </summary>
    private Exception FailureAsWritten(ImmutableArray<double> point)
    {
        if (Run(_entry.Program, [point])[0].Errors is not { } errors)
        {
            return NotFollowed();
        }

        return new QdkException([.. Diagnostic.Parse(errors).Zip(errors.EnumerateArray(), AtUsersCall)]);
    }

    /// <summary>Moves an error in the standard library to the innermost call that is in the user's own text.</summary>
    private Diagnostic AtUsersCall(Diagnostic error, JsonElement report)
    {
        if (_operation.Project.PathOf(error.Document) is not null || !report.TryGetProperty("stack", out var stack))
        {
            return error;
        }

        var frame = StackFrame()
            .Matches(stack.GetString() ?? "")
            .FirstOrDefault(frame => _operation.Project.PathOf(frame.Groups["document"].Value) is not null);
        int Number(string group) => int.Parse(frame.Groups[group].Value, CultureInfo.InvariantCulture);
        return frame is null
            ? error
            : new(frame.Groups["document"].Value, Number("line"), Number("column"), error.Code, error.Message);
    }

    private InputException NotFollowed() =>
        new(
            _operation.Place,
            $"the angles of {_operation.Name} could not be followed back to its parameters, expected finite angles "
                + "that use no power of a Complex, and no Complex in generic arithmetic"
        );

    /// <summary>The log of one run. A program that does not compile has one run, which has not started.</summary>
    private sealed record LoggedRun(bool HasStarted)
    {
        public List<string> Lines { get; } = [];

        /// <summary>The QDK's array of <c>IQSharpError</c>, if the run failed.</summary>
        public JsonElement? Errors { get; set; }
    }
}
