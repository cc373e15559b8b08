using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Optimizers;

/// <summary>How fast a method converges.</summary>
/// <param name="ExactSteps">The default for the most steps.</param>
/// <param name="SampledSteps">The steps over which a total of shots is spread by default.</param>
/// <param name="Patience">How many steps in a row must gain too little before it has converged.</param>
internal readonly record struct StepDefaults(int ExactSteps, int SampledSteps, int Patience);

/// <summary>A way downhill. It keeps no state of its own: all that it remembers is in the <see cref="Position"/>.</summary>
internal abstract class StepMethod(NormalizedProblem normalized)
{
    public NormalizedProblem Normalized => normalized;

    public abstract StepDefaults Defaults { get; }

    /// <summary>The plans of one step, apart from values.</summary>
    public abstract IReadOnlyList<StepPlanFactory> PlanFactories { get; }

    /// <summary>The moves in a step. A run can stop and resume after each.</summary>
    public virtual int Moves => 1;

    /// <summary>Whether the value that an exact move gives is inferred, and not measured.</summary>
    public virtual bool InfersValue => false;

    /// <summary>The latest gradient, where the user has fixed the learning rate. Otherwise it is empty.</summary>
    public virtual double[] GradientAtFixedRate(Position position) => [];

    /// <summary>What a user should know, given the plans of a step.</summary>
    public virtual IEnumerable<string> Notes(IEnumerable<Plan> plans) =>
        plans.SelectMany(plan => plan.Notes).Distinct();

    /// <summary>The next position, and how much lower it is or promises to be.</summary>
    /// <param name="runner">Runs the plans.</param>
    /// <param name="current">The present position.</param>
    /// <param name="move">The number of the move within its step.</param>
    /// <param name="elapsed">The fraction of the most steps that are done.</param>
    public abstract Task<(Position To, double Gain)> MoveAsync(
        BudgetedPlanRunner runner,
        Position current,
        int move,
        double elapsed
    );

    /// <summary>
    /// How to scale a step size without values to compare: by up to 1.6 while steps keep their direction, and down by as much where
    /// they turn back, as they do past a minimum and in its noise.
    /// </summary>
    protected static double Persistence(double[] step, double[] before) =>
        before.Length > 0 && Vectors.Norm(step) * Vectors.Norm(before) is > 0 and var lengths
            ? Math.Pow(1.6, PortableVectors.Dot(step, before) / lengths)
            : 1;
}
