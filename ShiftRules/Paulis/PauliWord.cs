using System.Numerics;

namespace ShiftRules.Paulis;

/// <summary>A single-qubit Pauli operator. Bit 0 is its X part and bit 1 its Z part.</summary>
internal enum Pauli
{
    I = 0,
    X = 1,
    Z = 2,
    Y = 3,
}

/// <summary>A Hermitian tensor product of Pauli operators, of any width and with no sign. Equal by value.</summary>
internal readonly struct PauliWord : IEquatable<PauliWord>
{
    /// <summary>The letter of each <see cref="Pauli"/>, by its value.</summary>
    private const string Letters = "IXZY";

    // The X and Z masks of each block of 64 qubits in turn; the last block is never empty.
    private readonly ulong[]? _masks;

    private PauliWord(ReadOnlySpan<ulong> masks)
    {
        var length = masks.Length;
        while (length > 0 && (masks[length - 1] | masks[length - 2]) == 0)
        {
            length -= 2;
        }

        _masks = length == 0 ? null : masks[..length].ToArray();
    }

    public static PauliWord Identity => default;

    public bool IsIdentity => _masks is null;

    /// <summary>The number of 64-qubit blocks up to the last qubit acted on.</summary>
    public int Blocks => (_masks?.Length ?? 0) / 2;

    /// <summary>One more than the last qubit acted on.</summary>
    public int Width => IsIdentity ? 0 : (64 * Blocks) - BitOperations.LeadingZeroCount(X(Blocks - 1) | Z(Blocks - 1));

    /// <summary>The number of qubits acted on.</summary>
    public int Weight
    {
        get
        {
            var weight = 0;
            for (var b = 0; b < Blocks; b++)
            {
                weight += BitOperations.PopCount(X(b) | Z(b));
            }

            return weight;
        }
    }

    /// <summary>Whether the word has only I and Z.</summary>
    public bool IsDiagonal
    {
        get
        {
            ulong any = 0;
            for (var b = 0; b < Blocks; b++)
            {
                any |= X(b);
            }

            return any == 0;
        }
    }

    /// <summary>The number of qubits that carry Y. The word is a real matrix if it is even.</summary>
    public int Ys
    {
        get
        {
            var ys = 0;
            for (var b = 0; b < Blocks; b++)
            {
                ys += BitOperations.PopCount(X(b) & Z(b));
            }

            return ys;
        }
    }

    public Pauli this[int qubit]
    {
        get
        {
            // A shift of 64 bits counts modulo 64, so the qubit's number also finds its bit within the block.
            var x = (X(qubit >> 6) >> qubit) & 1;
            var z = (Z(qubit >> 6) >> qubit) & 1;
            return (Pauli)(x | (z << 1));
        }
    }

    public static bool operator ==(PauliWord left, PauliWord right) => left.Equals(right);

    public static bool operator !=(PauliWord left, PauliWord right) => !left.Equals(right);

    public static PauliWord Single(int qubit, Pauli pauli) => Of([(qubit, pauli)]);

    /// <summary>The word with these factors, which must be on distinct qubits.</summary>
    public static PauliWord Of(params ReadOnlySpan<(int Qubit, Pauli Pauli)> factors)
    {
        var width = 0;
        foreach (var (qubit, _) in factors)
        {
            if (qubit is < 0 or >= Limits.Qubits)
            {
                throw new InputException(Invariant($"found qubit {qubit}, expected one from 0 to {Limits.Qubits - 1}"));
            }

            width = Math.Max(width, qubit + 1);
        }

        Span<ulong> masks = stackalloc ulong[2 * ((width + 63) / 64)];
        foreach (var (qubit, pauli) in factors)
        {
            var at = 2 * (qubit >> 6);
            if (pauli != Pauli.I && (((masks[at] | masks[at + 1]) >> qubit) & 1) != 0)
            {
                throw new InputException(Invariant($"qubit {qubit} appears twice in one Pauli word"));
            }

            masks[at] |= ((ulong)pauli & 1) << qubit;
            masks[at + 1] |= ((ulong)pauli >> 1) << qubit;
        }

        return new PauliWord(masks);
    }

    /// <summary>The word with each of a few letters, from IXYZ, on the qubit at the same position.</summary>
    public static PauliWord Of(string letters, ImmutableArray<int> qubits)
    {
        Span<(int, Pauli)> factors = stackalloc (int, Pauli)[letters.Length];
        for (var i = 0; i < letters.Length; i++)
        {
            factors[i] = (qubits[i], (Pauli)Letters.IndexOf(letters[i]));
        }

        return Of(factors);
    }

    /// <summary>The word whose blocks of 64 qubits have the masks x0, z0, x1, z1, ...</summary>
    public static PauliWord FromMasks(params ReadOnlySpan<ulong> masks) => new(masks);

    /// <summary>The qubits of a block that carry X or Y.</summary>
    public ulong X(int block = 0) => block < Blocks ? _masks![2 * block] : 0;

    /// <summary>The qubits of a block that carry Z or Y.</summary>
    public ulong Z(int block = 0) => block < Blocks ? _masks![(2 * block) + 1] : 0;

    /// <summary>X on each qubit that this word flips.</summary>
    public PauliWord Flips()
    {
        Span<ulong> masks = stackalloc ulong[2 * Blocks];
        for (var b = 0; b < Blocks; b++)
        {
            masks[2 * b] = X(b);
        }

        return new(masks);
    }

    /// <summary>The factors other than I, by ascending qubit.</summary>
    public (int Qubit, Pauli Pauli)[] Factors()
    {
        var factors = new (int, Pauli)[Weight];
        var next = 0;
        for (var b = 0; b < Blocks; b++)
        {
            for (var rest = X(b) | Z(b); rest != 0; rest &= rest - 1)
            {
                var qubit = (64 * b) + BitOperations.TrailingZeroCount(rest);
                factors[next] = (qubit, this[qubit]);
                next++;
            }
        }

        return factors;
    }

    /// <summary>Two words commute if the qubits on which their factors anticommute are even in number.</summary>
    public bool Commutes(PauliWord other)
    {
        ulong clashes = 0;
        for (var b = Math.Min(Blocks, other.Blocks) - 1; b >= 0; b--)
        {
            clashes ^= (X(b) & other.Z(b)) ^ (Z(b) & other.X(b));
        }

        return (BitOperations.PopCount(clashes) & 1) == 0;
    }

    /// <summary>This word times <paramref name="other"/>, as i^Power Word with Power from 0 to 3.</summary>
    public (PauliWord Word, int Power) Times(PauliWord other)
    {
        Span<ulong> masks = stackalloc ulong[2 * Math.Max(Blocks, other.Blocks)];
        var power = 0;
        for (var b = 0; 2 * b < masks.Length; b++)
        {
            // A word is i^|x & z| X^x Z^z, and moving Z^z past X^x' costs (-1)^|z & x'|.
            var x = X(b) ^ other.X(b);
            var z = Z(b) ^ other.Z(b);
            power +=
                BitOperations.PopCount(X(b) & Z(b))
                + BitOperations.PopCount(other.X(b) & other.Z(b))
                + (2 * BitOperations.PopCount(Z(b) & other.X(b)))
                - BitOperations.PopCount(x & z);
            masks[2 * b] = x;
            masks[(2 * b) + 1] = z;
        }

        return (new PauliWord(masks), power & 3);
    }

    public bool Equals(PauliWord other) => _masks.AsSpan().SequenceEqual(other._masks);

    public override bool Equals(object? obj) => obj is PauliWord other && Equals(other);

    public override int GetHashCode()
    {
        ulong hash = 0;
        foreach (var mask in _masks.AsSpan())
        {
            hash = (hash ^ mask) * 0x9E3779B97F4A7C15;
            hash ^= hash >> 29;
        }

        return (int)(hash >> 32);
    }

    /// <summary>Such as <c>X0 Z3</c>, or <c>I</c>.</summary>
    public override string ToString() =>
        IsIdentity ? "I" : string.Join(' ', Factors().Select(f => Invariant($"{Letters[(int)f.Pauli]}{f.Qubit}")));
}
