using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>Chooses from the problem's <see cref="RuleBook"/> by one plan's objective and accuracy.</summary>
internal sealed class RuleChooser(PlanningContext context)
{
    /// <summary>
    /// With more frequencies than this, a bandwidth rule always takes fewer circuits than an exact one.
    /// </summary>
    public const int FewFrequencies = 40;

    /// <summary>Unless an objective was asked for, a rule with a bias has to save a sixth of the circuits.</summary>
    private const double BiasPenalty = 1.2;

    private RuleBook Book => context.Analysis.Rules;

    /// <summary>
    /// Whether a rule's shifts are short enough for a gate. Close frequencies need far shifts, and a gate whose words
    /// do not commute takes longer to apply the further it is shifted.
    /// </summary>
    public static bool HasUsableShifts(ShiftRule rule, Spectrum spectrum, bool wordsCommute) =>
        wordsCommute || rule.LongestShift * spectrum.Bandwidth < 200 + (20 * spectrum.Frequencies.Length);

    /// <summary>
    /// The paper's rule on exactly these frequencies, or null if there is none that the gates can use.
    /// </summary>
    public ShiftRule? Paper(Spectrum spectrum, int order, bool wordsCommute)
    {
        var rule = Book.Paper(spectrum, order);
        return rule is not null && HasUsableShifts(rule, spectrum, wordsCommute) ? rule : null;
    }

    /// <summary>The bandwidth rule whose bias takes up at most this share of a number's tolerance.</summary>
    public ShiftRule Bandwidth(double bandwidth, int order, double share, double maxNormRatio = 2) =>
        Book.Bandwidth(bandwidth, context.Tolerance(Math.Pow(bandwidth, order), share), order, maxNormRatio);

    /// <summary>The rule that serves the plan's objective best.</summary>
    /// <param name="spectrum">The frequencies.</param>
    /// <param name="order">Which derivative.</param>
    /// <param name="share">The part of a number's tolerance that the rule may use.</param>
    /// <param name="wordsCommute">Whether the words of each shifted gate commute.</param>
    public ShiftRule Best(Spectrum spectrum, int order, double share, bool wordsCommute = true)
    {
        if (spectrum.IsEmpty)
        {
            return ShiftRule.Empty(order);
        }

        var leastNorm = Math.Pow(spectrum.Bandwidth, order);
        return Candidates(spectrum, order, share, wordsCommute)
            .MinBy(rule =>
            {
                var penalty = rule.BiasBound > 0 && context.Options.Prefer is null ? BiasPenalty : 1;
                return context.Score(rule.Evaluations * penalty, rule.Norm, leastNorm);
            })!;
    }

    /// <summary>
    /// The rules worth weighing: the exact one of least norm unless it is too long, then bandwidth rules.
    /// </summary>
    private IEnumerable<ShiftRule> Candidates(Spectrum spectrum, int order, double share, bool wordsCommute)
    {
        var count = spectrum.Frequencies.Length;
        var mayBeExact = spectrum.IsListed && (count <= FewFrequencies || context.WeighsShots);
        var exact = mayBeExact ? Book.Optimal(spectrum, order) : null;
        if (exact is not null && HasUsableShifts(exact, spectrum, wordsCommute))
        {
            yield return exact;
            if (count == 1 || exact.Evaluations <= FewestBandwidthShifts(spectrum.Bandwidth, order, share))
            {
                yield break;
            }
        }

        // A lower norm takes more circuits, and is worth having only where shots count.
        double[] normRatios = context.WeighsShots ? [2, 1.5, 1.25, 1.1] : [2];
        foreach (var ratio in normRatios)
        {
            yield return Bandwidth(spectrum.Bandwidth, order, share, ratio);
        }
    }

    /// <summary>A bandwidth rule takes about two shifts for each digit of accuracy.</summary>
    private double FewestBandwidthShifts(double bandwidth, int order, double share)
    {
        var leastNorm = Math.Pow(bandwidth, order);
        return -2 * Math.Log10(context.Tolerance(leastNorm, share) / leastNorm);
    }
}
