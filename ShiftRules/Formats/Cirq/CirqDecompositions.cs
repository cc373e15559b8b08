using System.Numerics;
using ShiftRules.Circuits;
using ShiftRules.Formats.Building;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;
using static ShiftRules.Formats.Building.GateOperation;

namespace ShiftRules.Formats.Cirq;

/// <summary>Cirq's gates that are given by a list or a matrix, or have any width, as simpler operations.</summary>
internal static class CirqDecompositions
{
    /// <summary>How far a matrix or a phase that was computed in single precision may be from unitary.</summary>
    private const double Rounding = 1e-6;

    /// <summary>A Pauli word as a gate, times a phase.</summary>
    public static GateOperation[] PauliString(PauliWord word, Complex phase)
    {
        static GateKind KindOf(Pauli pauli) => Enum.Parse<GateKind>(pauli.ToString());
        return [.. word.Factors().Select(factor => Fixed(KindOf(factor.Pauli), factor.Qubit)), UnitPhase(phase)];
    }

    public static GateOperation UnitPhase(Complex phase) =>
        Math.Abs(phase.Magnitude - 1) <= Rounding
            ? Phase(phase.Phase)
            : throw new InputException(Invariant($"found a factor of size {phase.Magnitude}, expected a phase"));

    public static IEnumerable<GateOperation> Permutation(Literal permutation, int[] qubits)
    {
        // The state of the i-th qubit goes to position destinations[i]. Each swap puts one state in its place.
        int[] destinations = [.. permutation.List("a list of positions").Select(item => item.Whole("a position"))];
        if (!destinations.Order().SequenceEqual(Enumerable.Range(0, qubits.Length)))
        {
            throw permutation.Expected("each position of the gate's qubits once");
        }

        for (var i = 0; i < destinations.Length; i++)
        {
            while (destinations[i] != i)
            {
                var j = destinations[i];
                yield return Fixed(GateKind.Swap, qubits[i], qubits[j]);
                (destinations[i], destinations[j]) = (destinations[j], destinations[i]);
            }
        }
    }

    /// <summary>Any unitary [[a, b], [c, d]] is e^(iγ) U(θ, φ, λ), and its determinant is e^(i(2γ + φ + λ)).</summary>
    public static GateOperation[] OneQubitMatrix(Literal matrix, int qubit)
    {
        var entries = matrix.List("a matrix").SelectMany(row => row.List("a row")).Take(5).Select(CirqObject.Number);
        if (entries.ToArray() is not [var a, var b, var c, var d])
        {
            throw matrix.Expected("a 2 by 2 matrix");
        }

        var determinant = (a * d) - (b * c);
        var defect =
            Math.Abs(determinant.Magnitude - 1)
            + (d - (determinant * Complex.Conjugate(a))).Magnitude
            + (b + (determinant * Complex.Conjugate(c))).Magnitude;
        if (!(defect <= Rounding))
        {
            throw matrix.Expected("a unitary matrix");
        }

        var theta = 2 * Math.Atan2(c.Magnitude, a.Magnitude);
        var gamma = a.Phase;
        var phi = c.Phase - gamma;
        return U(theta, phi, determinant.Phase - (2 * gamma) - phi, gamma, qubit);
    }

    /// <summary>The phase of each basis state, as a global phase under the control of all the qubits.</summary>
    public static IEnumerable<GateOperation> Diagonal(
        Literal list,
        int[] qubits,
        SympyAngles angles,
        ExpansionLimit limit
    )
    {
        Angle[] phases = [.. list.List("a list of angles").Select(angles.Read)];
        if (phases.Length != Math.Pow(2, qubits.Length))
        {
            throw list.Expected(Invariant($"an angle for each basis state of {qubits.Length} qubit(s)"));
        }

        limit.Spend((10L + qubits.Length) * phases.Length);
        IEnumerable<(int, bool)> Bits(int state) =>
            qubits.Select((qubit, i) => (qubit, ((state >> (qubits.Length - 1 - i)) & 1) == 1));
        return phases.Select((phase, state) => Phase(phase).Under(Bits(state)));
    }

    /// <summary>The textbook circuit of the Fourier transform, with or without its final swaps.</summary>
    public static IEnumerable<GateOperation> Fourier(int[] qubits, bool isReversed, ExpansionLimit limit)
    {
        limit.Spend(10L * qubits.Length * qubits.Length);
        for (var i = 0; i < qubits.Length; i++)
        {
            yield return Fixed(GateKind.H, qubits[i]);
            for (var j = i + 1; j < qubits.Length; j++)
            {
                yield return Rotation("cp", Math.PI * Math.Pow(2, i - j), qubits[j], qubits[i]);
            }
        }

        for (var i = 0; isReversed && i < qubits.Length / 2; i++)
        {
            yield return Fixed(GateKind.Swap, qubits[i], qubits[^(i + 1)]);
        }
    }
}
