using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>
/// Chooses what a Hessian shifts. Each axis is one variable, or a variable for each of its words, or none at all if it
/// cannot change the cost function.
/// </summary>
internal sealed class HessianVariables
{
    /// <summary>With more words than this, an axis is never cheaper word by word.</summary>
    private const int FewWords = 4;

    private readonly PlanningContext _context;
    private readonly List<ScaledVariable>[] _ofAxis;
    private readonly Dictionary<Direction, HessianVariable> _variables = [];
    private readonly Dictionary<SpectrumKey, Spectrum> _spectra = [];

    /// <param name="context">The plan.</param>
    /// <param name="method">Which spectra to use.</param>
    /// <param name="splitsShortAxes">For auto: whether to take the short axes word by word.</param>
    public HessianVariables(PlanningContext context, HessianMethod method, bool splitsShortAxes)
    {
        _context = context;
        List<ScaledVariable> VariablesOf(AnalyzedDirection axis) =>
            method switch
            {
                _ when context.Observable.Whole.Terms.IsEmpty => [],
                HessianMethod.Auto => Tight(axis, splitsShortAxes),
                HessianMethod.General => Whole(axis),
                _ => Decomposed(axis),
            };
        _ofAxis = [.. context.Axes.All.Select((_, axis) => VariablesOf(context.Analysis.AlongAxis(axis)))];
    }

    /// <summary>Whether some axis is short: it has few words, and more frequencies than words.</summary>
    public bool HasShortAxis { get; private set; }

    /// <summary>Whether each variable has its own terms, and no term feels them all.</summary>
    public bool AreSpreadOut() =>
        _variables.Count > 0
        && _variables.Values.All(variable => variable.Terms is not null)
        && _variables.Values.Select(variable => variable.Terms!).Aggregate((a, b) => a.Intersection(b)).IsEmpty;

    /// <summary>A combination of axes as a combination of variables, without those that cancel.</summary>
    public List<ScaledVariable> Expand(IEnumerable<(int Axis, double Factor)> axes) =>
        [
            .. from axis in axes
            from term in _ofAxis[axis.Axis]
            group axis.Factor * term.Factor by term.Variable into factors
            where factors.Sum() != 0
            select new ScaledVariable(factors.Key, factors.Sum()),
        ];

    private List<ScaledVariable> Tight(AnalyzedDirection axis, bool splitsShortAxes)
    {
        var tight = axis.Tight;
        if (tight.Spectrum.IsEmpty)
        {
            return [];
        }

        var words = tight.Words.Take(FewWords + 1).ToList();
        var isShort = tight.WordsCommute && words.Count <= FewWords && tight.Spectrum.Frequencies.Length > words.Count;
        HasShortAxis |= isShort;
        if (isShort && splitsShortAxes)
        {
            return words.ConvertAll(word => OfWord(word, _context.Analysis.Spectra.Cones[word.Index]));
        }

        return [new(VariableAlong(axis.Direction, tight.Spectrum, tight.Terms, tight.WordsCommute), 1)];
    }

    private List<ScaledVariable> Whole(AnalyzedDirection direction)
    {
        var whole = direction.Whole;
        return whole.Spectrum.IsEmpty
            ? []
            : [new(VariableAlong(direction.Direction, whole.Spectrum.WithGapsFilled(), null, whole.WordsCommute), 1)];
    }

    private List<ScaledVariable> Decomposed(AnalyzedDirection axis)
    {
        var pieces = new List<ScaledVariable>();
        foreach (var block in axis.Whole.Blocks)
        {
            if (block.Kind == BlockKind.Commuting)
            {
                pieces.AddRange(block.Words.Select(word => OfWord(word, terms: null)));
            }
            else
            {
                _context.Builder.Note(
                    "A gate whose words do not commute is no product of Pauli rotations, so it is shifted as a whole."
                );
                pieces.AddRange(Whole(_context.Analysis.Analyze(Directions.Turning(block.Words))));
            }
        }

        return pieces;
    }

    // A word has the levels ±1, and so the one frequency 2.
    private ScaledVariable OfWord(GeneratorWord word, BitSet? terms)
    {
        var direction = _context.WordDirection(word.Gate, word.Term.Word);
        return new(VariableAlong(direction, Spectrum.Of(2), terms, wordsCommute: true), word.Term.Coefficient);
    }

    /// <summary>The one variable of a direction, which is made on first use.</summary>
    private HessianVariable VariableAlong(Direction direction, Spectrum spectrum, BitSet? terms, bool wordsCommute)
    {
        _context.Options.CancellationToken.ThrowIfCancellationRequested();
        var shared = _spectra.GetOrAdd(new(spectrum), static key => key.Spectrum);
        return _variables.GetOrAdd(direction, _ => new(_variables.Count, direction, shared, terms, wordsCommute));
    }
}
