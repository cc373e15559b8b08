using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.EdgeLists;

/// <summary>Which cells of a row hold an edge's ends and its weight, by a header's names.</summary>
internal sealed record Columns(int From, int To, int? Weight, int Count)
{
    public static readonly string[] Sources =
    [
        "source",
        "src",
        "from",
        "u",
        "i",
        "start",
        "tail",
        "node1",
        "vertex1",
        "v1",
        "nodea",
        "id1",
        "fromnode",
        "fromnodeid",
        "sourceid",
        "origin",
    ];
    public static readonly string[] Targets =
    [
        "target",
        "dst",
        "to",
        "v",
        "j",
        "end",
        "head",
        "node2",
        "vertex2",
        "v2",
        "nodeb",
        "id2",
        "tonode",
        "tonodeid",
        "targetid",
        "dest",
        "destination",
    ];
    public static readonly string[] Weights = ["weight", "weights", "w", "value", "cost", "edgeweight"];

    private static readonly string[] Others = ["", "id", "index", "key", "label", "name", "type"];

    /// <summary>The columns, if the row names a source and a target.</summary>
    public static Columns? Of(Row header)
    {
        var names = Array.ConvertAll(header.Cells, cell => Plain(cell.Text));
        int Find(string[] known) => Array.FindIndex(names, known.Contains);
        var (from, to, weight) = (Find(Sources), Find(Targets), Find(Weights));
        return from >= 0 && to >= 0 && header.Cells.All(cell => cell.Number is null)
            ? new(from, to, weight >= 0 ? weight : null, names.Length)
            : null;
    }

    public static bool IsKnown(string name) =>
        Plain(name) is var plain && (Others.Contains(plain) || Sources.Contains(plain) || Targets.Contains(plain));

    public static string UnknownWeight(string name) =>
        $"the numbers under {Source.Quote(name)} may or may not be weights: name them 'weight', or remove them";

    /// <summary>
    /// Whether nine numbers are a symmetric or triangular matrix with an empty diagonal. As three edges they would list one twice, or a loop.
    /// </summary>
    public static bool IsAdjacency(double?[] m) =>
        m is [0, { } a, { } b, { } d, 0, { } c, { } e, { } f, 0]
        && ((d, e, f) == (a, b, c) || (d, e, f) == (0, 0, 0) || (a, b, c) == (0, 0, 0));

    private static string Plain(string name) =>
        string.Concat(name.Take(30).Where(char.IsLetterOrDigit)).ToLowerInvariant();
}
