using ShiftRules.Circuits;
using ShiftRules.Formats;
using ShiftRules.MaxCut;
using ShiftRules.Paulis;

namespace ShiftRules.Host;

/// <summary>The forms that PROBLEM takes on the command line, and how each becomes a <see cref="Problem"/>.</summary>
internal static class ProblemOptions
{
    private static readonly Flag<string?> Observable = Flag.Text(
        "--observable",
        "O",
        "The observable: a file, or text such as \"Z0 Z1 + 0.5 X0\"."
    );
    private static readonly Flag<string?> At = Flag.Text(
        "--at",
        "V",
        "The parameter values: 0.1,-0.2 or a=0.1,b=-0.2 or a file."
    );
    private static readonly Flag<string?> Graph = Flag.Path(
        "--graph",
        "FILE",
        "In place of PROBLEM: MaxCut QAOA on this graph."
    );
    private static readonly Flag<int?> Layers = Flag.Count("--layers", "P", "The number of QAOA layers.");

    public static IEnumerable<Flag> Flags =>
        [
            Observable,
            At,
            Graph,
            Layers,
            .. QSharpProblem.Flags,
            .. ReadingOptions.ForObservables,
            .. ReadingOptions.ForGraphs,
        ];

    public static void AddTo(ToolCommand command)
    {
        command.Operand(
            "PROBLEM",
            "A problem file (.json), an OpenQASM file (.qasm), a Q# file (.qs) or a Q# project's folder.",
            isOptional: true
        );
        command.Add(Flags);
    }

    /// <summary>
    /// Reads the problem, reports its <c>parameters</c> and starts the clock. It has values unless none were given.
    /// </summary>
    /// <param name="call">The command line.</param>
    /// <param name="needsObservable">
    /// False where the result depends on the circuit alone. An absent observable is then zero.
    /// </param>
    public static Problem Load(Invocation call, bool needsObservable = true)
    {
        var reading = ReadingOptions.Of(call) with
        {
            ObservableOptional = !needsObservable,
            Values = call.Get(At) is { } at ? TextFile.LoadTextOrArray(at, At.Name) : null,
        };
        var observable = call.Get(Observable) is { } text ? Observables.Load(text, reading) : null;
        var problem = call.Get(Graph) is { } graph
            ? FromGraph(call, graph, observable, reading)
            : FromFile(call, observable, reading);
        if (problem.Values is null && call.Get(RunOptions.DryRun))
        {
            // Special values, such as zeros, could make a plan cheaper than it usually is.
            call.Note("With no --at, this is the cost at an arbitrary point.");
            problem = With(problem, [.. problem.Circuit.Parameters.Select((_, k) => 0.5 + (0.2 * Math.Sin(k + 1)))]);
        }

        call.Report["parameters"] = problem.Circuit.Parameters;
        call.StartClock();
        return problem;
    }

    private static Problem FromGraph(Invocation call, string path, PauliSum? observable, ReadOptions reading)
    {
        QSharpProblem.RefuseFlags(call);
        if (call.Operand is { } file)
        {
            throw new InputException($"found both the problem '{file}' and --graph, expected one of them");
        }

        var layers = call.Get(Layers) ?? throw new InputException("--graph needs --layers, the number of QAOA layers");
        var qaoa = Qaoa.MaxCut(Graphs.Read(path, reading), layers);
        return WithValues(
            reading,
            observable is null ? qaoa : new(qaoa.Circuit, observable) { Maximize = qaoa.Maximize }
        );
    }

    private static Problem FromFile(Invocation call, PauliSum? observable, ReadOptions reading)
    {
        var path = call.Operand
            ?? throw new InputException(
                "found no PROBLEM, expected a .json, .qasm or .qs file, a Q# project's folder, or --graph"
            );
        call.Refuse("applies only with --graph", [Layers, .. ReadingOptions.ForGraphs]);
        InputException Fault(string cause) => new(path, cause);
        PauliSum Needed() =>
            observable
            ?? (
                reading.ObservableOptional
                    ? PauliSum.Zero
                    : throw Fault("a circuit has no observable of its own: give one with --observable")
            );

        var ending = Path.GetExtension(path).ToLowerInvariant();
        if (QSharpProblem.IsProgram(path))
        {
            return QSharpProblem.Load(call, path, Needed(), reading);
        }

        if (Path.Exists(path))
        {
            QSharpProblem.RefuseFlags(call);
        }

        if (ending is ".qasm" or ".qasm2" or ".qasm3")
        {
            return WithValues(reading, OpenQasm.Read(path, Needed(), reading));
        }

        // Under any other name, a pipe's too, the text decides.
        var text = TextFile.Read(path);
        var problem =
            ending == ".json" || text.AsSpan().TrimStart() is ['{', ..]
                ? ProblemFile.Parse(text, path, observable, reading)
            : text.Contains("OPENQASM", StringComparison.OrdinalIgnoreCase)
                ? OpenQasm.Parse(text, Needed(), path, reading)
            : throw Fault(
                "found neither a JSON problem file nor OpenQASM. A Q# file ends in .qs, and a graph goes after --graph"
            );
        return WithValues(reading, problem);
    }

    private static Problem WithValues(ReadOptions reading, Problem problem) =>
        reading.Values is var (text, name)
            ? With(problem, ParameterValues.Parse(text, problem.Circuit, problem.Values, name, reading))
            : problem;

    private static Problem With(Problem problem, ImmutableArray<double> values) =>
        new(problem.Circuit, problem.Observable, values) { Maximize = problem.Maximize };
}
