using ShiftRules.Circuits;
using DirectionParts = System.Collections.Immutable.ImmutableArray<(int Gate, ShiftRules.Paulis.PauliSum Generator)>;

namespace ShiftRules.Spectra;

/// <summary>
/// The way in to this folder: it finds a problem's frequencies along a direction, by the steps of "Tight spectra" in
/// docs/methods.md. The direction's gates must have parameters, and its words must be among theirs. Results hold at
/// all parameter values. Safe for concurrent use.
/// </summary>
internal sealed class CircuitSpectra
{
    private readonly Circuit _circuit;
    private readonly WordCircuit _words;
    private readonly Lazy<LightCones> _cones;
    private readonly Lazy<double> _halfSpread;

    public CircuitSpectra(Problem problem)
    {
        _circuit = problem.Circuit;
        _words = new(problem);
        _cones = new(() => new(_words, _circuit.Qubits));
        _halfSpread = new(() => Eigenvalues.Spread(problem.Observable, new WorkAllowance(1 << 20)) / 2);
        HasOnlyCommutingGates = _words.Exponentials.TrueForAll(exponential => exponential.IsCommuting);
    }

    public LightCones Cones => _cones.Value;

    public WordCircuit Words => _words;

    /// <summary>|B|: a good bound on half the spread of the observable's eigenvalues.</summary>
    public double HalfSpread => _halfSpread.Value;

    /// <summary>Whether the words of each gate commute.</summary>
    public bool HasOnlyCommutingGates { get; }

    /// <summary>Wider light cones, in which all the words of each of these gates share one.</summary>
    public LightCones ConesLinking(BitSet gates) =>
        new(_words, _circuit.Qubits, gates.Members().Select(_words.ExponentialOf).ToHashSet());

    /// <summary>
    /// The generator's own spectrum and blocks, whatever the state and the observable. It names no terms.
    /// </summary>
    public ShiftAnalysis Whole(DirectionParts parts)
    {
        var work = NewAllowance();
        var blocks = Regrouping.Blocks(_circuit, _words, parts, work);
        var spectrum = new BlockSpectra(_words, work).Joint(blocks, seenBy: null);
        return new(spectrum, new BitSet(0), blocks);
    }

    /// <summary>The spectrum with light cones and symmetries taken into account.</summary>
    public ShiftAnalysis Tight(DirectionParts parts)
    {
        var work = NewAllowance();
        var blocks = InConeOf(Cones.All, Regrouping.Blocks(_circuit, _words, parts, work));
        var wordCones = blocks.SelectMany(block => block.Words).Select(word => Cones[word.Index]).Distinct().ToList();
        var terms = new BitSet(Cones.Bits);
        wordCones.ForEach(cone => terms.Add(cone));

        // The cost function is a sum over the terms, and each term sees only the words in its own light cone.
        var groups = TermsSeeingSameWords(terms, wordCones);
        var finder = new BlockSpectra(_words, work);
        var spectra = groups.Select(group => finder.Joint(InConeOf(group, blocks), new(group, Cones)));
        var spectrum = Spectrum.Union(spectra.ToHashSet());

        // Where many groups have used up the allowance, all the terms at once may give a better bound.
        if (work.FellShort && groups.Count > 1)
        {
            spectrum = spectrum.Within(new BlockSpectra(_words, NewAllowance()).Joint(blocks, new(terms, Cones)));
        }

        return spectrum.IsEmpty ? new(spectrum, Cones.None, []) : new(spectrum, terms, blocks);
    }

    /// <summary>
    /// Each direction has its own allowance, so that its result does not depend on what was asked before.
    /// </summary>
    private WorkAllowance NewAllowance() =>
        new(Math.Clamp((1 << 25) / Math.Max(1, _circuit.Parameters.Length), 1 << 13, 1 << 22));

    /// <summary>The blocks without the words that can affect none of these terms.</summary>
    private List<GeneratorBlock> InConeOf(BitSet terms, List<GeneratorBlock> blocks) =>
        [
            .. blocks
                .Select(block => new GeneratorBlock(
                    block.Kind,
                    block.Words.FindAll(word => Cones[word.Index].Meets(terms))
                ))
                .Where(block => block.Words.Count > 0),
        ];

    /// <summary>Splits the terms into groups that lie in just the same ones of some words' cones.</summary>
    private List<BitSet> TermsSeeingSameWords(BitSet terms, List<BitSet> wordCones)
    {
        if (wordCones.Count <= 1)
        {
            return [terms];
        }

        var groups = new Dictionary<BitSet, BitSet>();
        for (var term = 0; term < Cones.Bits; term++)
        {
            if (!terms[term])
            {
                continue;
            }

            var conesWithTerm = new BitSet(wordCones.Count);
            for (var cone = 0; cone < wordCones.Count; cone++)
            {
                if (wordCones[cone][term])
                {
                    conesWithTerm.Add(cone);
                }
            }

            groups.GetOrAdd(conesWithTerm, _ => new(Cones.Bits)).Add(term);
        }

        return [.. groups.Values];
    }
}
