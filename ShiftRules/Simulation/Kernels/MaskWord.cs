using System.Numerics;

namespace ShiftRules.Simulation.Kernels;

/// <summary>A signed Pauli word on the bits of an amplitude's index: Sign × i^Ys X^x Z^z.</summary>
/// <param name="X">The X mask x: the bits that carry X or Y.</param>
/// <param name="Z">The Z mask z: the bits that carry Z or Y.</param>
/// <param name="Sign">1 or -1.</param>
/// <param name="Slot">Where its angle or coefficient is, in a list that comes with it.</param>
internal readonly record struct MaskWord(int X, int Z, int Sign, int Slot)
{
    /// <summary>The number of Ys.</summary>
    public int Ys => BitOperations.PopCount((uint)(X & Z));

    /// <summary>Whether it has an odd number of Ys, which makes its matrix imaginary.</summary>
    public bool IsOdd => (Ys & 1) != 0;

    /// <summary>Both masks, as one vector over GF(2).</summary>
    public ulong Masks => ((ulong)X << 32) | (uint)Z;

    /// <summary>
    /// The masks exchanged. A word commutes with this one if its <see cref="Masks"/> are orthogonal to them.
    /// </summary>
    public ulong ExchangedMasks => ((ulong)Z << 32) | (uint)X;

    /// <summary>The word between two layers of Hadamard gates, which exchange X and Z and negate Y.</summary>
    public MaskWord InHadamardBasis() => new(Z, X, IsOdd ? -Sign : Sign, Slot);

    public bool Commutes(MaskWord other) => Bits.Parity((X & other.Z) ^ (Z & other.X)) == 0;

    /// <summary>Whether both can be in one <see cref="WordBundle"/>.</summary>
    public bool BundlesWith(MaskWord other) => X == other.X && IsOdd == other.IsOdd;

    /// <summary>i × this × <paramref name="other"/>, for words that anticommute. It keeps this word's slot.</summary>
    public MaskWord TimesI(MaskWord other)
    {
        // Moving Z^z past X^x' gives (-1)^(z · x'). The power of i that is left over is even.
        var product = new MaskWord(X ^ other.X, Z ^ other.Z, Sign * other.Sign, Slot);
        var powerOfI = 1 + Ys + other.Ys + (2 * Bits.Parity(Z & other.X)) - product.Ys;
        return product with { Sign = (1 - (powerOfI & 2)) * product.Sign };
    }
}
