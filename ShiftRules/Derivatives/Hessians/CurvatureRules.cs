using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>The rules along one variable.</summary>
/// <param name="First">The first-order rule, if it was asked for.</param>
/// <param name="Second">The second-order rule.</param>
internal sealed record AxialRules(ShiftRule? First, ShiftRule Second);

/// <summary>How to get a mixed derivative by the variables u and v.</summary>
/// <param name="Scheme">Which way.</param>
/// <param name="Rule">The second-order rule along a diagonal. In the repeated scheme, u's first-order rule.</param>
internal sealed record MixedRule(HessianScheme Scheme, ShiftRule Rule)
{
    /// <summary>In the repeated scheme, v's first-order rule.</summary>
    public ShiftRule? RuleOfV { get; init; }

    /// <summary>In the other schemes, how far u and v move for a unit along the diagonal.</summary>
    public (double A, double B) Slant { get; init; }
}

/// <summary>Chooses a Hessian's rules. Variables with the same spectra get the same rules.</summary>
/// <param name="context">The objective and the accuracy.</param>
/// <param name="options">The method and the scheme.</param>
/// <param name="share">The part of a number's tolerance that one derivative by variables may use.</param>
internal sealed class CurvatureRules(PlanningContext context, HessianOptions options, double share)
{
    /// <summary>
    /// Rounding errors grow with the ratio of the two bandwidths along a diagonal, so it stays below this.
    /// </summary>
    private const double MaxImbalance = 1000;

    /// <summary>The diagonal scheme adds up three second derivatives, which split its share of the tolerance.</summary>
    private const int DiagonalParts = 3;

    private readonly Dictionary<(Spectrum Spectrum, bool WordsCommute, bool WithFirst), AxialRules> _axial = [];
    private readonly Dictionary<(Spectrum U, Spectrum V, bool WordsCommute), MixedRule> _mixed = [];

    private bool IsAuto => options.Method == HessianMethod.Auto;

    /// <summary>The second-order rule, and if asked the first-order one, on the same shifts where that pays.</summary>
    public AxialRules Axial(HessianVariable variable, bool withFirst) =>
        _axial.GetOrAdd((variable.Spectrum, variable.WordsCommute, withFirst), _ =>
            ChooseAxial(variable.Spectrum, variable.WordsCommute, withFirst)
        );

    /// <summary>
    /// The variable's own second-order rule, or a finer one if its bias times this weight is too large.
    /// </summary>
    public ShiftRule SecondForWeight(HessianVariable variable, bool withFirst, double weight)
    {
        var usual = Axial(variable, withFirst).Second;
        var ownShare = share / (DiagonalParts * weight);
        var isFineEnough = usual.BiasBound <= context.Tolerance(Math.Pow(variable.Spectrum.Bandwidth, 2), ownShare);
        return isFineEnough ? usual : Rule(variable.Spectrum, order: 2, ownShare, variable.WordsCommute);
    }

    public MixedRule Mixed(HessianVariable u, HessianVariable v)
    {
        var wordsCommute = u.WordsCommute && v.WordsCommute;
        return _mixed.GetOrAdd((u.Spectrum, v.Spectrum, wordsCommute), _ =>
            ChooseMixed(u.Spectrum, v.Spectrum, wordsCommute)
        );
    }

    /// <summary>
    /// The diagonals worth trying. Each measures u and v in units of one of their frequencies. The paper's takes the
    /// smallest; the base frequencies give the fewest sums; and the largest give the least norm.
    /// </summary>
    private static IEnumerable<(double A, double B)> Slants(Spectrum u, Spectrum v)
    {
        (double U, double V)[] units =
        [
            (u.Frequencies.FirstOrDefault(), v.Frequencies.FirstOrDefault()),
            (u.Base(256) ?? 0, v.Base(256) ?? 0),
            (u.Bandwidth, v.Bandwidth),
        ];
        return units
            .Where(unit => unit.U > 0 && unit.V > 0)
            .Where(unit => Math.Abs(Math.Log(u.Bandwidth / unit.U / (v.Bandwidth / unit.V))) < Math.Log(MaxImbalance))
            .Select(unit => (1 / unit.U, 1 / unit.V))
            .Distinct();
    }

    /// <summary>The evaluations that a mixed derivative adds to those of the diagonal entries, and its norm.</summary>
    private static (double Evaluations, double Norm) CostOf(MixedRule mixed, Spectrum u, Spectrum v)
    {
        var rule = mixed.Rule;
        if (mixed.RuleOfV is { } ruleOfV)
        {
            return ((double)rule.Evaluations * ruleOfV.Evaluations, rule.Norm * ruleOfV.Norm);
        }

        // The unshifted circuit is already there. Between two diagonals its weight cancels.
        var (a, b) = mixed.Slant;
        var centre = rule.Shifts.IndexOf(0);
        var centreWeight = centre < 0 ? 0 : Math.Abs(rule.Coefficients[centre]);
        var shifted = centre < 0 ? rule.Evaluations : rule.Evaluations - 1;
        if (mixed.Scheme == HessianScheme.TwoDiagonal)
        {
            return (2 * shifted, (rule.Norm - centreWeight) / (2 * a * b));
        }

        return (shifted, (rule.Norm + Math.Pow(a * u.Bandwidth, 2) + Math.Pow(b * v.Bandwidth, 2)) / (2 * a * b));
    }

