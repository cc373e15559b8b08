using System.Numerics;
using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>The kernels on vectors of type <typeparamref name="T"/>.</summary>
[SkipLocalsInit]
internal sealed unsafe class VectorKernels<T>(int laneBits, int tileBits) : KernelSet(laneBits, tileBits)
    where T : unmanaged, ILanes<T>
{
    private const int LeastOctetBits = 14;

    /// <summary>For each Z mask z on the lanes, the vector of (-1)^(z · lane).</summary>
    private readonly T[] _laneSigns = LaneSigns();

    private static int Lanes => sizeof(T) / sizeof(double);

    /// <summary>
    /// Multiplies up exp(±i angle). That stays accurate however large the angles are; their sum would not.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override BundleTable? RotationTable(WordBundle bundle, ReadOnlySpan<double> angles)
    {
        BundleTable? table = null;
        var entries = bundle.Entries;
        for (var k = 0; k < bundle.Words.Length; k++)
        {
            var word = bundle.Words[k];
            if (angles[word.Slot] == 0)
            {
                continue;
            }

            var (sine, cosine) = Math.SinCos(angles[word.Slot]);
            var cos = T.All(cosine);
            var sinAtEntry0 = AtEntry0(word, sine);
            var signBits = bundle.SignBits[k];
            var isFirstFactor = table is null;
            table ??= NewTable(bundle, vectorsPerEntry: 2);
            fixed (double* values = table)
            {
                var entry = (T*)values;
                for (var e = 0; e < entries; e++, entry += 2)
                {
                    var sin = Bits.Parity(e & signBits) == 0 ? sinAtEntry0 : -sinAtEntry0;
                    var re = entry[0];
                    var im = entry[1];
                    entry[0] = isFirstFactor ? cos : T.MultiplyAdd(cos, re, -sin * im);
                    entry[1] = isFirstFactor ? sin : T.MultiplyAdd(cos, im, sin * re);
                }
            }
        }

        return table;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override BundleTable WeightTable(WordBundle bundle, ReadOnlySpan<double> coefficients)
    {
        var table = NewTable(bundle, vectorsPerEntry: 1);
        var entries = bundle.Entries;
        fixed (double* values = table)
        {
            for (var k = 0; k < bundle.Words.Length; k++)
            {
                var word = bundle.Words[k];
                if (coefficients[word.Slot] == 0)
                {
                    continue;
                }

                var weight = AtEntry0(word, coefficients[word.Slot]);
                var signBits = bundle.SignBits[k];
                for (var e = 0; e < entries; e++)
                {
                    ((T*)values)[e] += Bits.Parity(e & signBits) == 0 ? weight : -weight;
                }
            }
        }

        return table;
    }

    public override void Rotate(
        in TileRoute route,
        ReadOnlySpan<WordBundle> bundles,
        ReadOnlySpan<BundleTable?> rotations
    ) => TileLoops<T>.Rotate(route, bundles, rotations, UsesOctets(route.Source));

    public override double Mean(
        in TileRoute route,
        ReadOnlySpan<WordBundle> bundles,
        ReadOnlySpan<BundleTable?> weights
    ) => TileLoops<T>.Mean(route, bundles, weights, UsesOctets(route.Source));

    /// <summary>Σ d(j) Re(conj(bra[j]) ket[j ^ x]), with a factor i inside for odd words.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double MatrixElement(double* bra, double* ket, int origin, WordBundle bundle, BundleTable weights)
    {
        nint cellFlips = bundle.Flips & -Lanes;
        nint size = 1 << bundle.EntryOfAxis.Length;
        var order = T.Order(bundle.Flips & (Lanes - 1));
        Unsafe.SkipInit(out XorIndex entries);
        entries.Start(bundle.EntryAt(origin), bundle.EntryOfAxis, sizeof(double), skipped: Lanes - 1);

        // Re(conj(a) b) = a.re b.re + a.im b.im, and Re(conj(a) i b) = a.im b.re - a.re b.im.
        var braForRe = bundle.IsOdd ? bra + Lanes : bra;
        var braForIm = bundle.IsOdd ? bra : bra + Lanes;
        T sumWithRe = default;
        T sumWithIm = default;
        fixed (double* table = weights)
        {
            var entry = entries.Offset;
            for (nint j = 0; j < size; j += Lanes)
            {
                var d = *(T*)((byte*)table + entry);
                var partner = (AmplitudeCell<T>*)(ket + (2 * (j ^ cellFlips)));
                sumWithRe = T.MultiplyAdd(d * *(T*)(braForRe + (2 * j)), T.Shuffle(partner->Re, order), sumWithRe);
                sumWithIm = T.MultiplyAdd(d * *(T*)(braForIm + (2 * j)), T.Shuffle(partner->Im, order), sumWithIm);
                entry ^= entries.Change(BitOperations.TrailingZeroCount(j + Lanes));
            }
        }

        return T.Sum(sumWithRe + (bundle.IsOdd ? -sumWithIm : sumWithIm));
    }

    /// <summary>sum[j] += factor × i d(j) ket[j ^ x], with another factor i for odd words.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddProduct(
        double* sum,
        double factor,
        double* ket,
        int origin,
        WordBundle bundle,
        BundleTable weights
    )
    {
        nint cellFlips = bundle.Flips & -Lanes;
        nint size = 1 << bundle.EntryOfAxis.Length;
        var order = T.Order(bundle.Flips & (Lanes - 1));
        var scale = T.All(factor);
        var isOdd = bundle.IsOdd;
        Unsafe.SkipInit(out XorIndex entries);
        entries.Start(bundle.EntryAt(origin), bundle.EntryOfAxis, sizeof(double), skipped: Lanes - 1);
        fixed (double* table = weights)
        {
            var entry = entries.Offset;
            for (nint j = 0; j < size; j += Lanes)
            {
                var target = (AmplitudeCell<T>*)(sum + (2 * j));
                var partner = (AmplitudeCell<T>*)(ket + (2 * (j ^ cellFlips)));
                var d = scale * *(T*)((byte*)table + entry);
                var re = T.Shuffle(partner->Re, order);
                var im = T.Shuffle(partner->Im, order);
                if (isOdd)
                {
                    target->Re = T.MultiplyAdd(-d, re, target->Re);
                    target->Im = T.MultiplyAdd(-d, im, target->Im);
                }
                else
                {
                    target->Re = T.MultiplyAdd(-d, im, target->Re);
                    target->Im = T.MultiplyAdd(d, re, target->Im);
                }

                entry ^= entries.Change(BitOperations.TrailingZeroCount(j + Lanes));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Combine(double* target, double x, double* a, double y, double* b, long amplitudes)
    {
        var factorOfA = T.All(x);
        var factorOfB = T.All(y);
        var vectors = (2 * amplitudes) >> LaneBits;
        for (long i = 0; i < vectors; i++)
        {
            ((T*)target)[i] = T.MultiplyAdd(factorOfA, ((T*)a)[i], factorOfB * ((T*)b)[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Combine(double* target, Complex x, double* a, Complex y, double* b, long amplitudes)
    {
        var xRe = T.All(x.Real);
        var xIm = T.All(x.Imaginary);
        var yRe = T.All(y.Real);
        var yIm = T.All(y.Imaginary);
        var end = (AmplitudeCell<T>*)(target + (2 * amplitudes));
        var u = (AmplitudeCell<T>*)a;
        var v = (AmplitudeCell<T>*)b;
        for (var sum = (AmplitudeCell<T>*)target; sum < end; sum++, u++, v++)
        {
            var re = T.MultiplySubtract(xRe, u->Re, xIm * u->Im) + T.MultiplySubtract(yRe, v->Re, yIm * v->Im);
            var im = T.MultiplyAdd(xRe, u->Im, xIm * u->Re) + T.MultiplyAdd(yRe, v->Im, yIm * v->Re);
            sum->Re = re;
            sum->Im = im;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Complex Inner(double* bra, double* ket, long amplitudes)
    {
        T re = default;
        T im = default;
        var end = (AmplitudeCell<T>*)(bra + (2 * amplitudes));
        var b = (AmplitudeCell<T>*)ket;
        for (var a = (AmplitudeCell<T>*)bra; a < end; a++, b++)
        {
            re += T.MultiplyAdd(a->Re, b->Re, a->Im * b->Im);
            im += T.MultiplyAdd(a->Re, b->Im, -a->Im * b->Re);
        }

        return new(T.Sum(re), T.Sum(im));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Probabilities(double* state, Span<double> probabilities)
    {
        fixed (double* first = probabilities)
        {
            var end = (T*)(first + probabilities.Length);
            var cell = (AmplitudeCell<T>*)state;
            for (var target = (T*)first; target < end; target++, cell++)
            {
                *target = T.MultiplyAdd(cell->Re, cell->Re, cell->Im * cell->Im);
            }
        }
    }

    /// <summary>On a small tile, compiling and setting up the loops over octets take longer than they save.</summary>
    private bool UsesOctets(Tile tile) => tile.Axes.Length >= Math.Min(LeastOctetBits, TileBits);

    private static T[] LaneSigns()
    {
        var signs = new T[Lanes];
        fixed (T* first = signs)
        {
            for (var z = 0; z < Lanes; z++)
            {
                for (var lane = 0; lane < Lanes; lane++)
                {
                    ((double*)(first + z))[lane] = 1 - (2 * Bits.Parity(z & lane));
                }
            }
        }

        return signs;
    }

    /// <summary>Pinning a table is cheap beside a loop over a tile of the full size.</summary>
    private static BundleTable NewTable(WordBundle bundle, int vectorsPerEntry) =>
        new(vectorsPerEntry * bundle.Entries * Lanes, pinned: bundle.EntryOfAxis.Length >= DefaultTileBits);

    /// <summary>
    /// A word's share of d in entry 0, if its weight is <paramref name="value"/>. A word W with y Ys acts as
    /// (Wψ)[j] = (-i)^y (-1)^(z · j) ψ[j ^ x]. Without the factor i of odd words, (-i)^y is 1, -1, -1, 1, ...
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T AtEntry0(MaskWord word, double value)
    {
        var signOfYs = 1 - ((word.Ys + 1) & 2);
        return T.All(signOfYs * word.Sign * value) * _laneSigns[word.Z & (Lanes - 1)];
    }
}
