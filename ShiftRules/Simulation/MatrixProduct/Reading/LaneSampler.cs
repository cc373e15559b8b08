using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ShiftRules.Plans;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// Draws shots one by one, four at a time in the lanes of a vector. A shot carries the row v = B₀[s₀] ... Bₖ₋₁[sₖ₋₁],
/// and its next bit is s with a chance in proportion to ‖v Bₖ[s]‖². A site that is not measured is drawn all the same,
/// and forgotten.
/// </summary>
internal sealed class LaneSampler
{
    private const int Lanes = 4;

    /// <summary>Shots go through the chain in blocks of this size, each with its own seed.</summary>
    private const int BlockShots = 256;

    /// <summary>The rows shrink at each site, and are normalised after this many, long before they underflow.</summary>
    private const int SitesPerNormalisation = 8;

    private readonly MeasuredChain _chain;
    private readonly int _mostBond;

    /// <summary>The chain's tensors, stored with the left bond fastest.</summary>
    private readonly SiteTensor[] _mirrored;

    /// <summary>For each group of four shots, its rows v: the real and the imaginary part of each entry.</summary>
    private readonly Vector256<double>[] _rows;

    /// <summary>For each r, the real and imaginary parts of v B[0] and then of v B[1].</summary>
    private readonly Vector256<double>[] _candidates;

    /// <summary>For each group of four shots, the limbs of their bits.</summary>
    private readonly Vector256<ulong>[] _bits;

    private LaneSampler(MeasuredChain chain, SiteTensor[] mirrored, int groups)
    {
        _chain = chain;
        _mirrored = mirrored;
        _mostBond = chain.Tensors.Max(tensor => tensor.Right);
        _rows = new Vector256<double>[groups * 2 * _mostBond];
        _candidates = new Vector256<double>[4 * _mostBond];
        _bits = new Vector256<ulong>[groups * chain.Limbs];
    }

    /// <summary>Counts with a row for each shot.</summary>
    public static Counts Sample(MeasuredChain chain, long shots, ulong seed, int threads, SimulationContext context)
    {
        var bitStrings = new ulong[shots * chain.Limbs];
        var blocks = (int)((shots + BlockShots - 1) / BlockShots);
        var mirrored = Array.ConvertAll(chain.Tensors, tensor => tensor.Mirrored());
        var samplers = new LaneSampler?[threads];
        context.For(threads, blocks, (worker, block) =>
        {
            samplers[worker] ??= new(chain, mirrored, GroupsFor((int)Math.Min(shots, BlockShots)));
            var count = (int)Math.Min(BlockShots, shots - ((long)block * BlockShots));
            var target = bitStrings.AsSpan(block * BlockShots * chain.Limbs, count * chain.Limbs);
            samplers[worker]!.DrawBlock(count, SeededRandom.Derive(seed, block), target);
        });

        var counts = new long[shots];
        Array.Fill(counts, 1);
        return new(chain.Bits, bitStrings, counts);
    }

