using System.Numerics;
using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Tests.Simulation;

/// <summary>
/// A state vector that applies one gate at a time, with no tricks: what the fast kernels are tested against. Qubit q is
/// bit q of an index.
/// </summary>
internal sealed class PlainState(Complex[] amplitudes)
{
    public Complex[] Amplitudes { get; private set; } = amplitudes;

    public static PlainState Zero(int qubits)
    {
        Limits.Check(qubits, 26, "qubits for a state vector");
        var state = new PlainState(new Complex[1 << qubits]);
        state.Amplitudes[0] = 1;
        return state;
    }

    public PlainState Times(PauliSum sum)
    {
        var result = new Complex[Amplitudes.Length];
        foreach (var (coefficient, word) in sum.AllTerms())
        {
            // A word is i^Ys X^x Z^z.
            var x = (int)word.X();
            var z = (int)word.Z();
            var phase = (BitOperations.PopCount((uint)(x & z)) & 3) switch
            {
                0 => 1,
                1 => Complex.ImaginaryOne,
                2 => -1,
                _ => -Complex.ImaginaryOne,
            };
            var factor = phase * coefficient;
            for (var i = 0; i < result.Length; i++)
            {
                result[i ^ x] +=
                    (BitOperations.PopCount((uint)(i & z)) & 1) == 0 ? factor * Amplitudes[i] : -factor * Amplitudes[i];
            }
        }

        return new(result);
    }

    public Complex Inner(PlainState right)
    {
        var sum = Complex.Zero;
        for (var i = 0; i < Amplitudes.Length; i++)
        {
            sum += Complex.Conjugate(Amplitudes[i]) * right.Amplitudes[i];
        }

        return sum;
    }

    /// <summary>Becomes a × this + b × other.</summary>
    public PlainState Mix(Complex a, Complex b, PlainState other)
    {
        for (var i = 0; i < Amplitudes.Length; i++)
        {
            Amplitudes[i] = (a * Amplitudes[i]) + (b * other.Amplitudes[i]);
        }

        return this;
    }

    public PlainState Apply(IEnumerable<BoundGate> gates)
    {
        foreach (var gate in gates)
        {
            if (gate.Kind == GateKind.Exp)
            {
                Exponential(gate.Exponent);
            }
            else if (gate is { Kind: GateKind.Swap, Qubits: [var a, var b] })
            {
                Apply([new(GateKind.Cx, a, b), new(GateKind.Cx, b, a), new(GateKind.Cx, a, b)]);
            }
            else
            {
                Controlled(gate);
            }
        }

        return this;
    }

    private void Controlled(BoundGate gate)
    {
        var i = Complex.ImaginaryOne;
        var root = Math.Sqrt(0.5);
        Complex[] matrix = gate.Kind switch
        {
            GateKind.H => [root, root, root, -root],
            GateKind.X or GateKind.Cx or GateKind.Ccx => [0, 1, 1, 0],
            GateKind.Y or GateKind.Cy => [0, -i, i, 0],
            GateKind.Z or GateKind.Cz => [1, 0, 0, -1],
            GateKind.S => [1, 0, 0, i],
            GateKind.Sdg => [1, 0, 0, -i],
            GateKind.T => [1, 0, 0, new(root, root)],
            GateKind.Tdg => [1, 0, 0, new(root, -root)],
            GateKind.Sx => [new(0.5, 0.5), new(0.5, -0.5), new(0.5, -0.5), new(0.5, 0.5)],
            _ => [new(0.5, -0.5), new(0.5, 0.5), new(0.5, 0.5), new(0.5, -0.5)],
        };
        var target = 1 << gate.Qubits[^1];
        var controls = gate.Qubits[..^1].Sum(qubit => 1 << qubit);
        for (var k = 0; k < Amplitudes.Length; k++)
        {
            if ((k & (controls | target)) == controls)
            {
                var u = Amplitudes[k];
                var v = Amplitudes[k | target];
                Amplitudes[k] = (matrix[0] * u) + (matrix[1] * v);
                Amplitudes[k | target] = (matrix[2] * u) + (matrix[3] * v);
            }
        }
    }

    private void Exponential(PauliSum exponent)
    {
        Mix(Complex.FromPolarCoordinates(1, exponent.Constant), 0, this);
        if (exponent.IsCommuting)
        {
            foreach (var (angle, word) in exponent.Terms)
            {
                Mix(Math.Cos(angle), new(0, Math.Sin(angle)), Times(PauliSum.Of(1, word)));
            }

            return;
        }

        Limits.Check(exponent.Norm, Limits.Radians, "radians in a gate whose terms do not commute");
        var steps = Math.Ceiling(exponent.Norm);
        var rest = exponent.WithoutConstant();
        for (var step = 0; step < steps; step++)
        {
            // Horner's form of the Taylor series; 1/19! is below rounding.
            var sum = this;
            for (var order = 18; order > 0; order--)
            {
                sum = sum.Times(rest).Mix(new(0, 1 / (steps * order)), 1, this);
            }

            Amplitudes = sum.Amplitudes;
        }
    }
}
