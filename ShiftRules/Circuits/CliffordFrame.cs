using ShiftRules.Paulis;

namespace ShiftRules.Circuits;

/// <summary>A Clifford circuit C, kept as its action P ↦ C†PC on Pauli words. It starts as the identity.</summary>
internal sealed class CliffordFrame
{
    private const double QuarterTurn = Math.PI / 4;

    // The signed image of X and of Z on each qubit that has been acted on, under the key 2 × qubit + (0 or 1).
    private PauliTerm?[] _images = [];

    /// <summary>A fixed gate, up to a phase, as the exponents H of exp(iH) in time order. The words of each commute.</summary>
    public static PauliTerm[][] Exponents(GateKind kind, ImmutableArray<int> qubits)
    {
        PauliTerm Turn(double quarters, Pauli first, Pauli second = Pauli.I, Pauli third = Pauli.I) => new(
            quarters * QuarterTurn,
            PauliWord.Of((qubits[0], first), (qubits[Math.Min(1, qubits.Length - 1)], second), (qubits[^1], third)));

        PauliTerm[] Controlled(Pauli target) => [Turn(-1, Pauli.Z), Turn(-1, Pauli.I, target), Turn(1, Pauli.Z, target)];
        return kind switch
        {
            GateKind.H => [[Turn(2, Pauli.Z)], [Turn(-1, Pauli.Y)]],
            GateKind.X => [[Turn(2, Pauli.X)]],
            GateKind.Y => [[Turn(2, Pauli.Y)]],
            GateKind.Z => [[Turn(2, Pauli.Z)]],
            GateKind.S => [[Turn(-1, Pauli.Z)]],
            GateKind.Sdg => [[Turn(1, Pauli.Z)]],
            GateKind.T => [[Turn(-0.5, Pauli.Z)]],
            GateKind.Tdg => [[Turn(0.5, Pauli.Z)]],
            GateKind.Sx => [[Turn(-1, Pauli.X)]],
            GateKind.Sxdg => [[Turn(1, Pauli.X)]],
            GateKind.Cx => [Controlled(Pauli.X)],
            GateKind.Cy => [Controlled(Pauli.Y)],
            GateKind.Cz => [Controlled(Pauli.Z)],
            GateKind.Swap => [[Turn(1, Pauli.X, Pauli.X), Turn(1, Pauli.Y, Pauli.Y), Turn(1, Pauli.Z, Pauli.Z)]],
            GateKind.Ccx =>
            [
                [
                    Turn(-0.5, Pauli.Z), Turn(-0.5, Pauli.I, Pauli.Z), Turn(-0.5, Pauli.I, Pauli.I, Pauli.X), Turn(0.5, Pauli.Z, Pauli.Z),
                    Turn(0.5, Pauli.Z, Pauli.I, Pauli.X), Turn(0.5, Pauli.I, Pauli.Z, Pauli.X), Turn(-0.5, Pauli.Z, Pauli.Z, Pauli.X),
                ],
            ],
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };
    }

    /// <summary>Appends a fixed Clifford gate to C.</summary>
    public void Append(BoundGate gate)
    {
        foreach (var exponent in Exponents(gate.Kind, gate.Qubits))
        {
            if (!Array.TrueForAll(exponent, TryAppend))
            {
                throw new ArgumentException("The gate is not a Clifford gate.", nameof(gate));
            }
        }
    }

    /// <summary>Appends exp(i × rotation) to C if its angle is a multiple of π/4 up to rounding, and tells whether it was.</summary>
    public bool TryAppend(PauliTerm rotation)
    {
        var quarters = Math.Round(rotation.Coefficient / QuarterTurn);
        if (Math.Abs(quarters) > 64 || Math.Abs(rotation.Coefficient - (quarters * QuarterTurn)) > 2e-15)
        {
            return false;
        }

        var turns = (int)quarters & 3;
        var axis = PullBack(new PauliTerm(turns == 1 ? 1 : -1, rotation.Word));
        foreach (var (qubit, pauli) in turns == 0 ? [] : rotation.Word.Factors())
        {
            for (var part = 0; part < 2; part++)
            {
                // Q that anticommutes with P goes to exp(-2iθP) Q: to -iPQ at θ = π/4, and to -Q at π/2.
                if (pauli != (Pauli)(1 + part))
                {
                    var image = Image(qubit, part);
                    var (word, power) = turns == 2 ? (image.Word, 0) : axis.Word.Times(image.Word);
                    if (_images.Length <= (2 * qubit) + 1)
                    {
                        Array.Resize(ref _images, 4 * (qubit + 1));
                    }

                    _images[(2 * qubit) + part] = new(image.Coefficient * (turns == 2 ? -1 : axis.Coefficient * (2 - power)), word);
                }
            }
        }

        return true;
    }

    /// <summary>C† term C.</summary>
    public PauliTerm PullBack(PauliTerm term)
    {
        var (coefficient, product, power) = (term.Coefficient, PauliWord.Identity, 0);
        foreach (var (qubit, pauli) in term.Word.Factors())
        {
            // Y = iXZ.
            power += pauli == Pauli.Y ? 1 : 0;
            for (var part = 0; part < 2; part++)
            {
                if (((int)pauli & (1 << part)) != 0)
                {
                    var image = Image(qubit, part);
                    (product, var phase) = product.IsIdentity ? (image.Word, 0) : product.Times(image.Word);
                    (coefficient, power) = (coefficient * image.Coefficient, power + phase);
                }
            }
        }

        return new((power & 3) == 0 ? coefficient : -coefficient, product);
    }

    private PauliTerm Image(int qubit, int part) =>
        ((2 * qubit) + part < _images.Length ? _images[(2 * qubit) + part] : null) ?? new(1, PauliWord.Single(qubit, (Pauli)(1 + part)));
}
