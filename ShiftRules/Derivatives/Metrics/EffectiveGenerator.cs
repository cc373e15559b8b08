using ShiftRules.Paulis;

namespace ShiftRules.Derivatives;

/// <summary>
/// The derivative of exp(i(H + sG)) at s = 0 is exp(iH) iG', with G' = ∫₀¹ exp(-itH) G exp(itH) dt. So G' stands in for
/// G in a gate whose terms do not commute. It is found among the words that commutators with H reach from G.
/// </summary>
internal static class EffectiveGenerator
{
    public const int MaxWords = 4096;

    private const int TaylorTerms = 20;

    /// <summary>Multiplications to spend: about a second.</summary>
    private const double Budget = 1e9;

    /// <summary>G' without its constant, or null if it has too many words or H is too large to integrate.</summary>
    public static PauliSum? Of(PauliSum exponent, PauliSum generator)
    {
        if (Commutation.Commute(exponent, generator))
        {
            return generator.WithoutConstant();
        }

        // The map A ↦ -i[H, A] as a sparse matrix on the words.
        List<PauliWord> words = [.. generator.Terms.Select(term => term.Word)];
        var positions = words.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var entries = new List<(int To, int From, double Rate)>();
        var steps = Math.Ceiling(2 * exponent.Norm);
        for (var from = 0; from < words.Count; from++)
        {
            foreach (var (coefficient, word) in exponent.Terms.Where(term => !term.Word.Commutes(words[from])))
            {
                var (product, power) = word.Times(words[from]);
                if (positions.TryAdd(product, words.Count))
                {
                    words.Add(product);
                }

                entries.Add((positions[product], from, 2 * (2 - power) * coefficient / steps));
            }

            if (words.Count > MaxWords || steps * TaylorTerms * (entries.Count + words.Count) > Budget)
            {
                return null;
            }
        }

        double[] start =
        [
            .. generator.Terms.Select(term => term.Coefficient),
            .. new double[words.Count - generator.Terms.Length],
        ];
        return PauliSum.Of(
            Average(start, entries, (int)steps)
                .Zip(words, (coefficient, word) => new PauliTerm(coefficient, word))
                .Where(term => Math.Abs(term.Coefficient) > 1e-16 * generator.Norm)
        );
    }

    /// <summary>The mean of exp(tL) x over 0 ≤ t ≤ steps, for a matrix L of norm at most 1.</summary>
    private static double[] Average(double[] x, List<(int To, int From, double Rate)> entries, int steps)
    {
        var (mean, term, next) = (new double[x.Length], new double[x.Length], new double[x.Length]);
        for (var step = 0; step < steps; step++)
        {
            (term, x) = (x, term);
            Array.Clear(x);
            for (var n = 1; n <= TaylorTerms; n++)
            {
                for (var i = 0; i < x.Length; i++)
                {
                    x[i] += term[i];
                    mean[i] += term[i] / n / steps;
                }

                Array.Clear(next);
                foreach (var (to, from, rate) in entries)
                {
                    next[to] += rate * term[from] / n;
                }

                (term, next) = (next, term);
            }
        }

        return mean;
    }
}
