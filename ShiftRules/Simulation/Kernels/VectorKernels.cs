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
    public override double[]? Turns(Sweep sweep, ReadOnlySpan<double> angles)
    {
        double[]? turns = null;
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
            fixed (double* table = turns ??= new double[(2 * sweep.Entries) << LaneBits])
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
    public override double[] Weights(Sweep sweep, ReadOnlySpan<double> coefficients)
    {
        var weights = new double[sweep.Entries << LaneBits];
        fixed (double* table = weights)
        {
            for (var k = 0; k < sweep.Words.Length; k++)
            {
                var (row, weight) = ((uint)sweep.Rows[k], Signed(sweep.Words[k], coefficients[sweep.Words[k].Slot]));
                for (uint e = 0, entries = coefficients[sweep.Words[k].Slot] == 0 ? 0 : (uint)sweep.Entries; e < entries; e++)
                {
                    ((T*)table)[e] += (BitOperations.PopCount(e & row) & 1) == 0 ? weight : -weight;
                }
            }
        }

        return weights;
    }

    public override void Turn(double* tile, int origin, ReadOnlySpan<Sweep> sweeps, ReadOnlySpan<double[]?> turns) =>
        TurnKernels<T>.Apply((T*)tile, origin, sweeps, turns);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Mean(double* bra, double* ket, int origin, Sweep sweep, double[] weights)
    {
        // H is Hermitian, so the cells with the pivot bit set give what the others give with bra and ket exchanged.
        var half = HalfMean((T*)bra, (T*)ket, origin, sweep, weights);
        return sweep.CellFlips == 0 ? half : half + (bra == ket ? half : HalfMean((T*)ket, (T*)bra, origin, sweep, weights));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Add(double* sum, double factor, double* ket, int origin, Sweep sweep, double[] weights)
    {
        var steps = stackalloc int[32];
        sweep.Steps(0, steps);
        var (order, scale) = (T.Order(sweep.LaneFlips), T.All(factor));
        nint flips = sweep.CellFlips, cells = sweep.Cells, entry = sweep.Entry(origin);
        var odd = sweep.IsOdd;
        fixed (double* table = weights)
        {
            for (nint i = 0; i < cells; entry ^= steps[BitOperations.TrailingZeroCount(++i)])
            {
                T* to = (T*)sum + (2 * i), from = (T*)ket + (2 * (i ^ flips));
                T d = scale * ((T*)table)[entry], re = T.Shuffle(from[0], order), im = T.Shuffle(from[1], order);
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
    public override void Move(double* tile, double* state, int origin, Tiling tiling, bool gather)
    {
        var steps = stackalloc int[32];
        for (int bit = tiling.RunBits, step = 0; bit < tiling.Bits; bit++)
        {
            steps[bit - tiling.RunBits] = step ^= tiling.Axis(bit);
        }

        nint vectors = (2 << tiling.RunBits) >> LaneBits, runs = tiling.Runs;
        for (nint run = 0; run < runs; origin ^= steps[BitOperations.TrailingZeroCount(++run)])
        {
            T* inside = (T*)tile + (run * vectors), outside = (T*)(state + (2L * origin));
            T* from = gather ? outside : inside, to = gather ? inside : outside;
            for (nint i = 0; i < vectors; i += 2)
            {
                to[i] = from[i];
                to[i + 1] = from[i + 1];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Complex Inner(double* bra, double* ket, long amplitudes)
    {
        T re = default, im = default;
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double HalfMean(T* bra, T* ket, int origin, Sweep sweep, double[] weights)
    {
        nint flips = sweep.CellFlips, pivot = TurnKernels<T>.Pivot(flips), cells = sweep.Cells, entry = sweep.Entry(origin);
        var steps = stackalloc int[32];
        sweep.Steps((int)pivot, steps);

        // Re(conj(a) b) = a.re b.re + a.im b.im, and Re(conj(a) i b) = a.im b.re - a.re b.im.
        T* left = sweep.IsOdd ? bra + 1 : bra, right = sweep.IsOdd ? bra : bra + 1;
        T order = T.Order(sweep.LaneFlips), withRe = default, withIm = default;
        fixed (double* table = weights)
        {
            for (nint i = 0; i < cells; i = ((i | pivot) + 1) & ~pivot, entry ^= steps[BitOperations.TrailingZeroCount(i)])
            {
                var d = ((T*)table)[entry];
                var b = ket + (2 * (i ^ flips));
                withRe = T.MultiplyAdd(d * left[2 * i], T.Shuffle(b[0], order), withRe);
                withIm = T.MultiplyAdd(d * right[2 * i], T.Shuffle(b[1], order), withIm);
            }
        }

        return T.Sum(withRe + (sweep.IsOdd ? -withIm : withIm));
    }

    /// <summary>A word's share of d in entry 0. With y Ys, (Wψ)[i] = (-i)^y (-1)^(z · i) ψ[i ^ x].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Signed(MaskWord word, double value) => T.All((1 - ((word.Ys + 1) & 2)) * word.Sign * value) * _signs[word.Z & (_signs.Length - 1)];
}
