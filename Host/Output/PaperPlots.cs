using ScottPlot;
using ScottPlot.TickGenerators;
using ShiftRules.Formats;
using ShiftRules.Paper;

namespace ShiftRules.Host.Output;

/// <summary>The paper's two figures.</summary>
internal static class PaperPlots
{
    /// <summary>By method, in the order of the data. The three SDP curves nearly coincide, so each has a look of its own.</summary>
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

    /// <summary>A row for each family of graphs: the gradient on the left, and with the Hessian, on a logarithmic axis, on the right.</summary>
    public static void SaveCounts(IReadOnlyList<QaoaPoint> points, string path)
    {
        var plots = new List<Plot>();
        var panels =
            from family in points.GroupBy(point => point.Family)
            from withHessian in (bool[])[false, true]
            select (family, withHessian);
        foreach (var (family, withHessian) in panels)
        {
            var plot = Plots.New(
                $"{family.Key}: {(withHessian ? "gradient and Hessian" : "gradient")}",
                "vertices",
                "evaluations"
            );
            foreach (var (method, (colour, line, marker)) in family.GroupBy(point => point.Method).Zip(Styles))
            {
                var counts = method.Select(point => new Coordinates(
                    point.Vertices,
                    withHessian ? Math.Log10(point.WithHessian) : point.Gradient
                ));
                var curve = plot.Add.Scatter(counts.ToArray(), Color.FromHex(colour));
                (curve.LineWidth, curve.LinePattern) = (line is null ? 0 : 2, line ?? LinePattern.Solid);
                (curve.MarkerShape, curve.MarkerSize) = (marker, line is null ? 9 : 5);
                curve.LegendText = plots.Count == 0 ? method.Key : "";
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
            plots.Add(plot);
        }

        Save(plots, 2, path, 1100, 1400, new(100, 20, 55, 40));
    }

    /// <summary>A row for each circuit, with one colour scale for all.</summary>
    public static void SaveModels(IReadOnlyList<QadPanel> panels, string path)
    {
        var (x, y, half, size) = (QadFigure.Centre[0], QadFigure.Centre[1], QadFigure.HalfWidth, QadFigure.Points);
        var largest = panels.Max(panel => panel.Values.Max(Math.Abs));
        Save(
            [
                .. panels.Select(
                    (panel, i) =>
                    {
                        var isModel = i % 4 < 3;
                        var error = panel.Error < 1e-12 ? "exact" : Invariant($"error up to {panel.Error:F2}");
                        var plot = Plots.New(Invariant($"{panel.Model}, R = {panel.Frequencies}"), "x1", "x2");
                        plot.Axes.Title.Label.Text += isModel
                            ? Invariant($"\n{panel.Evaluations} evaluations, {error}")
                            : "\n ";
                        var cells = new double[size, size];
                        foreach (var (index, value) in panel.Values.Index())
                        {
                            cells[size - 1 - (index / size), index % size] = value;
                        }

                        var map = plot.Add.Heatmap(cells);
                        (map.Colormap, map.Smooth, map.ManualRange) = (
                            new ScottPlot.Colormaps.Viridis(),
                            true,
                            new(-largest, largest)
                        );
                        map.Extent = new(x - half, x + half, y - half, y + half);
                        plot.Add.Marker(x, y, MarkerShape.Cross, 12, Colors.White).MarkerLineWidth = 2;
                        plot.Axes.SetLimits(x - half, x + half, y - half, y + half);
                        if (!isModel)
                        {
                            plot.Add.ColorBar(map);
                        }

                        return plot;
                    }
                ),
            ],
            4,
            path,
            1640,
            760,
            new(60, 90, 55, 65)
        );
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
