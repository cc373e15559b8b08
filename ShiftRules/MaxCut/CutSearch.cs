using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.MaxCut;

/// <summary>Good cuts of graphs too large to enumerate: random hyperplanes through the relaxation, then local search.</summary>
internal static class CutSearch
{
    /// <summary>The best of several roundings and a two-colouring, each improved by annealing from a low temperature.</summary>
    public static bool[] Find(
        Adjacency graph,
        IReadOnlyList<double[]> vectors,
        SeededRandom random,
        CancellationToken cancellationToken
    )
    {
        var sweeps = (int)
            Math.Clamp(2e7 / (graph.Edges.Length + graph.Vertices), 10, Math.Min(2000, 10 * graph.Vertices));
        return Enumerable
            .Range(0, 8)
            .Select(_ => Round(graph, vectors, random))
            .Append(Colour(graph))
            .Select(start => Anneal(graph, start, sweeps, random, cancellationToken))
            .MaxBy(graph.Cut)!;
    }

    /// <summary>The best cut from ten random hyperplanes.</summary>
    public static bool[] Round(Adjacency graph, IReadOnlyList<double[]> vectors, SeededRandom random)
    {
        double Gaussian() =>
            Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        return Enumerable
            .Range(0, 10)
            .Select(_ => vectors[0].Select(_ => Gaussian()).ToArray())
            .Select(normal => vectors.Select(vector => PortableVectors.Dot(vector, normal) > 0).ToArray())
            .MaxBy(graph.Cut)!;
    }

    /// <summary>Places each vertex against its neighbours so far, in breadth-first order. This solves trees and bipartite graphs.</summary>
    private static bool[] Colour(Adjacency graph)
    {
        var signs = new double[graph.Vertices];
        foreach (var vertex in graph.Parts().SelectMany(component => component.Members))
        {
            signs[vertex] = graph.Times(vertex, signs) > 0 ? -1 : 1;
        }

        return [.. signs.Select(sign => sign > 0)];
    }

    private static bool[] Anneal(
        Adjacency graph,
        bool[] start,
        int sweeps,
        SeededRandom random,
        CancellationToken cancellationToken
    )
    {
        var signs = start.Select(side => side ? 1.0 : -1).ToArray();
        var fields = signs.Select((_, v) => graph.Times(v, signs)).ToArray();
        var warmest = 0.25 * Math.Sqrt(PortableVectors.Dot(fields, fields) / fields.Length);

        // The temperature falls to zero, and the last sweeps only climb.
        for (var (sweep, moved) = (0, true); sweep <= sweeps || (moved && sweep < 2 * sweeps); sweep++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var temperature = warmest * Math.Max(0, 1 - ((double)sweep / sweeps));
            moved = false;
            for (var v = 0; v < signs.Length; v++)
            {
                var gain = signs[v] * fields[v];
                if (gain > 0 || (gain > -12 * temperature && random.NextDouble() < Math.Exp(gain / temperature)))
                {
                    (signs[v], moved) = (-signs[v], true);
                    foreach (var (other, weight) in graph[v])
                    {
                        fields[other] += 2 * signs[v] * weight;
                    }
                }
            }
        }

        return new[] { signs.Select(sign => sign > 0).ToArray(), start, new bool[start.Length] }.MaxBy(graph.Cut)!;
    }
}
