using System.Runtime.CompilerServices;

namespace ShiftRules.Spectra;

/// <summary>The maximum cut of a small graph, by trying every cut at two additions each.</summary>
internal static class ExactCut
{
    /// <summary>
    /// The sides of a cut within <see cref="Adjacency.Rounding"/> of the maximum. At most 31 vertices.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool[] Find(Adjacency graph, CancellationToken cancellationToken = default)
    {
        // One side is a set of vertices, as bits. It never holds the last vertex, and is split into its low and its
        // high bits: cut(low | high) = cut(low) + cut(high) - 2 × the weight between the two.
        var freeBits = graph.Vertices - 1;
        var lowBits = Math.Min(freeBits, Math.Clamp((freeBits + 1) / 2, 10, 14));
        var lowCuts = Enumerable.Range(0, 1 << lowBits).Select(low => Cut(graph, low)).ToArray();
        var highParts = new double[lowCuts.Length];
        var bestCut = 0.0;
        var bestSet = 0;
        for (var high = 0; high < 1 << freeBits; high += lowCuts.Length)
        {
            cancellationToken.ThrowIfCancellationRequested();
            WriteHighParts(graph, high, lowBits, highParts);
            for (var low = 0; low < lowCuts.Length; low++)
            {
                var cut = lowCuts[low] + highParts[low];
                if (cut > bestCut)
                {
                    bestCut = cut;
                    bestSet = high | low;
                }
            }
        }

        return [.. Enumerable.Range(0, graph.Vertices).Select(v => ((bestSet >> v) & 1) == 1)];
    }

    /// <summary>
    /// For each low set, cut(high) - 2 × the weight between the two. Each follows from a smaller set's.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteHighParts(Adjacency graph, int high, int lowBits, double[] parts)
    {
        parts[0] = Cut(graph, high);
        for (var v = 0; v < lowBits; v++)
        {
            var twiceTheWeightToHigh = 0.0;
            foreach (var (other, weight) in graph[v])
            {
                twiceTheWeightToHigh += 2 * weight * ((high >> other) & 1);
            }

            for (var low = 0; low < 1 << v; low++)
            {
                parts[low + (1 << v)] = parts[low] - twiceTheWeightToHigh;
            }
        }
    }

    private static double Cut(Adjacency graph, int set)
    {
        var sum = 0.0;
        foreach (var (from, to, weight) in graph.Edges)
        {
            sum += weight * (((set >> from) ^ (set >> to)) & 1);
        }

        return sum;
    }
}
