using System.Numerics;
using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Tests.Support;

/// <summary>A slow, plain state-vector simulation that shares no arithmetic with the product. Qubit q is bit q of an index.</summary>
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

    /// <summary>The derivative at 0 by an eighth-order central difference: good to about 1e-11 for frequencies up to 20.</summary>
    public static double Slope(Func<double, double> f, double step = 2e-3) =>
        new[] { 4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280 }
            .Select((weight, i) => weight * (f((i + 1) * step) - f(-(i + 1) * step)))
            .Sum() / step;

    public static double[] Moved(IReadOnlyList<double> at, int parameter, double by) =>
        [.. at.Select((value, k) => k == parameter ? value + by : value)];

    public static double[] Gradient(Problem problem, IReadOnlyList<double>? at = null) =>
        [.. (at ??= problem.Values!).Select((_, k) => Slope(s => Value(problem, Moved(at, k, s))))];

    public static Complex[] Multiply(PauliSum sum, Complex[] state)
    {
        var result = new Complex[state.Length];
        foreach (var (coefficient, word) in sum.AllTerms())
        {
            var factors = word.Factors();
            for (var from = 0; from < state.Length; from++)
            {
                var (to, amplitude) = (from, coefficient * state[from]);
                foreach (var (qubit, pauli) in factors)
                {
                    var sign = ((from >> qubit) & 1) == 0 ? 1 : -1;
                    to ^= pauli == Pauli.Z ? 0 : 1 << qubit;
                    amplitude *=
                        pauli == Pauli.X ? 1
                        : pauli == Pauli.Z ? sign
                        : sign * I;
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
            var (p, q) = (gate.Qubits[0], gate.Qubits[1]);
            return [.. state.Select((_, i) => state[(((i >> p) ^ (i >> q)) & 1) == 0 ? i : i ^ (1 << p) ^ (1 << q)])];
        }

        var root = Math.Sqrt(0.5);
        Complex[] m = gate.Kind switch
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
        var (target, controls) = (1 << gate.Qubits[^1], gate.Qubits[..^1].Sum(qubit => 1 << qubit));
        return
        [
            .. state.Select(
                (amplitude, i) =>
                    (i & controls) != controls ? amplitude
                    : (i & target) == 0 ? (m[0] * amplitude) + (m[1] * state[i | target])
                    : (m[2] * state[i ^ target]) + (m[3] * amplitude)
            ),
        ];
    }

    private static Complex[] Exponential(PauliSum exponent, Complex[] state)
    {
        var terms = exponent.AllTerms().ToList();
        if (terms.All(a => terms.All(b => a.Word.Commutes(b.Word))))
        {
            return terms.Aggregate(state, (now, term) =>
                [
                    .. now.Zip(Multiply(PauliSum.Of(1, term.Word), now), (same, turned) =>
                        (Math.Cos(term.Coefficient) * same) + (I * Math.Sin(term.Coefficient) * turned)
                    ),
                ]
            );
        }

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
