using System.Text;

namespace ShiftRules.QSharp;

/// <summary>The text of a Q# file, laid out as the QDK's formatter would.</summary>
internal sealed class QSharpWriter(params string[] opening)
{
    private readonly StringBuilder _text = new(string.Concat(opening.Select(line => line + "\n")));

    /// <summary>The lines of a block: its head, its body indented, and the closing brace.</summary>
    public static List<string> Block(string head, IEnumerable<string> body)
    {
        List<string> lines = [head + " {", .. body.Select(line => "    " + line), "}"];
        return lines.Count == 2 ? [head + " {}"] : lines;
    }

    /// <summary>Adds an operation, with a line of documentation.</summary>
    public void AddOperation(string summary, string signature, IEnumerable<string> body)
    {
        _text.Append("\n/// ").Append(summary).Append('\n');
        _text.AppendJoin('\n', Block("operation " + signature, body)).Append('\n');
    }

    public override string ToString() => _text.ToString();
}
