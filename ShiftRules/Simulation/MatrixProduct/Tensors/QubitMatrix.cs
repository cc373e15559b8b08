using System.Numerics;
using ShiftRules.Paulis;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>An operator on one qubit, row by row.</summary>
internal readonly record struct QubitMatrix(Complex M00, Complex M01, Complex M10, Complex M11)
{
    public static QubitMatrix Of(Pauli pauli) =>
        pauli switch
        {
            Pauli.X => new(0, 1, 1, 0),
            Pauli.Y => new(0, -Complex.ImaginaryOne, Complex.ImaginaryOne, 0),
            Pauli.Z => new(1, 0, 0, -1),
            _ => new(1, 0, 0, 1),
        };

    /// <summary>a + b P.</summary>
    public static QubitMatrix Mix(double a, Complex b, Pauli pauli)
    {
        var scaled = Of(pauli).Scaled(b);
        return scaled with { M00 = a + scaled.M00, M11 = a + scaled.M11 };
    }

    /// <summary>The unitary whose rows are the Pauli operator's eigenstates for +1 and -1, as bras.</summary>
    public static QubitMatrix ToEigenbasis(Pauli pauli) =>
        pauli switch
        {
            Pauli.X => new QubitMatrix(1, 1, 1, -1).Scaled(Math.Sqrt(0.5)),
            Pauli.Y => new QubitMatrix(1, -Complex.ImaginaryOne, 1, Complex.ImaginaryOne).Scaled(Math.Sqrt(0.5)),
            _ => Of(Pauli.I),
        };

    public QubitMatrix Scaled(Complex factor) => new(factor * M00, factor * M01, factor * M10, factor * M11);

    public QubitMatrix Adjoint() =>
        new(Complex.Conjugate(M00), Complex.Conjugate(M10), Complex.Conjugate(M01), Complex.Conjugate(M11));
}
