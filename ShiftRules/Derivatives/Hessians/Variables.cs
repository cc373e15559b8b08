using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>A direction that second derivatives are taken along. Equal by reference.</summary>
/// <param name="number">Its position among the plan's variables.</param>
/// <param name="direction">What a unit of it adds to the gates.</param>
/// <param name="spectrum">Its frequencies: never empty, and one instance for all variables that have the same.</param>
/// <param name="terms">The observable's terms that it can change, or null to read them all.</param>
/// <param name="isPlain">Whether its gates' words commute.</param>
internal sealed class Variable(int number, Direction direction, Spectrum spectrum, BitSet? terms, bool isPlain)
{
    private readonly double? _period = 2 * Math.PI / spectrum.Base(Spectrum.MaxListed);

    public int Number => number;

    public Direction Direction => direction;

    public Spectrum Spectrum => spectrum;

    public BitSet? Terms => terms;

    public bool IsPlain => isPlain;

    /// <summary>The same point within half a period, so that equal points merge.</summary>
    public double Folded(double shift)
    {
        if (_period is not { } period || Math.Abs(shift) < 0.499 * period)
        {
            return shift;
        }

        var (folded, rounding) = (Math.IEEERemainder(shift, period), 4e-15 * Math.Abs(shift));
        return Math.Abs(folded) < rounding ? 0
            : (period / 2) - Math.Abs(folded) < rounding ? period / 2
            : folded;
    }
}

/// <summary>Writes each axis as a combination of variables: itself, or its Pauli rotations one by one.</summary>
internal sealed class Variables
{
    /// <summary>With more words than this, an axis is never cheaper in pieces.</summary>
    private const int FewWords = 4;

    private readonly PlanningContext _draft;
    private readonly Dictionary<Direction, Variable> _known = [];
    private readonly Dictionary<string, Spectrum> _spectra = [];

    /// <param name="draft">The plan.</param>
    /// <param name="method">Which spectra to use.</param>
    /// <param name="splitsShortAxes">For auto: whether to take apart the axes that have more frequencies than words.</param>
    public Variables(PlanningContext draft, HessianMethod method, bool splitsShortAxes)
    {
        _draft = draft;
        OfAxis =
        [
            .. draft.Axes.All.Select(
                (_, axis) =>
                    draft.Observable.Whole.Terms.IsEmpty
                        ? []
                        : method switch
                        {
                            HessianMethod.Auto => Tight(draft.Analysis.AlongAxis(axis), splitsShortAxes),
                            HessianMethod.General => Whole(draft.Analysis.AlongAxis(axis)),
                            _ => Decomposed(draft.Analysis.AlongAxis(axis)),
                        }
            ),
        ];
    }

    public List<(Variable Variable, double Factor)>[] OfAxis { get; }

    /// <summary>Whether some axis might be cheaper in pieces.</summary>
    public bool HasShortAxis { get; private set; }

    private List<(Variable, double)> Tight(AnalyzedDirection direction, bool splitsShortAxes)
    {
        var reach = direction.Tight;
        var members = reach.Blocks.SelectMany(block => block.Members).Take(FewWords + 1).ToList();
        var isShort = reach.IsPlain && members.Count <= FewWords && reach.Spectrum.Frequencies.Length > members.Count;
        HasShortAxis |= isShort;
        return reach.Spectrum.IsEmpty ? []
            : isShort && splitsShortAxes
                ? members.ConvertAll(member => Word(member, _draft.Spectra.Cones[member.Index]))
            : [(Intern(direction.Direction, reach.Spectrum, reach.Terms, reach.IsPlain), 1)];
    }

    private List<(Variable, double)> Whole(AnalyzedDirection direction) =>
        direction.Whole is { Spectrum.IsEmpty: false } reach
            ? [(Intern(direction.Direction, reach.Spectrum.WithGapsFilled(), null, reach.IsPlain), 1)]
            : [];

    private List<(Variable, double)> Decomposed(AnalyzedDirection direction)
    {
        var pieces = new List<(Variable, double)>();
        foreach (var block in direction.Whole.Blocks)
        {
            if (block.Kind == BlockKind.Commuting)
            {
                pieces.AddRange(block.Members.Select(member => Word(member, null)));
            }
            else
            {
                _draft.Builder.Note(
                    "A gate whose words do not commute is no product of Pauli rotations, so it is shifted as a whole."
                );
                pieces.AddRange(Whole(_draft.Analysis.Analyze(Directions.Turning(block.Members))));
            }
        }

        return pieces;
    }

    private (Variable, double) Word(GeneratorWord member, BitSet? terms) =>
        (Intern(_draft.Word(member.Gate, member.Term.Word), Spectrum.Of(2), terms, true), member.Term.Coefficient);

    private Variable Intern(Direction direction, Spectrum spectrum, BitSet? terms, bool isPlain)
    {
        _draft.Options.CancellationToken.ThrowIfCancellationRequested();
        if (!_known.TryGetValue(direction, out var variable))
        {
            var key = string.Join(
                ' ',
                spectrum.Frequencies.Append(spectrum.Bandwidth).Select(BitConverter.DoubleToInt64Bits)
            );
            _known[direction] = variable = new(
                _known.Count,
                direction,
                _spectra.TryAdd(key, spectrum) ? spectrum : _spectra[key],
                terms,
                isPlain
            );
        }

        return variable;
    }
}
