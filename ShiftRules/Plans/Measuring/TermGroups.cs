using ShiftRules.Paulis;

namespace ShiftRules.Plans.Measuring;

/// <summary>
/// A partition of Pauli terms into groups that can each be read from one circuit, found by first fit.
/// </summary>
internal sealed class TermGroups
{
    /// <summary>Checks of 64 groups to spend on one partition. Past it, a term tries only the newest groups.</summary>
    private const int MostChecks = 10_000_000;

    /// <summary>The most 64-bit cells for those checks. Past it, each further term is a group of its own.</summary>
    private const long MostCells = 40_000_000;

    private TermGroups(List<List<PauliTerm>> groups, bool isQubitwise)
    {
        Groups = groups;
        IsQubitwise = isQubitwise;
        foreach (var group in groups)
        {
            Spread += Readout.TypicalSpread(group);
        }
    }

    /// <summary>The order in which words are placed so that like ones meet.</summary>
    private enum LetterKind
    {
        OnlyZ,
        OnlyX,
        OnlyY,
        Mixed,
    }

    public IReadOnlyList<IReadOnlyList<PauliTerm>> Groups { get; }

    public bool IsQubitwise { get; }

    /// <summary>The sum of the groups' typical standard deviations. Shots grow as its square.</summary>
    public double Spread { get; }

    /// <summary>
    /// Partitions worth comparing, each made only when it is asked for. Like letters first tends to save circuits, and
    /// large coefficients first tends to save shots.
    /// </summary>
    public static IEnumerable<TermGroups> Candidates(IReadOnlyList<PauliTerm> terms, bool isQubitwise)
    {
        var byLetters = terms.OrderBy(term => KindOf(term.Word)).ThenByDescending(term => term.Word.Weight);
        yield return FirstFit([.. byLetters], isQubitwise);
        yield return FirstFit([.. terms.OrderByDescending(term => Math.Abs(term.Coefficient))], isQubitwise);
    }

    private static LetterKind KindOf(PauliWord word)
    {
        var xParts = 0UL;
        var zParts = 0UL;
        var notY = 0UL;
        for (var b = 0; b < word.Blocks; b++)
        {
            xParts |= word.X(b);
            zParts |= word.Z(b);
            notY |= word.X(b) ^ word.Z(b);
        }

        return (xParts, zParts, notY) switch
        {
            (0, _, _) => LetterKind.OnlyZ,
            (_, 0, _) => LetterKind.OnlyX,
            (_, _, 0) => LetterKind.OnlyY,
            _ => LetterKind.Mixed,
        };
    }

    /// <summary>Puts each term in turn into the first group that takes it.</summary>
    private static TermGroups FirstFit(PauliTerm[] terms, bool isQubitwise)
    {
        var qubits = terms.Select(term => term.Word.Width).DefaultIfEmpty().Max();
        var blocksToTry = Math.Max(4, MostChecks / Math.Max(1, terms.Length));
        var groups = new List<List<PauliTerm>>();
        var spans = new List<WordSpan>();
        var blocks = new List<GroupBlock>();
        var cells = 0L;
        foreach (var term in terms)
        {
            var factors = term.Word.Factors();
            var hasRoom = cells < MostCells;
            var fitting = hasRoom ? FindGroup(blocks, blocksToTry, factors, isQubitwise) : null;
            var g = fitting ?? groups.Count;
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
            if (hasRoom && (isQubitwise || spans[g].Add(term.Word)))
            {
                var row = isQubitwise ? 0 : spans[g].Basis.Count - 1;
                cells += blocks[g / GroupBlock.Size].Write(g % GroupBlock.Size, row, factors);
            }
        }

        return new(groups, isQubitwise);
    }

    /// <summary>The first group in the newest blocks that takes a word. It may be the next, still empty one.</summary>
    private static int? FindGroup(
        List<GroupBlock> blocks,
        int blocksToTry,
        (int Qubit, Pauli Pauli)[] factors,
        bool isQubitwise
    )
    {
        for (var b = Math.Max(0, blocks.Count - blocksToTry); b < blocks.Count; b++)
        {
            var place = blocks[b].FirstFit(factors, isQubitwise);
            if (place < GroupBlock.Size)
            {
                return (b * GroupBlock.Size) + place;
            }
        }

        return null;
    }
}
