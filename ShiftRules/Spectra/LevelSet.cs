using System.Numerics;
using System.Runtime.CompilerServices;

namespace ShiftRules.Spectra;

/// <summary>An eigenvalue, with a bit for the sign of each symmetry there.</summary>
internal readonly record struct Level(ulong Sector, double Value);

/// <summary>
/// Distinct levels, up to a limit. Values that round alike at 2⁻⁴⁶ of the scale are one; two that differ only by
/// rounding may both be kept.
/// </summary>
internal sealed class LevelSet(double scale, int limit)
{
    private readonly double _grain = Math.ScaleB(1, Math.Clamp(46 - Math.ILogB(scale), -1000, 1000));
    private Level[] _levels = new Level[8];
    private int[] _slots = new int[32];

    public int Count { get; private set; }

    public Span<Level> Levels => _levels.AsSpan(0, Count);

    /// <summary>Adds the value at each sign pattern, where basis word i flips the sector bits <c>flips[i]</c>. False past the limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool AddPatterns(double[] values, ulong[] flips)
    {
        // A Gray code changes one sign a step.
        var sector = 0UL;
        for (var step = 1; Add(sector, values[(step - 1) ^ ((step - 1) >> 1)]); step++)
        {
            if (step == values.Length)
            {
                return true;
            }

            sector ^= flips[BitOperations.TrailingZeroCount(step)];
        }

        return false;
    }

    /// <summary>Adds the levels of two independent parts taken together. False past the limit.</summary>
    public bool AddSums(LevelSet left, LevelSet right)
    {
        foreach (var a in left.Levels)
        {
            foreach (var b in right.Levels)
            {
                if (!Add(a.Sector ^ b.Sector, a.Value + b.Value))
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>False if the level is new and the set is full.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Add(ulong sector, double value)
    {
        var key = Math.Round(value * _grain);
        var slot =
            (int)((((ulong)(long)key * 0x9E3779B97F4A7C15) ^ (sector * 0xBF58476D1CE4E5B9)) * 0x94D049BB133111EB >> 40)
            & (_slots.Length - 1);
        for (; _slots[slot] != 0; slot = (slot + 1) & (_slots.Length - 1))
        {
            var known = _levels[_slots[slot] - 1];
            if (known.Sector == sector && Math.Round(known.Value * _grain) == key)
            {
                return true;
            }
        }

        if (Count == limit)
        {
            return false;
        }

        _levels[Count++] = new(sector, value);
        _slots[slot] = Count;
        if (Count == _levels.Length)
        {
            Grow();
        }

        return true;
    }

    private void Grow()
    {
        var old = _levels;
        (_levels, _slots, Count) = (new Level[4 * old.Length], new int[16 * old.Length], 0);
        foreach (var (sector, value) in old)
        {
            Add(sector, value);
        }
    }
}
