using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Plans.Measuring;

/// <summary>Finds how to read commuting Pauli words from one circuit.</summary>
internal static class Diagonalizer
{
    /// <summary>A measurement, and each word as the signed product of measured letters that it has become.</summary>
    public static (Measurement Measurement, PauliTerm[] Images) Measure(IReadOnlyList<PauliWord> words)
    {
        var gates = new List<BoundGate>();
        var (letters, contested) = Letters(words);
        PauliWord[] basis = contested.Count == 0 ? [] : [.. WordSpan.Of(words).Basis];
        while (contested.Count > 0)
        {
            // Fold one word's contested letters into a single Z. Whatever commutes with it then has I or Z on that qubit.
            var factors = basis
                .Select(word => Array.FindAll(word.Factors(), factor => contested.Contains(factor.Qubit)))
                .Where(found => found.Length > 0)
                .MinBy(found => found.Length)!;
            List<BoundGate> step =
            [
                .. factors
                    .Where(factor => factor.Pauli != Pauli.Z)
                    .Select(factor => new BoundGate(factor.Pauli == Pauli.X ? GateKind.H : GateKind.Sx, factor.Qubit)),
                .. factors.Skip(1).Select(factor => new BoundGate(GateKind.Cx, factor.Qubit, factors[0].Qubit)),
            ];
            gates.AddRange(step);
            basis = Array.ConvertAll(PushThrough(step, basis), image => image.Word);
            (letters, contested) = Letters(basis);
        }

        return (
            new(letters, [.. gates]),
            gates.Count == 0 ? [.. words.Select(word => new PauliTerm(1, word))] : PushThrough(gates, words)
        );
    }

    /// <summary>C P C† for each word P.</summary>
    private static PauliTerm[] PushThrough(List<BoundGate> gates, IReadOnlyList<PauliWord> words)
    {
        var inverse = new CliffordFrame(words.Max(word => word.Width));
        for (var g = gates.Count - 1; g >= 0; g--)
        {
            inverse.Append(gates[g].Inverse());
        }

        return [.. words.Select(inverse.SignedImage)];
    }

    /// <summary>The first letter seen on each qubit, and the qubits where the words have different ones.</summary>
    private static (PauliWord Letters, HashSet<int> Contested) Letters(IReadOnlyList<PauliWord> words)
    {
        var (letters, contested) = (new Dictionary<int, Pauli>(), new HashSet<int>());
        foreach (var (qubit, pauli) in words.SelectMany(word => word.Factors()))
        {
            if (!letters.TryAdd(qubit, pauli) && letters[qubit] != pauli)
            {
                contested.Add(qubit);
            }
        }

        return (PauliWord.Of([.. letters.Select(entry => (entry.Key, entry.Value))]), contested);
    }
}
