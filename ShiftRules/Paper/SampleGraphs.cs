using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.Paper;

/// <summary>The unweighted graphs of the tables and figures.</summary>
internal static class SampleGraphs
{
    /// <summary>A pentagon, a pentagram, and five spokes between them.</summary>
    public static Graph Petersen { get; } =
        new(
            10,
            Enumerable
                .Range(0, 5)
                .SelectMany(i => new[] { (i, (i + 1) % 5, 1.0), (i, i + 5, 1.0), (i + 5, ((i + 2) % 5) + 5, 1.0) })
        );

    /// <summary>Joins each vertex to those at these distances around a circle.</summary>
    public static Graph Circulant(int vertices, params int[] distances) =>
        Of(
            vertices,
            distances
                .SelectMany(distance => Enumerable.Range(0, vertices).Select(v => Edge(v, (v + distance) % vertices)))
                .Distinct()
        );

    /// <summary>A random regular graph: a circulant one, in which many pairs of edges trade ends.</summary>
    public static Graph Regular(int vertices, int degree, SeededRandom random)
    {
        // Each distance gives a vertex two edges, but half the circle gives it one.
        var doubled = Enumerable.Range(1, degree / 2);
        int[] distances = degree % 2 == 1 ? [.. doubled, vertices / 2] : [.. doubled];
        var edges = Circulant(vertices, distances).Edges.Select(edge => Edge(edge.From, edge.To)).ToList();
        for (var trade = 0; trade < 50 * edges.Count; trade++)
        {
            // The edges a-b and c-d become a-c and b-d, unless that makes a loop or repeats an edge.
            var i = (int)(random.NextDouble() * edges.Count);
            var j = (int)(random.NextDouble() * edges.Count);
            var (a, b) = edges[i];
            var (c, d) = random.NextDouble() < 0.5 ? edges[j] : (edges[j].High, edges[j].Low);
            if (i != j && a != c && b != d && !edges.Contains(Edge(a, c)) && !edges.Contains(Edge(b, d)))
            {
                edges[i] = Edge(a, c);
                edges[j] = Edge(b, d);
            }
        }

        return Of(vertices, edges);
    }

    /// <summary>So many edges drawn at random, or all if there are fewer.</summary>
    public static Graph Random(int vertices, int edges, SeededRandom random) =>
        new(vertices, Graph.Complete(vertices).Edges.OrderBy(_ => random.Next()).Take(edges));

    private static (int Low, int High) Edge(int a, int b) => (Math.Min(a, b), Math.Max(a, b));

    private static Graph Of(int vertices, IEnumerable<(int Low, int High)> edges) =>
        new(vertices, edges.Select(edge => (edge.Low, edge.High, 1.0)));
}
