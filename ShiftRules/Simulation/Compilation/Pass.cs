using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Compilation;

/// <summary>One trip of a state through the cache: each tile is fetched once and gets all the sweeps.</summary>
internal sealed record Pass(Tiling Tiling, Sweep[] Sweeps)
{
    /// <summary>A state of up to this many bits more than a tile stays in the cache as it is.</summary>
    private const int Slack = 1;

    /// <summary>Passes that apply these rotations, reordered where they commute so as to need few passes and few sweeps.</summary>
    public static List<Pass> OfRotations(MaskWord[] words, int width, KernelSet kernels) =>
        Plan(words, width, kernels, ordered: true);

    /// <summary>Passes that visit the terms of a sum, with all the terms of one X mask together.</summary>
    public static List<Pass> OfSum(MaskWord[] words, int width, KernelSet kernels)
    {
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

    private static List<Pass> Plan(MaskWord[] words, int width, KernelSet kernels, bool ordered)
    {
        // A table has at most 2^rank entries of 8 lanes. It must be quick to fill beside its sweep, and small if there are very many.
        var rank = words.Length > 20_000 ? 4 : Math.Clamp(width - 6, 4, 7);
        if (width <= kernels.TileBits + Slack)
        {
            return words.Length == 0 ? [] : [Fuse(words, new(width), rank, kernels, ordered)];
        }

        var (passes, run) = (new List<Pass>(), Tiling.ShortestRun(kernels.TileBits));
        for (var queue = new WordQueue(words, width, ordered); !queue.IsEmpty; )
        {
            var taken = queue.Take(word => word.X >> run, kernels.TileBits - run);
            passes.Add(Fuse(taken, new(width, kernels.TileBits, taken), rank, kernels, ordered));
        }

        return passes;
    }

    private static Pass Fuse(MaskWord[] words, Tiling tiling, int rank, KernelSet kernels, bool ordered)
    {
        var sweeps = new List<Sweep>();
        void AddRuns(MaskWord[] list)
        {
            for (int first = 0, end = 1; first < list.Length; first = end++)
            {
                while (end < list.Length && list[end].X == list[first].X && list[end].IsOdd == list[first].IsOdd)
                {
                    end++;
                }

                if (end - first <= rank)
                {
                    sweeps.Add(new(list[first..end], tiling, kernels.LaneBits));
                    continue;
                }

                for (var run = new WordQueue(list[first..end], tiling.Width + 3, ordered: false); !run.IsEmpty; )
                {
                    sweeps.Add(new(run.Take(word => word.Z >> 3, rank), tiling, kernels.LaneBits));
                }
            }
        }

        if (!ordered)
        {
            AddRuns(words);
            return new(tiling, [.. sweeps]);
        }

        // Diagonal words wait as long as they can, so that a whole layer of them comes together.
        for (var queue = new WordQueue(words, tiling.Width, ordered); !queue.IsEmpty; )
        {
            AddRuns(queue.Take(word => word.X != 0 ? 0 : WordQueue.Unwanted, 0));
            AddRuns(queue.Take(word => word.X == 0 ? 0 : WordQueue.Unwanted, 0));
        }

        return new(tiling, [.. sweeps]);
    }
}
