using ShiftRules.Circuits;
using ShiftRules.Paulis;
using Parts = System.Collections.Immutable.ImmutableArray<(int Gate, ShiftRules.Paulis.PauliSum Generator)>;

namespace ShiftRules.Spectra;

/// <summary>What a shift can change.</summary>
/// <param name="Spectrum">The frequencies that can reach the observable.</param>
/// <param name="Terms">The observable's terms that can change, as bits of <see cref="LightCones"/>.</param>
/// <param name="Blocks">The generator's words that can matter.</param>
internal sealed record ShiftAnalysis(Spectrum Spectrum, BitSet Terms, List<GeneratorBlock> Blocks)
{
    /// <summary>The words of all its blocks.</summary>
    public IEnumerable<GeneratorWord> Words => Blocks.SelectMany(block => block.Words);

    /// <summary>Whether the words of each of its gates commute.</summary>
    public bool WordsCommute => Blocks.TrueForAll(block => block.Kind == BlockKind.Commuting);
}

/// <summary>
/// The frequencies of a problem along any shift that adds s × generator to some gates with parameters. A generator's
/// words must be among its gate's. Results hold at all parameter values.
/// </summary>
internal sealed class CircuitSpectra
{
    private readonly Problem _problem;
    private readonly WordCircuit _rotations;
    private readonly Lazy<LightCones> _cones;
    private readonly Lazy<double> _halfSpread;
    private readonly Lock _lock = new();

    public CircuitSpectra(Problem problem)
    {
        (_problem, _rotations) = (problem, new(problem));
        _cones = new(() => new(_rotations, problem.Circuit.Qubits));
        _halfSpread = new(() => Eigenvalues.Spread(problem.Observable, new(1 << 20)) / 2);
    }

    public LightCones Cones => _cones.Value;

    /// <summary>|B|: a good bound on half the spread of the observable's eigenvalues.</summary>
    public double HalfSpread => _halfSpread.Value;

    /// <summary>Whether the words of each gate commute.</summary>
    public bool HasOnlyCommutingGates => _rotations.Steps.TrueForAll(step => step.IsCommuting);

    /// <summary>
    /// The generator's own spectrum and blocks, whatever the state and the observable. It names no terms.
    /// </summary>
    public ShiftAnalysis Whole(Parts parts) =>
        Locked(() =>
        {
            var budget = NewBudget();
            var blocks = Regrouping.Blocks(_problem.Circuit, _rotations, parts, budget);
            return new(Joint(blocks, null, budget, []), new(0), blocks);
        });

    /// <summary>
    /// The spectrum with light cones and symmetries taken into account, term by term of the observable.
    /// </summary>
    public ShiftAnalysis Tight(Parts parts) =>
        Locked(() =>
        {
            var (budget, terms) = (NewBudget(), new BitSet(Cones.Bits));
            var blocks = Restricted(Regrouping.Blocks(_problem.Circuit, _rotations, parts, budget), Cones.All);
            blocks.ForEach(block => block.Words.ForEach(member => terms.Add(Cones[member.Index])));
            var (known, groups) = (new Dictionary<string, Spectrum>(), SameCone(blocks, terms));
            var spectrum = Spectrum.Union(
                groups.Select(group => Joint(Restricted(blocks, group), group, budget, known)).ToHashSet()
            );
            if (budget.FellShort && groups.Count > 1)
            {
                spectrum = spectrum.Within(Joint(blocks, terms, NewBudget(), []));
            }

            return spectrum.IsEmpty ? new(spectrum, Cones.None, []) : new(spectrum, terms, blocks);
        });

    private static PauliSum Written(GeneratorBlock block) => PauliSum.Of(block.Words.Select(member => member.Term));

    private ShiftAnalysis Locked(Func<ShiftAnalysis> find)
    {
        lock (_lock)
        {
            return find();
        }
    }

    /// <summary>Each shift has its own share, so that its result does not depend on what was asked before.</summary>
    private WorkAllowance NewBudget() =>
        new(Math.Clamp((1 << 25) / Math.Max(1, _problem.Circuit.Parameters.Length), 1 << 13, 1 << 22));

    private List<GeneratorBlock> Restricted(List<GeneratorBlock> blocks, BitSet terms) =>
        [
            .. blocks
                .Select(block => block with { Words = block.Words.FindAll(member => Cones[member.Index].Meets(terms)) })
                .Where(block => block.Words.Count > 0),
        ];

