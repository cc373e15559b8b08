using ShiftRules.Circuits;

namespace ShiftRules.Spectra;

/// <summary>Certified upper bounds on the maximum cut. Weights may have any sign, and the empty cut counts as 0.</summary>
internal static class CutBounds
{
    private const int EnumeratedVertices = 20;
    private const int RelaxedVertices = 1200;
    private const int PieceVertices = 200;

    /// <summary>
    /// The best bound that is affordable while planning, rounded down to a multiple of <see cref="Step"/>. Small
    /// components are solved, larger ones get the Goemans-Williamson bound, and the largest get it piece by piece.
    /// </summary>
    public static double Upper(Graph graph) => Upper(new Adjacency(graph));

    /// <inheritdoc cref="Upper(Graph)"/>
    public static double Upper(Adjacency whole)
    {
        var bound = Edges(whole);
        foreach (var (_, part) in whole.Parts(RelaxedVertices, PieceVertices))
        {
            // Each part's share of the work keeps the whole to a few seconds.
            var best =
                part.Vertices <= EnumeratedVertices
                    ? RoundDown(part.Cut(ExactCut.Find(part)), part)
                    : RoundDown(
                        Math.Min(
                            Complete(part),
                            new Relaxation(part)
                                .Solve(1e-5, 3e9 * part.Vertices / whole.Vertices, default)
                                .Certify(default)
                        ),
                        part
                    );
            bound -= Math.Max(0, Edges(part) - best);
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

    /// <summary>N λmax(L) / 4, for the Laplacian L = D - W: the dual point y = λmax - D.</summary>
    public static double Laplacian(Adjacency graph, CancellationToken cancellationToken)
    {
        var ones = Enumerable.Repeat(1.0, graph.Vertices).ToArray();
        return graph.Edges.IsEmpty
            ? 0
            : new DualPoint(graph, [.. ones.Select((_, v) => -graph.Times(v, ones))]).Certify(cancellationToken);
    }

    /// <summary>
    /// The largest number that divides the weight of every cut, or 0 if there is none of use. A cut weighs the degrees
    /// of one side less twice its inner edges, so this is the weights' common divisor, doubled if every degree is even.
    /// </summary>
    public static double Step(Adjacency graph)
    {
        var unit = 0.0;
        foreach (var edge in graph.Edges)
        {
            // Euclid's algorithm: the remainder of two doubles is exact.
            for (var other = Math.Abs(edge.Weight); other != 0; )
            {
                (unit, other) = (other, unit % other);
            }

            if (unit < Adjacency.Epsilon)
            {
                return 0;
            }
        }

        var odd = new bool[graph.Vertices];
        foreach (var (from, to, _) in graph.Edges.Where(edge => edge.Weight % (2 * unit) != 0))
        {
            (odd[from], odd[to]) = (!odd[from], !odd[to]);
        }

        return graph.Scale * unit * (odd.Contains(true) ? 1 : 2);
    }

    /// <summary>The largest weight that a cut can have, given a bound that is right up to the rounding of a sum of weights.</summary>
    public static double RoundDown(double bound, Adjacency graph)
    {
        var (step, safe) = (Step(graph), bound + (2 * graph.Scale * graph.Rounding));
        return bound == 0 && Edges(graph) == 0 ? 0
            : step > 0 && double.IsFinite(step) ? step * Math.Floor(safe / step)
            : safe;
    }
}
