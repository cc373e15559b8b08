using ShiftRules.Circuits;
using ShiftRules.Optimizers;

namespace ShiftRules.Host.Optimizing;

/// <summary>Reports an optimisation: what it would take, or where it ended and how it came there.</summary>
internal static class OptimizationReports
{
    private const int HistoryRows = 12;

    /// <summary>
    /// An earlier value counts as better than the last only if it is so by this many standard errors.
    /// </summary>
    private const double Significance = 5;

    public static void WriteForecast(Report report, Optimization optimization, string stepNoun)
    {
        report["steps"] = optimization.Steps;
        report["stepCost"] = Fields.Of(optimization.StepCost);
        report.Line($"One {stepNoun} takes {optimization.StepCost}.");
        report.Line(
            $"The run stops after {Cells.Counted(optimization.Steps, stepNoun)} at the latest, "
                + "and the total is for all of them. --steps and --budget cap it."
        );
    }

    public static void Write(Invocation call, Problem problem, OptimizationResult result, string stepNoun)
    {
        var report = call.Report;
        var history = result.History;
        var isSampled = !result.Value.StandardErrors.IsEmpty;
        var steps = history[^1].Step;
        if (history.FirstOrDefault(entry => IsBetter(entry, history[^1], problem.Maximize)) is { } better)
        {
            call.Note(
                Invariant($"The value was better after {stepNoun} {better.Step} than at the end. ")
                    + "More steps or shots may help."
            );
        }

        HistoryTable(report, history, isSampled, stepNoun);
        var values = problem.Circuit.Parameters.Zip(result.Values, (name, value) => new object?[] { name, value });
        report.Table(["parameter", "value"], values);
        report.Scalar("value", result.Value);
        report.Line(Ending(result.StopReason, $"after {Cells.Counted(steps, stepNoun)}"));
        report["values"] = result.Values;
        report["steps"] = steps;
        report["stopReason"] = result.StopReason;
        report["history"] = history.Select(entry => FieldsOf(entry, isSampled));
    }

    private static bool IsBetter(HistoryEntry entry, HistoryEntry last, bool maximize)
    {
        var lead = maximize ? entry.Value - last.Value : last.Value - entry.Value;
        return lead > Significance * double.Hypot(entry.StandardError, last.StandardError);
    }

    /// <summary>A dozen evenly spaced entries, and the last.</summary>
    private static void HistoryTable(
        Report report,
        ImmutableArray<HistoryEntry> history,
        bool isSampled,
        string stepNoun
    )
    {
        object?[] Row(HistoryEntry entry) =>
            isSampled
                ? [entry.Step, entry.Value, Cells.Rough(entry.StandardError), entry.Cost.Shots, entry.Cost.Circuits]
                : [entry.Step, entry.Value, entry.Cost.Circuits];

        var stride = ((history.Length - 1) / HistoryRows) + 1;
        var shown = history.Where((_, index) => index % stride == 0 || index == history.Length - 1);
        string[] headers = isSampled
            ? [stepNoun, "value", "standard error", "shots", "circuits"]
            : [stepNoun, "value", "circuits"];
        report.Table(headers, shown.Select(Row));
    }

    private static string Ending(StopReason reason, string after) =>
        reason switch
        {
            StopReason.Converged => $"Converged {after}.",
            StopReason.Stalled => $"Stalled {after}: the run cannot move, and may not be at the optimum.",
            StopReason.Steps => $"Stopped {after}, the most allowed (--steps).",
            StopReason.Budget => $"Stopped {after}: the circuits are spent (--budget).",
            _ => $"Stopped {after}: the shots are spent (--shots).",
        };

    private static Fields FieldsOf(HistoryEntry entry, bool isSampled)
    {
        var fields = new Fields { ["step"] = entry.Step, ["value"] = entry.Value };
        if (isSampled)
        {
            fields["standardError"] = entry.StandardError;
        }

        foreach (var (name, count) in Fields.Of(entry.Cost))
        {
            fields[name] = count;
        }

        return fields;
    }
}
