using ShiftRules.Derivatives;
using ShiftRules.Plans;

namespace ShiftRules.Host.Output;

/// <summary>The part of a dry run that sets a plan beside what other methods would take.</summary>
internal static class Comparison
{
    /// <summary>Reports <c>comparison</c>. The others are planned only now, and their time is no part of <c>seconds</c>.</summary>
    public static void CompareWith(this Invocation call, string method, Plan plan, IEnumerable<Baseline> others)
    {
        call.StopClock();
        var own = new Baseline(method, plan.Cost, plan.Data.ShotBudget(), "");
        Baseline[] rows =
        [
            own,
            .. call.While("planning the other methods", () => others.Where(other => other.Method != method).ToList()),
        ];

        // At a given precision each plan has its own shots. Otherwise they are those that would match this plan's error.
        double? Shots(Baseline row) =>
            row.Cost is not { } cost ? null
            : cost.Shots > 0 || plan.Cost.Shots == 0 ? cost.Shots
            : Math.Max(Math.Round(plan.Cost.Shots * (row.ShotBudget / own.ShotBudget) ?? 0), 2 * cost.Circuits);

        call.Report["comparison"] = rows.Select(row => new Fields
        {
            ["method"] = row.Method,
            ["evaluations"] = row.Cost?.Evaluations,
            ["circuits"] = row.Cost?.Circuits,
            ["shots"] = Shots(row),
            ["shotBudget"] = row.ShotBudget,
            ["remark"] = row.Remark.Length > 0 ? row.Remark : null,
        });
        call.Report.Table(
            [
                "method",
                "evaluations",
                "circuits",
                "shot budget",
                .. plan.Cost.Shots > 0 ? ["shots for the same error"] : Array.Empty<string>(),
            ],
            rows.Select(row =>
                (object?[])
                    [
                        row.Method,
                        row.Cost?.Evaluations,
                        row.Cost?.Circuits,
                        row.ShotBudget is { } budget ? Math.Round(budget, 2) : null,
                        Shots(row),
                    ]
            )
        );
        call.Report.Line(
            "A whole result with error e takes the shot budget times s^2 / e^2 shots, where s^2 is the variance of one shot."
        );
        foreach (var row in rows.Where(row => row.Remark.Length > 0))
        {
            call.Report.Line($"{row.Method}: {row.Remark}");
        }
    }
}
