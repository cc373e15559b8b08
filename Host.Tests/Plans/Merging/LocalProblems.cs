using ShiftRules.Circuits;
using ShiftRules.Paulis;
using static ShiftRules.Paulis.PauliSum;

namespace ShiftRules.Tests.Plans.Merging;

/// <summary>Problems whose terms each see only some of the parameters.</summary>
internal static class LocalProblems
{
    /// <summary>Layers of ry and rz on each qubit and of cz on every other pair, read by Σ ZZ + 0.5 Σ X.</summary>
    public static Problem Brick(int n, int layers = 4)
    {
        var circuit = new OwnParameters(n);
        for (var layer = 0; layer < layers; layer++)
        {
            for (var q = 0; q < n; q++)
            {
                circuit.Rotate("ry", q);
                circuit.Rotate("rz", q);
            }

            for (var q = layer % 2; q + 1 < n; q += 2)
            {
                circuit.Gates.Add(Gate.Named("cz", [q, q + 1]));
            }
        }

        return circuit.ReadBy(Samples.Hea(n, layers: 1).Observable);
    }

    /// <summary>QAOA with a parameter for each rotation, read by Σ ZZ over the edges.</summary>
    public static Problem MultiAngle(int n, IReadOnlyList<(int From, int To)> edges, int layers)
    {
        var circuit = new OwnParameters(n);
        circuit.Gates.AddRange(Enumerable.Range(0, n).Select(q => Gate.Named("h", [q])));
        for (var layer = 0; layer < layers; layer++)
        {
            foreach (var (from, to) in edges)
            {
                circuit.Rotate("rzz", from, to);
            }

            for (var q = 0; q < n; q++)
            {
                circuit.Rotate("rx", q);
            }
        }

        return circuit.ReadBy(Combine([.. edges.Select(edge => (1.0, Z(edge.From) * Z(edge.To)))]));
    }

    public static (int From, int To)[] Ring(int n) => [.. Enumerable.Range(0, n).Select(i => (i, (i + 1) % n))];

    /// <summary>
    /// A shallow circuit on a line of six qubits, with shared parameters, controlled rotations, angles that are not
    /// affine and a term that spans the line. With an odd seed it has gates exp(i(xG + F)). With a seed that 4 divides
    /// it is real, so that the auxiliary rule needs only two splits.
    /// </summary>
    public static Problem Random(int seed, int parameters = 7)
    {
        const int Qubits = 6;
        var random = new Random(seed);
        var isReal = seed % 4 == 0;
        string[] ofOne = isReal ? ["ry"] : ["rx", "ry", "rz"];
        string[] ofTwo = isReal
            ? ["cry", "single-excitation"]
            : ["crx", "cry", "crz", "cp", "rzz", "single-excitation"];
        Angle Parameter() => Angle.Parameter(random.Next(parameters));
        Angle NextAngle() =>
            random.Next(8) switch
            {
                0 => Parameter() - (0.5 * Parameter()),
                1 => Parameter() * Angle.Apply(AngleOperation.Sin, Parameter()),
                2 => -2 * Parameter(),
                _ => Parameter(),
            };
        Gate NextGate()
        {
            var q = random.Next(Qubits - 1);
            int[] pair = random.Next(2) == 0 ? [q, q + 1] : [q + 1, q];
            return random.Next(seed % 2 == 1 ? 8 : 6) switch
            {
                0 => Gate.Named(random.Pick("cx", "cz"), pair),
                < 3 => Gate.Named(random.Pick(ofOne), [pair[0]], NextAngle()),
                < 6 => Gate.Named(random.Pick(ofTwo), pair, NextAngle()),
                _ => Gate.Exp((Parameter(), 0.5 * X(pair[0])), (0.3, Z(pair[0]) * Z(pair[1]))),
            };
        }

        PauliSum Letter(int qubit) =>
            isReal ? random.Pick(X(qubit), Z(qubit)) : random.Pick(X(qubit), Y(qubit), Z(qubit));
        var observable = Combine([
            (0.7, Identity),
            (random.Uniform(1), Letter(0) * Letter(Qubits - 1)),
            (random.Uniform(1), Letter(2) * Letter(3)),
            .. Enumerable.Range(0, Qubits).Select(q => (random.Uniform(1), Letter(q))),
        ]);
        List<Gate> gates =
        [
            .. Enumerable.Range(0, Qubits).Select(q => Gate.Named("ry", [q], random.Uniform(3))),
            .. Enumerable.Range(0, 8).Select(_ => NextGate()),
        ];
        return Samples.Build(
            Qubits,
            observable,
            [.. Enumerable.Range(0, parameters).Select(_ => random.Uniform(1))],
            gates
        );
    }

    /// <summary>
    /// Four qubits in the state |0000⟩ + |1111⟩, each with a last gate of its own. No term sees two of those gates, but
    /// the terms' shots are strongly correlated.
    /// </summary>
    public static Problem Entangled(double[] values, Func<int, Gate> lastGate) =>
        Samples.Build(
            4,
            Z(0) + Z(1) + Z(2) + Z(3),
            values,
            [
                Gate.Named("ry", [0], 1.1),
                .. Enumerable.Range(1, 3).Select(q => Gate.Named("cx", [0, q])),
                .. Enumerable.Range(0, 4).Select(lastGate),
            ]
        );

    /// <summary>A circuit whose k-th rotation has a parameter of its own, with the value 0.1 + 0.013 k.</summary>
    private sealed class OwnParameters(int qubits)
    {
        private readonly List<double> _values = [];

        public List<Gate> Gates { get; } = [];

        public void Rotate(string name, params int[] targets)
        {
            Gates.Add(Gate.Named(name, targets, Angle.Parameter(_values.Count)));
            _values.Add(0.1 + (0.013 * _values.Count));
        }

        public Problem ReadBy(PauliSum observable) => Samples.Build(qubits, observable, [.. _values], Gates);
    }
}
