using System.Numerics;
using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>The kernels on vectors of type <typeparamref name="T"/>. Cell i of a tile is its vectors 2i and 2i + 1.</summary>
[SkipLocalsInit]
internal sealed unsafe class VectorKernels<T>(int laneBits, int tileBits) : KernelSet(laneBits, tileBits)
    where T : unmanaged, ILanes<T>
{
    private readonly T[] _signs = LaneSigns(1 << laneBits);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Table? Turns(Sweep sweep, ReadOnlySpan<double> angles)
    {
        Table? turns = null;
        for (var k = 0; k < sweep.Words.Length; k++)
        {
            var (word, row, first) = (sweep.Words[k], (uint)sweep.Rows[k], turns is null);
            if (angles[word.Slot] == 0)
            {
                continue;
            }

            // Products of exp(±i angle) stay accurate however large the angles are; their sum would not.
            var (sin, cos) = Math.SinCos(angles[word.Slot]);
            var (c, s) = (T.All(cos), Signed(word, sin));
            fixed (double* table = turns ??= NewTable(sweep, 2))
            {
                var entry = (T*)table;
                for (uint e = 0, entries = (uint)sweep.Entries; e < entries; e++, entry += 2)
                {
                    var signed = (BitOperations.PopCount(e & row) & 1) == 0 ? s : -s;
                    var (re, im) = (entry[0], entry[1]);
                    entry[0] = first ? c : T.MultiplyAdd(c, re, -signed * im);
                    entry[1] = first ? signed : T.MultiplyAdd(c, im, signed * re);
                }
            }
        }

        return turns;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Table Weights(Sweep sweep, ReadOnlySpan<double> coefficients)
    {
        var weights = NewTable(sweep, 1);
        fixed (double* table = weights)
        {
            for (var k = 0; k < sweep.Words.Length; k++)
            {
                var (row, weight) = ((uint)sweep.Rows[k], Signed(sweep.Words[k], coefficients[sweep.Words[k].Slot]));
                for (
                    uint e = 0, entries = coefficients[sweep.Words[k].Slot] == 0 ? 0 : (uint)sweep.Entries;
                    e < entries;
                    e++
                )
                {
                    ((T*)table)[e] += (BitOperations.PopCount(e & row) & 1) == 0 ? weight : -weight;
                }
            }
        }

        return weights;
    }

    public override void Turn(
        Tile source,
        Tile work,
        Tile target,
        int origin,
        ReadOnlySpan<Sweep> sweeps,
        ReadOnlySpan<Table?> turns
    ) => Quartets<T>.Run(source, work, target, origin, sweeps, turns);

    public override double Mean(
        Tile source,
        Tile work,
        int origin,
        ReadOnlySpan<Sweep> sweeps,
        ReadOnlySpan<Table?> weights
    ) => Quartets<T>.Run(source, work, default, origin, sweeps, weights);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Element(double* bra, double* ket, int origin, Sweep sweep, Table weights)
    {
        int lanes = sizeof(T) / sizeof(double),
            flips = sweep.Flips & -lanes,
            size = 1 << sweep.Columns.Length;
        Unsafe.SkipInit(out Track track);
        track.Start(sweep.Entry(origin), sweep.Columns, sizeof(double), lanes - 1);

        // Re(conj(a) b) = a.re b.re + a.im b.im, and Re(conj(a) i b) = a.im b.re - a.re b.im.
        double* left = sweep.IsOdd ? bra + lanes : bra,
            right = sweep.IsOdd ? bra : bra + lanes;
        T order = T.Order(sweep.Flips & (lanes - 1)),
            withRe = default,
            withIm = default;
        fixed (double* table = weights)
        {
            for (
                nint i = 0, entry = track.At;
                i < size;
                entry ^= (nint)track.Steps[BitOperations.TrailingZeroCount(i += lanes)]
            )
            {
                var d = *(T*)((byte*)table + entry);
                var b = (T*)(ket + (2 * (i ^ flips)));
                withRe = T.MultiplyAdd(d * *(T*)(left + (2 * i)), T.Shuffle(b[0], order), withRe);
                withIm = T.MultiplyAdd(d * *(T*)(right + (2 * i)), T.Shuffle(b[1], order), withIm);
            }
        }

        return T.Sum(withRe + (sweep.IsOdd ? -withIm : withIm));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Add(double* sum, double factor, double* ket, int origin, Sweep sweep, Table weights)
    {
        int lanes = sizeof(T) / sizeof(double),
            flips = sweep.Flips & -lanes,
            size = 1 << sweep.Columns.Length;
        Unsafe.SkipInit(out Track track);
        track.Start(sweep.Entry(origin), sweep.Columns, sizeof(double), lanes - 1);
        T order = T.Order(sweep.Flips & (lanes - 1)),
            scale = T.All(factor);
        var odd = sweep.IsOdd;
        fixed (double* table = weights)
        {
            for (
                nint i = 0, entry = track.At;
                i < size;
                entry ^= (nint)track.Steps[BitOperations.TrailingZeroCount(i += lanes)]
            )
            {
                T* to = (T*)(sum + (2 * i)),
                    from = (T*)(ket + (2 * (i ^ flips)));
                T d = scale * *(T*)((byte*)table + entry),
                    re = T.Shuffle(from[0], order),
                    im = T.Shuffle(from[1], order);
                to[0] = T.MultiplyAdd(-d, odd ? re : im, to[0]);
                to[1] = odd ? T.MultiplyAdd(-d, im, to[1]) : T.MultiplyAdd(d, re, to[1]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Mix(double* target, double x, double* a, double y, double* b, long amplitudes)
    {
        var (first, second) = (T.All(x), T.All(y));
        for (long i = 0, end = (2 * amplitudes) >> LaneBits; i < end; i++)
        {
            ((T*)target)[i] = T.MultiplyAdd(first, ((T*)a)[i], second * ((T*)b)[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Complex Inner(double* bra, double* ket, long amplitudes)
    {
        T re = default,
            im = default;
        for (T* a = (T*)bra, b = (T*)ket, end = (T*)(bra + (2 * amplitudes)); a < end; a += 2, b += 2)
        {
            re += T.MultiplyAdd(a[0], b[0], a[1] * b[1]);
            im += T.MultiplyAdd(a[0], b[1], -a[1] * b[0]);
        }

        return new(T.Sum(re), T.Sum(im));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Squares(double* state, Span<double> squares)
    {
        fixed (double* first = squares)
        {
            for (T* a = (T*)state, to = (T*)first, end = (T*)(first + squares.Length); to < end; a += 2, to++)
            {
                *to = T.MultiplyAdd(a[0], a[0], a[1] * a[1]);
            }
        }
    }

    /// <summary>For each Z mask z on the lanes, the vector of (-1)^(z · lane).</summary>
    private static T[] LaneSigns(int lanes)
    {
        var signs = new T[lanes];
        fixed (T* first = signs)
        {
            for (var i = 0; i < lanes * lanes; i++)
            {
                ((double*)first)[i] = 1 - (2 * (BitOperations.PopCount((uint)((i / lanes) & (i % lanes))) & 1));
            }
        }

        return signs;
    }

    private Table NewTable(Sweep sweep, int vectors) =>
        new((vectors * sweep.Entries) << LaneBits, pinned: sweep.Columns.Length >= 14);

    /// <summary>A word's share of d in entry 0. With y Ys, (Wψ)[i] = (-i)^y (-1)^(z · i) ψ[i ^ x].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Signed(MaskWord word, double value) =>
        T.All((1 - ((word.Ys + 1) & 2)) * word.Sign * value) * _signs[word.Z & (_signs.Length - 1)];
}
