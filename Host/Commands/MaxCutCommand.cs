using ShiftRules.Circuits;
using ShiftRules.Formats;
using ShiftRules.MaxCut;

namespace ShiftRules.Host.Commands;

internal sealed class MaxCutCommand : ToolCommand
{
    /// <summary>The most vertices that the text lists.</summary>
    private const int LongestSide = 100;

    private static readonly Flag<int?> Layers = Flag.Count(
        "--layers",
        "P",
        "The QAOA layers that the evaluation counts are for. The default is 1.",
        max: Limits.Parameters / 2
    );

    public MaxCutCommand()
        : base(
            "maxcut",
            "Upper bounds on a graph's maximum cut, the best cut found, and the evaluations that each bound implies.",
            example: "maxcut examples/petersen.txt --layers 3"
        )
    {
        Operand("GRAPH", "A graph file.");
        Add([Layers, RunOptions.Seed, .. ReadingOptions.ForGraphs]);
    }

    public override Task RunAsync(Invocation call)
    {
        var graph = Graphs.Read(call.Operand!, ReadingOptions.Of(call));
        call.StartClock();
        using var progress = call.Progress("bounding the cut");
        var cut = CutReport.Of(graph, call.Get(RunOptions.Seed) ?? 0, progress, call.Cancellation);
        var layers = call.Get(Layers) ?? 1;
        var rows = Rows(graph, cut, layers);
        string[] side =
        [
            .. Enumerable
                .Range(0, graph.Vertices)
                .Where(v => cut.Sides[v] != cut.Sides[0])
                .Select(v => graph.Labels?[v] ?? Invariant($"{v}")),
        ];

        var report = call.Report;
        report["vertices"] = graph.Vertices;
        report["edges"] = graph.Edges.Length;
        report["bounds"] = FieldsOf(rows.Where(row => row.Bound is not null), row => row.Bound);
        report["bestCut"] = cut.BestCut;
        report["optimal"] = cut.IsOptimal;
        report["side"] = side;
        report["layers"] = layers;
        report["evaluations"] = FieldsOf(rows, row => row.Counts is { } counts ? FieldsOf(counts) : null);
        DescribeCut(report, graph, cut, side);
        DescribeBounds(report, rows, layers);
        NoteMissingBounds(call, cut);
        return Task.CompletedTask;
    }

    /// <summary>A row for each bound that was found, and a last one for the decomposition, which needs none.</summary>
    private static BoundRow[] Rows(Graph graph, CutReport cut, int layers)
    {
        var implied = QaoaCounts.Implied(graph, layers);
        BoundRow[] bounds =
        [
            new("edges", "edges", cut.Edges),
            new("complete", "complete graph", cut.Complete),
            new("parity", "parity", cut.Parity),
            new("laplacian", "Laplacian", cut.Laplacian),
            new("sdp", "Goemans-Williamson SDP", cut.Sdp),
            new("tightSdp", "tighter SDP", cut.TightSdp),
            new("best", "best", cut.Upper),
        ];
        var found = bounds.Where(row => row.Bound is not null);
        return
        [
            .. found.Select(row => row with { Counts = implied?.Invoke(row.Bound!.Value) }),
            new("decomposition", "(decomposition)", Bound: null, QaoaCounts.Decomposition(graph, layers)),
        ];
    }

    private static Fields FieldsOf(IEnumerable<BoundRow> rows, Func<BoundRow, object?> value)
    {
        var fields = new Fields();
        foreach (var row in rows)
        {
            fields[row.Field] = value(row);
        }

        return fields;
    }

    private static Fields FieldsOf(QaoaCounts counts) =>
        new()
        {
            ["frequencies"] = counts.Frequencies,
            ["gradient"] = counts.Gradient,
            ["withHessian"] = counts.WithHessian,
        };

    private static void DescribeCut(Report report, Graph graph, CutReport cut, string[] side)
    {
        var noun = graph.Vertices == 1 ? "vertex" : "vertices";
        report.Line(Invariant($"{graph.Vertices:N0} {noun}, {Cells.Counted(graph.Edges.Length, "edge")}"));
        report.Line($"Best cut found: {Cells.Number(cut.BestCut)}{(cut.IsOptimal ? ", which is the maximum" : "")}");
        report.Line(
            side.Length switch
            {
                0 => "One side: empty",
                <= LongestSide => $"One side: {string.Join(' ', side)}",
                _ => Invariant($"One side has {side.Length:N0} vertices, which --json lists."),
            }
        );
    }

    private static void DescribeBounds(Report report, BoundRow[] rows, int layers)
    {
        // A decimal prints every digit of a large count, where a double would get an exponent.
        static object?[] CellsOf(BoundRow row) =>
            [
                row.Title,
                row.Bound,
                row.Counts?.Frequencies,
                (decimal?)row.Counts?.Gradient,
                (decimal?)row.Counts?.WithHessian,
            ];
        report.Table(["bound", "value", "frequencies", "gradient", "with Hessian"], rows.Select(CellsOf));
        if (rows.Any(row => row.Counts is null))
        {
            report.Line(
                "The weights have no common divisor, so a bound limits the bandwidth and gives no count of frequencies."
            );
            return;
        }

        report.Line(
            $"The counts are evaluations by the paper's rules for {Cells.Counted(layers, "QAOA layer")}. "
                + "'grad --graph FILE --dry-run' gives ours."
        );
    }

    private static void NoteMissingBounds(Invocation call, CutReport cut)
    {
        static string Components(int vertices) => Invariant($"connected components of at most {vertices:N0} vertices");
        if (cut.Sdp is null)
        {
            var limit = Components(CutReport.MaxCertifiedVertices);
            call.Note($"The Laplacian and SDP bounds are left out: they take {limit}.");
        }
        else if (cut.TightSdp is null)
        {
            call.Note($"The tighter SDP is left out: it takes {Components(TightRelaxation.MaxVertices)}.");
        }
    }

    /// <summary>A bound under its names in the JSON and in the text, and the evaluations that it implies.</summary>
    private sealed record BoundRow(string Field, string Title, double? Bound, QaoaCounts? Counts = null);
}
