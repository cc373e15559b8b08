using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.MaxCut;

/// <summary>
/// Good cuts of graphs too large to enumerate: random hyperplanes through the relaxation, then local search.
/// </summary>
internal static class CutSearch
{
    private const int Roundings = 8;
    private const int HyperplanesOfARounding = 10;

    /// <summary>
    /// The best of several roundings and a two-colouring, each improved by annealing from a low temperature.
    /// </summary>
    public static bool[] Find(
        Adjacency graph,
        IReadOnlyList<double[]> vectors,
        SeededRandom random,
        CancellationToken cancellationToken
    )
    {
        // An iteration visits every vertex and edge. A large graph gets fewer, for about 2e7 visits in all.
        var affordable = 2e7 / (graph.Edges.Length + graph.Vertices);
        var iterations = (int)Math.Clamp(affordable, 10, Math.Min(2000, 10 * graph.Vertices));
        return Enumerable
            .Range(0, Roundings)
            .Select(_ => Round(graph, vectors, random))
            .Append(Colour(graph))
            .Select(start => Anneal(graph, start, iterations, random, cancellationToken))
            .MaxBy(graph.Cut)!;
    }

    /// <summary>The best cut from ten random hyperplanes.</summary>
    public static bool[] Round(Adjacency graph, IReadOnlyList<double[]> vectors, SeededRandom random)
    {
        // The Box-Muller transform gives normal entries, and so a direction that is uniform.
        double Gaussian() =>
            Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        return Enumerable
            .Range(0, HyperplanesOfARounding)
            .Select(_ => vectors[0].Select(_ => Gaussian()).ToArray())
            .Select(normal => vectors.Select(vector => PortableVectors.Dot(vector, normal) > 0).ToArray())
            .MaxBy(graph.Cut)!;
    }

    /// <summary>
    /// Places each vertex against its neighbours so far, in breadth-first order. This solves trees and bipartite
    /// graphs.
    /// </summary>
    private static bool[] Colour(Adjacency graph)
    {
        var signs = new double[graph.Vertices];
        foreach (var vertex in graph.Parts().SelectMany(component => component.Members))
        {
            signs[vertex] = graph.Times(vertex, signs) > 0 ? -1 : 1;
        }

        return [.. signs.Select(sign => sign > 0)];
    }

    /// <summary>Simulated annealing. The result is no worse than its start, or than the empty cut.</summary>
    private static bool[] Anneal(
        Adjacency graph,
        bool[] start,
        int iterations,
        SeededRandom random,
        CancellationToken cancellationToken
    )
    {
        var signs = start.Select(side => side ? 1.0 : -1).ToArray();
        var fields = signs.Select((_, v) => graph.Times(v, signs)).ToArray();
        var warmest = 0.25 * Math.Sqrt(PortableVectors.Dot(fields, fields) / fields.Length);

        // The temperature falls to zero. Then the search only climbs, until no vertex moves or as long again.
        for (var i = 0; i < 2 * iterations; i++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var temperature = warmest * Math.Max(0, 1 - ((double)i / iterations));
            var anyMoved = OfferEachVertexAMove(graph, signs, fields, temperature, random);
            if (i >= iterations && !anyMoved)
            {
                break;
            }
        }

        bool[][] candidates =
        [
            [.. signs.Select(sign => sign > 0)],
            start,
            new bool[start.Length],
        ];
        return candidates.MaxBy(graph.Cut)!;
    }

    /// <summary>
    /// A vertex that changes sides gains its sign times its field, the weighted sum of its neighbours' signs. It
    /// takes every gain, and a loss with the chance exp(gain / temperature). Returns whether any vertex moved.
    /// </summary>
    private static bool OfferEachVertexAMove(
        Adjacency graph,
        double[] signs,
        double[] fields,
        double temperature,
        SeededRandom random
    )
    {
        var anyMoved = false;
        for (var v = 0; v < signs.Length; v++)
        {
            var gain = signs[v] * fields[v];
            var hasAChance = gain > -12 * temperature;
            if (gain > 0 || (hasAChance && random.NextDouble() < Math.Exp(gain / temperature)))
            {
                signs[v] = -signs[v];
                anyMoved = true;
                foreach (var (other, weight) in graph[v])
                {
                    fields[other] += 2 * signs[v] * weight;
                }
            }
        }

        return anyMoved;
    }
}
