using System.Text.Json;
using System.Text.RegularExpressions;
using ShiftRules.Formats.Text;

namespace ShiftRules.QSharp;

/// <summary>An operation in a user's Q#: finds it, compiles calls of it to QIR, and words the compiler's errors for its author.</summary>
internal sealed partial class UserOperation
{
    /// <summary>The alias of a generated package of intrinsics, whose calls stay in the QIR for <see cref="QirReader"/> to find.</summary>
    public const string Markers = "ShiftRulesMarkers";

    private const string Signature = "(Double[], Qubit[])";
    private readonly QSharpProject _project;
    private readonly int _qubits;
    private readonly TimeSpan _patience;
    private readonly CancellationToken _cancellationToken;
    private readonly List<SyntaxNode> _nodes;
    private readonly SyntaxNode _declaration;

    public UserOperation(
        QSharpProject project,
        string? name,
        int qubits,
        TimeSpan patience,
        CancellationToken cancellationToken
    )
    {
        (_project, _qubits, _patience, _cancellationToken, Program) = (
            project,
            qubits,
            patience,
            cancellationToken,
            project.Program
        );
        try
        {
            _nodes = Parse(Program);
            _declaration = Find(name);
        }
        catch (Exception error) when (error is InputException or QdkException { Fault: QdkFault.Panic })
        {
            // A syntax error can hide the operation, and is the better thing to report.
            CheckAsWritten();
            throw error as InputException ?? Explain((QdkException)error);
        }
        catch (QdkException error)
        {
            throw Explain(error);
        }
    }

    /// <summary>The user's program, less what only a simulator can run.</summary>
    public QdkProgram Program { get; private set; }

    /// <summary>The operation's full name. It comes from the compiler, never from the command line.</summary>
    public string Name => FullName(_declaration);

    /// <summary>Where it is declared.</summary>
    public string Place => PlaceOf(_declaration);

    /// <summary>Where it measures or resets. QIR has no lines, so this is the one such place in its own text, or else <see cref="Place"/>.</summary>
    public string PlaceOfMeasurement => PlaceOfOnly(node => node.IsName && Measuring().IsMatch(node.Text));

    /// <summary>Likewise, where it compares or rounds a double.</summary>
    public string PlaceOfBranch =>
        PlaceOfOnly(node =>
            node.Children is [{ Type: "Double" }, _]
                ? Comparing().IsMatch(node.Detail)
                : node.IsName && Rounding().IsMatch(node.Text)
        );

    /// <summary>A <c>Double[]</c> of values that the compiler does not know.</summary>
    public static string Unknowns(int count) =>
        KernelSource.Array(Enumerable.Range(0, count), k => Invariant($"{Markers}.Parameter({k})"));

    /// <summary>The syntax tree as written. A deliberate type error stops the compiler before it lowers loops.</summary>
    public List<SyntaxNode> Parse(QdkProgram program)
    {
        if (_nodes is not null && ReferenceEquals(program, _project.Program))
        {
            return _nodes;
        }

        var stopped = Beside(program, "function Stop() : Int { }");
        return SyntaxNode.Parse(QdkEngine.Shared.Parse(stopped, _patience, _cancellationToken), stopped.Root.Sources);
    }

    /// <summary>The QIR of a call for each of the arguments, which are Q# expressions of type <c>Double[]</c>.</summary>
    /// <exception cref="QdkException">The compiler refuses.</exception>
    public string Compile(IEnumerable<string> arguments)
    {
        try
        {
            return Compile(Program, arguments);
        }
        catch (QdkException error)
            when (ReferenceEquals(Program, _project.Program)
                && error.Errors.Where(e => e.Code.Contains(".Resolve.", StringComparison.Ordinal)).ToList()
                    is [_, ..] missing
            )
        {
            CheckAsWritten();
            Program = Rewrites.FailWhereUnavailable(Program, _nodes, missing);
            return Compile(Program, arguments);
        }
    }

