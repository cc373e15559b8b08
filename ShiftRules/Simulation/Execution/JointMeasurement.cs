using System.Numerics;
using System.Runtime.CompilerServices;
using ShiftRules.Plans;
using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Execution;

/// <summary>
/// Measures commuting words together. Rotations by π/4 make them diagonal, and then each bit of a shot is a parity of
/// the index of the amplitude that was drawn.
/// </summary>
internal sealed class JointMeasurement
{
    private static readonly double[] QuarterTurn = [Math.PI / 4];

    private readonly List<TilePass> _passes;
    private readonly List<BundleTable?[]> _tables;
    private readonly int _width;
    private readonly int _bits;

    /// <summary>A bit string is stored in this many limbs of 64 bits.</summary>
    private readonly int _limbs;

    /// <summary>The bit string at the index 0, and then what each bit of the index XORs into it.</summary>
    private readonly ulong[] _columns;

    /// <summary>
    /// Prepares to measure these words, which it overwrites, on 2^<paramref name="width"/> amplitudes.
    /// </summary>
    public JointMeasurement(MaskWord[] words, int width, KernelSet kernels)
    {
        _width = width;
        _bits = words.Length;
        _limbs = (words.Length + 63) / 64;
        _passes = TilePass.OfRotations(Diagonalize(words), width, kernels);
        _tables = _passes.ConvertAll(pass =>
            Array.ConvertAll(pass.Bundles, bundle => kernels.RotationTable(bundle, QuarterTurn))
        );

        _columns = new ulong[(width + 1) * _limbs];
        for (var j = 0; j < words.Length; j++)
        {
            var signAndMask = ((long)words[j].Z << 1) | (words[j].Sign < 0 ? 1L : 0);
            for (var column = 0; column <= width; column++)
            {
                _columns[(column * _limbs) + (j / 64)] |= (ulong)((signAndMask >> column) & 1) << (j % 64);
            }
        }
    }

    /// <summary>Whether it rotates the state, for which it needs the spare vector.</summary>
    public bool NeedsSpare => _passes.Count > 0;

    /// <summary>Draws shots from a state, which it leaves as it is.</summary>
    public Counts Sample(StateOperations operations, StateVector state, StateVector spare, long shots, ulong seed)
    {
        if (_bits == 0)
        {
            return new(0, [], [shots]);
        }

        for (var p = 0; p < _passes.Count; p++)
        {
            operations.Rotate(_passes[p], 0, _tables[p], state, spare);
            state = spare;
        }

        return ToCounts(operations, DrawByChunk(operations, state, shots, seed));
    }

    /// <summary>
    /// Makes the words diagonal in place, and returns the words G of the rotations exp(iπG/4) that do so.
    /// </summary>
    private static MaskWord[] Diagonalize(MaskWord[] words)
    {
        var rotations = new List<MaskWord>();
        for (var j = 0; j < words.Length; j++)
        {
            if (words[j].X == 0)
            {
                continue;
            }

            // The rotation takes each word W that anticommutes with G to iGW. With G = iMZ, for a Z that anticommutes
            // with the word M, it takes M to Z. The words before M are diagonal and commute with M, so they stay.
            var z = new MaskWord(X: 0, Z: Bits.Lowest(words[j].X), Sign: 1, Slot: 0);
            var rotation = words[j].TimesI(z) with { Slot = 0 };
            rotations.Add(rotation);
            for (var k = j; k < words.Length; k++)
            {
                words[k] = rotation.Commutes(words[k]) ? words[k] : rotation.TimesI(words[k]);
            }
        }

        return [.. rotations];
    }

