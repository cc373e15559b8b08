using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>How to get a mixed derivative of variables u and v.</summary>
/// <param name="Scheme">Which way.</param>
/// <param name="Rule">The second-order rule along (a, b) and perhaps (a, -b); or for the repeated scheme, u's first-order rule.</param>
/// <param name="Other">For the repeated scheme, v's first-order rule.</param>
/// <param name="A">How far u moves for a unit along the diagonal.</param>
/// <param name="B">How far v moves.</param>
internal sealed record MixedRule(
    HessianScheme Scheme,
    ShiftRule Rule,
    ShiftRule? Other = null,
    double A = 1,
    double B = 1
);

/// <summary>Chooses a Hessian's rules from the variables' spectra.</summary>
/// <param name="draft">The objective and the accuracy.</param>
/// <param name="options">The method and the scheme.</param>
/// <param name="share">The part of a number's tolerance that one derivative by variables may use.</param>
internal sealed class CurvatureRules(PlanningContext draft, HessianOptions options, double share)
{
    /// <summary>Rounding errors grow with the ratio of the two bandwidths along a diagonal, so it is kept below this.</summary>
    private const double MaxImbalance = 1000;

    private readonly Dictionary<(Spectrum, bool IsPlain, bool WithFirst), (ShiftRule?, ShiftRule)> _axial = [];
    private readonly Dictionary<(Spectrum, Spectrum, bool IsPlain), MixedRule> _mixed = [];

    private bool IsAuto => options.Method == HessianMethod.Auto;

    /// <summary>The second-order rule, and if asked the first-order one, on the same points where that pays.</summary>
    public (ShiftRule? First, ShiftRule Second) Axial(Variable variable, bool withFirst)
    {
        var key = (variable.Spectrum, variable.IsPlain, withFirst);
        return _axial.TryGetValue(key, out var known)
            ? known
            : _axial[key] = ChooseAxial(variable.Spectrum, variable.IsPlain, withFirst);
    }

    /// <summary>The variable's own second-order rule, or a finer one if its bias is too large for this weight.</summary>
    public ShiftRule Second(Variable variable, bool withFirst, double weight)
    {
        var (usual, part) = (Axial(variable, withFirst).Second, share / (3 * weight));
        var isFineEnough = usual.BiasBound <= draft.Tolerance(Math.Pow(variable.Spectrum.Bandwidth, 2), part);
        return isFineEnough ? usual : Rule(variable.Spectrum, 2, part, variable.IsPlain);
    }

    public MixedRule Mixed(Variable u, Variable v)
    {
        var key = (u.Spectrum, v.Spectrum, u.IsPlain && v.IsPlain);
        return _mixed.TryGetValue(key, out var known)
            ? known
            : _mixed[key] = ChooseMixed(u.Spectrum, v.Spectrum, key.Item3);
    }

    /// <summary>The evaluations that a rule adds to the diagonal's, and its norm.</summary>
    private static (double Evaluations, double Norm) Cost(MixedRule way, Spectrum u, Spectrum v)
    {
        var (scheme, rule, other, a, b) = way;
        var centre = rule.Shifts.IndexOf(0) is >= 0 and var at ? Math.Abs(rule.Coefficients[at]) : 0;
        var shifted = rule.Evaluations - (centre > 0 ? 1 : 0);
        return scheme switch
        {
            HessianScheme.Diagonal => (
                shifted,
                (rule.Norm + Math.Pow(a * u.Bandwidth, 2) + Math.Pow(b * v.Bandwidth, 2)) / (2 * a * b)
            ),
            HessianScheme.TwoDiagonal => (2 * shifted, (rule.Norm - centre) / (2 * a * b)),
            _ => ((double)rule.Evaluations * other!.Evaluations, rule.Norm * other.Norm),
        };
    }

