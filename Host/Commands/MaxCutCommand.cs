using ShiftRules.Formats;
using ShiftRules.MaxCut;

namespace ShiftRules.Host.Commands;

internal sealed class MaxCutCommand : ToolCommand
{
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
        var implied = QaoaCounts.Implied(graph, layers);
        (string Field, string Title, double? Value)[] bounds =
        [
            ("edges", "edges", cut.Edges),
            ("complete", "complete graph", cut.Complete),
            ("parity", "parity", cut.Parity),
            ("laplacian", "Laplacian", cut.Laplacian),
            ("sdp", "Goemans-Williamson SDP", cut.Sdp),
            ("tightSdp", "tighter SDP", cut.TightSdp),
            ("best", "best", cut.Upper),
        ];
        var rows = bounds
            .Where(bound => bound.Value is not null)
            .Select(bound => (bound.Field, bound.Title, bound.Value, Counts: implied?.Invoke(bound.Value!.Value)))
            .ToList();
        var (values, evaluations) = (new Fields(), new Fields());
        rows.ForEach(row => values[row.Field] = row.Value);
        rows.Add(("decomposition", "(decomposition)", null, QaoaCounts.Decomposition(graph, layers)));
        foreach (var (field, _, _, counts) in rows)
        {
            evaluations[field] = counts is var (frequencies, gradient, both)
                ? new Fields
                {
                    ["frequencies"] = frequencies,
                    ["gradient"] = gradient,
                    ["withHessian"] = both,
                }
                : null;
        }

        string[] side =
        [
            .. Enumerable
                .Range(0, graph.Vertices)
                .Where(v => cut.Sides[v] != cut.Sides[0])
                .Select(v => graph.Labels?[v] ?? Invariant($"{v}")),
        ];
        var report = call.Report;
        (report["vertices"], report["edges"], report["bounds"]) = (graph.Vertices, graph.Edges.Length, values);
        (report["bestCut"], report["optimal"], report["side"]) = (cut.BestCut, cut.IsOptimal, side);
        (report["layers"], report["evaluations"]) = (layers, evaluations);
        report.Line(
            Invariant(
                $"{graph.Vertices:N0} {(graph.Vertices == 1 ? "vertex" : "vertices")}, {Cells.Counted(graph.Edges.Length, "edge")}"
            )
        );
        report.Line($"Best cut found: {Cells.Number(cut.BestCut)}{(cut.IsOptimal ? ", which is the maximum" : "")}");
        report.Line(
            side.Length > LongestSide
                ? Invariant($"One side has {side.Length:N0} vertices, which --json lists.")
                : $"One side: {(side.Length == 0 ? "empty" : string.Join(' ', side))}"
        );
        report.Table(
            ["bound", "value", "frequencies", "gradient", "with Hessian"],
            rows.Select(row =>
                (object?[])
                    [
                        row.Title,
                        row.Value,
                        row.Counts?.Frequencies,
                        (decimal?)row.Counts?.Gradient,
                        (decimal?)row.Counts?.WithHessian,
                    ]
            )
        );
        report.Line(
            implied is null
                ? "The weights have no common divisor, so a bound limits the bandwidth and gives no count of frequencies."
                : $"The counts are evaluations by the paper's rules for {Cells.Counted(layers, "QAOA layer")}. 'grad --graph FILE --dry-run' gives ours."
        );
        if (cut.TightSdp is null)
        {
            call.Note(
                cut.Sdp is null
                    ? "The Laplacian and SDP bounds are left out: "
                        + Invariant(
                            $"they take connected components of at most {CutReport.MaxCertifiedVertices:N0} vertices."
                        )
                    : Invariant(
                        $"The tighter SDP is left out: it takes connected components of at most {TightRelaxation.MaxVertices} vertices."
                    )
            );
        }

        return Task.CompletedTask;
    }
}
