using System.Numerics;

namespace ShiftRules.Simulation.Kernels;

/// <summary>±1 times a Pauli word on the bits of an amplitude's index, with the slot that holds its angle or coefficient.</summary>
internal readonly record struct MaskWord(int X, int Z, int Sign, int Slot)
{
    /// <summary>The number of Ys.</summary>
    public int Ys => BitOperations.PopCount((uint)(X & Z));

    public bool IsOdd => (Ys & 1) != 0;

    /// <summary>Both masks, as one vector over GF(2).</summary>
    public ulong Bits => ((ulong)X << 32) | (uint)Z;

    /// <summary>The word between two layers of Hadamard gates, which swap X and Z and negate Y.</summary>
    public MaskWord Swapped() => new(Z, X, IsOdd ? -Sign : Sign, Slot);

    public bool Commutes(MaskWord other) => (BitOperations.PopCount((uint)((X & other.Z) ^ (Z & other.X))) & 1) == 0;

    /// <summary>i × this × <paramref name="other"/>, for words that anticommute. It keeps this word's slot.</summary>
    public MaskWord TimesI(MaskWord other)
    {
        var product = new MaskWord(X ^ other.X, Z ^ other.Z, Sign * other.Sign, Slot);
        var power = 1 + Ys + other.Ys + (2 * BitOperations.PopCount((uint)(Z & other.X))) - product.Ys;
        return product with { Sign = (1 - (power & 2)) * product.Sign };
    }
}
