using ShiftRules.Formats.Frames;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>What an edge's columns, keys and attributes are called, whatever their case and punctuation.</summary>
internal static class FieldNames
{
    /// <summary>The usual names of an edge's two ends. Where a table has several pairs, the first one counts.</summary>
    private static readonly (string From, string To)[] Ends =
    [
        ("source", "target"),
        ("src", "dst"),
        ("from", "to"),
        ("u", "v"),
        ("i", "j"),
        ("node1", "node2"),
        ("vertex1", "vertex2"),
        ("v1", "v2"),
        ("nodea", "nodeb"),
        ("id1", "id2"),
        ("fromnode", "tonode"),
        ("fromnodeid", "tonodeid"),
        ("sourceid", "targetid"),
        ("origin", "destination"),
        ("src", "dest"),
        ("tail", "head"),
        ("start", "end"),
    ];

    /// <summary>Which of these names are those of an edge's ends, if two are.</summary>
    public static (int From, int To)? FindEnds(Cell[] names)
    {
        var plain = Array.ConvertAll(names, Plain);
        foreach (var (from, to) in Ends)
        {
            if (plain.Contains(from) && plain.Contains(to))
            {
                return (Array.IndexOf(plain, from), Array.IndexOf(plain, to));
            }
        }

        // The names may be from two pairs, as "source" and "destination" are.
        var anyFrom = Array.FindIndex(plain, name => Ends.Any(pair => pair.From == name));
        var anyTo = Array.FindIndex(plain, name => Ends.Any(pair => pair.To == name));
        return anyFrom >= 0 && anyTo >= 0 ? (anyFrom, anyTo) : null;
    }

    public static EdgeFieldKind KindOf(Cell name)
    {
        if (DataFrame.IsIndexName(name.Text))
        {
            return EdgeFieldKind.Identifier;
        }

        return Plain(name) switch
        {
            "weight" or "weights" or "w" or "edgeweight" or "edgeweights" => EdgeFieldKind.Weight,
            "value" or "cost" => EdgeFieldKind.LikelyWeight,
            "id" or "key" => EdgeFieldKind.Identifier,
            "label" or "name" or "type" or "graphics" or "labelgraphics" => EdgeFieldKind.Description,
            _ => EdgeFieldKind.Unknown,
        };
    }

    public static bool IsWeight(Cell name) => KindOf(name) is EdgeFieldKind.Weight or EdgeFieldKind.LikelyWeight;

    private static string Plain(Cell name) =>
        string.Concat(name.Text.Take(30).Where(char.IsLetterOrDigit)).ToLowerInvariant();
}
