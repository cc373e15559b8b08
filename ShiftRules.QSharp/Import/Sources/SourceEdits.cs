using System.Text;

namespace ShiftRules.QSharp;

/// <summary>Changes to Q# sources, all given by positions in the unchanged text.</summary>
internal sealed class SourceEdits
{
    private readonly List<Edit> _edits = [];

    /// <summary>The order of edits at one position.</summary>
    private enum Rank
    {
        Closing,
        Opening,
        Replacing,
    }

    /// <summary>Replaces a stretch of text. Edits inside it are dropped.</summary>
    public void Replace(SourceFile file, int start, int end, string text) =>
        _edits.Add(new(file.Name, start, Rank.Replacing, end - start, text));

    /// <summary>
    /// Puts <paramref name="opening"/> before a node, or before the position <paramref name="from"/> in it, and a
    /// closing parenthesis after the node. Of two wrappers around the same text, the one that is added first is
    /// outside.
    /// </summary>
    public void Wrap(SyntaxNode node, string opening, int? from = null)
    {
        var start = from ?? node.Start;
        _edits.Add(new(node.File.Name, start, Rank.Opening, node.End - start, opening));
        _edits.Add(new(node.File.Name, node.End, Rank.Closing, 0, ")"));
    }

    public Package ApplyTo(Package package)
    {
        var byFile = _edits
            .OrderBy(edit => edit.Start)
            .ThenBy(edit => edit.Rank)
            .ThenByDescending(edit => edit.Length)
            .ToLookup(edit => edit.File);
        return package with { Sources = [.. package.Sources.Select(file => Apply(byFile[file.Name], file))] };
    }

    private static SourceFile Apply(IEnumerable<Edit> edits, SourceFile file)
    {
        var text = new StringBuilder();
        var copied = 0;
        foreach (var edit in edits)
        {
            if (edit.Start >= copied)
            {
                text.Append(file.Text.AsSpan(copied..edit.Start)).Append(edit.Text);
                copied = edit.Rank == Rank.Replacing ? edit.Start + edit.Length : edit.Start;
            }
        }

        text.Append(file.Text.AsSpan(copied));
        return new(file.Name, text.ToString());
    }

    /// <summary>An edit, with the length of the text that it wraps or replaces.</summary>
    private readonly record struct Edit(string File, int Start, Rank Rank, int Length, string Text);
}
