using ScottPlot;
using ShiftRules.Derivatives;

namespace ShiftRules.Host.Output;

/// <summary>Draws reconstructions over their window, with the sampled points and the best one.</summary>
internal static class LandscapePlots
{
    /// <summary>Past this many, the marks of the sampled points would hide a heat map.</summary>
    private const int MostMarks = 1500;

    /// <summary>The half-width of a 95 % interval, in standard errors.</summary>
    private const double BandErrors = 1.96;

    private static readonly Color CurveColor = Color.FromHex("#1f5fa8");
    private static readonly Color BestColor = Color.FromHex("#d62728");

    public static void Save(Reconstruction curve, string name, LandscapePart part, bool maximize, string path)
    {
        var plot = Plots.New(Title(part), name, "expectation value");
        var xs = PointsAcross(curve.Centre, curve.Window, Math.Clamp(8 * curve.WavesInWindow, 800, 40_000));
        var ys = Array.ConvertAll(xs, curve.Value);
        if (!curve.Samples.StandardErrors.IsEmpty)
        {
            AddBand(plot, curve, xs, ys);
        }

        var line = plot.Add.ScatterLine(xs, ys, CurveColor);
        line.LineWidth = 2;
        line.LegendText = "reconstruction";
        MarkSamples(plot, curve, part);
        var best = maximize ? curve.Maximum() : curve.Minimum();
        MarkBest(plot, best.At, best.Value, maximize);
        plot.Axes.Margins(0.02, 0.08);
        SaveWithLegend(plot, path, height: 540);
    }

    public static void Save(Surface surface, string[] names, LandscapePart part, bool maximize, string path)
    {
        var plot = Plots.New(Title(part), names[0], names[1]);
        static double[] Pixels(double centre, Interpolation axis) =>
            PointsAcross(centre, axis.Window, Math.Clamp(4 * axis.WavesInWindow, 400, 1600));
        var xs = Pixels(surface.Centre.X, surface.First);
        var ys = Pixels(surface.Centre.Y, surface.Second);
        AddHeatMap(plot, surface, xs, ys);
        if (surface.Samples.Values.Length is > 0 and <= MostMarks)
        {
            MarkSamples(plot, surface);
        }

        var best = maximize ? surface.Maximum() : surface.Minimum();
        MarkBest(plot, best.X, best.Y, maximize);
        plot.HideGrid();
        plot.Axes.SetLimits(xs[0], xs[^1], ys[0], ys[^1]);
        SaveWithLegend(plot, path, height: 660);
    }

    private static void AddBand(Plot plot, Reconstruction curve, double[] xs, double[] ys)
    {
        var widths = Array.ConvertAll(xs, x => BandErrors * curve.StandardError(x));
        double[] lower = [.. ys.Zip(widths, (y, width) => y - width)];
        double[] upper = [.. ys.Zip(widths, (y, width) => y + width)];
        var band = plot.Add.FillY(xs, lower, upper);
        band.FillColor = CurveColor.WithAlpha(0.2);
        band.LineWidth = 0;
        band.LegendText = "95 % band";
    }

    private static void AddHeatMap(Plot plot, Surface surface, double[] xs, double[] ys)
    {
        // A heat map's first row is its top.
        var map = plot.Add.Heatmap(surface.Values(xs, Enumerable.Reverse(ys)).Transpose().ToArray());
        map.Colormap = new ScottPlot.Colormaps.Viridis();
        map.Smooth = true;
        map.Extent = new(xs[0], xs[^1], ys[0], ys[^1]);
        var bar = plot.Add.ColorBar(map);
        bar.Label = "expectation value";
        bar.LabelStyle.Bold = false;
    }

    /// <summary>Marks the samples that lie within the window.</summary>
    private static void MarkSamples(Plot plot, Reconstruction curve, LandscapePart part)
    {
        bool IsInWindow(int j) => Math.Abs(curve.Shifts[j]) <= curve.Window * (1 + 1e-9);
        int[] shown = [.. Enumerable.Range(0, curve.Shifts.Length).Where(IsInWindow)];
        if (shown.Length == 0)
        {
            return;
        }

        var xs = Array.ConvertAll(shown, j => curve.Centre + curve.Shifts[j]);
        var ys = Array.ConvertAll(shown, j => curve.Samples.Values[j]);
        var marks = plot.Add.ScatterPoints(xs, ys, Colors.Black);
        marks.MarkerSize = 7;

        // The samples are of the whole function, so they need not lie on its odd or even part.
        marks.LegendText = part == LandscapePart.Full ? "samples" : "samples of the whole function";
        var errors = curve.Samples.StandardErrors;
        if (!errors.IsEmpty)
        {
            var bars = plot.Add.ErrorBar(xs, ys, Array.ConvertAll(shown, j => BandErrors * errors[j]));
            bars.Color = Colors.Black;
        }
    }

    private static void MarkSamples(Plot plot, Surface surface)
    {
        var points =
            from x in surface.First.Shifts
            from y in surface.Second.Shifts
            select new Coordinates(surface.Centre.X + x, surface.Centre.Y + y);
        var marks = plot.Add.ScatterPoints(points.ToArray(), Colors.Black);
        marks.MarkerSize = 4;
        marks.LegendText = "samples";
    }

    private static string Title(LandscapePart part) =>
        part == LandscapePart.Full ? "Landscape" : $"Landscape, {Flag.NameOf(part)} part";

    /// <summary>Evenly spaced points from centre - window to centre + window.</summary>
    private static double[] PointsAcross(double centre, double window, double steps) =>
        [.. Enumerable.Range(0, (int)steps + 1).Select(i => centre + (window * ((2.0 * i / (int)steps) - 1)))];

    private static void MarkBest(Plot plot, double x, double y, bool maximize) =>
        plot.Add.Marker(x, y, MarkerShape.FilledDiamond, 13, BestColor).LegendText = maximize ? "maximum" : "minimum";

    private static void SaveWithLegend(Plot plot, string path, int height)
    {
        plot.ShowLegend(Edge.Bottom);
        plot.Legend.Orientation = Orientation.Horizontal;
        Plots.Save(plot, path, height: height);
    }
}
