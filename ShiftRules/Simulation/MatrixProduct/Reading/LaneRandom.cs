using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ShiftRules.Plans;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>Eight streams of <see cref="SeededRandom"/>'s SplitMix64, one in each lane of a vector.</summary>
internal struct LaneRandom
{
    private Vector512<ulong> _states;

    public LaneRandom(ulong seed)
    {
        for (var lane = 0; lane < Vector512<ulong>.Count; lane++)
        {
            _states = _states.WithElement(lane, SeededRandom.Derive(seed, lane));
        }
    }

    /// <summary>Uniform on [0, 1) in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> Next()
    {
        _states += Vector512.Create(0x9E3779B97F4A7C15);
        var z = (_states ^ (_states >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        z ^= z >> 31;

        // 52 random bits under the exponent of 1 make a number from 1 to 2.
        return ((z >> 12) | Vector512<double>.One.AsUInt64()).AsDouble() - Vector512<double>.One;
    }
}
