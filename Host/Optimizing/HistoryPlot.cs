using ShiftRules.Optimizers;

namespace ShiftRules.Host.Optimizing;

/// <summary>Plots an optimisation's value against the circuits that it has spent.</summary>
internal static class HistoryPlot
{
    /// <summary>Past this many points, their markers would hide the curve.</summary>
    private const int MostMarkers = 60;

    public static void Save(string path, string title, IReadOnlyList<HistoryEntry> history)
    {
        var isSampled = history[^1].Cost.Shots > 0;
        var plot = Plots.New(
            title,
            "circuits spent",
            isSampled ? "value, with its standard error" : "best value so far"
        );
        double[] circuits = [.. history.Select(entry => (double)entry.Cost.Circuits)];
        double[] values = [.. history.Select(entry => entry.Value)];
        var curve = plot.Add.Scatter(circuits, values);
        curve.LineWidth = 2;
        curve.MarkerSize = history.Count > MostMarkers ? 0 : 6;
        if (isSampled)
        {
            double[] errors = [.. history.Select(entry => entry.StandardError)];
            var bars = plot.Add.ErrorBar(circuits, values, errors);
            bars.Color = curve.Color;
        }

        Plots.Save(plot, path);
    }
}
