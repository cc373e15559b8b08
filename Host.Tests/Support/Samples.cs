using ShiftRules.Circuits;
using ShiftRules.MaxCut;
using ShiftRules.Paulis;

namespace ShiftRules.Tests.Support;

/// <summary>Standard workloads, and seeded random problems.</summary>
internal static class Samples
{
    /// <summary>The 3-regular graph with edges i ~ i + 1 and i ~ i + N/2.</summary>
    public static Graph Ladder(int n) =>
        new(
            n,
            Enumerable
                .Range(0, n)
                .Select(i => (i, (i + 1) % n, 1.0))
                .Concat(Enumerable.Range(0, n / 2).Select(i => (i, i + (n / 2), 1.0)))
        );

    /// <summary>QAOA with three layers.</summary>
    public static Problem Qaoa3(Graph graph)
    {
        var problem = Qaoa.MaxCut(graph, 3);
        return new(problem.Circuit, problem.Observable, [0.15, 0.4, 0.25, 0.3, 0.35, 0.2]) { Maximize = true };
    }

    /// <summary>Layers of ry and rz on each qubit and a line of cx, read by Σ ZZ + 0.5 Σ X.</summary>
    public static Problem Hea(int n, int layers = 4)
    {
        var gates = new List<Gate>();
        var count = 0;
        for (var layer = 0; layer < layers; layer++)
        {
            for (var q = 0; q < n; q++)
            {
                gates.Add(Gate.Named("ry", [q], Angle.Parameter(count)));
                gates.Add(Gate.Named("rz", [q], Angle.Parameter(count + 1)));
                count += 2;
            }

            gates.AddRange(Enumerable.Range(0, n - 1).Select(q => Gate.Named("cx", [q, q + 1])));
        }

        var observable = PauliSum.Combine([
            .. Enumerable.Range(0, n - 1).Select(q => (1.0, PauliSum.Z(q) * PauliSum.Z(q + 1))),
            .. Enumerable.Range(0, n).Select(q => (0.5, PauliSum.X(q))),
        ]);
        return Build(n, observable, [.. Enumerable.Range(0, count).Select(k => 0.1 + (0.013 * k))], gates);
    }

    /// <summary>A problem whose parameters are named t0, t1, ...</summary>
    public static Problem Build(int qubits, PauliSum observable, double[] values, params IEnumerable<Gate> gates) =>
        new(new Circuit(qubits, values.Select((_, k) => Invariant($"t{k}")), gates), observable, values);

    public static T Pick<T>(this Random random, params T[] choices) => random.GetItems(choices, 1)[0];

    /// <summary>A number between -size and size.</summary>
    public static double Uniform(this Random random, double size) => size * ((2 * random.NextDouble()) - 1);

    /// <summary>A word on 1 to <paramref name="weight"/> qubits.</summary>
    public static PauliWord Word(this Random random, int qubits, int weight = 3) =>
        PauliWord.Of([
            .. random
                .Qubits(qubits, random.Next(1, Math.Min(weight, qubits) + 1))
                .Select(qubit => (qubit, (Pauli)random.Next(1, 4))),
        ]);

    /// <summary>Random words and a constant, with coefficients between -1 and 1.</summary>
    public static PauliSum Sum(this Random random, int qubits, int terms, int weight = 3) =>
        PauliSum.Of(
            Enumerable
                .Range(0, terms)
                .Select(_ => new PauliTerm(random.Uniform(1), random.Word(qubits, weight)))
                .Append(new(random.Uniform(1), PauliWord.Identity))
        );

    public static int[] Qubits(this Random random, int qubits, int count) =>
        [.. Enumerable.Range(0, qubits).OrderBy(_ => random.Next()).Take(count)];

    /// <summary>
    /// Every named gate, with shared and scaled parameters. <paramref name="hard"/> adds generators that do not
    /// commute, gates exp(i(xG + F)) and angles that are not affine.
    /// </summary>
    public static Problem Random(int seed, int qubits = 4, int parameters = 3, int gates = 20, bool hard = false)
    {
        var random = new Random(seed);

        // The names of the gates on 1, 2, 3 and 4 qubits. No rotation has 3.
        string[][] fixedGates =
        [
            ["h", "x", "y", "z", "s", "sdg", "t", "tdg", "sx", "sxdg"],
            ["cx", "cy", "cz", "swap"],
            ["ccx"],
        ];
        string[][] rotations =
        [
            ["rx", "ry", "rz", "p"],
            ["rxx", "ryy", "rzz", "crx", "cry", "crz", "cp", "single-excitation"],
            [],
            ["double-excitation"],
        ];
        int[] arities = [1, 1, 1, 2, 2, 2, 3, 4];
        Angle NextAngle() =>
            random.Next(hard ? 7 : 5) switch
            {
                0 => random.Uniform(3),
                1 => (random.Next(-4, 5) * 0.5 * Angle.Parameter(random.Next(parameters))) + random.Uniform(1),
                2 => random.Uniform(2) * Angle.Parameter(random.Next(parameters)),
                5 => Angle.Parameter(random.Next(parameters))
                    * Angle.Apply(AngleOperation.Sin, Angle.Parameter(random.Next(parameters))),
                6 => Angle.Parameter(random.Next(parameters)) - (0.5 * Angle.Parameter(random.Next(parameters))),
                _ => Angle.Parameter(random.Next(parameters)),
            };
        Gate Fixed(int arity) => Gate.Named(random.Pick(fixedGates[arity - 1]), random.Qubits(qubits, arity));
        Gate Rotation(int arity) =>
            Gate.Named(random.Pick(rotations[arity - 1]), random.Qubits(qubits, arity), NextAngle());
        Gate NextGate()
        {
            var arity = Math.Min(qubits, arities[random.Next(8)]);
            return random.Next(hard ? 10 : 8) switch
            {
                < 3 => Fixed(Math.Min(arity, 3)),
                < 7 => Rotation(arity == 3 ? 1 : arity),
                7 => Gate.Exp((NextAngle(), random.Sum(qubits, 1))),
                8 => Gate.Exp((NextAngle(), random.Sum(qubits, 3, 2))),
                _ => Gate.Exp((NextAngle(), random.Sum(qubits, 1, 2)), (NextAngle(), random.Sum(qubits, 2, 2))),
            };
        }

        List<Gate> list =
        [
            .. Enumerable.Range(0, qubits).Select(q => Gate.Named("ry", [q], random.Uniform(3))),
            .. Enumerable.Range(0, gates).Select(_ => NextGate()),
        ];
        return Build(
            qubits,
            random.Sum(qubits, 4),
            [.. Enumerable.Range(0, parameters).Select(_ => random.Uniform(2))],
            list
        );
    }
}
