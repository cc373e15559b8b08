using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Spectra;

/// <summary>How a shift by s acts on a block with the generator G.</summary>
internal enum BlockKind
{
    /// <summary>As exp(isG), and the words of G commute with each other and with the rest of their gates.</summary>
    Commuting,

    /// <summary>As exp(isG) beside one gate, whose words do not all commute.</summary>
    Separable,

    /// <summary>Inside one gate exp(i(xG + F)), where G and F do not commute.</summary>
    Drift,
}

/// <summary>
/// One word of a generator: its gate, its term as written, and its position in the <see cref="WordCircuit"/>.
/// </summary>
internal readonly record struct GeneratorWord(int Gate, PauliTerm Term, int Index);

/// <summary>Words whose shifts can be moved to one place in the circuit, in time order.</summary>
internal sealed record GeneratorBlock(BlockKind Kind, List<GeneratorWord> Words);

/// <summary>Joins the words that one parameter turns into as few blocks as the gates between them allow.</summary>
internal static class Regrouping
{
    public static List<GeneratorBlock> Blocks(
        Circuit circuit,
        WordCircuit rotations,
        IEnumerable<(int Gate, PauliSum Generator)> parts,
        WorkAllowance budget
    )
    {
        var byGate = new List<GeneratorBlock>();
        foreach (var (gate, generator) in parts.Where(part => !part.Generator.Terms.IsEmpty))
        {
            var kind =
                rotations.Steps[rotations.StepOf(gate)].IsCommuting ? BlockKind.Commuting
                : circuit.Gates[gate].Terms.All(term => Commutation.Commute(generator, term.Generator))
                    ? BlockKind.Separable
                : BlockKind.Drift;
            var members = generator.Terms.Select(term => new GeneratorWord(
                gate,
                term,
                rotations.IndexOf(gate, term.Word)
            ));
            byGate.Add(new(kind, [.. members.OrderBy(member => member.Index)]));
        }

        return byGate.Count > 1 ? Join(rotations, byGate, budget) ?? byGate : byGate;
    }

    /// <summary>
    /// A word's level is the most members on any chain of anticommuting words that leads up to it. No chain links two
    /// members of one level, so they can be moved together. Null if that is too much work to find.
    /// </summary>
    private static List<GeneratorBlock>? Join(WordCircuit rotations, List<GeneratorBlock> byGate, WorkAllowance budget)
    {
        // The words that raise whatever anticommutes with them to level i + 1.
        var raising = new List<WordSpan>();
        var (blocks, byLevel, next) = (new List<GeneratorBlock>(), new Dictionary<int, GeneratorBlock>(), 0);
        for (var s = rotations.StepOf(byGate[0].Words[0].Gate); next < byGate.Count; s++)
        {
            var (start, end, isCommuting) = rotations.Steps[s];
            var levels = new int[end - start];
            for (var i = start; i < end; i++)
            {
                levels[i - start] = Level(raising, rotations.Words[i].Word, out var comparisons);
                if (!budget.TrySpend(1 + (comparisons / 4.0)))
                {
                    return null;
                }
            }

            var own = rotations.StepOf(byGate[next].Words[0].Gate) == s ? byGate[next++] : null;
            if (!isCommuting)
            {
                Array.Fill(levels, levels.Max() + (own is null ? 0 : 1));
                if (own is not null)
                {
                    blocks.Add(own);
                }
            }
            else if (own is not null)
            {
                foreach (var member in own.Words)
                {
                    var level = levels[member.Index - start]++;
                    if (!byLevel.TryGetValue(level, out var block))
                    {
                        blocks.Add(byLevel[level] = block = new(BlockKind.Commuting, []));
                    }

                    block.Words.Add(member);
                }
            }

            for (var i = start; i < end; i++)
            {
                while (raising.Count < levels[i - start])
                {
                    raising.Add(new());
                }

                if (levels[i - start] > 0)
                {
                    raising[levels[i - start] - 1].Add(rotations.Words[i].Word);
                }
            }
        }

        return blocks;
    }

    private static int Level(List<WordSpan> raising, PauliWord word, out int comparisons)
    {
        comparisons = 0;
        for (var level = raising.Count; level > 0; level--)
        {
            var basis = raising[level - 1].Basis;
            for (var i = 0; i < basis.Count; i++, comparisons++)
            {
                if (!word.Commutes(basis[i]))
                {
                    return level;
                }
            }
        }

        return 0;
    }
}
