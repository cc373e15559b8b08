using ShiftRules.Paulis;

namespace ShiftRules.Derivatives;

/// <summary>
/// The derivative of exp(i(H + sG)) at s = 0 is exp(iH) iG', with G' = ∫₀¹ exp(-itH) G exp(itH) dt. So G' stands in for
/// G in a gate whose terms do not commute. The integrand is exp(tL) G for the linear map L(A) = -i[H, A], which is a
/// sparse matrix on the words that it reaches from G.
/// </summary>
internal static class EffectiveGenerator
{
    public const int MaxWords = 4096;

    private const int TaylorTerms = 20;

    /// <summary>About a second of work.</summary>
    private const double MaxMultiplications = 1e9;

    /// <summary>G' without its constant, or null if it has too many words or H is too large to integrate.</summary>
    public static PauliSum? Of(PauliSum exponent, PauliSum generator)
    {
        if (Commutation.Commute(exponent, generator))
        {
            return generator.WithoutConstant();
        }

        // With this many steps in time, the matrix of one step has a norm of at most 1.
        var steps = Math.Ceiling(2 * exponent.Norm);
        List<PauliWord> words = [.. generator.Terms.Select(term => term.Word)];
        if (StepMatrix(exponent, words, steps) is not { } matrix)
        {
            return null;
        }

        var start = new double[words.Count];
        foreach (var (position, term) in generator.Terms.Index())
        {
            start[position] = term.Coefficient;
        }

        var terms = Average(start, matrix, (int)steps)
            .Zip(words, (coefficient, word) => new PauliTerm(coefficient, word));
        return PauliSum.Of(terms.Where(term => Math.Abs(term.Coefficient) > 1e-16 * generator.Norm));
    }

    /// <summary>
    /// The entries of L / steps, or null if they are too many. The words that L reaches are appended.
    /// </summary>
    private static List<(int To, int From, double Value)>? StepMatrix(
        PauliSum exponent,
        List<PauliWord> words,
        double steps
    )
    {
        var positions = words.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var entries = new List<(int To, int From, double Value)>();
        for (var from = 0; from < words.Count; from++)
        {
            foreach (var (coefficient, word) in exponent.Terms.Where(term => !term.Word.Commutes(words[from])))
            {
                // For anticommuting words PQ = i^power R with a power of 1 or 3, so -i[P, Q] = 2 (2 - power) R.
                var (product, power) = word.Times(words[from]);
                if (positions.TryAdd(product, words.Count))
                {
                    words.Add(product);
                }

                entries.Add((positions[product], from, 2 * (2 - power) * coefficient / steps));
            }

            if (words.Count > MaxWords || steps * TaylorTerms * (entries.Count + words.Count) > MaxMultiplications)
            {
                return null;
            }
        }

        return entries;
    }

    /// <summary>
    /// The mean of exp(tM) x over 0 ≤ t ≤ steps, for a matrix M of norm at most 1. Each step takes x to Σ Mⁿx / n!, and
    /// the mean over that step is Σ Mⁿx / (n + 1)!. It overwrites x.
    /// </summary>
    private static double[] Average(double[] x, List<(int To, int From, double Value)> matrix, int steps)
    {
        var mean = new double[x.Length];
        var term = new double[x.Length];
        var next = new double[x.Length];
        for (var step = 0; step < steps; step++)
        {
            (term, x) = (x, term);
            Array.Clear(x);
            for (var n = 1; n <= TaylorTerms; n++)
            {
                // Here the term is Mⁿ⁻¹x / (n - 1)!.
                for (var i = 0; i < x.Length; i++)
                {
                    x[i] += term[i];
                    mean[i] += term[i] / n / steps;
                }

                Array.Clear(next);
                foreach (var (to, from, value) in matrix)
                {
                    next[to] += value * term[from] / n;
                }

                (term, next) = (next, term);
            }
        }

        return mean;
    }
}
