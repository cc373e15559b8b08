namespace ShiftRules.Circuits;

/// <summary>An immutable undirected graph with real edge weights, no loops and no repeated edges.</summary>
public sealed class Graph
{
    /// <summary>A graph on the vertices 0 to <paramref name="vertices"/> - 1.</summary>
    public Graph(int vertices, IEnumerable<(int From, int To, double Weight)> edges)
    {
        if (vertices < 1)
        {
            throw new InputException(Invariant($"the graph has {vertices} vertices, expected at least 1"));
        }

        Limits.Check(vertices, Limits.Parameters, "vertices");
        Vertices = vertices;
        Edges = [.. edges.Take(Limits.Gates + 1)];
        Limits.Check(Edges.Length, Limits.Gates, "edges");
        var seen = new HashSet<(int, int)>();
        foreach (var (from, to, weight) in Edges)
        {
            var fault = FaultOf(from, to, weight, seen);
            if (fault is not null)
            {
                throw new InputException(Invariant($"the edge {from}-{to} {fault}"));
            }
        }
    }

    /// <summary>The number of vertices.</summary>
    public int Vertices { get; }

    /// <summary>The edges, in the order given.</summary>
    public ImmutableArray<(int From, int To, double Weight)> Edges { get; }

    /// <summary>The vertices' names in the file they came from, if any.</summary>
    internal IReadOnlyList<string>? Labels { get; init; }

    /// <summary>The complete graph, with unit weights.</summary>
    public static Graph Complete(int vertices) =>
        new(
            vertices,
            Enumerable
                .Range(0, Math.Max(vertices, 0))
                .SelectMany(i => Enumerable.Range(i + 1, vertices - i - 1).Select(j => (i, j, 1.0)))
        );

    /// <summary>What is wrong with an edge, or null. A sound edge is added to those that have been seen.</summary>
    private string? FaultOf(int from, int to, double weight, HashSet<(int, int)> seen)
    {
        var lower = Math.Min(from, to);
        var upper = Math.Max(from, to);
        if (lower < 0 || upper >= Vertices)
        {
            return Invariant($"has an end outside 0 to {Vertices - 1}");
        }

        if (lower == upper)
        {
            return "is a loop";
        }

        if (!double.IsFinite(weight))
        {
            return "has a weight that is NaN or infinite";
        }

        return seen.Add((lower, upper)) ? null : "is listed twice";
    }
}
