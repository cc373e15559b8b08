using System.Numerics;
using System.Runtime.CompilerServices;

namespace ShiftRules.Spectra;

/// <summary>An eigenvalue, with a bit for each symmetry whose sign is -1 there.</summary>
internal readonly record struct Level(ulong Sector, double Value);

/// <summary>
/// Distinct levels, up to a limit. Values that round alike at 2⁻⁴⁶ of the scale are one; two that differ only by
/// rounding may both be kept. It is a hash table with open addressing, since millions of sign patterns go through it.
/// </summary>
internal sealed class LevelSet(double scale, int limit)
{
    // A value times this, rounded, is its key.
    private readonly double _keyFactor = Math.ScaleB(1, Math.Clamp(46 - Math.ILogB(scale), -1000, 1000));
    private Level[] _levels = new Level[8];

    // Each slot holds one more than a position in the levels, or 0 if it is free. At most a quarter are taken.
    private int[] _slots = new int[32];

    public int Count { get; private set; }

    public Span<Level> Levels => _levels.AsSpan(0, Count);

    /// <summary>Adds the value at each pattern of some words' signs. False past the limit.</summary>
    /// <param name="values">The values. Bit i of a position is set where word i has the sign -1.</param>
    /// <param name="flips">For each word, the bits of the sector that change with its sign.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool AddPatterns(double[] values, ulong[] flips)
    {
        // The Gray code n ^ (n >> 1) goes through all patterns, and changes only the lowest set bit of n at each.
        var sector = 0UL;
        for (var n = 0; n < values.Length; n++)
        {
            if (n > 0)
            {
                sector ^= flips[BitOperations.TrailingZeroCount(n)];
            }

            if (!Add(sector, values[n ^ (n >> 1)]))
            {
                return false;
            }
        }

        return true;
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
        // Large odd factors mix the key and the sector into the hash's top bits.
        var key = Math.Round(value * _keyFactor);
        var hash = (((ulong)(long)key * 0x9E3779B97F4A7C15) ^ (sector * 0xBF58476D1CE4E5B9)) * 0x94D049BB133111EB;
        var lastSlot = _slots.Length - 1;
        var slot = (int)(hash >> 40) & lastSlot;
        while (_slots[slot] != 0)
        {
            var known = _levels[_slots[slot] - 1];
            if (known.Sector == sector && Math.Round(known.Value * _keyFactor) == key)
            {
                return true;
            }

            slot = (slot + 1) & lastSlot;
        }

        if (Count == limit)
        {
            return false;
        }

        _levels[Count] = new(sector, value);
        Count++;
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
        _levels = new Level[4 * old.Length];
        _slots = new int[4 * _levels.Length];
        Count = 0;
        foreach (var (sector, value) in old)
        {
            Add(sector, value);
        }
    }
}
