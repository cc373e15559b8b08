using System.Numerics;
using System.Runtime.CompilerServices;
using ShiftRules.Paulis;

namespace ShiftRules.Plans.Measuring;

/// <summary>A partition of Pauli terms into groups that can each be read from one circuit, found by first fit.</summary>
internal sealed class TermGroups
{
    /// <summary>Group checks to spend on one partition. Past it, a term tries only the newest groups.</summary>
    private const long Budget = 100_000_000;

    private TermGroups(List<List<PauliTerm>> groups, bool isQubitwise)
    {
        (Groups, IsQubitwise) = (groups, isQubitwise);
        foreach (var group in groups)
        {
            Spread += Readout.TypicalSpread(group);
        }
    }

    public List<List<PauliTerm>> Groups { get; }

    public bool IsQubitwise { get; }

    /// <summary>The sum of the groups' typical standard deviations. Shots grow as its square.</summary>
    public double Spread { get; }

    /// <summary>Partitions worth comparing, lazily. Large coefficients first tends to save shots, and like letters first circuits.</summary>
    public static IEnumerable<TermGroups> Candidates(IReadOnlyList<PauliTerm> terms, bool isQubitwise)
    {
        yield return FirstFit([.. terms.OrderBy(term => Letters(term.Word)).ThenByDescending(term => term.Word.Weight)], isQubitwise);
        yield return FirstFit([.. terms.OrderByDescending(term => Math.Abs(term.Coefficient))], isQubitwise);
    }

    /// <summary>0, 1 or 2 for a word of Z, X or Y alone, and 3 for a mixture.</summary>
    private static int Letters(PauliWord word)
    {
        var (x, z, differ) = (0UL, 0UL, 0UL);
        for (var b = 0; b < word.Blocks; b++)
        {
            (x, z, differ) = (x | word.X(b), z | word.Z(b), differ | (word.X(b) ^ word.Z(b)));
        }

        return x == 0 ? 0 : z == 0 ? 1 : differ == 0 ? 2 : 3;
    }

    private static TermGroups FirstFit(PauliTerm[] terms, bool isQubitwise)
    {
        var stride = 2 * Math.Max(1, terms.Length == 0 ? 0 : terms.Max(term => term.Word.Blocks));
        var window = (int)Math.Max(16, Budget / stride / Math.Max(1, terms.Length));

        // What a newcomer is checked against: a qubitwise group's letters as one word, or a commuting group's basis.
        var (groups, checks, spans) = (new List<List<PauliTerm>>(), new List<ulong[]>(), new List<WordSpan>());
        var masks = new ulong[stride];
        foreach (var term in terms)
        {
            for (var b = 0; 2 * b < stride; b++)
            {
                (masks[2 * b], masks[(2 * b) + 1]) = (term.Word.X(b), term.Word.Z(b));
            }

            var g = Find(checks, Math.Max(0, groups.Count - window), masks, isQubitwise);
            if (g == groups.Count)
            {
                groups.Add([]);
                checks.Add(isQubitwise ? new ulong[stride] : []);
                spans.Add(new());
            }

            groups[g].Add(term);
            for (var i = 0; i < stride && isQubitwise; i++)
            {
                checks[g][i] |= masks[i];
            }

            if (!isQubitwise && spans[g].Add(term.Word))
            {
                checks[g] = [.. checks[g], .. masks];
            }
        }

        return new(groups, isQubitwise);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Find(List<ulong[]> checks, int from, ulong[] masks, bool isQubitwise)
    {
        for (var g = from; g < checks.Count; g++)
        {
            var (words, fits) = (checks[g], true);
            for (var at = 0; at < words.Length && fits; at += masks.Length)
            {
                var (any, parity) = (0UL, 0UL);
                for (var i = 0; i < masks.Length; i += 2)
                {
                    var clashes = (words[at + i] & masks[i + 1]) ^ (words[at + i + 1] & masks[i]);
                    (any, parity) = (any | clashes, parity ^ clashes);
                }

                fits = isQubitwise ? any == 0 : (BitOperations.PopCount(parity) & 1) == 0;
            }

            if (fits)
            {
                return g;
            }
        }

        return checks.Count;
    }
}