    /// <summary>The same for a rewritten program, which may call the first <paramref name="powers"/> of Power0, Power1, ...</summary>
    public string Compile(QdkProgram program, IEnumerable<string> arguments, int powers = 0)
    {
        var declarations = Enumerable
            .Range(0, powers)
            .Select(k =>
                Invariant(
                    $"\nfunction Power{k}(a : Double, b : Double) : Double {{ body intrinsic; }} export Power{k};"
                )
            );
        var markers = new SourceFile(
            "Main.qs",
            """
            operation Parameter(index : Int) : Double { body intrinsic; }
            operation Input(qubit : Qubit) : Unit { body intrinsic; }
            operation Output(qubit : Qubit) : Unit { body intrinsic; }
            function Assume(fact : Bool, message : String) : Unit {}
            export Parameter, Input, Output, Assume;
            """ + string.Concat(declarations)
        );
        var marked = new QdkProgram(
            program.Root with
            {
                Dependencies = program.Root.Dependencies.SetItem(Markers, Markers),
            }
        )
        {
            Packages = program.Packages.SetItem(Markers, new([markers])),
        };
        var calls = arguments.Select(argument =>
            OnFreshQubits($"{Each("Input")} {Name}({argument}, shiftRulesQubits); {Each("Output")}") + "\n"
        );
        var entry = $"@EntryPoint() operation Run() : Unit {{\n{string.Concat(calls)}}}";
        return QdkEngine.Shared.Compile(
            Beside(marked, entry),
            QirTemplate.Name(QirProfile.AdaptiveRIF),
            _patience,
            _cancellationToken
        );

        static string Each(string marker) => $"for qubit in shiftRulesQubits {{ {Markers}.{marker}(qubit); }}";
    }

    /// <summary>The state that the QDK's simulator gives for the operation as it is written.</summary>
    /// <exception cref="QdkException">It fails.</exception>
    public SparseState Simulate(ImmutableArray<double> at)
    {
        SparseState? last = null;
        var values = KernelSource.Array(at, KernelSource.Number);
        var entry = OnFreshQubits(
            $"{Name}({values}, shiftRulesQubits); Std.Diagnostics.DumpMachine(); ResetAll(shiftRulesQubits);"
        );
        void Keep(JsonElement output) =>
            last = output.TryGetProperty("state", out _) ? SparseState.Parse(output) : last;
        QdkEngine.Shared.Run(_project.Program, entry, Keep, null, _cancellationToken);
        return last!;
    }

    public InputException Explain(QdkException error) =>
        error switch
        {
            { Fault: QdkFault.Time } => new(
                _project.Name,
                Invariant(
                    $"compiling took over {_patience.TotalSeconds} s: the program has an endless loop, or too many gates"
                )
            ),
            { Fault: QdkFault.Memory } => new(
                _project.Name,
                Invariant($"compiling ran out of memory or stack (the limit is {Limits.QSharpBytes >> 20} MB): ")
                    + "the program has an endless loop or recursion, or is too large"
            ),
            { Errors: [var first, ..] } => new(
                PlaceOf(first),
                string.Join(
                    '\n',
                    error.Errors.Skip(1).Take(4).Select(next => $"{PlaceOf(next)}: {Cause(next)}").Prepend(Cause(first))
                )
            ),
            _ => new(_project.Name, $"the Q# compiler crashed on this program: {error.Message}"),
        };

    /// <summary>Adds a file. Namespaces come from file names less their common folder, which a file beside the user's leaves as it is.</summary>
    private static QdkProgram Beside(QdkProgram program, string text)
    {
        var neighbour = program.Root.Sources.FirstOrDefault().Name ?? "";
        return program.With(new(neighbour[..(neighbour.LastIndexOf('/') + 1)] + "ShiftRulesEntry.qs", text));
    }

    private static string FullName(SyntaxNode callable) => $"{callable.Namespace}.{callable.Children[0].Text}";

