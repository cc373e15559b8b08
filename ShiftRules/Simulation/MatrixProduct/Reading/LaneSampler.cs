using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ShiftRules.Plans;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// Draws shots one by one, eight at a time in the lanes of a vector. A shot carries the row v = B₀[s₀] ... Bₖ₋₁[sₖ₋₁],
/// and its next bit is s with a chance in proportion to ‖v Bₖ[s]‖². A site that is not measured is drawn all the same,
/// and forgotten.
/// </summary>
internal sealed class LaneSampler
{
    private const int Lanes = 8;

    /// <summary>Shots go through the chain in blocks of this size, each with its own seed.</summary>
    private const int BlockShots = 256;

    /// <summary>The rows shrink at each site, and are normalised after this many, long before they underflow.</summary>
    private const int SitesPerNormalisation = 8;

    private readonly MeasuredChain _chain;
    private readonly int _mostBond;

    /// <summary>For each group of eight shots, its rows v: the real and the imaginary part of each entry.</summary>
    private readonly Vector512<double>[] _rows;

    /// <summary>For each r, the real and imaginary parts of v B[0] and then of v B[1].</summary>
    private readonly Vector512<double>[] _candidates;

    /// <summary>For each group of eight shots, the limbs of their bits.</summary>
    private readonly Vector512<ulong>[] _bits;

    private LaneSampler(MeasuredChain chain, int groups)
    {
        _chain = chain;
        _mostBond = chain.Tensors.Max(tensor => tensor.Right);
        _rows = new Vector512<double>[groups * 2 * _mostBond];
        _candidates = new Vector512<double>[4 * _mostBond];
        _bits = new Vector512<ulong>[groups * chain.Limbs];
    }

    /// <summary>Counts with a row for each shot.</summary>
    public static Counts Sample(MeasuredChain chain, long shots, ulong seed, int threads, SimulationContext context)
    {
        var bitStrings = new ulong[shots * chain.Limbs];
        var blocks = (int)((shots + BlockShots - 1) / BlockShots);
        var samplers = new LaneSampler?[threads];
        context.For(threads, blocks, (worker, block) =>
        {
            samplers[worker] ??= new(chain, GroupsFor((int)Math.Min(shots, BlockShots)));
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
            RowOf(group)[0] = Vector512<double>.One;
            RowOf(group)[1] = Vector512<double>.Zero;
        }

        for (var site = 0; site < _chain.Tensors.Length; site++)
        {
            var bit = _chain.BitOf[site];
            var normalises = site % SitesPerNormalisation == SitesPerNormalisation - 1;
            for (var group = 0; group < groups; group++)
            {
                var isOne = DrawBit(_chain.Tensors[site], RowOf(group), random.Next(), normalises);
                if (bit != MeasuredChain.Unmeasured)
                {
                    _bits[(group * limbs) + (bit / 64)] |= isOne & Vector512.Create(1UL << (bit % 64));
                }
            }
        }

        for (var shot = 0; shot < shots; shot++)
        {
            for (var limb = 0; limb < limbs; limb++)
            {
                bitStrings[(shot * limbs) + limb] = _bits[(shot / Lanes * limbs) + limb][shot % Lanes];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector512<double>> RowOf(int group) => _rows.AsSpan(group * 2 * _mostBond, 2 * _mostBond);

    /// <summary>Takes eight rows past a site, and gives all ones in the lanes whose bit is 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector512<ulong> DrawBit(
        SiteTensor tensor,
        Span<Vector512<double>> row,
        Vector512<double> uniform,
        bool normalises
    )
    {
        var entries = tensor.Entries;
        var candidates = _candidates;
        var left = tensor.Left;
        var right = tensor.Right;
        var zeroWeight = Vector512<double>.Zero;
        var oneWeight = Vector512<double>.Zero;
        for (var r = 0; r < right; r++)
        {
            var zero = default(LaneSum);
            var one = default(LaneSum);
            for (var l = 0; l < left; l++)
            {
                zero.Add(row[2 * l], row[(2 * l) + 1], in entries[(2 * l * right) + r]);
                one.Add(row[2 * l], row[(2 * l) + 1], in entries[(((2 * l) + 1) * right) + r]);
            }

            zeroWeight += (zero.Real * zero.Real) + (zero.Imaginary * zero.Imaginary);
            oneWeight += (one.Real * one.Real) + (one.Imaginary * one.Imaginary);
            candidates[4 * r] = zero.Real;
            candidates[(4 * r) + 1] = zero.Imaginary;
            candidates[(4 * r) + 2] = one.Real;
            candidates[(4 * r) + 3] = one.Imaginary;
        }

        var isOne = Vector512.LessThan(uniform * (zeroWeight + oneWeight), oneWeight);
        var scale = Vector512<double>.One;
        if (normalises)
        {
            scale /= Vector512.Sqrt(Vector512.ConditionalSelect(isOne, oneWeight, zeroWeight));
        }

        for (var r = 0; r < right; r++)
        {
            row[2 * r] = scale * Vector512.ConditionalSelect(isOne, candidates[(4 * r) + 2], candidates[4 * r]);
            row[(2 * r) + 1] =
                scale * Vector512.ConditionalSelect(isOne, candidates[(4 * r) + 3], candidates[(4 * r) + 1]);
        }

        return isOne.AsUInt64();
    }

    /// <summary>A complex sum in each lane.</summary>
    private struct LaneSum
    {
        public Vector512<double> Real;
        public Vector512<double> Imaginary;

        /// <summary>Adds (real + i imaginary) × factor.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector512<double> real, Vector512<double> imaginary, in System.Numerics.Complex factor)
        {
            var factorReal = Vector512.Create(factor.Real);
            var factorImaginary = Vector512.Create(factor.Imaginary);
            Real += Vector512.MultiplyAddEstimate(real, factorReal, -(imaginary * factorImaginary));
            Imaginary += Vector512.MultiplyAddEstimate(real, factorImaginary, imaginary * factorReal);
        }
    }
}
