using ScottPlot;
using ScottPlot.TickGenerators;
using ShiftRules.Formats;
using ShiftRules.Paper;

namespace ShiftRules.Host.Output;

/// <summary>The paper's two figures.</summary>
internal static class PaperPlots
{
    /// <summary>
    /// By method, in the order of the data. The three SDP curves nearly coincide, so each has a look of its own.
    /// </summary>
    private static readonly (string Colour, LinePattern? Line, MarkerShape Marker)[] Styles =
    [
        ("#E69F00", LinePattern.Solid, MarkerShape.None),
        ("#0072B2", LinePattern.Dotted, MarkerShape.None),
        ("#6A3D9A", null, MarkerShape.OpenTriangleDown),
        ("#009E73", LinePattern.Dashed, MarkerShape.None),
        ("#CC79A7", null, MarkerShape.OpenTriangleUp),
        ("#777777", LinePattern.Solid, MarkerShape.None),
        ("#D7191C", LinePattern.Solid, MarkerShape.FilledCircle),
    ];

    /// <summary>
    /// A row for each family of graphs: the gradient on the left, and with the Hessian, on a logarithmic axis, on the
    /// right.
    /// </summary>
    public static void SaveCounts(IReadOnlyList<QaoaPoint> points, string path)
    {
        var plots = new List<Plot>();
        foreach (var family in points.GroupBy(point => point.Family))
        {
            plots.Add(CountsPlot(family, withHessian: false, hasLegend: plots.Count == 0));
            plots.Add(CountsPlot(family, withHessian: true, hasLegend: false));
        }

        Save(plots, columns: 2, path, width: 1100, height: 1400, padding: new(100, 20, 55, 40));
    }

    /// <summary>A row for each circuit, with one colour scale for all.</summary>
    public static void SaveModels(IReadOnlyList<QadPanel> panels, string path)
    {
        var largest = panels.Max(panel => panel.Values.Max(Math.Abs));
        var plots = panels.Select(panel => ModelPlot(panel, largest)).ToList();
        Save(plots, columns: 4, path, width: 1640, height: 760, padding: new(60, 90, 55, 65));
    }

    private static Plot CountsPlot(IGrouping<string, QaoaPoint> family, bool withHessian, bool hasLegend)
    {
        var quantity = withHessian ? "gradient and Hessian" : "gradient";
        var plot = Plots.New($"{family.Key}: {quantity}", "vertices", "evaluations");
        Coordinates PlaceOf(QaoaPoint point) =>
            new(point.Vertices, withHessian ? Math.Log10(point.WithHessian) : point.Gradient);
        foreach (var (method, (colour, line, marker)) in family.GroupBy(point => point.Method).Zip(Styles))
        {
            var curve = plot.Add.Scatter(method.Select(PlaceOf).ToArray(), Color.FromHex(colour));
            curve.LineWidth = line is null ? 0 : 2;
            curve.LinePattern = line ?? LinePattern.Solid;
            curve.MarkerShape = marker;
            curve.MarkerSize = line is null ? 9 : 5;
            curve.LegendText = hasLegend ? method.Key : "";
        }

        plot.Axes.Bottom.TickGenerator = new NumericFixedInterval(2);
        if (withHessian)
        {
            plot.Axes.Left.TickGenerator = new NumericAutomatic
            {
                MinorTickGenerator = new LogMinorTickGenerator(),
                IntegerTicksOnly = true,
                LabelFormatter = exponent => Invariant($"{Math.Pow(10, exponent):N0}"),
            };
        }

        plot.Legend.Alignment = Alignment.UpperLeft;
        return plot;
    }

    private static Plot ModelPlot(QadPanel panel, double largest)
    {
        var isModel = panel.Model != QadFigure.CostFunction;
        var error = panel.Error < 1e-12 ? "exact" : Invariant($"error up to {panel.Error:F2}");
        var plot = Plots.New(Invariant($"{panel.Model}, R = {panel.Frequencies}"), "x1", "x2");
        plot.Axes.Title.Label.Text += isModel ? Invariant($"\n{panel.Evaluations} evaluations, {error}") : "\n ";

        var x = QadFigure.Centre[0];
        var y = QadFigure.Centre[1];
        const double Half = QadFigure.HalfWidth;
        var map = plot.Add.Heatmap(TopRowFirst(panel.Values));
        map.Colormap = new ScottPlot.Colormaps.Viridis();
        map.Smooth = true;
        map.ManualRange = new(-largest, largest);
        map.Extent = new(x - Half, x + Half, y - Half, y + Half);
        plot.Add.Marker(x, y, MarkerShape.Cross, 12, Colors.White).MarkerLineWidth = 2;
        plot.Axes.SetLimits(x - Half, x + Half, y - Half, y + Half);
        if (!isModel)
        {
            plot.Add.ColorBar(map);
        }

        return plot;
    }

    private static double[,] TopRowFirst(double[] values)
    {
        const int Size = QadFigure.Points;
        var cells = new double[Size, Size];
        foreach (var (index, value) in values.Index())
        {
            cells[Size - 1 - (index / Size), index % Size] = value;
        }

        return cells;
    }

    private static void Save(List<Plot> plots, int columns, string path, int width, int height, PixelPadding padding)
    {
        var figure = new Multiplot();
        figure.Subplots.RemoveAt(0);
        foreach (var plot in plots)
        {
            plot.Layout.Fixed(padding);
            figure.Subplots.Add(plot);
        }

        figure.Layout = new ScottPlot.MultiplotLayouts.Grid(plots.Count / columns, columns);
        AtomicFile.Write(path, figure.Render(width, height).GetImageBytes(ImageFormat.Png));
    }
}
