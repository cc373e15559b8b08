using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Compilation;

/// <summary>One pass of a state through the cache: each tile is fetched once and gets all the bundles.</summary>
internal sealed record TilePass(Tiling Tiling, WordBundle[] Bundles)
{
    /// <summary>A state of up to this many bits more than a tile stays in the cache as it is.</summary>
    private const int UntiledExtraBits = 1;

    /// <summary>
    /// The lane bits of the widest vectors. Bundles are cut as for those, so they are alike at every width.
    /// </summary>
    private const int MostLaneBits = 3;

    /// <summary>
    /// Passes that apply these rotations, reordered where they commute so as to need few passes and bundles.
    /// </summary>
    public static List<TilePass> OfRotations(MaskWord[] words, int width, KernelSet kernels) =>
        Plan(words, width, kernels, ordered: true);

    /// <summary>Passes that visit the terms of a sum, with all the terms of one X mask together.</summary>
    public static List<TilePass> OfSum(MaskWord[] words, int width, KernelSet kernels)
    {
        // The keys sort by X mask, then even words before odd ones, and then by position.
        var keys = new long[words.Length];
        for (var k = 0; k < keys.Length; k++)
        {
            keys[k] = ((long)words[k].X << 32) | (words[k].IsOdd ? 1L << 31 : 0) | (uint)k;
        }

        Array.Sort(keys);
        var sorted = new MaskWord[words.Length];
        for (var k = 0; k < keys.Length; k++)
        {
            sorted[k] = words[keys[k] & int.MaxValue];
        }

        return Plan(sorted, width, kernels, ordered: false);
    }

    private static List<TilePass> Plan(MaskWord[] words, int width, KernelSet kernels, bool ordered)
    {
        // A table has at most 2^tableBits entries. It must be quick to fill beside a loop over the state, and small if
        // there are very many.
        var tableBits = words.Length > 20_000 ? 4 : Math.Clamp(width - 6, 4, 7);
        if (width <= kernels.TileBits + UntiledExtraBits)
        {
            return words.Length == 0 ? [] : [Bundle(words, new Tiling(width), tableBits, kernels, ordered)];
        }

        var passes = new List<TilePass>();
        var runBits = Tiling.RunBits(kernels.TileBits);
        var queue = new WordQueue(words, width, ordered);
        while (!queue.IsEmpty)
        {
            var taken = queue.Take(word => word.X >> runBits, rankLimit: kernels.TileBits - runBits);
            passes.Add(Bundle(taken, new Tiling(width, kernels.TileBits, taken), tableBits, kernels, ordered));
        }

        return passes;
    }

    /// <summary>The pass for words whose X masks the tiling holds.</summary>
    private static TilePass Bundle(MaskWord[] words, Tiling tiling, int tableBits, KernelSet kernels, bool ordered)
    {
        var bundles = new List<WordBundle>();
        if (!ordered)
        {
            BundleNeighbours(words, tiling, tableBits, kernels, bundles);
            return new(tiling, [.. bundles]);
        }

        // Diagonal words wait as long as they can, so that a whole layer of them comes together.
        var queue = new WordQueue(words, tiling.Width, ordered);
        while (!queue.IsEmpty)
        {
            var offDiagonal = queue.Take(word => word.X != 0 ? 0 : WordQueue.Unwanted, rankLimit: 0);
            BundleNeighbours(offDiagonal, tiling, tableBits, kernels, bundles);
            var diagonal = queue.Take(word => word.X == 0 ? 0 : WordQueue.Unwanted, rankLimit: 0);
            BundleNeighbours(diagonal, tiling, tableBits, kernels, bundles);
        }

        return new(tiling, [.. bundles]);
    }

    /// <summary>
    /// Adds a bundle for each row of words that can share one, or several if its table would be too large.
    /// </summary>
    private static void BundleNeighbours(
        MaskWord[] words,
        Tiling tiling,
        int tableBits,
        KernelSet kernels,
        List<WordBundle> bundles
    )
    {
        var first = 0;
        while (first < words.Length)
        {
            var end = first + 1;
            while (end < words.Length && words[end].BundlesWith(words[first]))
            {
                end++;
            }

            var row = words[first..end];
            first = end;
            if (row.Length <= tableBits)
            {
                bundles.Add(new(row, tiling, kernels.LaneBits));
                continue;
            }

            var queue = new WordQueue(row, tiling.Width + MostLaneBits, ordered: false);
            while (!queue.IsEmpty)
            {
                bundles.Add(new(queue.Take(word => word.Z >> MostLaneBits, tableBits), tiling, kernels.LaneBits));
            }
        }
    }
}
