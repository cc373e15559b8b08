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
        8,
        QaoaFigure.MostVertices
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
        var (folder, files) = (call.Get(Out) ?? "paper", new List<string>());
        string Named(string name)
        {
            files.Add(Path.Combine(folder, name));
            return files[^1];
        }

        using var progress = call.Progress("tables");
        CountTable[] tables = [CostTables.Derivatives(), CostTables.Metric(), CostTables.Qaoa()];
        const string Heading =
            "# Evaluation counts\n\nPrinted is the paper's formula, and planned is counted from a real plan.\n";
        AtomicFile.Write(Named("tables.md"), Heading + string.Concat(tables.Select(Markdown)));

        progress.Label = "QAOA counts";
        var graphs = QaoaFigure
            .Graphs(call.Get(Vertices) ?? QaoaFigure.MostVertices, call.Get(RunOptions.Seed) ?? 0)
            .ToList();
        var points = new List<QaoaPoint>();
        foreach (var (i, (family, graph)) in graphs.Index())
        {
            points.AddRange(QaoaFigure.Points(family, graph, call.Cancellation));
            progress.Report((i + 1.0) / graphs.Count);
        }

        AtomicFile.Write(
            Named("qaoa-evaluations.csv"),
            "family,vertices,method,gradient,gradient and Hessian\n"
                + string.Concat(
                    points.Select(point =>
                        Invariant(
                            $"{point.Family},{point.Vertices},{point.Method},{point.Gradient},{point.WithHessian}\n"
                        )
                    )
                )
        );
        PaperPlots.SaveCounts(points, Named("qaoa-evaluations.png"));
        PaperPlots.SaveModels(await QadFigure.PanelsAsync(call.Cancellation), Named("qad-landscapes.png"));

        call.Report["files"] = files;
        call.Report["tables"] = tables.Select(table => new Fields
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
        });
        foreach (var table in tables)
        {
            call.Report.Line($"{table.Title}. {table.Setting}");
            call.Report.Table(
                Headers,
                table.Rows.Select(row => (object?[])[row.Quantity, row.Method, row.Printed, row.Planned])
            );
        }

        files.ForEach(file => call.Report.Line($"Wrote {file}"));
    }

    private static string Markdown(CountTable table) =>
        $"\n## {table.Title}\n\n{table.Setting}\n\n| {string.Join(" | ", Headers)} |\n|---|---|--:|--:|\n"
        + string.Concat(
            table.Rows.Select(row => Invariant($"| {row.Quantity} | {row.Method} | {row.Printed} | {row.Planned} |\n"))
        );
}
