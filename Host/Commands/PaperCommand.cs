using ShiftRules.Formats;
using ShiftRules.Paper;

namespace ShiftRules.Host.Commands;

internal sealed class PaperCommand : ToolCommand
{
    private static readonly Flag<string?> Out = Flag.Path(
        "--out",
        "DIR",
        "The folder for the tables and figures. The default is 'paper'."
    );
    private static readonly Flag<int?> Vertices = Flag.Count(
        "--vertices",
        "N",
        "The largest graph in the QAOA figure. The default is 20, as in the paper.",
        min: 8,
        max: QaoaFigure.MostVertices
    );
    private static readonly string[] Headers = ["quantity", "method", "printed", "planned"];

    public PaperCommand()
        : base(
            "paper",
            "Recompute the tables and figures of the paper that these rules come from.",
            example: "paper --out paper"
        ) => Add([Out, Vertices, RunOptions.Seed]);

    public override async Task RunAsync(Invocation call)
    {
        var folder = call.Get(Out) ?? "paper";
        var tablesPath = Path.Combine(folder, "tables.md");
        var countsPath = Path.Combine(folder, "qaoa-evaluations.csv");
        var countsPlotPath = Path.Combine(folder, "qaoa-evaluations.png");
        var modelsPlotPath = Path.Combine(folder, "qad-landscapes.png");

        using var progress = call.Progress("tables");
        CountTable[] tables = [DerivativeTable.Compute(), MetricTable.Compute(), QaoaTable.Compute()];
        AtomicFile.Write(tablesPath, Markdown(tables));

        progress.Label = "QAOA counts";
        var points = QaoaPoints(call, progress);
        AtomicFile.Write(countsPath, Csv(points));
        PaperPlots.SaveCounts(points, countsPlotPath);
        PaperPlots.SaveModels(await QadFigure.PanelsAsync(call.Cancellation), modelsPlotPath);

        Describe(call.Report, tables, [tablesPath, countsPath, countsPlotPath, modelsPlotPath]);
    }

    private static List<QaoaPoint> QaoaPoints(Invocation call, ProgressBar progress)
    {
        var mostVertices = call.Get(Vertices) ?? QaoaFigure.MostVertices;
        var graphs = QaoaFigure.Graphs(mostVertices, call.Get(RunOptions.Seed) ?? 0).ToList();
        var points = new List<QaoaPoint>();
        foreach (var (i, (family, graph)) in graphs.Index())
        {
            points.AddRange(QaoaFigure.Points(family, graph, call.Cancellation));
            progress.Report((i + 1.0) / graphs.Count);
        }

        return points;
    }

    private static void Describe(Report report, CountTable[] tables, List<string> files)
    {
        report["files"] = files;
        report["tables"] = tables.Select(FieldsOf);
        foreach (var table in tables)
        {
            report.Line($"{table.Title}. {table.Setting}");
            report.Table(Headers, table.Rows.Select(CellsOf));
        }

        files.ForEach(file => report.Line($"Wrote {file}"));
    }

    private static object?[] CellsOf(CountRow row) => [row.Quantity, row.Method, row.Printed, row.Planned];

    private static Fields FieldsOf(CountTable table) =>
        new()
        {
            ["title"] = table.Title,
            ["setting"] = table.Setting,
            ["rows"] = table.Rows.Select(row => new Fields
            {
                ["quantity"] = row.Quantity,
                ["method"] = row.Method,
                ["printed"] = row.Printed,
                ["planned"] = row.Planned,
            }),
        };

    private static string Csv(List<QaoaPoint> points)
    {
        var lines = points.Select(point =>
            Invariant($"{point.Family},{point.Vertices},{point.Method},{point.Gradient},{point.WithHessian}\n")
        );
        return "family,vertices,method,gradient,gradient and Hessian\n" + string.Concat(lines);
    }

    private static string Markdown(CountTable[] tables) =>
        "# Evaluation counts\n\nPrinted is the paper's formula, and planned is counted from a real plan.\n"
        + string.Concat(tables.Select(Markdown));

    private static string Markdown(CountTable table)
    {
        var heading = $"\n## {table.Title}\n\n{table.Setting}\n\n";
        var header = $"| {string.Join(" | ", Headers)} |\n|---|---|--:|--:|\n";
        var lines = table.Rows.Select(row =>
            Invariant($"| {row.Quantity} | {row.Method} | {row.Printed} | {row.Planned} |\n")
        );
        return heading + header + string.Concat(lines);
    }
}
