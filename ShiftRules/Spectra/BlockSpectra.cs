using ShiftRules.Paulis;

namespace ShiftRules.Spectra;

/// <summary>Some terms of the observable, as bits of their light cones.</summary>
internal sealed record ObservedTerms(BitSet Terms, LightCones Cones);

/// <summary>
/// The frequencies of the blocks of one direction. A block acts as exp(isG), so by Eq. (5) its frequencies are the
/// differences of the levels of G.
/// </summary>
/// <param name="circuit">The circuit that the blocks lie in.</param>
/// <param name="work">What all the answers together may take. Past it they become looser, and stay safe.</param>
internal sealed class BlockSpectra(WordCircuit circuit, WorkAllowance work)
{
    // By signature. The terms of a regular graph, say, all see blocks that are built alike.
    private readonly Dictionary<string, Spectrum> _known = [];

    /// <summary>The spectrum of shifting all these blocks at once.</summary>
    /// <param name="blocks">The blocks.</param>
    /// <param name="seenBy">The terms whose symmetries may be used, or null to use no symmetry.</param>
    public Spectrum Joint(List<GeneratorBlock> blocks, ObservedTerms? seenBy) =>
        Spectrum.Sum([.. blocks.Select(block => OfBlock(block, seenBy))]);

    private static PauliSum GeneratorOf(GeneratorBlock block) => PauliSum.Of(block.Words.Select(word => word.Term));

    /// <summary>
    /// A bound that needs no levels: a word with the coefficient c has the frequency 2|c|, and these add.
    /// </summary>
    private static Spectrum FromCoefficients(List<GeneratorWord> block)
    {
        const int MaxDistinct = 64;
        var frequencies = block.ConvertAll(word => 2 * Math.Abs(word.Term.Coefficient));
        var distinct = frequencies.Distinct().Take(MaxDistinct + 1).ToList();
        var step = distinct.Count <= MaxDistinct ? Spectrum.Of(distinct).Base(1024) : null;
        return Spectrum.Lattice(frequencies.Sum(), step);
    }

    private Spectrum OfBlock(GeneratorBlock block, ObservedTerms? seenBy) =>
        block.Kind switch
        {
            BlockKind.Commuting => OfCommuting(block.Words, seenBy),
            BlockKind.Separable => Eigenvalues.Gaps(GeneratorOf(block), work),

            // In exp(i(xG + F)) any frequency may appear, up to the spread of G.
            _ => Spectrum.UpTo(Eigenvalues.Spread(GeneratorOf(block), work)),
        };

    private Spectrum OfCommuting(List<GeneratorWord> block, ObservedTerms? seenBy)
    {
        if (block.Count > 16 && !work.TrySpend(16.0 * block.Count))
        {
            return FromCoefficients(block);
        }

        var generator = OnInitialQubits(block);
        if (generator.Count == 0)
        {
            return Spectrum.Empty;
        }

        var flips = circuit.FlipsBefore(block[^1].Index);
        if (generator is [var only])
        {
            // A symmetry of the state only turns its phase.
            var isSymmetry = seenBy is not null && only.Word.IsDiagonal && flips.All(only.Word.Commutes);
            return isSymmetry ? Spectrum.Empty : Spectrum.Of(2 * only.Coefficient);
        }

        var sum = new CommutingSum(generator);
        var sectors = Sectors.None;
        var laterWords = circuit.Words.Count - block[0].Index + circuit.Observable.Length;
        if (seenBy is not null && sum.Basis.Count <= Sectors.MaxWords && work.TrySpend(laterWords / 4.0))
        {
            sectors = Sectors.Find(sum.Basis, flips, WordsAfter(block, seenBy));
        }

        return _known.GetOrAdd(sum.Signature(sectors), _ => sum.Gaps(sectors, work));
    }

    /// <summary>The block as one generator before all Clifford gates, without the words that cancel.</summary>
    private List<PauliTerm> OnInitialQubits(List<GeneratorWord> block)
    {
        // For each distinct word, the sum of its coefficients and the sum of their sizes.
        var sums = new List<(PauliWord Word, double Sum, double Size)>();
        var positions = new Dictionary<PauliWord, int>();
        foreach (var (_, term, index) in block)
        {
            var (sign, word) = circuit.Words[index];
            if (positions.TryAdd(word, sums.Count))
            {
                sums.Add((word, 0, 0));
            }

            var position = positions[word];
            var (_, sum, size) = sums[position];
            sums[position] = (word, sum + (sign * term.Coefficient), size + Math.Abs(term.Coefficient));
        }

        return
        [
            .. sums.Where(entry => Math.Abs(entry.Sum) > 1e-15 * entry.Size)
                .Select(entry => new PauliTerm(entry.Sum, entry.Word)),
        ];
    }

    /// <summary>
    /// The words that the observable is made of, once it has been walked back to a block: those of the rotations after
    /// the block that lie in the terms' light cones, and the terms' own.
    /// </summary>
    private IEnumerable<PauliWord> WordsAfter(List<GeneratorWord> block, ObservedTerms seenBy)
    {
        var (terms, cones) = seenBy;
        var passed = 0;
        for (var index = block[0].Index; index < circuit.Words.Count; index++)
        {
            if (passed < block.Count && block[passed].Index == index)
            {
                passed++;
                continue;
            }

            // A rotation that anticommutes with a word of the block that is still to come lies before the block.
            var word = circuit.Words[index].Word;
            if (cones[index].Meets(terms) && CommutesWithRest(word, block, passed))
            {
                yield return word;
            }
        }

        for (var term = 0; term < circuit.Observable.Length; term++)
        {
            if (terms[cones.BitOf(term)])
            {
                yield return circuit.Observable[term];
            }
        }
    }

    private bool CommutesWithRest(PauliWord word, List<GeneratorWord> block, int from)
    {
        for (var i = from; i < block.Count; i++)
        {
            if (!word.Commutes(circuit.Words[block[i].Index].Word))
            {
                return false;
            }
        }

        return true;
    }
}
