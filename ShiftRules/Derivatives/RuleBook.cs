using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>The rules that planners pick from for a spectrum. Each is solved for once.</summary>
internal static class RuleBook
{
    /// <summary>With more frequencies than this, a bandwidth rule always takes fewer circuits.</summary>
    public const int Few = 40;

    /// <summary>The most frequencies for which the paper's linear system is solved.</summary>
    public const int Solved = 600;

    private static readonly ConditionalWeakTable<
        Spectrum,
        ConcurrentDictionary<(string Kind, int Order), ShiftRule?>
    > Known = [];

    /// <summary>The two-term rule for exp(ixP), P a Pauli word.</summary>
    public static ShiftRule Word { get; } = EquidistantRules.Create(1, 2);

    /// <summary>The spectrum that the paper's rule takes: W, 2W, ..., RW where the frequencies are small multiples of W.</summary>
    public static Spectrum Filled(Spectrum spectrum) =>
        spectrum.Base(Math.Max(32, 8 * spectrum.Frequencies.Length)) is { } step
            ? Spectrum.Lattice(spectrum.Bandwidth, step)
            : spectrum;

    /// <summary>The paper's rule on exactly these frequencies; null where they are too many, or too close together.</summary>
    public static ShiftRule? Paper(Spectrum spectrum, int order, bool isCheapToShift) =>
        Solve(spectrum, order) is { } rule && (isCheapToShift || IsNear(rule, spectrum)) ? rule : null;

    /// <summary>Whether a rule suits a gate that takes longer to apply the further it is shifted. Close frequencies need far shifts.</summary>
    public static bool IsNear(ShiftRule rule, Spectrum spectrum) =>
        rule.Reach * spectrum.Bandwidth < 200 + (20 * spectrum.Frequencies.Length);

    private static ShiftRule? Solve(Spectrum spectrum, int order) => Kept(spectrum, nameof(Paper), order, () =>
        {
            ShiftRule.CheckOrder(order, spectrum.Bandwidth);
            try
            {
                return EquidistantRules.StepOf(spectrum) is { } step
                        ? EquidistantRules.Create(spectrum.Frequencies.Length, step, order)
                    : spectrum.IsListed && spectrum.Frequencies.Length <= Solved ? SolvedRules.General(spectrum, order)
                    : null;
            }
            catch (InputException)
            {
                return null;
            }
        });

    /// <summary>The rules worth weighing: an exact one of least norm where it is not too long, then bandwidth rules.</summary>
    /// <param name="draft">The objective and the accuracy.</param>
    /// <param name="spectrum">Not empty.</param>
    /// <param name="order">Which derivative.</param>
    /// <param name="share">The part of a number's tolerance that the rule may use.</param>
    /// <param name="isCheapToShift">False for a gate that takes longer to apply the further it is shifted.</param>
    private static IEnumerable<ShiftRule> Candidates(
        PlanningContext draft,
        Spectrum spectrum,
        int order,
        double share,
        bool isCheapToShift
    )
    {
        var count = spectrum.Frequencies.Length;
        if (
            spectrum.IsListed
            && (count <= Few || draft.WeighsShots)
            && Kept(spectrum, nameof(OptimalRules), order, () => OptimalRules.TryCreate(spectrum, order)) is { } exact
            && (isCheapToShift || IsNear(exact, spectrum))
        )
        {
            yield return exact;
            var scale = Math.Pow(spectrum.Bandwidth, order);
            if (count == 1 || IsFewerThanAnyBandwidthRule(exact, draft.Tolerance(scale, share) / scale))
            {
                yield break;
            }
        }

        foreach (var ratio in draft.WeighsShots ? [2, 1.5, 1.25, 1.1] : new[] { 2.0 })
        {
            yield return Bandwidth(draft, spectrum.Bandwidth, order, share, ratio);
        }
    }

    /// <summary>
    /// The best of the <see cref="Candidates"/> by the draft's objective. Unless an objective was asked for, a bias and a
    /// larger norm have to save a sixth of the circuits.
    /// </summary>
    public static ShiftRule Best(
        PlanningContext draft,
        Spectrum spectrum,
        int order,
        double share,
        bool isCheapToShift = true
    ) =>
        spectrum.IsEmpty
            ? ShiftRule.Empty(order)
            : Candidates(draft, spectrum, order, share, isCheapToShift)
                .MinBy(rule =>
                    draft.Score(
                        rule.Evaluations * (rule.BiasBound > 0 && draft.Options.Prefer is null ? 1.2 : 1),
                        rule.Norm,
                        Math.Pow(spectrum.Bandwidth, order)
                    )
                )!;

    public static ShiftRule Bandwidth(
        PlanningContext draft,
        double bandwidth,
        int order,
        double share,
        double ratio = 2
    ) => BandwidthRules.Create(bandwidth, draft.Tolerance(Math.Pow(bandwidth, order), share), order, ratio);

    /// <summary>A bandwidth rule takes about two shifts for each digit of accuracy, so a shorter exact rule spares the search.</summary>
    private static bool IsFewerThanAnyBandwidthRule(ShiftRule exact, double relativeTolerance) =>
        exact.Evaluations <= -2 * Math.Log10(relativeTolerance);

    private static ShiftRule? Kept(Spectrum spectrum, string kind, int order, Func<ShiftRule?> solve) =>
        Known.GetOrCreateValue(spectrum).GetOrAdd((kind, order), _ => solve());
}
