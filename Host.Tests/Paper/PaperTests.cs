using System.Text.Json;
using ShiftRules.Paper;

namespace ShiftRules.Tests.Paper;

public class PaperTests
{
    [Fact]
    public async Task TheCommandWritesTablesWhosePlansMeetThePrintedCounts()
    {
        using var scratch = new Scratch();
        var json = await Cli.JsonAsync("paper", "--out", scratch.PathOf("out"), "--vertices", "8");
        Assert.Equal(4, json.Texts("files").Count(file => new FileInfo(file!).Length > 1000));
        var rows = json.Field("tables")
            .EnumerateArray()
            .SelectMany(table => table.Field("rows").EnumerateArray())
            .Where(row => row.Field("printed").ValueKind != JsonValueKind.Null)
            .ToLookup(row => row.Field("method").GetString());

        // For arbitrary frequencies the printed counts are upper bounds. The metric's are corrected, as docs/paper.md
        // lists.
        Assert.All(
            rows["decomposition"].Concat(rows["equidistant"]).Concat(rows["general"]).Concat(rows["covariance"]),
            row => Assert.Equal(row.Number("printed"), row.Number("planned"))
        );
        Assert.All(rows["arbitrary"].Concat(rows["overlap, arbitrary"]), row =>
            Assert.InRange(row.Number("planned"), 1, row.Number("printed"))
        );
        Assert.Equal(
            [(5, 3), (9, 9), (30, 27)],
            rows["overlap, equidistant"].Select(row => (row.Number("printed"), row.Number("planned")))
        );
        Assert.Equal(
            [(3, 6), (6, 6), (15, 21)],
            rows["LCU"].Select(row => (row.Number("printed"), row.Number("planned")))
        );
        Assert.Equal(
            (18, 10, 8),
            (rows["decomposition"].Count(), rows["equidistant"].Count(), rows["general"].Count())
        );
    }

    [Fact]
    public void TheRandomGraphsAreOfTheirFamilies()
    {
        var graphs = QaoaFigure.Graphs(QaoaFigure.MostVertices, seed: 3).ToList();
        Assert.Equal(58, graphs.Count);
        foreach (var (family, graph) in graphs.Where(entry => IsRegular(entry.Family)))
        {
            var degrees = graph
                .Edges.SelectMany(edge => new[] { edge.From, edge.To })
                .CountBy(v => v)
                .Select(degree => degree.Value);
            Assert.Equal(Enumerable.Repeat(family[0] - '0', graph.Vertices), degrees);
        }
    }

    [Fact]
    public async Task OnlyTheInterpolationIsExactForTwoFrequencies()
    {
        var panels = await QadFigure.PanelsAsync(default);
        Assert.Equal([false, true, true, true, false, false, true, true], panels.Select(panel => panel.Error < 1e-12));
        Assert.Equal(Math.Sin(0.33) * Math.Sin(0.43), panels[3].Values[panels[3].Values.Length / 2], 1e-14);
    }

    /// <summary>
    /// The authors' random graphs are lost, so only the complete graphs and the counts fixed by N and M can agree. Left
    /// out are their rounded cuts, their half-integer R, and their decomposed Hessian, which omits the diagonal.
    /// </summary>
    [SharedFact]
    public void CountsMatchTheAuthorsReproducibleRows()
    {
        var theirs = JsonElement
            .Parse(File.ReadAllText(Paths.Shared("paper/data/qaoa_evaluations_rows.json")))
            .EnumerateArray()
            .ToDictionary(row =>
                (row.Field("graph_type").GetString(), (int)row.Number("N"), row.Field("method").GetString())
            );
        var names = new Dictionary<string, string>
        {
            ["decomposition"] = "Decomposition",
            ["analytic bound"] = "Upper bound",
            ["GW upper bound"] = "GW upper bound",
            ["tighter SDP bound"] = "SDP upper bound",
            ["known spectrum"] = "Known spectrum",
        };
        var points = QaoaFigure
            .Graphs(11, seed: 0)
            .SelectMany(entry => QaoaFigure.Points(entry.Family, entry.Graph, default))
            .Where(point => IsReproducible(point) && names.ContainsKey(point.Method))
            .ToList();
        foreach (var point in points)
        {
            var family = IsRegular(point.Family) || point.Family == "complete" ? point.Family : "4 edges per vertex";
            var row = theirs[(family, point.Vertices, names[point.Method])];
            Assert.Equal((point, row.Number("grad_evals")), (point, point.Gradient));
            Assert.True(point.Method == "decomposition" || row.Number("hess_evals") == point.WithHessian, $"{point}");
        }

        Assert.Equal((9 * 5) + (3 * 2) + 5 + 2 + 9, points.Count);
    }

    private static bool IsRegular(string family) => family.EndsWith("regular", StringComparison.Ordinal);

    private static bool IsReproducible(QaoaPoint point) =>
        point.Family == "complete"
        || point.Method == "decomposition"
        || (IsRegular(point.Family) && point.Method == "analytic bound" && point.Vertices % 2 == 0);
}
