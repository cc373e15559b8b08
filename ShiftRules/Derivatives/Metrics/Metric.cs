using ShiftRules.Circuits;
using ShiftRules.Plans;
using ShiftRules.Rules;

namespace ShiftRules.Derivatives;

/// <summary>How the metric tensor is measured.</summary>
public enum MetricMethod
{
    /// <summary>The whole tensor from the fewest circuits: mostly Hadamard tests that each read a whole layer of generators.</summary>
    Auto,

    /// <summary>Shift rules on the overlap with the unshifted state. No extra qubit, but up to twice the depth.</summary>
    Overlap,

    /// <summary>The same rules, with the overlap's real and imaginary part from Hadamard tests. One extra qubit.</summary>
    Hadamard,

    /// <summary>A linear combination of unitaries: one Hadamard test for each pair of Pauli words. One extra qubit.</summary>
    Lcu,

    /// <summary>Pauli words measured in mid-circuit, in place of the extra qubit.</summary>
    Projective,

    /// <summary>An approximation: only the blocks within each layer of commuting generators, from their covariances.</summary>
    Covariance,
}

/// <summary>The Fubini-Study metric Re(⟨∂ₖψ|∂ₘψ⟩ - ⟨∂ₖψ|ψ⟩⟨ψ|∂ₘψ⟩), a quarter of the quantum Fisher information.</summary>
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
        var tangents = new Tangents(problem, problem.Point(at));
        options = (options ?? new()).Resolved();
        var tolerance = RelativeTolerance(tangents, options);
        Plan<Estimate> Build(MetricMethod how, PlanOptions accuracy)
        {
            var builder = new PlanBuilder(accuracy, tangents.Analysis.Partitions);
            var entries = new SymmetricForms(tangents.Directions.Length);
            IMetricPlanner planner = how switch
            {
                MetricMethod.Overlap or MetricMethod.Hadamard => new FidelityPlanner(
                    builder,
                    tangents,
                    how,
                    tolerance,
                    keepsPapersRule: method != MetricMethod.Auto
                ),
                MetricMethod.Lcu => new LcuPlanner(builder, tangents),
                MetricMethod.Auto or MetricMethod.Projective or MetricMethod.Covariance => new LayerPlanner(
                    builder,
                    tangents,
                    how,
                    tolerance
                ),
                _ => throw new ArgumentOutOfRangeException(nameof(method)),
            };
            planner.Fill(entries);
            return builder.Build(entries.RowMajor);
        }

        if (method != MetricMethod.Auto)
        {
            return Build(method, options);
        }

        // The two are compared without shots, which one of them may have too few of.
        var exact = options with { Shots = null, Precision = null };
        Plan<Estimate>? Try(MetricMethod how)
        {
            try
            {
                return Build(how, exact);
            }
            catch (InputException)
            {
                return null;
            }
        }

        // Overlaps take at least three circuits for each pair of parameters.
        var moving = tangents.Directions.Count(direction => direction is not null);
        var layered = Try(MetricMethod.Auto);
        var overlaps =
            layered?.Cost.Circuits <= moving + (1.5 * moving * (moving - 1)) ? null : Try(MetricMethod.Overlap);
        var (best, plan) =
            layered is null || overlaps?.Cost.Circuits <= layered.Cost.Circuits
                ? (MetricMethod.Overlap, overlaps)
                : (MetricMethod.Auto, layered);
        return plan is null || options.IsSampled ? Build(best, options) : plan;
    }

    /// <summary>The bias allowed to a bandwidth rule of order d, as a fraction of Wᵈ, so that no entry exceeds the tolerance.</summary>
    private static double RelativeTolerance(Tangents tangents, PlanOptions options)
    {
        var square = Math.Pow(
            2
                * tangents
                    .Directions.Select(direction => direction?.Parts.Sum(part => part.Generator.Norm) ?? 0)
                    .DefaultIfEmpty()
                    .Max(),
            2
        );
        var relative = options switch
        {
            { Tolerance: { } tolerance } => tolerance / 2 / square,
            { Precision: { } precision } => precision / 50 / square,
            { Shots: { } shots } => 1e-3 / Math.Sqrt(shots),
            _ => Math.Clamp(1e-10 / square, 1e-14, ShiftRule.RoundingLevel),
        };
        return Math.Clamp(relative, 1e-20, 0.1);
    }
}
