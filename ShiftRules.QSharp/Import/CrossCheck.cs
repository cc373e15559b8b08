using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation;

namespace ShiftRules.QSharp;

/// <summary>
/// Compares an imported circuit with the QDK's simulation of the user's own text, where that is quick. The QDK's
/// compiler and its simulator are separate code, and do not always agree: see <see cref="StandardLibrary"/>.
/// </summary>
internal static class CrossCheck
{
    /// <summary>Gates times amplitudes: a fraction of a second on the QDK.</summary>
    private const double MostWork = 4e6;

    /// <exception cref="QdkException">The operation fails on the simulator.</exception>
    public static void Run(
        Trace trace,
        Circuit circuit,
        int inputs,
        UserOperation operation,
        IReadOnlyList<double>? at,
        CancellationToken cancellationToken
    )
    {
        // A point beside the user's is more telling than theirs, which may be all zeros, but it may be out of the operation's domain.
        var points =
            Math.Max(1, circuit.Gates.Length) * Math.Pow(2, circuit.Qubits) > MostWork
                ? []
                : CheckPoints
                    .Sets(circuit.Parameters.Length, at)[^1]
                    .Take(2)
                    .Reverse()
                    .Where(trace.IsDefinedAt)
                    .ToList();
        foreach (var (i, point) in points.Index())
        {
            SparseState state;
            try
            {
                state = operation.Simulate(point);
            }
            catch (QdkException) when (i + 1 < points.Count)
            {
                continue;
            }

            var fingerprint = Fingerprint(inputs);
            var evaluation = new Evaluation(new(circuit.Bind(point)), [fingerprint]);
            var found = ((IExactBackend)new LocalSimulator(1))
                .EvaluateAsync([evaluation], null, cancellationToken)
                .GetAwaiter()
                .GetResult();
            if (Math.Abs(found[0][0] - state.Mean(fingerprint)) > 1e-6)
            {
                throw new InputException(
                    $"{operation.Name} prepares one state on the Q# simulator and another when compiled to QIR, "
                        + "so it is not clear which is meant. Look for @Config attributes"
                );
            }

            return;
        }
    }

    /// <summary>A random operator, on which two different states all but surely differ.</summary>
    private static PauliSum Fingerprint(int qubits)
    {
        var random = new SeededRandom(1);
        PauliWord Word(int weight) =>
            PauliWord.Of([
                .. Enumerable
                    .Range(0, qubits)
                    .OrderBy(_ => random.Next())
                    .Take(weight)
                    .Select(qubit => (qubit, (Pauli)(1 + (random.Next() % 3)))),
            ]);

        return PauliSum.Of(
            Enumerable
                .Range(0, 12 * qubits)
                .Select(k => new PauliTerm(random.NextDouble() - 0.5, Word(k % 2 == 0 ? 1 : 1 + (k / 2 % qubits))))
        );
    }
}
