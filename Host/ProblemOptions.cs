using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Formats;
using ShiftRules.Formats.Operators;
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
            "A problem file or Cirq circuit (.json), OpenQASM (.qasm), a Q# file (.qs) or a Q# project's folder.",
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
    /// <param name="variesParameters">False where it is no fault if no parameter changes the result.</param>
    public static Problem Load(Invocation call, bool needsObservable = true, bool variesParameters = true)
    {
        var reading = ReadingOptions.Of(call) with
        {
            ObservableOptional = !needsObservable,
            Values = call.Get(At) is { } at ? TextFile.LoadTextOrArray(at, At.Name) : null,
        };
        var observable = call.Get(Observable) is { } text ? new ObservableText(text, reading) : null;
        var problem = call.Get(Graph) is { } graph
            ? WithValues(reading, WithObservable(observable, FromGraph(call, graph, reading)))
            : FromFile(call, observable, reading);
        if (problem.Values is null && call.Has(RunOptions.DryRun) && !call.Has(SaveOptions.Folder))
        {
            // Special values, such as zeros, could make a plan cheaper than it usually is.
            call.Note("With no --at, this is the cost at an arbitrary point.");
            problem = With(problem, [.. problem.Circuit.Parameters.Select((_, k) => 0.5 + (0.2 * Math.Sin(k + 1)))]);
        }

        call.Report["parameters"] = problem.Circuit.Parameters;
        call.StartClock();

        // QAOA always changes its own observable, the cut.
        var isPlainMaxCut = call.Has(Graph) && observable is null;
        if (needsObservable && !isPlainMaxCut)
        {
            WarnOfDoubts(call, problem, variesParameters);
        }

        return problem;
    }

    private static void WarnOfDoubts(Invocation call, Problem problem, bool variesParameters)
    {
        if (ProblemDoubts.AboutTheObservable(problem) is { } aboutObservable)
        {
            call.Warn(aboutObservable);
        }

        if (variesParameters && ProblemDoubts.AboutTheParameters(problem) is { } aboutParameters)
        {
            call.Warn(aboutParameters);
        }
    }

    private static Problem FromGraph(Invocation call, string path, ReadOptions reading)
    {
        QSharpProblem.RefuseFlags(call);
        if (call.Operand is { } file)
        {
            throw new InputException($"found both the problem '{file}' and --graph, expected one of them");
        }

        var layers = call.Get(Layers) ?? throw new InputException("--graph needs --layers, the number of QAOA layers");
        return Qaoa.MaxCut(Graphs.Read(path, reading), layers);
    }

    private static Problem FromFile(Invocation call, ObservableText? observable, ReadOptions reading)
    {
        var path = call.Operand
            ?? throw new InputException(
                "found no PROBLEM, expected a .json, .qasm or .qs file, a Q# project's folder, or --graph"
            );
        call.Refuse("applies only with --graph", [Layers, .. ReadingOptions.ForGraphs]);
        if (QSharpProblem.IsProgram(path))
        {
            CheckObservableIsGiven(call, reading);
            return QSharpProblem.Load(call, path, register => observable?.For(register) ?? PauliSum.Zero, reading);
        }

        if (Path.Exists(path))
        {
            QSharpProblem.RefuseFlags(call);
        }

        return WithValues(reading, WithObservable(observable, FromText(call, path, reading)));
    }

    /// <summary>A given observable can be read only once its circuit is known, so here zero stands in for it.</summary>
    private static Problem FromText(Invocation call, string path, ReadOptions reading)
    {
        var ending = Path.GetExtension(path).ToLowerInvariant();
        if (ending is ".qasm" or ".qasm2" or ".qasm3")
        {
            CheckObservableIsGiven(call, reading);
            return OpenQasm.Read(path, PauliSum.Zero, reading);
        }

        // Under any other name, a pipe's too, the text decides.
        var text = TextFile.Read(path);
        var isJson = ending == ".json" || text.AsSpan().TrimStart().StartsWith('{');
        if (isJson && !CirqJson.IsCirqs(text))
        {
            return ProblemFile.Parse(text, path, call.Has(Observable) ? PauliSum.Zero : null, reading);
        }

        if (!isJson && !text.Contains("OPENQASM", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException(
                path,
                "found neither a JSON problem file nor OpenQASM. A Q# file ends in .qs, and a graph goes after --graph"
            );
        }

        CheckObservableIsGiven(call, reading);
        return isJson
            ? new(CirqJson.Parse(text, path, reading), PauliSum.Zero)
            : OpenQasm.Parse(text, PauliSum.Zero, path, reading);
    }

    private static void CheckObservableIsGiven(Invocation call, ReadOptions reading)
    {
        if (!call.Has(Observable) && !reading.ObservableOptional)
        {
            throw new InputException(
                call.Operand!,
                "a circuit has no observable of its own: give one with --observable"
            );
        }
    }

    private static Problem WithObservable(ObservableText? observable, Problem problem) =>
        observable is null
            ? problem
            : new(problem.Circuit, observable.For(problem.Circuit), problem.Values) { Maximize = problem.Maximize };

    private static Problem WithValues(ReadOptions reading, Problem problem) =>
        reading.Values is var (text, name)
            ? With(problem, ParameterValues.Parse(text, problem.Circuit, problem.Values, name, reading))
            : problem;

    private static Problem With(Problem problem, ImmutableArray<double> values) =>
        new(problem.Circuit, problem.Observable, values) { Maximize = problem.Maximize };

    /// <summary>The value of <c>--observable</c>: a file, or the text itself. The file is read once.</summary>
    private sealed class ObservableText(string fileOrText, ReadOptions reading)
    {
        private readonly (string Text, string Name) _source = TextFile.Load(fileOrText, Observable.Name);

        public PauliSum For(Circuit circuit)
        {
            var (text, name) = _source;
            try
            {
                return Observables.Parse(text, name, reading with { Circuit = circuit });
            }
            catch (InputException error) when (error.Place == $"{Observable.Name}:1:1" && MayNameAFile(text))
            {
                throw new InputException(error.Place, $"{error.Cause}, or the name of a file that exists");
            }
        }

        private static bool MayNameAFile(string text) => !text.Contains(' ') && PauliSpelling.IsProse(text);
    }
}