    private static int GroupsFor(int shots) => (shots + Lanes - 1) / Lanes;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawBlock(int shots, ulong seed, Span<ulong> bitStrings)
    {
        var random = new LaneRandom(seed);
        var groups = GroupsFor(shots);
        var limbs = _chain.Limbs;
        Array.Clear(_bits);
        for (var group = 0; group < groups; group++)
        {
            RowOf(group)[0] = Vector256<double>.One;
            RowOf(group)[1] = Vector256<double>.Zero;
        }

        for (var site = 0; site < _mirrored.Length; site++)
        {
            DrawSite(site, groups, ref random);
        }

        for (var shot = 0; shot < shots; shot++)
        {
            for (var limb = 0; limb < limbs; limb++)
            {
                bitStrings[(shot * limbs) + limb] = _bits[(shot / Lanes * limbs) + limb][shot % Lanes];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void DrawSite(int site, int groups, ref LaneRandom random)
    {
        var left = _chain.Tensors[site].Left;
        var right = _chain.Tensors[site].Right;
        var limbs = _chain.Limbs;
        var bit = _chain.BitOf[site];

        // A site that is not measured sets no bit of limb 0.
        var limb = Math.Max(bit, 0) / 64;
        var mask = Vector256.Create(bit == MeasuredChain.Unmeasured ? 0 : 1UL << (bit % 64));
        fixed (Complex* tensor = _mirrored[site].Entries)
        fixed (Vector256<double>* rows = _rows)
        fixed (Vector256<double>* candidates = _candidates)
        {
            for (var group = 0; group < groups; group++)
            {
                var row = rows + (group * 2 * _mostBond);
                var isOne = DrawBit((double*)tensor, left, right, row, candidates, random.Next());
                _bits[(group * limbs) + limb] |= isOne & mask;
            }
        }

        for (var group = 0; group < groups && (site + 1) % SitesPerNormalisation == 0; group++)
        {
            Normalise(RowOf(group)[..(2 * right)]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector256<double>> RowOf(int group) => _rows.AsSpan(group * 2 * _mostBond, 2 * _mostBond);

    /// <summary>
    /// Takes four rows past a mirrored tensor B[r, s, l], and gives all ones in the lanes whose bit is 1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe Vector256<ulong> DrawBit(
        double* tensor,
        int left,
        int right,
        Vector256<double>* row,
        Vector256<double>* candidates,
        Vector256<double> uniform
    )
    {
        var zeroWeight = Vector256<double>.Zero;
        var oneWeight = Vector256<double>.Zero;
        for (nint r = 0; r < right; r++)
        {
            var zero = default(LaneSum);
            var one = default(LaneSum);
            var zeroLine = tensor + (4 * r * left);
            var oneLine = zeroLine + (2 * left);
            for (nint k = 0; k < 2 * left; k += 2)
            {
                var real = row[k];
                var imaginary = row[k + 1];
                zero.Add(real, imaginary, zeroLine + k);
                one.Add(real, imaginary, oneLine + k);
            }

            zeroWeight += zero.Store(candidates + (4 * r));
            oneWeight += one.Store(candidates + (4 * r) + 2);
        }

        var isOne = Vector256.LessThan(uniform * (zeroWeight + oneWeight), oneWeight);
        for (nint r = 0; r < right; r++)
        {
            var ofBond = candidates + (4 * r);
            row[2 * r] = Vector256.ConditionalSelect(isOne, ofBond[2], ofBond[0]);
            row[(2 * r) + 1] = Vector256.ConditionalSelect(isOne, ofBond[3], ofBond[1]);
        }

        return isOne.AsUInt64();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Normalise(Span<Vector256<double>> row)
    {
        var weight = Vector256<double>.Zero;
        foreach (var part in row)
        {
            weight += part * part;
        }

        var scale = Vector256<double>.One / Vector256.Sqrt(weight);
        foreach (ref var part in row)
        {
            part *= scale;
        }
    }

    /// <summary>Σ (a + ib)(c + id) in each lane, as four sums that do not wait for each other.</summary>
    private struct LaneSum
    {
        private Vector256<double> _ac;
        private Vector256<double> _bd;
        private Vector256<double> _ad;
        private Vector256<double> _bc;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public unsafe void Add(Vector256<double> a, Vector256<double> b, double* factor)
        {
            var c = Vector256.Create(factor[0]);
            var d = Vector256.Create(factor[1]);
            _ac = Vector256.MultiplyAddEstimate(a, c, _ac);
            _bd = Vector256.MultiplyAddEstimate(b, d, _bd);
            _ad = Vector256.MultiplyAddEstimate(a, d, _ad);
            _bc = Vector256.MultiplyAddEstimate(b, c, _bc);
        }

        /// <summary>Writes the real and the imaginary part, and gives the squared size.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly unsafe Vector256<double> Store(Vector256<double>* target)
        {
            var real = _ac - _bd;
            var imaginary = _ad + _bc;
            target[0] = real;
            target[1] = imaginary;
            return Vector256.MultiplyAddEstimate(real, real, imaginary * imaginary);
        }
    }
}
