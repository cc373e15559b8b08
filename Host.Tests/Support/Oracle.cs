using System.Numerics;
using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Tests.Support;

/// <summary>
/// A slow, plain state-vector simulation that shares no arithmetic with the product. Qubit q is bit q of an index.
/// </summary>
internal static class Oracle
{
    private static readonly Complex I = Complex.ImaginaryOne;

    public static Complex[] State(int qubits, IEnumerable<BoundGate> gates)
    {
        var state = new Complex[1 << qubits];
        state[0] = 1;
        return gates.Aggregate(state, Apply);
    }

    public static Complex[] State(Circuit circuit, IReadOnlyList<double> at) =>
        State(circuit.Qubits, circuit.Bind([.. at]).Gates);

    public static double Value(Problem problem, IReadOnlyList<double>? at = null) =>
        Mean(State(problem.Circuit, at ?? problem.Values!), problem.Observable);

    public static double Mean(Complex[] state, PauliSum observable) => Inner(state, Multiply(observable, state)).Real;

    public static Complex Inner(Complex[] left, Complex[] right) =>
        left.Zip(right).Aggregate(Complex.Zero, (sum, pair) => sum + (Complex.Conjugate(pair.First) * pair.Second));

    /// <summary>
    /// The derivative at 0 by an eighth-order central difference: good to about 1e-11 for frequencies up to 20.
    /// </summary>
    public static double Slope(Func<double, double> f, double step = 2e-3)
    {
        double[] weights = [4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280];
        return weights.Select((weight, i) => weight * (f((i + 1) * step) - f(-(i + 1) * step))).Sum() / step;
    }

    public static double[] Moved(IReadOnlyList<double> at, int parameter, double by) =>
        [.. at.Select((value, k) => k == parameter ? value + by : value)];

    public static double[] Gradient(Problem problem, IReadOnlyList<double>? at = null)
    {
        var point = at ?? problem.Values!;
        return [.. point.Select((_, k) => Slope(s => Value(problem, Moved(point, k, s))))];
    }

    public static Complex[] Multiply(PauliSum sum, Complex[] state)
    {
        var result = new Complex[state.Length];
        foreach (var (coefficient, word) in sum.AllTerms())
        {
            var factors = word.Factors();
            for (var from = 0; from < state.Length; from++)
            {
                var to = from;
                var amplitude = coefficient * state[from];
                foreach (var (qubit, pauli) in factors)
                {
                    var sign = ((from >> qubit) & 1) == 0 ? 1 : -1;
                    to ^= pauli == Pauli.Z ? 0 : 1 << qubit;
                    amplitude *= pauli switch
                    {
                        Pauli.X => Complex.One,
                        Pauli.Z => sign,
                        _ => sign * I,
                    };
                }

                result[to] += amplitude;
            }
        }

        return result;
    }

    public static Complex[] Apply(Complex[] state, BoundGate gate)
    {
        if (gate.Kind == GateKind.Exp)
        {
            return Exponential(gate.Exponent, state);
        }

        if (gate.Kind == GateKind.Swap)
        {
            var both = (1 << gate.Qubits[0]) | (1 << gate.Qubits[1]);
            bool BitsDiffer(int index) => int.PopCount(index & both) == 1;
            return [.. state.Select((_, i) => state[BitsDiffer(i) ? i ^ both : i])];
        }

        // The matrix on the last qubit, row by row. Any other qubits are controls.
        var root = Math.Sqrt(0.5);
        Complex[] matrix = gate.Kind switch
        {
            GateKind.H => [root, root, root, -root],
            GateKind.X or GateKind.Cx or GateKind.Ccx => [0, 1, 1, 0],
            GateKind.Y or GateKind.Cy => [0, -I, I, 0],
            GateKind.Z or GateKind.Cz => [1, 0, 0, -1],
            GateKind.S => [1, 0, 0, I],
            GateKind.Sdg => [1, 0, 0, -I],
            GateKind.T => [1, 0, 0, root * (1 + I)],
            GateKind.Tdg => [1, 0, 0, root * (1 - I)],
            GateKind.Sx => [(1 + I) / 2, (1 - I) / 2, (1 - I) / 2, (1 + I) / 2],
            _ => [(1 - I) / 2, (1 + I) / 2, (1 + I) / 2, (1 - I) / 2],
        };
        var target = 1 << gate.Qubits[^1];
        var controls = gate.Qubits[..^1].Sum(qubit => 1 << qubit);
        Complex Turned(int index)
        {
            var row = (index & target) == 0 ? 0 : 2;
            return (matrix[row] * state[index & ~target]) + (matrix[row + 1] * state[index | target]);
        }

        return [.. state.Select((amplitude, i) => (i & controls) == controls ? Turned(i) : amplitude)];
    }

    private static Complex[] Exponential(PauliSum exponent, Complex[] state)
    {
        var terms = exponent.AllTerms().ToList();
        if (terms.All(a => terms.All(b => a.Word.Commutes(b.Word))))
        {
            // exp(icP) = cos c + iP sin c.
            foreach (var (angle, word) in terms)
            {
                var turned = Multiply(PauliSum.Of(1, word), state);
                state = [.. state.Zip(turned, (a, b) => (Math.Cos(angle) * a) + (I * Math.Sin(angle) * b))];
            }

            return state;
        }

        // Taylor series, in steps of norm at most 1.
        var steps = (int)Math.Ceiling(exponent.Norm + Math.Abs(exponent.Constant));
        for (var step = 0; step < steps; step++)
        {
            var power = state;
            for (var order = 1; order <= 19; order++)
            {
                power = [.. Multiply(exponent, power).Select(amplitude => amplitude * I / (steps * order))];
                state = [.. state.Zip(power, (sum, next) => sum + next)];
            }
        }

        return state;
    }
}
