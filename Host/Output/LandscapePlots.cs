using ScottPlot;
using ShiftRules.Derivatives;

namespace ShiftRules.Host.Output;

/// <summary>Draws reconstructions over their window, with the sampled points and the best one.</summary>
internal static class LandscapePlots
{
    /// <summary>Past this many, the marks of the sampled points would hide a heat map.</summary>
    private const int MostMarks = 1500;

    private static readonly Color Line = Color.FromHex("#1f5fa8");
    private static readonly Color Best = Color.FromHex("#d62728");

    public static void Save(Reconstruction curve, string name, LandscapePart part, bool maximize, string path)
    {
        var plot = Plots.New(Title(part), name, "expectation value");
        var xs = Across(curve.Centre, curve.Window, Math.Clamp(8 * curve.WavesInWindow, 800, 40_000));
        var ys = Array.ConvertAll(xs, curve.Value);
        var errors = curve.Samples.StandardErrors;
        if (!errors.IsEmpty)
        {
            var widths = Array.ConvertAll(xs, x => 1.96 * curve.StandardError(x));
            var band = plot.Add.FillY(
                xs,
                [.. ys.Zip(widths, (y, width) => y - width)],
                [.. ys.Zip(widths, (y, width) => y + width)]
            );
            (band.FillColor, band.LineWidth, band.LegendText) = (Line.WithAlpha(0.2), 0, "95 % band");
        }

        var line = plot.Add.ScatterLine(xs, ys, Line);
        (line.LineWidth, line.LegendText) = (2, "reconstruction");

        // The samples are of the whole function, so they need not lie on its odd or even part.
        int[] shown =
        [
            .. Enumerable
                .Range(0, curve.Shifts.Length)
                .Where(j => Math.Abs(curve.Shifts[j]) <= curve.Window * (1 + 1e-9)),
        ];
        if (shown.Length > 0)
        {
            var (at, values) = (
                Array.ConvertAll(shown, j => curve.Centre + curve.Shifts[j]),
                Array.ConvertAll(shown, j => curve.Samples.Values[j])
            );
            var marks = plot.Add.ScatterPoints(at, values, Colors.Black);
            (marks.MarkerSize, marks.LegendText) = (
                7,
                part == LandscapePart.Full ? "samples" : "samples of the whole function"
            );
            if (!errors.IsEmpty)
            {
                plot.Add.ErrorBar(at, values, Array.ConvertAll(shown, j => 1.96 * errors[j])).Color = Colors.Black;
            }
        }

        var best = maximize ? curve.Maximum() : curve.Minimum();
        MarkBest(plot, best.At, best.Value, maximize);
        plot.Axes.Margins(0.02, 0.08);
        Finish(plot, path, 540);
    }

    public static void Save(Surface surface, string[] names, LandscapePart part, bool maximize, string path)
    {
        var plot = Plots.New(Title(part), names[0], names[1]);
        double[] Side(double centre, Interpolation side) =>
            Across(centre, side.Window, Math.Clamp(4 * side.WavesInWindow, 400, 1600));
        var (xs, ys) = (Side(surface.Centre.X, surface.First), Side(surface.Centre.Y, surface.Second));

        // A heat map's first row is its top.
        var map = plot.Add.Heatmap(surface.Values(xs, Enumerable.Reverse(ys)).Transpose().ToArray());
        (map.Colormap, map.Smooth, map.Extent) = (
            new ScottPlot.Colormaps.Viridis(),
            true,
            new(xs[0], xs[^1], ys[0], ys[^1])
        );
        var bar = plot.Add.ColorBar(map);
        (bar.Label, bar.LabelStyle.Bold) = ("expectation value", false);
        if (surface.Samples.Values.Length is > 0 and <= MostMarks)
        {
            var points =
                from x in surface.First.Shifts
                from y in surface.Second.Shifts
                select new Coordinates(surface.Centre.X + x, surface.Centre.Y + y);
            var marks = plot.Add.ScatterPoints(points.ToArray(), Colors.Black);
            (marks.MarkerSize, marks.LegendText) = (4, "samples");
        }

        var best = maximize ? surface.Maximum() : surface.Minimum();
        MarkBest(plot, best.X, best.Y, maximize);
        plot.HideGrid();
        plot.Axes.SetLimits(xs[0], xs[^1], ys[0], ys[^1]);
        Finish(plot, path, 660);
    }

    private static string Title(LandscapePart part) =>
        part == LandscapePart.Full ? "Landscape" : $"Landscape, {Flag.NameOf(part)} part";

    private static double[] Across(double centre, double window, double steps) =>
        [.. Enumerable.Range(0, (int)steps + 1).Select(i => centre + (window * ((2.0 * i / (int)steps) - 1)))];

    private static void MarkBest(Plot plot, double x, double y, bool maximize) =>
        plot.Add.Marker(x, y, MarkerShape.FilledDiamond, 13, Best).LegendText = maximize ? "maximum" : "minimum";

    private static void Finish(Plot plot, string path, int height)
    {
        plot.ShowLegend(Edge.Bottom);
        plot.Legend.Orientation = Orientation.Horizontal;
        Plots.Save(plot, path, height: height);
    }
}
