using System.Text;

namespace ShiftRules.QSharp;

/// <summary>
/// An operation of ours that calls the user's with its arguments. It stands right after the user's, on the same line,
/// so that the user's expressions see what that operation sees, and every line keeps its number.
/// </summary>
internal sealed class EntryPoint
{
    private const string Name = "ShiftRulesEntry";
    private readonly SyntaxNode _callee;
    private readonly string _textWithEntry;

    /// <summary>Where each of the user's expressions ends in the file, and where the whole entry point does.</summary>
    private readonly List<(int End, string What)> _stretches = [];

    public EntryPoint(QdkProgram program, SyntaxNode callee, ArgumentLayout layout)
    {
        _callee = callee;
        var text = new StringBuilder(callee.File.Text[..callee.End]);
        text.Append(Invariant($" operation {Name}({ArgumentLayout.ValuesName} : Double[]) : Unit {{"));
        text.Append(Invariant($" use {ArgumentLayout.QubitsName} = Qubit[{layout.Qubits}];"));
        foreach (var (index, (path, type, expression)) in layout.Given.Index())
        {
            // A declared type brings a mismatch to this place. The names of structs might not be in scope here.
            var declaredType = type.Printed.Contains('<', StringComparison.Ordinal) ? "" : $" : {type.Printed}";
            var oneLine = expression.ReplaceLineEndings(" ");
            text.Append(Invariant($" let {ArgumentLayout.ExpressionName(index)}{declaredType} = ({oneLine});"));
            _stretches.Add((text.Length, $"the expression for {path}"));
        }

        text.Append(Invariant($" let _ = {callee.Name}{layout.Text}; }}"));
        _stretches.Add((text.Length, $"the arguments of {callee.Name}"));
        _textWithEntry = text.Append(callee.File.Text.AsSpan(callee.End)).ToString();

        var sources = program.Root.Sources.Replace(callee.File, new(callee.File.Name, _textWithEntry));
        Program = program with { Root = program.Root with { Sources = sources } };
    }

    /// <summary>The user's program with this operation in it.</summary>
    public QdkProgram Program { get; }

    /// <summary>A Q# expression that runs the user's operation at these values of the parameters.</summary>
    public string CallAt(ImmutableArray<double> point) =>
        $"{_callee.Namespace}.{Name}({KernelSource.Array(point, KernelSource.Number)})";

    /// <summary>
    /// What an error is about if it lies in this operation, such as "the expression for n". Null if not.
    /// </summary>
    public string? SubjectOf(Diagnostic error)
    {
        if (error.Document != _callee.File.Name)
        {
            return null;
        }

        var lineStart = _textWithEntry.Split('\n').Take(error.Line - 1).Sum(line => line.Length + 1);
        var position = lineStart + error.Column - 1;
        return position < _callee.End ? null : _stretches.Find(stretch => position < stretch.End).What;
    }
}
