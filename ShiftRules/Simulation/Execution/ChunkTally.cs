using System.Buffers;
using System.Runtime.CompilerServices;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Execution;

/// <summary>
/// How often each amplitude of one chunk was drawn. It is held in a byte an amplitude until all the chunks' rows are
/// counted, because fresh memory costs more than the draws do.
/// </summary>
internal sealed class ChunkTally
{
    /// <summary>Draws <paramref name="shots"/> from the amplitudes at <paramref name="state"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe ChunkTally(KernelSet kernels, double* state, int size, long shots, ulong seed)
    {
        var masses = ArrayPool<double>.Shared.Rent(size + 1);
        var tallies = ArrayPool<long>.Shared.Rent(size);
        kernels.Probabilities(state, masses.AsSpan(1, size));
        Multinomial.Draw(new(seed), shots, masses.AsSpan(0, size + 1), tallies.AsSpan(0, size));
        var small = new byte[size];
        var rows = 0;
        for (var i = 0; i < small.Length; i++)
        {
            small[i] = (byte)tallies[i];
            rows += tallies[i] != 0 ? 1 : 0;
            if (tallies[i] >= byte.MaxValue)
            {
                small[i] = byte.MaxValue;
                LargeCounts.Add(tallies[i]);
            }
        }

        SmallCounts = small;
        Rows = rows;
        ArrayPool<double>.Shared.Return(masses);
        ArrayPool<long>.Shared.Return(tallies);
    }

    /// <summary>The counts, where 255 stands for the next of <see cref="LargeCounts"/>.</summary>
    public byte[] SmallCounts { get; }

    /// <summary>The counts of 255 or more, in the order of their amplitudes.</summary>
    public List<long> LargeCounts { get; } = [];

    /// <summary>How many counts are not 0.</summary>
    public int Rows { get; }
}
