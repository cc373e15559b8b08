using System.Numerics;
using System.Runtime.CompilerServices;
using ShiftRules.Plans;
using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Execution;

/// <summary>Measures commuting words together. Quarter turns make them diagonal, and then each bit of a shot is a parity of an index.</summary>
internal sealed class JointMeasurement
{
    private static readonly double[] QuarterTurn = [Math.PI / 4];

    private readonly List<Pass> _passes;
    private readonly List<Table?[]> _turns;
    private readonly int _bits;
    private readonly int _stride;

    // The outcome at index 0, and then how each bit of the index changes it; _stride words each.
    private readonly ulong[] _columns;

    public JointMeasurement(MaskWord[] words, int width, KernelSet kernels)
    {
        var turns = new List<MaskWord>();
        (_bits, _stride) = (words.Length, (words.Length + 63) / 64);
        _columns = new ulong[(width + 1) * _stride];
        for (var j = 0; j < words.Length; j++)
        {
            if (words[j].X != 0)
            {
                // exp(iπG/4) takes each word W that anticommutes with G to iGW. With G = iMZ it takes M to Z, and leaves diagonal words alone.
                var turn = words[j].TimesI(new(0, words[j].X & -words[j].X, 1, 0)) with { Slot = 0 };
                turns.Add(turn);
                for (var k = j; k < words.Length; k++)
                {
                    words[k] = turn.Commutes(words[k]) ? words[k] : turn.TimesI(words[k]);
                }
            }

            var parities = ((long)words[j].Z << 1) | (words[j].Sign < 0 ? 1L : 0);
            for (var column = 0; column <= width; column++)
            {
                _columns[(column * _stride) + (j >> 6)] |= (ulong)((parities >> column) & 1) << j;
            }
        }

        _passes = Pass.OfRotations([.. turns], width, kernels);
        _turns = _passes.ConvertAll(pass => Array.ConvertAll(pass.Sweeps, sweep => kernels.Turns(sweep, QuarterTurn)));
    }

    /// <summary>Whether it needs the spare vector.</summary>
    public bool Turns => _passes.Count > 0;

    /// <summary>Splits the shots over the state's chunks, and then over each chunk's amplitudes with a seed of the chunk's own.</summary>
    public unsafe Counts Sample(Engine engine, StateVector state, StateVector spare, long shots, ulong seed)
    {
        if (_bits == 0)
        {
            return new(0, [], [shots]);
        }

        for (var p = 0; p < _passes.Count; p++)
        {
            engine.Turn(_passes[p], 0, _turns[p], state, spare);
            state = spare;
        }

        var chunks = engine.Chunks(state.Width);
        var (shares, tallies, firstRows) = (new long[chunks], new ChunkTally?[chunks], new int[chunks + 1]);
        Multinomial.Draw(
            new(seed),
            shots,
            chunks == 1 ? [0, 1] : [0, .. engine.Inner(state, state).Select(mass => mass.Real)],
            shares
        );
        engine.ForChunks(state.Width, (start, size, chunk) =>
            tallies[chunk] =
                shares[chunk] == 0
                    ? null
                    : new(
                        engine.Job.Kernels,
                        state.Data + (2 * start),
                        (int)size,
                        shares[chunk],
                        SeededRandom.Derive(seed, chunk)
                    )
        );
        for (var chunk = 0; chunk < chunks; chunk++)
        {
            firstRows[chunk + 1] = firstRows[chunk] + (tallies[chunk]?.Rows ?? 0);
            Limits.Check((double)firstRows[chunk + 1] * _stride, Limits.Outcomes, "distinct outcomes of one circuit");
        }

        var (outcomes, counts) = (
            GC.AllocateUninitializedArray<ulong>(firstRows[^1] * _stride),
            GC.AllocateUninitializedArray<long>(firstRows[^1])
        );
        engine.ForChunks(state.Width, (start, _, chunk) =>
        {
            if (tallies[chunk] is { } tally)
            {
                Write(
                    tally,
                    (int)start,
                    outcomes.AsSpan(firstRows[chunk] * _stride),
                    counts.AsSpan(firstRows[chunk], tally.Rows)
                );
            }
        });
        return Merged(outcomes, counts);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Write(ChunkTally tally, int start, Span<ulong> outcomes, Span<long> counts)
    {
        var (small, stride) = (tally.Small, _stride);
        Span<ulong> steps = stackalloc ulong[32];
        for (var word = 0; word < stride; word++)
        {
            // Counting up to an index that ends in t zeros flips its bits 0 to t.
            ulong outcome = _columns[word],
                step = 0;
            for (var bit = 0; (bit + 1) * stride < _columns.Length; bit++)
            {
                steps[bit] = step ^= _columns[((bit + 1) * stride) + word];
                outcome ^= ((start >> bit) & 1) == 0 ? 0 : _columns[((bit + 1) * stride) + word];
            }

            // A row with no shots is overwritten by the next, which spares a branch that cannot be predicted.
            for (
                int i = 0, row = 0, large = 0;
                row < counts.Length;
                outcome ^= steps[BitOperations.TrailingZeroCount(++i)]
            )
            {
                outcomes[(row * stride) + word] = outcome;
                counts[row] = small[i] < byte.MaxValue ? small[i] : tally.Large[large++];
                row += (small[i] + byte.MaxValue) >> 8;
            }
        }
    }

    /// <summary>Counts with each outcome once, if there are more rows than outcomes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Counts Merged(ulong[] outcomes, long[] counts)
    {
        if (_bits > 30 || counts.Length <= 1 << _bits)
        {
            return new(_bits, outcomes, counts);
        }

        var tallies = new long[1 << _bits];
        for (var row = 0; row < counts.Length; row++)
        {
            tallies[outcomes[row]] += counts[row];
        }

        var seen = Enumerable.Range(0, tallies.Length).Where(outcome => tallies[outcome] > 0).ToArray();
        return new(
            _bits,
            Array.ConvertAll(seen, outcome => (ulong)outcome),
            Array.ConvertAll(seen, outcome => tallies[outcome])
        );
    }
}
