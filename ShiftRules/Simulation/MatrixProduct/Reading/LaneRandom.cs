using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ShiftRules.Plans;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// A stream of Blackman and Vigna's xoshiro256+ in each lane of a vector. Unlike <see cref="SeededRandom"/> it needs no
/// product of 64-bit integers, which most processors cannot make in vectors.
/// </summary>
internal struct LaneRandom
{
    private Vector256<ulong> _a;
    private Vector256<ulong> _b;
    private Vector256<ulong> _c;
    private Vector256<ulong> _d;

    public LaneRandom(ulong seed)
    {
        var seeds = new SeededRandom(seed);
        Vector256<ulong> NextSeeds() => Vector256.Create(seeds.Next(), seeds.Next(), seeds.Next(), seeds.Next());
        _a = NextSeeds();
        _b = NextSeeds();
        _c = NextSeeds();
        _d = NextSeeds();
    }

    /// <summary>Uniform on [0, 1) in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Next()
    {
        var bits = _a + _d;
        var shifted = _b << 17;
        _c ^= _a;
        _d ^= _b;
        _b ^= _c;
        _a ^= _d;
        _c ^= shifted;
        _d = (_d << 45) | (_d >> 19);

        // The highest 52 bits, under the exponent of 1, make a number from 1 to 2.
        return ((bits >> 12) | Vector256<double>.One.AsUInt64()).AsDouble() - Vector256<double>.One;
    }
}
