using ShiftRules.Derivatives;
using ShiftRules.Plans;

namespace ShiftRules.Host.Output;

/// <summary>The part of a dry run that sets a plan beside what other methods would take.</summary>
internal static class Comparison
{
    /// <summary>
    /// Reports <c>comparison</c>. The others are planned only now, and their time is no part of <c>seconds</c>.
    /// </summary>
    public static void CompareWith(this Invocation call, string method, Plan plan, IEnumerable<Baseline> others)
    {
        call.StopClock();
        var own = new Baseline(method, plan.Cost, plan.Data.ShotBudget(), "");
        var planned = call.While("planning the other methods", () =>
            others.Where(other => other.Method != method).ToList()
        );
        Baseline[] rows = [own, .. planned];
        call.Report["comparison"] = rows.Select(row => new Fields
        {
            ["method"] = row.Method,
            ["evaluations"] = row.Cost?.Evaluations,
            ["circuits"] = row.Cost?.Circuits,
            ["shots"] = ShotsForSameError(row, plan.Cost.Shots, own.ShotBudget),
            ["shotBudget"] = row.ShotBudget,
            ["remark"] = row.Remark.Length > 0 ? row.Remark : null,
        });
        List<string> headers = ["method", "evaluations", "circuits", "shot budget"];
        if (plan.Cost.Shots > 0)
        {
            headers.Add("shots for the same error");
        }

        object?[] CellsOf(Baseline row) =>
            [
                row.Method,
                row.Cost?.Evaluations,
                row.Cost?.Circuits,
                row.ShotBudget is { } budget ? Math.Round(budget, 2) : null,
                ShotsForSameError(row, plan.Cost.Shots, own.ShotBudget),
            ];
        call.Report.Table(headers, rows.Select(CellsOf));
        call.Report.Line(
            "A whole result with error e takes the shot budget times s^2 / e^2 shots, "
                + "where s^2 is the variance of one shot."
        );
        foreach (var row in rows.Where(row => row.Remark.Length > 0))
        {
            call.Report.Line($"{row.Method}: {row.Remark}");
        }
    }

    /// <summary>
    /// The shots with which another method would match the plan's error. They grow in proportion to the shot budget, as
    /// in the paper's Eq. (14), but each circuit takes at least two.
    /// </summary>
    private static double? ShotsForSameError(Baseline other, long planShots, double? planBudget)
    {
        if (other.Cost is not { } cost)
        {
            return null;
        }

        // At a given precision each plan has its own shots, and in an exact simulation none has any.
        if (cost.Shots > 0 || planShots == 0)
        {
            return cost.Shots;
        }

        var scaled = planShots * (other.ShotBudget / planBudget);
        return Math.Max(Math.Round(scaled ?? 0), 2 * cost.Circuits);
    }
}