    private static string Cause(Diagnostic error)
    {
        var cause = Preamble()
            .Replace(error.Message, "")
            .Replace("\n\nhelp: ", ": ", StringComparison.Ordinal)
            .ReplaceLineEndings(" ");
        return string.Concat(cause.Take(500).Select(c => char.IsControl(c) ? '?' : c))
            + (
                cause.StartsWith("index out of range", StringComparison.Ordinal)
                    ? " (does the operation need more values in --at, or more --qubits?)"
                    : ""
            );
    }

    [GeneratedRegex(@"^(partial evaluation error: )?(partial evaluation failed with error: )?")]
    private static partial Regex Preamble();

    [GeneratedRegex(@"(^|\.)(M|MReset\w*|Measure\w*|Reset|ResetAll)$")]
    private static partial Regex Measuring();

    [GeneratedRegex(@"^BinOp \((Gte?|Lte?|Eq|Neq|Mod)\)")]
    private static partial Regex Comparing();

    [GeneratedRegex(@"(^|\.)((Abs|Max|Min|Sign)D|Floor|Ceiling|Round|Truncate|RealMod)$")]
    private static partial Regex Rounding();

    /// <summary>A Q# block in which the statements have the operation's qubits, as <c>shiftRulesQubits</c>.</summary>
    private string OnFreshQubits(string statements) =>
        Invariant($"{{ use shiftRulesQubits = Qubit[{_qubits}]; {statements} }}");

    /// <summary>Reports the errors that the program has even on a simulator, by running nothing of it.</summary>
    private void CheckAsWritten()
    {
        try
        {
            QdkEngine.Shared.Run(_project.Program, "()", _ => { }, null, _cancellationToken);
        }
        catch (QdkException error)
        {
            throw Explain(error);
        }
    }

    private string PlaceOfOnly(Func<SyntaxNode, bool> test) =>
        PlaceOf(
            _nodes.Where(node => _declaration.Contains(node.File.Name, node.Start) && test(node)).ToList() is [var only]
                ? only
                : _declaration
        );

    /// <summary>The place of an error in the user's own text; for one in the standard library or our entry point, that of the operation.</summary>
    private string PlaceOf(Diagnostic error) =>
        _project.PathOf(error.Document) is { } path ? Invariant($"{path}:{error.Line}:{error.Column}")
        : _declaration is null ? _project.Name
        : Place;

    private string PlaceOf(SyntaxNode node) =>
        new Source(node.File.Text, _project.PathOf(node.File.Name)!).Place(node.Start);

    private SyntaxNode Find(string? name)
    {
        var operations = _nodes.FindAll(node =>
            node is { Kind: "Callable", Detail: "(operation):", Children: [{ Detail: var given }, _, ..] }
            && !given.StartsWith("\".", StringComparison.Ordinal)
        );
        var fitting = operations.FindAll(operation =>
            operation.Children[1].Type == Signature
            && operation.Children.TrueForAll(child => child.Type is "Unit" or "" or Signature)
        );
        var named =
            name is null ? fitting
            : operations.FindAll(operation => FullName(operation) == name) is [var exact] ? [exact]
            : operations.FindAll(operation => FullName(operation).EndsWith("." + name, StringComparison.Ordinal));
        return named switch
        {
            [var only] when fitting.Contains(only) => only,
            [var only] => throw new InputException(
                PlaceOf(only),
                $"{FullName(only)} has another type, expected {Signature} => Unit: wrap it in an operation of that type"
            ),
            [] => throw new InputException(
                _project.Name,
                name is null
                    ? $"found no operation of type {Signature} => Unit"
                    : $"found no operation {Source.Quote(name)}; of type {Signature} => Unit there is {Source.Some(fitting.Select(FullName))}"
            ),
            _ => throw new InputException(
                _project.Name,
                $"found several operations, expected --operation to name one in full: {Source.Some(named.Select(FullName))}"
            ),
        };
    }
}
