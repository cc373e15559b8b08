using ShiftRules.Circuits;

namespace ShiftRules.Spectra;

/// <summary>
/// Certified upper bounds on the maximum cut. Weights may have any sign, and the empty cut counts as 0.
/// </summary>
internal static class CutBounds
{
    /// <summary>The largest component in which every cut is tried.</summary>
    private const int EnumeratedVertices = 20;

    /// <summary>The largest component that is relaxed whole.</summary>
    private const int RelaxedVertices = 1200;

    /// <summary>The size of the pieces into which a larger one is broken.</summary>
    private const int PieceVertices = 200;

    /// <summary>The multiplications that all the relaxations share, which take a few seconds.</summary>
    private const double Work = 3e9;

    /// <summary>
    /// The best bound that is affordable while planning, rounded down to a multiple of <see cref="Spacing"/>. Small
    /// components are solved, larger ones get the Goemans-Williamson bound, and the largest get it piece by piece.
    /// </summary>
    public static double Upper(Graph graph) => Upper(new Adjacency(graph));

    /// <inheritdoc cref="Upper(Graph)"/>
    public static double Upper(Adjacency whole)
    {
        // Every positive edge counts, less what each part is proved to leave uncut.
        var bound = Edges(whole);
        foreach (var (_, part) in whole.Parts(RelaxedVertices, PieceVertices))
        {
            var partBound = OfPart(part, Work * part.Vertices / whole.Vertices);
            bound -= Math.Max(0, Edges(part) - RoundDown(partBound, part));
        }

        return RoundDown(bound, whole);
    }

    /// <summary>The weight of all the positive edges.</summary>
    public static double Edges(Adjacency graph) => graph.Scale * graph.Edges.Sum(edge => Math.Max(edge.Weight, 0));

    /// <summary>No cut has more than ⌊N²/4⌋ edges: the weight of that many of the heaviest.</summary>
    public static double Complete(Adjacency graph) =>
        graph.Scale
        * graph
            .Edges.Select(edge => Math.Max(edge.Weight, 0))
            .OrderDescending()
            .Take((int)Math.Min((long)graph.Vertices * graph.Vertices / 4, int.MaxValue))
            .Sum();

    /// <summary>N λmax(L) / 4, for the Laplacian L = D - A. It is the bound of the dual point y = λmax - D.</summary>
    public static double Laplacian(Adjacency graph, CancellationToken cancellationToken)
    {
        if (graph.Edges.IsEmpty)
        {
            return 0;
        }

        var ones = Enumerable.Repeat(1.0, graph.Vertices).ToArray();
        double[] negatedDegrees = [.. Enumerable.Range(0, graph.Vertices).Select(v => -graph.Times(v, ones))];
        return new DualPoint(graph, negatedDegrees).Certify(cancellationToken);
    }

    /// <summary>
    /// The largest number that divides the weight of every cut, or 0 if there is none of use. A cut weighs the degrees
    /// of one side less twice its inner edges, so this is the weights' common divisor, doubled if every degree is even.
    /// </summary>
    public static double Spacing(Adjacency graph)
    {
        var unit = 0.0;
        foreach (var edge in graph.Edges)
        {
            unit = CommonDivisor(unit, Math.Abs(edge.Weight));
            if (unit < Adjacency.Epsilon)
            {
                return 0;
            }
        }

        var hasOddDegree = new bool[graph.Vertices];
        foreach (var (from, to, _) in graph.Edges.Where(edge => edge.Weight % (2 * unit) != 0))
        {
            hasOddDegree[from] = !hasOddDegree[from];
            hasOddDegree[to] = !hasOddDegree[to];
        }

        return graph.Scale * unit * (hasOddDegree.Contains(true) ? 1 : 2);
    }

    /// <summary>
    /// The largest weight that a cut can have, given a bound that is right up to the rounding of a sum of weights.
    /// </summary>
    public static double RoundDown(double bound, Adjacency graph)
    {
        if (bound == 0 && Edges(graph) == 0)
        {
            return 0;
        }

        var safeBound = bound + (2 * graph.Scale * graph.Rounding);
        var spacing = Spacing(graph);
        return spacing > 0 && double.IsFinite(spacing) ? spacing * Math.Floor(safeBound / spacing) : safeBound;
    }

    private static double OfPart(Adjacency part, double work)
    {
        if (part.Vertices <= EnumeratedVertices)
        {
            return part.Cut(ExactCut.Find(part));
        }

        var dual = new Relaxation(part).Solve(gap: 1e-5, work, CancellationToken.None);
        return Math.Min(Complete(part), dual.Certify(CancellationToken.None));
    }

    /// <summary>Euclid's algorithm. The remainder of two doubles is exact.</summary>
    private static double CommonDivisor(double a, double b) => b == 0 ? a : CommonDivisor(b, a % b);
}
