using System.Numerics;
using System.Runtime.InteropServices;

namespace ShiftRules.Spectra;

/// <summary>
/// A set of small whole numbers. Sets that are used together must have the same capacity. Equal by value, so a set must
/// not change once it is a key.
/// </summary>
internal sealed class BitSet(int capacity) : IEquatable<BitSet>
{
    private readonly ulong[] _bits = new ulong[(capacity + 63) / 64];

    public bool IsEmpty => !_bits.AsSpan().ContainsAnyExcept(0UL);

    public int Count => _bits.Sum(BitOperations.PopCount);

    public bool this[int member] => ((_bits[member >> 6] >> member) & 1) != 0;

    /// <summary>The members, ascending.</summary>
    public IEnumerable<int> Members()
    {
        for (var i = 0; i < _bits.Length; i++)
        {
            for (var rest = _bits[i]; rest != 0; rest &= rest - 1)
            {
                yield return (64 * i) + BitOperations.TrailingZeroCount(rest);
            }
        }
    }

    public void Add(int member) => _bits[member >> 6] |= 1UL << member;

    /// <summary>Adds all the members of another set, and returns this one.</summary>
    public BitSet Add(BitSet other)
    {
        for (var i = 0; i < _bits.Length; i++)
        {
            _bits[i] |= other._bits[i];
        }

        return this;
    }

    public BitSet Union(BitSet other) => new BitSet(capacity).Add(this).Add(other);

    public BitSet Intersection(BitSet other)
    {
        var both = new BitSet(capacity);
        for (var i = 0; i < _bits.Length; i++)
        {
            both._bits[i] = _bits[i] & other._bits[i];
        }

        return both;
    }

    public BitSet Without(BitSet other)
    {
        var rest = new BitSet(capacity);
        for (var i = 0; i < _bits.Length; i++)
        {
            rest._bits[i] = _bits[i] & ~other._bits[i];
        }

        return rest;
    }

    /// <summary>Whether the two sets have a member in common.</summary>
    public bool Meets(BitSet other)
    {
        for (var i = 0; i < _bits.Length; i++)
        {
            if ((_bits[i] & other._bits[i]) != 0)
            {
                return true;
            }
        }

        return false;
    }

    public bool Equals(BitSet? other) => other is not null && _bits.AsSpan().SequenceEqual(other._bits);

    public override bool Equals(object? obj) => Equals(obj as BitSet);

    public override int GetHashCode()
    {
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(_bits.AsSpan()));
        return hash.ToHashCode();
    }
}
