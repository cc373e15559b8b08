using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.MaxCut;
using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Paper;

/// <summary>The evaluations that one method takes on one graph.</summary>
internal sealed record QaoaPoint(string Family, int Vertices, string Method, double Gradient, double WithHessian);

/// <summary>
/// The data of the paper's Figure 3, of QAOA evaluation counts, with our own plans as one more method.
/// </summary>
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
        var problem = ProblemOn(graph);
        var cut = CutReport.Of(graph, cancellationToken: cancellationToken);

        // As in the paper, only the even-regular family uses that its cuts are even.
        var spacing = family == "6-regular" ? 2 : 1;
        QaoaCounts Implied(double bound) => QaoaCounts.General((long)bound / spacing, graph.Vertices, Layers);
        var auto = new QaoaCounts(
            Frequencies: 0,
            Gradient.Plan(problem, options: new() { Merge = false }).Cost.Evaluations,
            Hessian
                .Plan(problem, hessian: new() { WithGradient = true }, options: new() { Merge = false })
                .Cost.Evaluations
        );
        (string Method, QaoaCounts Counts)[] methods =
        [
            ("decomposition", QaoaCounts.Decomposition(graph, Layers)),
            ("analytic bound", Implied(family == "complete" ? cut.Complete : cut.Edges)),
            ("GW upper bound", Implied(cut.Sdp!.Value)),
            ("tighter SDP bound", Implied(cut.TightSdp!.Value)),
            ("GW lower bound", Implied(RoundedCut(graph, cancellationToken))),
            ("known spectrum", QaoaCounts.General(CountFrequencies(problem), graph.Vertices, Layers)),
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

    /// <summary>The cut that Goemans and Williamson's random hyperplanes find, with no local search.</summary>
    private static double RoundedCut(Graph graph, CancellationToken cancellationToken)
    {
        var adjacency = new Adjacency(graph);
        var relaxation = new Relaxation(adjacency);
        relaxation.Improve(iterations: 300, work: double.MaxValue, cancellationToken);
        return adjacency.Cut(CutSearch.Round(adjacency, relaxation.Vectors, new SeededRandom(1)));
    }

    /// <summary>The distinct positive differences of the cuts' weights.</summary>
    private static int CountFrequencies(Problem problem)
    {
        var levels = Eigenvalues.Distinct(problem.Observable)!;
        var differences = from high in levels from low in levels where high > low select Math.Round(high - low);
        return differences.Distinct().Count();
    }
}
