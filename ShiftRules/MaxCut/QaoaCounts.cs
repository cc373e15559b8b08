using ShiftRules.Circuits;
using ShiftRules.Spectra;

namespace ShiftRules.MaxCut;

/// <summary>The evaluations that the paper's rules take for MaxCut QAOA, where a mixer has N frequencies.</summary>
/// <param name="Frequencies">R, the frequencies of a cost layer; for decomposition, its rotations.</param>
/// <param name="Gradient">For the gradient.</param>
/// <param name="WithHessian">For the gradient and the Hessian together.</param>
internal readonly record struct QaoaCounts(long Frequencies, double Gradient, double WithHessian)
{
    /// <summary>Past this many frequencies the weights are taken to have no common divisor.</summary>
    private const int MaxMultiple = 100_000;

    /// <summary>The general rule on R frequencies, and the diagonal rule for the Hessian.</summary>
    public static QaoaCounts General(long frequencies, int vertices, int layers)
    {
        var (n, gradient) = (2.0 * layers, 2.0 * layers * (frequencies + vertices));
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
    /// For a bound φ on the maximum cut, R = ⌊φ / step⌋. With negative weights the minimum cut is below zero, and a bound on
    /// it adds to R. Returns null where the weights have no common divisor, so that the frequencies are not equidistant.
    /// </summary>
    public static Func<double, QaoaCounts>? Implied(Graph graph, int layers)
    {
        if (Spectrum.Of(graph.Edges.Select(edge => edge.Weight)).Base(MaxMultiple) is not { } unit)
        {
            return null;
        }

        Adjacency Whole(int sign) =>
            new(
                graph.Vertices,
                [.. graph.Edges.Select(edge => (edge.From, edge.To, Math.Round(sign * edge.Weight / unit)))]
            );
        var (step, below, edges) = (CutBounds.Step(Whole(1)), CutBounds.Upper(Whole(-1)), CutBounds.Edges(Whole(1)));
        return bound =>
            General(
                (long)Math.Floor(((Math.Min(bound / unit * (1 + 1e-12), edges) + below) / step) + 1e-9),
                graph.Vertices,
                layers
            );
    }
}
