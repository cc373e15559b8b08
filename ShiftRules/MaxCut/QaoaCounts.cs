using ShiftRules.Circuits;
using ShiftRules.Spectra;

namespace ShiftRules.MaxCut;

/// <summary>
/// The evaluations that the paper's rules take for MaxCut QAOA, where a mixer has N frequencies. They are those of its
/// Table 3.
/// </summary>
/// <param name="Frequencies">R, the frequencies of a cost layer; for decomposition, its rotations.</param>
/// <param name="Gradient">For the gradient.</param>
/// <param name="WithHessian">For the gradient and the Hessian together.</param>
internal readonly record struct QaoaCounts(long Frequencies, double Gradient, double WithHessian)
{
    /// <summary>Past this many frequencies the weights are taken to have no common divisor.</summary>
    private const int MaxMultiple = 100_000;

    /// <summary>
    /// The general rule, Eq. (24), on R frequencies, and the diagonal rule, Eq. (36), for the Hessian.
    /// </summary>
    public static QaoaCounts General(long frequencies, int vertices, int layers)
    {
        // For n parameters the gradient takes g = n (R + N), and with the Hessian n g - (n² - n - 2) / 2.
        var n = 2.0 * layers;
        var gradient = n * (frequencies + vertices);
        return new(frequencies, gradient, (n * gradient) - (((n * n) - n - 2) / 2));
    }

    /// <summary>Two evaluations for each Pauli rotation, and that rule repeated for the Hessian.</summary>
    public static QaoaCounts Decomposition(Graph graph, int layers)
    {
        var rotations = graph.Edges.Count(edge => edge.Weight != 0);
        var gradient = 2.0 * layers * (rotations + graph.Vertices);
        return new(rotations, gradient, (gradient * gradient / 2) + 1);
    }

    /// <summary>
    /// For a bound φ on the maximum cut, R = ⌊φ / spacing⌋. With negative weights the minimum cut is below zero, and a
    /// bound on it adds to R. Returns null where the weights have no common divisor, so that the frequencies are not
    /// equidistant.
    /// </summary>
    public static Func<double, QaoaCounts>? Implied(Graph graph, int layers)
    {
        if (Spectrum.Of(graph.Edges.Select(edge => edge.Weight)).Base(MaxMultiple) is not { } unit)
        {
            return null;
        }

        // From here on, weights are whole numbers of that unit. The minimum cut is the maximum of the negated graph.
        var integral = InUnitsOf(unit, graph);
        var spacing = CutBounds.Spacing(integral);
        var edges = CutBounds.Edges(integral);
        var depthBelowZero = CutBounds.Upper(InUnitsOf(-unit, graph));
        return bound =>
        {
            // The two small terms keep rounding from losing a frequency.
            var range = Math.Min(bound / unit * (1 + 1e-12), edges) + depthBelowZero;
            return General((long)Math.Floor((range / spacing) + 1e-9), graph.Vertices, layers);
        };
    }

    private static Adjacency InUnitsOf(double unit, Graph graph) =>
        new(graph.Vertices, [.. graph.Edges.Select(edge => (edge.From, edge.To, Math.Round(edge.Weight / unit)))]);
}
