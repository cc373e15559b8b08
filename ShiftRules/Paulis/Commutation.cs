namespace ShiftRules.Paulis;

/// <summary>Whether Pauli sums commute.</summary>
internal static class Commutation
{
    /// <summary>The most pairs of words that are multiplied out.</summary>
    private const int MaxProducts = 1_000_000;

    /// <summary>Whether every word of one sum commutes with every word of the other.</summary>
    public static bool Wordwise(PauliSum left, PauliSum right)
    {
        // Commuting is bilinear over GF(2), so a long list can be replaced by a basis of its span.
        IReadOnlyList<PauliWord> Spanning(PauliSum sum) =>
            sum.Terms.Length > 32
                ? WordSpan.Of(sum.Terms.Select(term => term.Word)).Basis
                : [.. sum.Terms.Select(term => term.Word)];

        if (
            left.Terms.IsEmpty
            || right.Terms.IsEmpty
            || (ReferenceEquals(left, right) && left.Terms.Length == 1)
            || (left.Terms.All(term => term.Word.IsDiagonal) && right.Terms.All(term => term.Word.IsDiagonal))
        )
        {
            return true;
        }

        var others = Spanning(right);
        return Spanning(left).All(word => others.All(word.Commutes));
    }

    /// <summary>
    /// Whether AB = BA up to rounding, even where single words fail to commute. For sums too long to multiply out
    /// the answer is that of <see cref="Wordwise"/>, so a "yes" is always safe.
    /// </summary>
    public static bool Commute(PauliSum left, PauliSum right)
    {
        if (ReferenceEquals(left, right) || Wordwise(left, right))
        {
            return true;
        }

        if ((long)left.Terms.Length * right.Terms.Length > MaxProducts)
        {
            return false;
        }

        // Anticommuting words give [P, Q] = 2PQ = ±2i × a word. For each such word, keep the sum and the sum of sizes.
        var commutator = new Dictionary<PauliWord, (double Sum, double Size)>();
        foreach (var a in left.Terms)
        {
            foreach (var b in right.Terms.Where(b => !a.Word.Commutes(b.Word)))
            {
                var (word, power) = a.Word.Times(b.Word);
                var value = (2 - power) * (a.Coefficient / left.Norm) * (b.Coefficient / right.Norm);
                var (sum, size) = commutator.GetValueOrDefault(word);
                commutator[word] = (sum + value, size + Math.Abs(value));
            }
        }

        return commutator.Values.All(entry => Math.Abs(entry.Sum) <= 2e-15 * entry.Size);
    }
}
