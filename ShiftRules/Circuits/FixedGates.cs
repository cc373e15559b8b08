using ShiftRules.Paulis;

namespace ShiftRules.Circuits;

/// <summary>The gates without an angle, as Pauli rotations.</summary>
internal static class FixedGates
{
    public static bool IsClifford(GateKind kind) =>
        kind is not (GateKind.Exp or GateKind.T or GateKind.Tdg or GateKind.Ccx);

    /// <summary>
    /// A fixed gate, up to a phase, as the exponents H of exp(iH) in time order. The words of each commute.
    /// </summary>
    public static PauliTerm[][] Exponents(GateKind kind, ImmutableArray<int> qubits)
    {
        // A multiple of π/4 times the word with these letters on the gate's qubits.
        PauliTerm Turn(double multiple, string letters) => new(multiple * Math.PI / 4, PauliWord.Of(letters, qubits));

        if (kind == GateKind.H)
        {
            // Z, and then a turn about Y.
            PauliTerm[] first = [Turn(2, "Z")];
            PauliTerm[] second = [Turn(-1, "Y")];
            return [first, second];
        }

        // A controlled P is exp(iπ (1 - Z)(1 - P) / 4), and each further control adds a factor (1 - Z) / 2.
        PauliTerm[] exponent = kind switch
        {
            GateKind.X => [Turn(2, "X")],
            GateKind.Y => [Turn(2, "Y")],
            GateKind.Z => [Turn(2, "Z")],
            GateKind.S => [Turn(-1, "Z")],
            GateKind.Sdg => [Turn(1, "Z")],
            GateKind.T => [Turn(-0.5, "Z")],
            GateKind.Tdg => [Turn(0.5, "Z")],
            GateKind.Sx => [Turn(-1, "X")],
            GateKind.Sxdg => [Turn(1, "X")],
            GateKind.Cx => [Turn(-1, "ZI"), Turn(-1, "IX"), Turn(1, "ZX")],
            GateKind.Cy => [Turn(-1, "ZI"), Turn(-1, "IY"), Turn(1, "ZY")],
            GateKind.Cz => [Turn(-1, "ZI"), Turn(-1, "IZ"), Turn(1, "ZZ")],
            GateKind.Swap => [Turn(1, "XX"), Turn(1, "YY"), Turn(1, "ZZ")],
            GateKind.Ccx =>
            [
                Turn(-0.5, "ZII"),
                Turn(-0.5, "IZI"),
                Turn(-0.5, "IIX"),
                Turn(0.5, "ZZI"),
                Turn(0.5, "ZIX"),
                Turn(0.5, "IZX"),
                Turn(-0.5, "ZZX"),
            ],
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };
        return [exponent];
    }
}
