using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.MaxCut;
using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Paper;

/// <summary>The evaluations that one method takes on one graph.</summary>
internal sealed record QaoaPoint(string Family, int Vertices, string Method, double Gradient, double WithHessian);

/// <summary>The data of the paper's figure of QAOA evaluation counts, with our own plans as one more method.</summary>
internal static class QaoaFigure
{
    public const int Layers = 3;
    public const int MostVertices = 20;

    /// <summary>One graph of each family and size.</summary>
    public static IEnumerable<(string Family, Graph Graph)> Graphs(int mostVertices, long seed)
    {
        var random = new SeededRandom((ulong)seed);
        var sizes = Enumerable.Range(3, mostVertices - 2);
        return
        [
            .. sizes.Select(n => ("complete", Graph.Complete(n))),
            .. from degree in (int[])[5, 6]
            from n in sizes
            where n > degree && n * degree % 2 == 0
            select (Invariant($"{degree}-regular"), SampleGraphs.Regular(n, degree, random)),
            .. sizes.Select(n => ("4N random edges", SampleGraphs.Random(n, 4 * n, random))),
        ];
    }

    public static Problem ProblemOn(Graph graph)
    {
        var qaoa = Qaoa.MaxCut(graph, Layers);
        return new(qaoa.Circuit, qaoa.Observable, [.. Enumerable.Range(1, 2 * Layers).Select(k => 0.1 * k)]);
    }

    public static IEnumerable<QaoaPoint> Points(string family, Graph graph, CancellationToken cancellationToken)
    {
        var (problem, cut) = (ProblemOn(graph), CutReport.Of(graph, cancellationToken: cancellationToken));

        // As in the paper, only the even-regular family uses that its cuts are even.
        QaoaCounts Implied(double bound) =>
            QaoaCounts.General((long)bound / (family == "6-regular" ? 2 : 1), graph.Vertices, Layers);
        var adjacency = new Adjacency(graph);
        var relaxation = new Relaxation(adjacency);
        relaxation.Improve(300, double.MaxValue, cancellationToken);
        var levels = Eigenvalues.Distinct(problem.Observable)!;
        var gaps = (from high in levels from low in levels where high > low select Math.Round(high - low))
            .Distinct()
            .Count();
        var auto = new QaoaCounts(
            0,
            Gradient.Plan(problem).Cost.Evaluations,
            Hessian.Plan(problem, hessian: new() { WithGradient = true }).Cost.Evaluations
        );
        (string Method, QaoaCounts Counts)[] methods =
        [
            ("decomposition", QaoaCounts.Decomposition(graph, Layers)),
            ("analytic bound", Implied(family == "complete" ? cut.Complete : cut.Edges)),
            ("GW upper bound", Implied(cut.Sdp!.Value)),
            ("tighter SDP bound", Implied(cut.TightSdp!.Value)),
            ("GW lower bound", Implied(adjacency.Cut(CutSearch.Round(adjacency, relaxation.Vectors, new(1))))),
            ("known spectrum", QaoaCounts.General(gaps, graph.Vertices, Layers)),
            ("auto", auto),
        ];
        return methods.Select(method => new QaoaPoint(
            family,
            graph.Vertices,
            method.Method,
            method.Counts.Gradient,
            method.Counts.WithHessian
        ));
    }
}