    /// <summary>
    /// Splits the shots over the state's chunks, and then over each chunk's amplitudes with its own seed.
    /// </summary>
    private static unsafe ChunkTally?[] DrawByChunk(
        StateOperations operations,
        StateVector state,
        long shots,
        ulong seed
    )
    {
        var chunks = operations.Chunks(state.Width);
        double[] masses =
            chunks == 1 ? [0, 1] : [0, .. operations.InnerByChunk(state, state).Select(mass => mass.Real)];
        var chunkShots = new long[chunks];
        Multinomial.Draw(new(seed), shots, masses, chunkShots);

        var tallies = new ChunkTally?[chunks];
        operations.ForChunks(state.Width, (start, size, chunk) =>
        {
            if (chunkShots[chunk] > 0)
            {
                var amplitudes = state.Data + (2 * start);
                var chunkSeed = SeededRandom.Derive(seed, chunk);
                tallies[chunk] = new(operations.Kernels, amplitudes, (int)size, chunkShots[chunk], chunkSeed);
            }
        });
        return tallies;
    }

    /// <summary>A row of counts for each amplitude that was drawn.</summary>
    private Counts ToCounts(StateOperations operations, ChunkTally?[] tallies)
    {
        var firstRows = new int[tallies.Length + 1];
        for (var chunk = 0; chunk < tallies.Length; chunk++)
        {
            firstRows[chunk + 1] = firstRows[chunk] + (tallies[chunk]?.Rows ?? 0);
            Limits.Check((double)firstRows[chunk + 1] * _limbs, Limits.Outcomes, "distinct outcomes of one circuit");
        }

        var bitStrings = GC.AllocateUninitializedArray<ulong>(firstRows[^1] * _limbs);
        var counts = GC.AllocateUninitializedArray<long>(firstRows[^1]);
        operations.ForChunks(_width, (start, _, chunk) =>
        {
            if (tallies[chunk] is { } tally)
            {
                var row = firstRows[chunk];
                WriteRows(tally, (int)start, bitStrings.AsSpan(row * _limbs), counts.AsSpan(row, tally.Rows));
            }
        });
        return MergeEqualRows(bitStrings, counts);
    }

    /// <summary>Writes the rows of the chunk whose first amplitude has the index <paramref name="start"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteRows(ChunkTally tally, int start, Span<ulong> bitStrings, Span<long> counts)
    {
        var small = tally.SmallCounts;
        var limbs = _limbs;
        Span<ulong> changes = stackalloc ulong[32];
        for (var limb = 0; limb < limbs; limb++)
        {
            // As in XorIndex: counting up to an index that ends in t zeros flips its bits 0 to t.
            var bitString = _columns[limb];
            ulong change = 0;
            for (var bit = 0; bit < _width; bit++)
            {
                var column = _columns[((bit + 1) * limbs) + limb];
                change ^= column;
                changes[bit] = change;
                bitString ^= ((start >> bit) & 1) == 0 ? 0 : column;
            }

            // A row with no shots is overwritten by the next, which spares a branch that cannot be predicted.
            var row = 0;
            var nextLarge = 0;
            for (var i = 0; row < counts.Length; i++)
            {
                bitStrings[(row * limbs) + limb] = bitString;
                counts[row] = small[i] < byte.MaxValue ? small[i] : tally.LargeCounts[nextLarge++];
                var oneIfDrawn = (small[i] + byte.MaxValue) >> 8;
                row += oneIfDrawn;
                bitString ^= changes[BitOperations.TrailingZeroCount(i + 1)];
            }
        }
    }

    /// <summary>Counts with each bit string once, if there are more rows than possible bit strings.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Counts MergeEqualRows(ulong[] bitStrings, long[] counts)
    {
        if (_bits > 30 || counts.Length <= 1 << _bits)
        {
            return new(_bits, bitStrings, counts);
        }

        var totals = new long[1 << _bits];
        for (var row = 0; row < counts.Length; row++)
        {
            totals[bitStrings[row]] += counts[row];
        }

        var seen = Enumerable.Range(0, totals.Length).Where(bitString => totals[bitString] > 0).ToArray();
        return new(
            _bits,
            Array.ConvertAll(seen, bitString => (ulong)bitString),
            Array.ConvertAll(seen, bitString => totals[bitString])
        );
    }
}
