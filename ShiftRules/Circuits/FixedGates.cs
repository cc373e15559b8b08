using ShiftRules.Paulis;

namespace ShiftRules.Circuits;

/// <summary>The gates without an angle, as Pauli rotations.</summary>
internal static class FixedGates
{
    private const double QuarterTurn = Math.PI / 4;

    public static bool IsClifford(GateKind kind) =>
        kind is not (GateKind.Exp or GateKind.T or GateKind.Tdg or GateKind.Ccx);

    /// <summary>A fixed gate, up to a phase, as the exponents H of exp(iH) in time order. The words of each commute.</summary>
    public static PauliTerm[][] Exponents(GateKind kind, ImmutableArray<int> qubits)
    {
        PauliTerm Turn(double quarters, Pauli first, Pauli second = Pauli.I, Pauli third = Pauli.I) =>
            new(
                quarters * QuarterTurn,
                PauliWord.Of((qubits[0], first), (qubits[Math.Min(1, qubits.Length - 1)], second), (qubits[^1], third))
            );

        PauliTerm[] Controlled(Pauli target) =>
            [Turn(-1, Pauli.Z), Turn(-1, Pauli.I, target), Turn(1, Pauli.Z, target)];
        return kind switch
        {
            GateKind.H =>
            [
                [Turn(2, Pauli.Z)],
                [Turn(-1, Pauli.Y)],
            ],
            GateKind.X =>
            [
                [Turn(2, Pauli.X)],
            ],
            GateKind.Y =>
            [
                [Turn(2, Pauli.Y)],
            ],
            GateKind.Z =>
            [
                [Turn(2, Pauli.Z)],
            ],
            GateKind.S =>
            [
                [Turn(-1, Pauli.Z)],
            ],
            GateKind.Sdg =>
            [
                [Turn(1, Pauli.Z)],
            ],
            GateKind.T =>
            [
                [Turn(-0.5, Pauli.Z)],
            ],
            GateKind.Tdg =>
            [
                [Turn(0.5, Pauli.Z)],
            ],
            GateKind.Sx =>
            [
                [Turn(-1, Pauli.X)],
            ],
            GateKind.Sxdg =>
            [
                [Turn(1, Pauli.X)],
            ],
            GateKind.Cx => [Controlled(Pauli.X)],
            GateKind.Cy => [Controlled(Pauli.Y)],
            GateKind.Cz => [Controlled(Pauli.Z)],
            GateKind.Swap =>
            [
                [Turn(1, Pauli.X, Pauli.X), Turn(1, Pauli.Y, Pauli.Y), Turn(1, Pauli.Z, Pauli.Z)],
            ],
            GateKind.Ccx =>
            [
                [
                    Turn(-0.5, Pauli.Z),
                    Turn(-0.5, Pauli.I, Pauli.Z),
                    Turn(-0.5, Pauli.I, Pauli.I, Pauli.X),
                    Turn(0.5, Pauli.Z, Pauli.Z),
                    Turn(0.5, Pauli.Z, Pauli.I, Pauli.X),
                    Turn(0.5, Pauli.I, Pauli.Z, Pauli.X),
                    Turn(-0.5, Pauli.Z, Pauli.Z, Pauli.X),
                ],
            ],
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };
    }
}
