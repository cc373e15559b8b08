using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>Takes a gate apart into small factors that commute with each other, up to a global phase.</summary>
internal static class GateFactors
{
    /// <summary>
    /// Commuting words on this many qubits stay together. Their product has smaller bonds than they have one by one.
    /// </summary>
    private const int JoinedQubits = 4;

    public static List<BoundGate> Of(BoundGate gate)
    {
        var exponent = gate.Exponent;
        if (gate.Kind != GateKind.Exp || exponent.Terms.Length == 1)
        {
            return [gate];
        }

        var factors = new List<BoundGate>();
        foreach (var part in DisjointParts(exponent))
        {
            if (part.Support().Length <= JoinedQubits || !part.IsCommuting)
            {
                factors.Add(new(part));
                continue;
            }

            foreach (var (angle, word) in part.Terms)
            {
                factors.Add(new(PauliSum.Of(angle, word)));
            }
        }

        return factors;
    }

    /// <summary>Whether two factors are the same, term for term.</summary>
    public static bool AreEqual(BoundGate left, BoundGate right) =>
        left.Kind == right.Kind
        && left.Qubits.AsSpan().SequenceEqual(right.Qubits.AsSpan())
        && left.Exponent.Terms.AsSpan().SequenceEqual(right.Exponent.Terms.AsSpan());

    public static int[] QubitsOf(BoundGate gate) =>
        gate.Kind == GateKind.Exp ? gate.Exponent.Support() : [.. gate.Qubits];

    /// <summary>The terms, in sums that share no qubit.</summary>
    private static IEnumerable<PauliSum> DisjointParts(PauliSum exponent)
    {
        // Each qubit points towards the one that stands for its part.
        int[] parents = [.. Enumerable.Range(0, exponent.Qubits)];
        int Root(int qubit)
        {
            while (parents[qubit] != qubit)
            {
                parents[qubit] = parents[parents[qubit]];
                qubit = parents[qubit];
            }

            return qubit;
        }

        foreach (var (_, word) in exponent.Terms)
        {
            foreach (var (qubit, _) in word.Factors())
            {
                parents[Root(qubit)] = Root(word.Width - 1);
            }
        }

        return exponent.Terms.GroupBy(term => Root(term.Word.Width - 1)).Select(PauliSum.Of);
    }
}
