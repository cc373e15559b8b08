using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Plans.Combining;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// What stands in for the adjoint gradient on matrix product states. To take B|ψ⟩ back through the circuit would need
/// far larger bonds than |ψ⟩ has. So the passes run along the chain instead: the <see cref="Environments"/> are made
/// once from each end, and each rotation's derivative is read between them, from its two shifts.
/// </summary>
internal static class ChainGradient
{
    /// <summary>The gradient, with a bias bound where anything but rounding was cut.</summary>
    public static Estimate Of(
        Problem problem,
        ImmutableArray<double> point,
        double? tolerance,
        int mostBond,
        SimulationContext context
    )
    {
        var options = new PlanOptions
        {
            Tolerance = tolerance,
            Seed = 0,
            Grouping = Grouping.Qubitwise,
            CancellationToken = context.Cancellation,
        };
        var plan = Gradient.Plan(problem, point, GradientMethod.Decomposition, options).Data;
        var truncation = TruncationAllowance.For(plan);
        var outcomes = ExperimentGroups.Run(
            plan.EvaluationPlan.Evaluations,
            evaluation => evaluation.Experiment,
            (batch, share, _) =>
            {
                var work = new ChainWork(Array.ConvertAll(batch, evaluation => evaluation.Experiment));
                var engine = new MatrixProductEngine(work, truncation?.Allowed ?? 0, mostBond, context);
                var found = engine.Evaluate(batch, share);
                truncation?.Report(engine.Error);
                return found;
            },
            context
        );
        var gradient = Combiner.FromExactOutcomes(plan, outcomes, wasSynthesised: false, truncation?.Reached ?? 0);
        return new(gradient.Values, [], gradient.BiasBounds, default);
    }

    /// <summary>The cost of that: two shifts for each word that a parameter moves.</summary>
    public static ChainWork Work(Problem problem, ImmutableArray<double> point)
    {
        var circuit = problem.Circuit.Bind(point);
        var shifted =
            from direction in AdjointRun.ParameterDirections(problem.Circuit, point)
            from part in direction.Parts
            from term in part.Generator.Terms
            select new Experiment(circuit, new Shift(new([(part.Gate, PauliSum.Of(1, term.Word))]), Math.PI / 4));
        return new([.. shifted.DefaultIfEmpty(new(circuit))], repeats: 2);
    }
}