    /// <summary>The terms, in groups that see the same words.</summary>
    private List<BitSet> SameCone(List<GeneratorBlock> blocks, BitSet terms)
    {
        var cones = blocks.SelectMany(block => block.Words).Select(member => Cones[member.Index]).Distinct().ToList();
        if (cones.Count <= 1)
        {
            return [terms];
        }

        var groups = new Dictionary<BitSet, BitSet>();
        for (var bit = 0; bit < Cones.Bits; bit++)
        {
            if (terms[bit])
            {
                var seen = new BitSet(cones.Count);
                for (var c = 0; c < cones.Count; c++)
                {
                    if (cones[c][bit])
                    {
                        seen.Add(c);
                    }
                }

                (groups.TryGetValue(seen, out var group) ? group : groups[seen] = new(Cones.Bits)).Add(bit);
            }
        }

        return [.. groups.Values];
    }

    /// <summary>
    /// The joint spectrum of some blocks, with the symmetries that hold for these terms; with none for null.
    /// </summary>
    private Spectrum Joint(
        List<GeneratorBlock> blocks,
        BitSet? terms,
        WorkAllowance budget,
        Dictionary<string, Spectrum> known
    ) =>
        Spectrum.Sum([
            .. blocks.Select(block =>
                block.Kind switch
                {
                    BlockKind.Commuting => Commuting(block.Words, terms, budget, known),
                    BlockKind.Separable => Eigenvalues.Gaps(Written(block), budget),
                    _ => Spectrum.UpTo(Eigenvalues.Spread(Written(block), budget)),
                }
            ),
        ]);

    private Spectrum Commuting(
        List<GeneratorWord> members,
        BitSet? terms,
        WorkAllowance budget,
        Dictionary<string, Spectrum> known
    )
    {
        if (members.Count > 16 && !budget.TrySpend(16.0 * members.Count))
        {
            // Each word on its own has the frequency 2|c|.
            var frequencies = members.ConvertAll(member => 2 * Math.Abs(member.Term.Coefficient));
            return Spectrum.Lattice(
                frequencies.Sum(),
                frequencies.Distinct().Take(65).ToList() is { Count: <= 64 } few ? Spectrum.Of(few).Base(1024) : null
            );
        }

        var words = Merged(members);
        var flips = _rotations.FlipsBefore(members[^1].Index);
        if (words.Count <= 1)
        {
            // A symmetry of the state only turns its phase.
            bool IsSymmetry(PauliWord word) => terms is not null && word.IsDiagonal && flips.All(word.Commutes);
            return words is [var only] && !IsSymmetry(only.Word) ? Spectrum.Of(2 * only.Coefficient) : Spectrum.Empty;
        }

        var (sum, first) = (new CommutingSum(words), members[0].Index);
        var sectors =
            terms is not null
            && sum.Basis.Count <= 64
            && budget.TrySpend((_rotations.Words.Count - first + _rotations.Observable.Length) / 4.0)
                ? Sectors.Find(sum.Basis, flips, Reached(members, terms))
                : Sectors.None;
        var signature = sum.Signature(sectors);
        return known.TryGetValue(signature, out var spectrum) ? spectrum : known[signature] = sum.Gaps(sectors, budget);
    }

    /// <summary>The members as one generator on the initial qubits, without the words that cancel.</summary>
    private List<PauliTerm> Merged(List<GeneratorWord> members)
    {
        var (terms, sizes, places) = (new List<PauliTerm>(), new List<double>(), new Dictionary<PauliWord, int>());
        foreach (var (_, (coefficient, _), index) in members)
        {
            var (sign, word) = _rotations.Words[index];
            if (places.TryAdd(word, terms.Count))
            {
                terms.Add(new(0, word));
                sizes.Add(0);
            }

            terms[places[word]] = new(terms[places[word]].Coefficient + (sign * coefficient), word);
            sizes[places[word]] += Math.Abs(coefficient);
        }

        return [.. terms.Where((term, i) => Math.Abs(term.Coefficient) > 1e-15 * sizes[i])];
    }

    /// <summary>
    /// These terms' words, and the words in their cones that come after a block. One that anticommutes with a later
    /// member of the block comes before it.
    /// </summary>
    private IEnumerable<PauliWord> Reached(List<GeneratorWord> members, BitSet terms)
    {
        for (int i = members[0].Index, next = 0; i < _rotations.Words.Count; i++)
        {
            var word = _rotations.Words[i].Word;
            if (next < members.Count && members[next].Index == i)
            {
                next++;
            }
            else if (
                Cones[i].Meets(terms)
                && (
                    next == members.Count
                    || members.Skip(next).All(member => word.Commutes(_rotations.Words[member.Index].Word))
                )
            )
            {
                yield return word;
            }
        }

        for (var t = 0; t < _rotations.Observable.Length; t++)
        {
            if (terms[Cones.BitOf(t)])
            {
                yield return _rotations.Observable[t];
            }
        }
    }
}