    /// <summary>The best rule for auto. Otherwise the paper's, or a bandwidth rule where the paper has none.</summary>
    private ShiftRule Rule(Spectrum spectrum, int order, double ownShare, bool wordsCommute)
    {
        if (IsAuto)
        {
            return context.Rules.Best(spectrum, order, ownShare, wordsCommute);
        }

        if (context.Rules.Paper(spectrum, order, wordsCommute) is { } exact)
        {
            return exact;
        }

        context.Builder.Note(
            "The bandwidth rule is used where a gate has an F, "
                + "or the frequencies are too many or too close for the general rule."
        );
        return context.Rules.Bandwidth(spectrum.Bandwidth, order, ownShare);
    }

    private AxialRules ChooseAxial(Spectrum spectrum, bool wordsCommute, bool withFirst)
    {
        var shared = withFirst ? OnSharedShifts(spectrum, wordsCommute) : null;
        if (shared is not null && !IsAuto)
        {
            return shared;
        }

        var first = withFirst ? Rule(spectrum, order: 1, share, wordsCommute) : null;
        var separate = new AxialRules(first, Rule(spectrum, order: 2, share / DiagonalParts, wordsCommute));

        // Times Ω, a first-order norm is on the scale of a second-order one.
        Score ScoreOf(AxialRules rules) =>
            context.Score(
                evaluations: rules.First!.Shifts.Union(rules.Second.Shifts).Count(),
                norm: Math.Max(rules.First.Norm * spectrum.Bandwidth, rules.Second.Norm),
                referenceNorm: Math.Pow(spectrum.Bandwidth, 2)
            );
        return shared is not null && ScoreOf(shared).IsBetterThan(ScoreOf(separate)) ? shared : separate;
    }

    /// <summary>
    /// Exact rules of both orders on the same shifts, or null if there are none that the gates can use.
    /// </summary>
    private AxialRules? OnSharedShifts(Spectrum spectrum, bool wordsCommute)
    {
        var maxFrequencies = IsAuto ? RuleChooser.FewFrequencies : RuleBook.MaxPaperFrequencies;
        if (spectrum.Frequencies.Length > maxFrequencies || SolvedRules.SharedPair(spectrum) is not var (first, second))
        {
            return null;
        }

        return RuleChooser.HasUsableShifts(first, spectrum, wordsCommute) ? new(first, second) : null;
    }

    private MixedRule ChooseMixed(Spectrum u, Spectrum v, bool wordsCommute)
    {
        var candidates = new List<MixedRule>();
        foreach (var scheme in SchemesToTry(wordsCommute))
        {
            if (scheme == HessianScheme.Repeated)
            {
                // Each rule gets half of the share. Its bias is multiplied by the norm of the other.
                var ruleOfV = Rule(v, order: 1, share / (2 * u.Bandwidth), wordsCommute);
                var ruleOfU = Rule(u, order: 1, share / (2 * ruleOfV.Norm), wordsCommute);
                candidates.Add(new(scheme, ruleOfU) { RuleOfV = ruleOfV });
                continue;
            }

            foreach (var (a, b) in IsAuto ? Slants(u, v) : Slants(u, v).Take(1))
            {
                // The derivative along the diagonal is divided by 2ab, and so is its bias.
                var diagonal = u.Scaled(a).Plus(v.Scaled(b));
                var rule = Rule(diagonal, order: 2, 2 * a * b * share / DiagonalParts, wordsCommute);
                candidates.Add(new(scheme, rule) { Slant = (a, b) });
            }
        }

        return candidates.MinBy(candidate =>
        {
            var (evaluations, norm) = CostOf(candidate, u, v);
            return context.Score(evaluations, norm, u.Bandwidth * v.Bandwidth);
        })!;
    }

    private HessianScheme[] SchemesToTry(bool wordsCommute)
    {
        if (options.Scheme is { } chosen)
        {
            return [chosen];
        }

        return options.Method switch
        {
            // Two diagonals never take fewer circuits than one.
            HessianMethod.Auto when context.WeighsShots => Enum.GetValues<HessianScheme>(),
            HessianMethod.Auto => [HessianScheme.Diagonal, HessianScheme.Repeated],

            // Where words do not commute, the repeated rule could be a product of two long bandwidth rules.
            HessianMethod.Decomposition when wordsCommute => [HessianScheme.Repeated],
            _ => [HessianScheme.Diagonal],
        };
    }
}
