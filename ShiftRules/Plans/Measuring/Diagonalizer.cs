using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Plans.Measuring;

/// <summary>
/// Finds how to read commuting Pauli words from one circuit. A qubit is contested if the words have different letters
/// on it. Clifford gates are added until none is, and then each qubit is measured in its one letter.
/// </summary>
internal static class Diagonalizer
{
    /// <summary>
    /// A measurement, and each term's word as the signed product of measured letters that it has become.
    /// </summary>
    public static (Measurement Measurement, PauliTerm[] Images) Measure(IReadOnlyList<PauliTerm> group)
    {
        PauliWord[] words = [.. group.Select(term => term.Word)];
        var (letters, contested) = Letters(words);
        if (contested.Count == 0)
        {
            return (new(letters), Array.ConvertAll(words, word => new PauliTerm(1, word)));
        }

        // All the words are products of the basis words, so it is enough to settle those.
        PauliWord[] basis = [.. WordSpan.Of(words).Basis];
        var gates = new List<BoundGate>();
        while (contested.Count > 0)
        {
            var folding = FoldIntoOneZ(FewestContestedLetters(basis, contested));
            gates.AddRange(folding);
            basis = Array.ConvertAll(PushThrough(folding, basis), image => image.Word);
            (letters, contested) = Letters(basis);
        }

        return (new(letters, [.. gates]), PushThrough(gates, words));
    }

    /// <summary>The contested letters of the word that has the fewest, and at least one.</summary>
    private static (int Qubit, Pauli Pauli)[] FewestContestedLetters(PauliWord[] words, HashSet<int> contested) =>
        words
            .Select(word => Array.FindAll(word.Factors(), factor => contested.Contains(factor.Qubit)))
            .Where(factors => factors.Length > 0)
            .MinBy(factors => factors.Length)!;

    /// <summary>
    /// Gates that turn these letters into a single Z on the first qubit. Every word that commutes with that Z has I or
    /// Z there, so the qubit is no longer contested.
    /// </summary>
    private static List<BoundGate> FoldIntoOneZ((int Qubit, Pauli Pauli)[] factors)
    {
        var turns = factors
            .Where(factor => factor.Pauli != Pauli.Z)
            .Select(factor => new BoundGate(factor.Pauli == Pauli.X ? GateKind.H : GateKind.Sx, factor.Qubit));
        var parities = factors.Skip(1).Select(factor => new BoundGate(GateKind.Cx, factor.Qubit, factors[0].Qubit));
        return [.. turns, .. parities];
    }

    /// <summary>C P C† for the gates C and each word P.</summary>
    private static PauliTerm[] PushThrough(List<BoundGate> gates, PauliWord[] words)
    {
        var inverse = new CliffordFrame(words.Max(word => word.Width));
        for (var g = gates.Count - 1; g >= 0; g--)
        {
            inverse.Append(gates[g].Inverse());
        }

        return [.. words.Select(inverse.SignedImage)];
    }

    /// <summary>The first letter seen on each qubit, and the contested qubits.</summary>
    private static (PauliWord Letters, HashSet<int> Contested) Letters(PauliWord[] words)
    {
        var letters = new Dictionary<int, Pauli>();
        var contested = new HashSet<int>();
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