    private ShiftRule Rule(Spectrum spectrum, int order, double part, bool isPlain)
    {
        if (IsAuto)
        {
            return draft.Rules.Best(spectrum, order, part, isPlain);
        }

        var exact = draft.Rules.Paper(spectrum, order, isPlain);
        if (exact is null)
        {
            draft.Builder.Note(
                "The bandwidth rule is used where a gate has an F, or the frequencies are too many or too close for the general rule."
            );
        }

        return exact ?? draft.Rules.Bandwidth(spectrum.Bandwidth, order, part);
    }

    private (ShiftRule?, ShiftRule) ChooseAxial(Spectrum spectrum, bool isPlain, bool withFirst)
    {
        var shared =
            withFirst
            && spectrum.Frequencies.Length <= (IsAuto ? RuleChooser.FewFrequencies : RuleBook.MaxPaperFrequencies)
                ? SolvedRules.SharedPair(spectrum)
                : null;
        shared =
            shared is { First: var points } && RuleChooser.HasUsableShifts(points, spectrum, isPlain) ? shared : null;
        if (shared is not null && !IsAuto)
        {
            return shared.Value;
        }

        var (first, second) = (
            withFirst ? Rule(spectrum, 1, share, isPlain) : null,
            Rule(spectrum, 2, share / 3, isPlain)
        );
        (double, double) Score(ShiftRule slope, ShiftRule curvature) =>
            draft.Score(
                slope.Shifts.Union(curvature.Shifts).Count(),
                Math.Max(slope.Norm * spectrum.Bandwidth, curvature.Norm),
                Math.Pow(spectrum.Bandwidth, 2)
            );
        return shared is var (one, two) && Score(one, two).CompareTo(Score(first!, second)) < 0
            ? (one, two)
            : (first, second);
    }

    private MixedRule ChooseMixed(Spectrum u, Spectrum v, bool isPlain)
    {
        // An F would make the repeated rule a product of two bandwidth rules.
        HessianScheme[] schemes =
            options.Scheme is { } chosen ? [chosen]
            : IsAuto
                ? draft.WeighsShots ? Enum.GetValues<HessianScheme>()
                    : [HessianScheme.Diagonal, HessianScheme.Repeated]
            :
            [
                options.Method == HessianMethod.Decomposition && isPlain
                    ? HessianScheme.Repeated
                    : HessianScheme.Diagonal,
            ];
        var ways = new List<MixedRule>();
        foreach (var scheme in schemes)
        {
            if (scheme == HessianScheme.Repeated)
            {
                // The bias of one rule is multiplied by the norm of the other.
                var other = Rule(v, 1, share / (2 * u.Bandwidth), isPlain);
                ways.Add(new(scheme, Rule(u, 1, share / (2 * other.Norm), isPlain), other));
                continue;
            }

            foreach (var (a, b) in Slants(u, v).Take(IsAuto ? 3 : 1))
            {
                ways.Add(
                    new(scheme, Rule(u.Scaled(a).Plus(v.Scaled(b)), 2, 2 * a * b * share / 3, isPlain), null, a, b)
                );
            }
        }

        return ways.MinBy(way =>
        {
            var (evaluations, norm) = Cost(way, u, v);
            return draft.Score(evaluations, norm, u.Bandwidth * v.Bandwidth);
        })!;
    }

    /// <summary>
    /// Diagonals worth trying: the paper's, which makes the smallest frequencies equal; the one that makes the base
    /// frequencies equal, for the fewest sums; and the one that makes the largest equal, for the least norm.
    /// </summary>
    private static IEnumerable<(double A, double B)> Slants(Spectrum u, Spectrum v) =>
        new[]
        {
            (u.Frequencies.FirstOrDefault(), v.Frequencies.FirstOrDefault()),
            (u.Base(256) ?? 0, v.Base(256) ?? 0),
            (u.Bandwidth, v.Bandwidth),
        }
            .Where(units => units.Item1 > 0 && units.Item2 > 0)
            .Where(units =>
                Math.Abs(Math.Log(u.Bandwidth / units.Item1 / (v.Bandwidth / units.Item2))) < Math.Log(MaxImbalance)
            )
            .Select(units => (1 / units.Item1, 1 / units.Item2))
            .Distinct();
}
