using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Spectra;

/// <summary>
/// Joins the words that a direction turns into as few blocks as the gates between them allow. Follow the chains of
/// words in which each anticommutes with the next. A word's tier is the most turned words on any chain that leads up
/// to it. No chain links two turned words of one tier, so their shifts can be moved to one place: they form a block.
/// </summary>
internal sealed class Regrouping
{
    private readonly WordCircuit _circuit;
    private readonly WorkAllowance _work;
    private readonly List<GeneratorBlock> _blocks = [];
    private readonly Dictionary<int, GeneratorBlock> _blockOfTier = [];

    // Entry i spans the words so far that lift whatever anticommutes with them to the tier i + 1.
    private readonly List<WordSpan> _lifting = [];

    private Regrouping(WordCircuit circuit, WorkAllowance work)
    {
        _circuit = circuit;
        _work = work;
    }

    /// <summary>The blocks of a direction. If joining is too much work, each gate stays a block of its own.</summary>
    public static List<GeneratorBlock> Blocks(
        Circuit circuit,
        WordCircuit words,
        IEnumerable<(int Gate, PauliSum Generator)> parts,
        WorkAllowance work
    )
    {
        var byGate = new List<GeneratorBlock>();
        foreach (var (gate, generator) in parts.Where(part => !part.Generator.Terms.IsEmpty))
        {
            var own = generator.Terms.Select(term => new GeneratorWord(gate, term, words.IndexOf(gate, term.Word)));
            byGate.Add(new(KindOf(circuit, words, gate, generator), [.. own.OrderBy(word => word.Index)]));
        }

        if (byGate.Count <= 1)
        {
            return byGate;
        }

        return new Regrouping(words, work).TryJoin(byGate) ?? byGate;
    }

    private static BlockKind KindOf(Circuit circuit, WordCircuit words, int gate, PauliSum generator)
    {
        if (words.Exponentials[words.ExponentialOf(gate)].IsCommuting)
        {
            return BlockKind.Commuting;
        }

        var commutesWithGate = circuit.Gates[gate].Terms.All(term => Commutation.Commute(generator, term.Generator));
        return commutesWithGate ? BlockKind.Separable : BlockKind.Drift;
    }

    /// <summary>Walks through the circuit from the first turned gate to the last. Null if the work runs out.</summary>
    private List<GeneratorBlock>? TryJoin(List<GeneratorBlock> byGate)
    {
        int ExponentialOf(GeneratorBlock block) => _circuit.ExponentialOf(block.Words[0].Gate);

        var position = ExponentialOf(byGate[0]);
        foreach (var block in byGate)
        {
            for (var last = ExponentialOf(block); position <= last; position++)
            {
                if (!TryPass(_circuit.Exponentials[position], turned: position == last ? block : null))
                {
                    return null;
                }
            }
        }

        return _blocks;
    }

    /// <summary>
    /// Puts the turned words of one exponential into blocks, and notes how its words lift later ones.
    /// </summary>
    private bool TryPass(WordRange exponential, GeneratorBlock? turned)
    {
        // Each entry is first a word's own tier, and then the tier that it lifts others to: one more if it is turned.
        var (start, end, isCommuting) = exponential;
        var tiers = new int[end - start];
        for (var index = start; index < end; index++)
        {
            tiers[index - start] = TierOf(_circuit.Words[index].Word, out var comparisons);
            if (!_work.TrySpend(1 + (comparisons / 4.0)))
            {
                return false;
            }
        }

        if (!isCommuting)
        {
            // Such a gate cannot be taken apart, so its words share a tier, and its block joins no other.
            Array.Fill(tiers, tiers.Max() + (turned is null ? 0 : 1));
            if (turned is not null)
            {
                _blocks.Add(turned);
            }
        }
        else if (turned is not null)
        {
            foreach (var word in turned.Words)
            {
                BlockOfTier(tiers[word.Index - start]).Words.Add(word);
                tiers[word.Index - start]++;
            }
        }

        for (var index = start; index < end; index++)
        {
            AddLifting(_circuit.Words[index].Word, tiers[index - start]);
        }

        return true;
    }

    private int TierOf(PauliWord word, out int comparisons)
    {
        comparisons = 0;
        for (var tier = _lifting.Count; tier > 0; tier--)
        {
            var basis = _lifting[tier - 1].Basis;
            for (var i = 0; i < basis.Count; i++)
            {
                if (!word.Commutes(basis[i]))
                {
                    return tier;
                }

                comparisons++;
            }
        }

        return 0;
    }

    private GeneratorBlock BlockOfTier(int tier)
    {
        if (!_blockOfTier.TryGetValue(tier, out var block))
        {
            block = new(BlockKind.Commuting, []);
            _blockOfTier[tier] = block;
            _blocks.Add(block);
        }

        return block;
    }

    private void AddLifting(PauliWord word, int tier)
    {
        while (_lifting.Count < tier)
        {
            _lifting.Add(new());
        }

        if (tier > 0)
        {
            _lifting[tier - 1].Add(word);
        }
    }
}
