using System.Runtime.CompilerServices;

namespace ShiftRules.Spectra;

/// <summary>The maximum cut of a small graph, by trying every cut at two additions each.</summary>
internal static class ExactCut
{
    /// <summary>The sides of a cut within <see cref="Adjacency.Rounding"/> of the maximum. At most 31 vertices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool[] Find(Adjacency graph, CancellationToken cancellationToken = default)
    {
        // cut(low | high) = cut(low) + cut(high) - 2 × the weight between the two sets. The last vertex stays outside.
        var free = graph.Vertices - 1;
        var bits = Math.Min(free, Math.Clamp((free + 1) / 2, 10, 14));
        var lows = Enumerable.Range(0, 1 << bits).Select(set => Cut(graph, set)).ToArray();
        var between = new double[lows.Length];
        var (best, bestSet) = (0.0, 0);
        for (var high = 0; high < 1 << free; high += lows.Length)
        {
            cancellationToken.ThrowIfCancellationRequested();
            between[0] = Cut(graph, high);
            for (var v = 0; v < bits; v++)
            {
                var pull = 0.0;
                foreach (var (other, weight) in graph[v])
                {
                    pull += 2 * weight * ((high >> other) & 1);
                }

                for (var set = 0; set < 1 << v; set++)
                {
                    between[set + (1 << v)] = between[set] - pull;
                }
            }

            for (var set = 0; set < lows.Length; set++)
            {
                if (lows[set] + between[set] > best)
                {
                    (best, bestSet) = (lows[set] + between[set], high | set);
                }
            }
        }

        return [.. Enumerable.Range(0, graph.Vertices).Select(v => ((bestSet >> v) & 1) == 1)];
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
