using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.Paper;

/// <summary>The unweighted graphs of the tables and figures.</summary>
internal static class SampleGraphs
{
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
        int[] distances =
        [
            .. Enumerable.Range(1, degree / 2),
            .. degree % 2 == 1 ? [vertices / 2] : Array.Empty<int>(),
        ];
        var edges = Circulant(vertices, distances).Edges.Select(edge => Edge(edge.From, edge.To)).ToList();
        for (var trade = 0; trade < 50 * edges.Count; trade++)
        {
            var (i, j) = ((int)(random.NextDouble() * edges.Count), (int)(random.NextDouble() * edges.Count));
            var ((a, b), (c, d)) = (edges[i], random.NextDouble() < 0.5 ? edges[j] : (edges[j].High, edges[j].Low));
            if (a != c && b != d && !edges.Contains(Edge(a, c)) && !edges.Contains(Edge(b, d)) && i != j)
            {
                (edges[i], edges[j]) = (Edge(a, c), Edge(b, d));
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
