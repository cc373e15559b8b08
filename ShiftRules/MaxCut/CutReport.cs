using ShiftRules.Circuits;
using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.MaxCut;

/// <summary>
/// Upper bounds on the maximum cut of a graph, and the best cut found. Weights may have any sign. Immutable.
/// </summary>
public sealed class CutReport
{
    /// <summary>The most vertices in a connected component for the bounds that need a dense certificate.</summary>
    internal const int MaxCertifiedVertices = 4096;

    /// <summary>The most vertices in a connected component for which every cut is tried.</summary>
    internal const int MaxEnumeratedVertices = 26;

    /// <summary>The tighter relaxation is solved to this fraction of Σ |w|.</summary>
    private const double TightGap = 1e-8;

    private CutReport() { }

    /// <summary>The weight of all the positive edges.</summary>
    public double Edges { get; private init; }

    /// <summary>The weight of the ⌊N²/4⌋ heaviest edges, which is as many as a cut can have.</summary>
    public double Complete { get; private init; }

    /// <summary>
    /// <see cref="Edges"/>, rounded down to a weight that a cut can have: an even one, if every degree is even.
    /// </summary>
    public double Parity { get; private init; }

    /// <summary>
    /// N λmax(L) / 4 for the Laplacian L. Null if a connected component has more than 4,096 vertices.
    /// </summary>
    public double? Laplacian { get; private init; }

    /// <summary>
    /// The Goemans-Williamson relaxation, from a feasible dual point. Null where <see cref="Laplacian"/> is.
    /// </summary>
    public double? Sdp { get; private init; }

    /// <summary>
    /// The tighter relaxation on pairs of vertices, from a feasible dual point. Null if a connected component has more
    /// than 30 vertices.
    /// </summary>
    public double? TightSdp { get; private init; }

    /// <summary>The least upper bound known, rounded down to a weight that a cut can have.</summary>
    public double Upper { get; private init; }

    /// <summary>The weight of the best cut found.</summary>
    public double BestCut { get; private init; }

    /// <summary>For each vertex, its side in that cut.</summary>
    public ImmutableArray<bool> Sides { get; private init; }

    /// <summary>Whether that cut is proved to be a maximum, up to rounding.</summary>
    public bool IsOptimal { get; private init; }

    /// <summary>Bounds the maximum cut of <paramref name="graph"/>, and looks for it.</summary>
    /// <param name="graph">The graph.</param>
    /// <param name="seed">Seeds the search for a cut. The bounds do not depend on it.</param>
    /// <param name="progress">Receives the fraction of the work that is done.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static CutReport Of(
        Graph graph,
        long seed = 0,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        var whole = new Adjacency(graph);
        if (!double.IsFinite(whole.Scale * whole.Mass * graph.Vertices))
        {
            throw new InputException("the edge weights add up to more than a double holds, expected smaller ones");
        }

        var random = new SeededRandom((ulong)seed);
        var sides = new bool[graph.Vertices];
        var components = new List<ComponentReport>();
        var verticesDone = 0.0;
        foreach (var (members, component) in whole.Parts())
        {
            var report = Solve(component, (double)component.Vertices / graph.Vertices, random, cancellationToken);
            components.Add(report);
            foreach (var (vertex, side) in members.Zip(report.Sides))
            {
                sides[vertex] = side;
            }

            verticesDone += members.Count;
            progress?.Report(verticesDone / graph.Vertices);
        }

        return Combine(whole, sides, components);
    }

    private static CutReport Combine(Adjacency whole, bool[] sides, List<ComponentReport> components)
    {
        var rounding = whole.Scale * whole.Rounding;
        double? Total(Func<ComponentReport, double?> bound) =>
            components.Any(component => bound(component) is null) ? null : components.Sum(bound) + rounding;

        // A component's Laplacian bound over its vertices is λmax / 4, and the graph's λmax is the largest of theirs.
        var hasLaplacian = components.All(component => component.Laplacian is not null);
        var quarterOfLambda = components.Max(component => component.Laplacian / component.Sides.Length) ?? 0;

        var edges = CutBounds.Edges(whole);
        var cut = whole.Cut(sides);
        var upper = components.Sum(component => component.Upper);
        var isOptimal = upper <= cut + (4 * rounding);
        return new()
        {
            Edges = edges,
            Complete = CutBounds.Complete(whole),
            Parity = Math.Min(edges, CutBounds.RoundDown(edges, whole)),
            Laplacian = hasLaplacian ? whole.Vertices * quarterOfLambda : null,
            Sdp = Total(component => component.Sdp),
            TightSdp = Total(component => component.TightSdp),
            Upper = isOptimal ? cut : upper,
            BestCut = cut,
            Sides = [.. sides],
            IsOptimal = isOptimal,
        };
    }

    /// <summary>One connected component, given its <paramref name="share"/> of the work.</summary>
    private static ComponentReport Solve(
        Adjacency graph,
        double share,
        SeededRandom random,
        CancellationToken cancellationToken
    )
    {
        var relaxation = new Relaxation(graph);
        if (graph.Vertices > MaxCertifiedVertices)
        {
            relaxation.Improve(iterations: 200, work: 3e9 * share, cancellationToken);
            return new(CutSearch.Find(graph, relaxation.Vectors, random, cancellationToken), CutBounds.Upper(graph));
        }

        var dual = relaxation.Solve(gap: graph.Vertices <= 200 ? 1e-10 : 1e-7, work: 1e10 * share, cancellationToken);
        var isEnumerated = graph.Vertices <= MaxEnumeratedVertices;
        var sides = isEnumerated
            ? ExactCut.Find(graph, cancellationToken)
            : CutSearch.Find(graph, relaxation.Vectors, random, cancellationToken);
        var cut = graph.Cut(sides);

        // Each relaxation is at least as tight as those before it, wherever its solver stopped.
        var laplacian = CutBounds.Laplacian(graph, cancellationToken);
        var sdp = Math.Min(Math.Min(laplacian, CutBounds.Edges(graph)), dual.Certify(cancellationToken));
        var tight = TightBound(graph, cut, sdp, cancellationToken);
        var upper = isEnumerated ? cut : CutBounds.RoundDown(Math.Min(CutBounds.Complete(graph), tight ?? sdp), graph);
        return new(sides, upper, laplacian, sdp, tight);
    }

    private static double? TightBound(Adjacency graph, double cut, double sdp, CancellationToken cancellationToken)
    {
        if (graph.Vertices > TightRelaxation.MaxVertices)
        {
            return null;
        }

        // No bound can fall below a cut that exists.
        var enough = cut + (TightGap * graph.Scale * graph.Mass);
        return sdp <= enough ? sdp : Math.Min(sdp, TightRelaxation.Bound(graph, enough, TightGap, cancellationToken));
    }

    private sealed record ComponentReport(
        bool[] Sides,
        double Upper,
        double? Laplacian = null,
        double? Sdp = null,
        double? TightSdp = null
    );
}
