using System.Text;

namespace ShiftRules.QSharp;

/// <summary>The text of a Q# file, laid out as the QDK's formatter would.</summary>
internal sealed class QSharpWriter(params string[] opening)
{
    private readonly StringBuilder _text = new(string.Concat(opening.Select(line => line + "\n")));
    private readonly Dictionary<string, string> _sharedNames = [];
    private readonly Dictionary<string, int> _countsByStem = [];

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

    /// <summary>Adds an operation unless the same one is there, and returns its name: the stem and a number.</summary>
    /// <param name="stem">The start of its name.</param>
    /// <param name="summary">A line of documentation.</param>
    /// <param name="type">What follows the name: its parameters and its result.</param>
    /// <param name="body">Its lines.</param>
    public string Share(string stem, string summary, string type, IEnumerable<string> body)
    {
        List<string> lines = [.. body];
        return _sharedNames.GetOrAdd(string.Join('\n', [stem, summary, type, .. lines]), _ =>
        {
            _countsByStem[stem] = _countsByStem.GetValueOrDefault(stem) + 1;
            var name = Invariant($"{stem}{_countsByStem[stem]}");
            AddOperation(summary, name + type, lines);
            return name;
        });
    }

    public override string ToString() => _text.ToString();
}
