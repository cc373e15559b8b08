using ShiftRules.Circuits;
using ShiftRules.Plans;
using ShiftRules.Rules;

namespace ShiftRules.Derivatives;

/// <summary>
/// The Fubini-Study metric Re(⟨∂ₖψ|∂ₘψ⟩ - ⟨∂ₖψ|ψ⟩⟨ψ|∂ₘψ⟩), a quarter of the quantum Fisher information.
/// </summary>
public static class Metric
{
    /// <summary>Plans the metric tensor. The estimate holds it row by row.</summary>
    /// <param name="problem">The circuit. The observable plays no part.</param>
    /// <param name="at">The parameter values; by default the problem's own.</param>
    /// <param name="method">How to measure it.</param>
    /// <param name="options">The accuracy wanted; by default, exact.</param>
    public static Plan<Estimate> Plan(
        Problem problem,
        IReadOnlyList<double>? at = null,
        MetricMethod method = MetricMethod.Auto,
        PlanOptions? options = null
    )
    {
        Limits.Check(Math.Pow(problem.Circuit.Parameters.Length, 2), Limits.Outputs, "entries in the metric tensor");
        var point = problem.Point(at);
        var tangents = new Tangents(problem, point);
        options = (options ?? new()).Resolved();
        return PlanBy(method, tangents, options).WithOrigin(new MetricRequest(problem, point, method, options));
    }

    private static Plan<Estimate> PlanBy(MetricMethod method, Tangents tangents, PlanOptions options)
    {
        var tolerance = RelativeTolerance(tangents, options);
        if (method == MetricMethod.Auto)
        {
            return PlanFewestCircuits(tangents, options, tolerance);
        }

        return Build(tangents, options, builder => method switch
            {
                MetricMethod.Overlap or MetricMethod.Hadamard => new FidelityPlanner(
                    builder,
                    tangents,
                    method,
                    tolerance
                ),
                MetricMethod.Projective or MetricMethod.Covariance => new LayerPlanner(
                    builder,
                    tangents,
                    method,
                    tolerance
                ),
                MetricMethod.Lcu => new LcuPlanner(builder, tangents),
                _ => throw new ArgumentOutOfRangeException(nameof(method)),
            });
    }

    /// <summary>Hadamard tests that read whole layers, or overlaps if those take no more circuits.</summary>
    private static Plan<Estimate> PlanFewestCircuits(Tangents tangents, PlanOptions options, double tolerance)
    {
        IMetricPlanner ByLayers(PlanBuilder builder) =>
            new LayerPlanner(builder, tangents, MetricMethod.Auto, tolerance);
        IMetricPlanner ByOverlaps(PlanBuilder builder) =>
            new FidelityPlanner(builder, tangents, MetricMethod.Auto, tolerance);

        // The two are compared without shots, which one of them may have too few of.
        var exact = options with { Shots = null, Precision = null };
        var layers = TryBuild(tangents, exact, ByLayers);

        // Overlaps take at least one circuit for each parameter and three for each pair, which may settle it.
        var moving = tangents.Directions.Count(direction => direction is not null);
        var fewestOverlaps = moving + (1.5 * moving * (moving - 1));
        var overlaps = layers?.Cost.Circuits <= fewestOverlaps ? null : TryBuild(tangents, exact, ByOverlaps);
        var overlapsWin = layers is null || overlaps?.Cost.Circuits <= layers.Cost.Circuits;
        var winner = overlapsWin ? overlaps : layers;
        if (winner is not null && !options.IsSampled)
        {
            return winner;
        }

        // The winner is planned again with its shots. If both were refused, this throws the overlaps' refusal.
        return Build(tangents, options, overlapsWin ? ByOverlaps : ByLayers);
    }

    private static Plan<Estimate>? TryBuild(
        Tangents tangents,
        PlanOptions options,
        Func<PlanBuilder, IMetricPlanner> planner
    )
    {
        try
        {
            return Build(tangents, options, planner);
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static Plan<Estimate> Build(
        Tangents tangents,
        PlanOptions options,
        Func<PlanBuilder, IMetricPlanner> planner
    )
    {
        var builder = new PlanBuilder(options, tangents.Analysis.Partitions);
        var entries = new MetricEntries(tangents.Directions.Length);
        planner(builder).Fill(entries);
        return builder.Build(entries.RowMajor, new MetricShape());
    }

    /// <summary>
    /// The bias allowed to a bandwidth rule of order d, as a fraction of Ωᵈ, so that no entry exceeds the tolerance.
    /// </summary>
    private static double RelativeTolerance(Tangents tangents, PlanOptions options)
    {
        // No parameter has a bandwidth above twice the sum of its coefficients' sizes.
        var sizes = tangents.Directions.Select(direction => direction?.Parts.Sum(part => part.Generator.Norm) ?? 0);
        var bandwidthSquared = Math.Pow(2 * sizes.DefaultIfEmpty().Max(), 2);
        var relative = options switch
        {
            { Tolerance: { } tolerance } => tolerance / 2 / bandwidthSquared,
            { Precision: { } precision } => precision / 50 / bandwidthSquared,
            { Shots: { } shots } => 1e-3 / Math.Sqrt(shots),
            _ => Math.Clamp(1e-10 / bandwidthSquared, 1e-14, ShiftRule.RoundingLevel),
        };
        return Math.Clamp(relative, 1e-20, 0.1);
    }
}
