using ShiftRules.Optimizers;

namespace ShiftRules.Host.Optimizing;

/// <summary>The value against the circuits spent.</summary>
internal static class HistoryPlot
{
    public static void Save(string path, string title, IReadOnlyList<HistoryEntry> history)
    {
        var isSampled = history[^1].Cost.Shots > 0;
        var plot = Plots.New(
            title,
            "circuits spent",
            isSampled ? "value, with its standard error" : "best value so far"
        );
        double[] circuits = [.. history.Select(entry => (double)entry.Cost.Circuits)],
            values = [.. history.Select(entry => entry.Value)];
        var curve = plot.Add.Scatter(circuits, values);
        (curve.LineWidth, curve.MarkerSize) = (2, history.Count > 60 ? 0 : 6);
        if (isSampled)
        {
            plot.Add.ErrorBar(circuits, values, [.. history.Select(entry => entry.StandardError)]).Color = curve.Color;
        }

        Plots.Save(plot, path);
    }
}
