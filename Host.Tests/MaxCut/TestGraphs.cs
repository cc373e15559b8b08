using ShiftRules.Circuits;
using ShiftRules.Paper;

namespace ShiftRules.Tests.MaxCut;

/// <summary>Graphs with known cuts, and the plain way to find a cut.</summary>
internal static class TestGraphs
{
    public static Graph Petersen => SampleGraphs.Petersen;

    public static Graph Cycle(int vertices) => SampleGraphs.Circulant(vertices, 1);

    /// <summary>By the seed's remainder: unit, signed integer, positive real or signed real weights.</summary>
    public static Graph Random(int seed, int vertices, double density = 0.5)
    {
        var random = new Random(seed);
        double Weight() =>
            (seed % 4) switch
            {
                0 => 1,
                1 => random.Next(-3, 4),
                2 => random.NextDouble(),
                _ => random.NextDouble() - 0.5,
            };
        return new(
            vertices,
            Graph
                .Complete(vertices)
                .Edges.Where(_ => random.NextDouble() < density)
                .Select(edge => (edge.From, edge.To, Weight()))
        );
    }

    public static Graph Scaled(Graph graph, double factor) =>
        new(graph.Vertices, graph.Edges.Select(edge => (edge.From, edge.To, factor * edge.Weight)));

    public static IEnumerable<double> AllCuts(Graph graph) =>
        Enumerable
            .Range(0, 1 << (graph.Vertices - 1))
            .Select(set => graph.Edges.Sum(edge => edge.Weight * (((set >> edge.From) ^ (set >> edge.To)) & 1)));
}
