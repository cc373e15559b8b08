using ShiftRules.Paulis;

namespace ShiftRules.Plans.Measuring;

/// <summary>A partition of Pauli terms into groups that can each be read from one circuit, found by first fit.</summary>
internal sealed class TermGroups
{
    /// <summary>Checks of 64 groups to spend on one partition. Past it, a term tries only the newest groups.</summary>
    private const int Budget = 10_000_000;

    /// <summary>The most 64-bit cells for those checks. Past it, each further term is a group of its own.</summary>
    private const long MaxCells = 40_000_000;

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
        yield return FirstFit(
            [.. terms.OrderBy(term => Letters(term.Word)).ThenByDescending(term => term.Word.Weight)],
            isQubitwise
        );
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

        return x == 0 ? 0
            : z == 0 ? 1
            : differ == 0 ? 2
            : 3;
    }

    private static TermGroups FirstFit(PauliTerm[] terms, bool isQubitwise)
    {
        var qubits = terms.Length == 0 ? 0 : terms.Max(term => term.Word.Width);
        var (groups, spans, blocks) = (new List<List<PauliTerm>>(), new List<WordSpan>(), new List<GroupBlock>());
        var (window, cells) = (Math.Max(4, Budget / Math.Max(1, terms.Length)), 0L);
        foreach (var term in terms)
        {
            var (factors, g) = (term.Word.Factors(), groups.Count);
            for (
                var b = Math.Max(0, blocks.Count - window);
                b < blocks.Count && g == groups.Count && cells < MaxCells;
                b++
            )
            {
                g = blocks[b].FirstFit(factors, isQubitwise) is < GroupBlock.Size and var place
                    ? (b * GroupBlock.Size) + place
                    : g;
            }

            if (g == groups.Count)
            {
                groups.Add([]);
                spans.Add(new());
                if (g % GroupBlock.Size == 0)
                {
                    blocks.Add(new(qubits));
                }
            }

            // A qubitwise group is checked as one word with all its letters, and a commuting group by a basis.
            groups[g].Add(term);
            if (cells < MaxCells && (isQubitwise || spans[g].Add(term.Word)))
            {
                cells += blocks[g / GroupBlock.Size]
                    .Write(g % GroupBlock.Size, isQubitwise ? 0 : spans[g].Basis.Count - 1, factors);
            }
        }

        return new(groups, isQubitwise);
    }
}
