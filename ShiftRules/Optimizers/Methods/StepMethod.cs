using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Optimizers;

/// <summary>A method's defaults, which follow from how fast it converges.</summary>
/// <param name="ExactSteps">The default for the most steps.</param>
/// <param name="SampledSteps">The steps over which a total of shots is spread by default.</param>
/// <param name="Patience">How many steps in a row must gain too little before a run has settled.</param>
internal readonly record struct StepDefaults(int ExactSteps, int SampledSteps, int Patience);

/// <summary>Where a move ends, and how much lower the cost function is there, or promises to be.</summary>
internal readonly record struct MoveResult(Position To, double Gain);

/// <summary>
/// How an optimiser moves. It keeps no state of its own: all that it remembers is in the <see cref="Position"/>.
/// </summary>
internal abstract class StepMethod(NormalizedProblem normalized)
{
    public NormalizedProblem Normalized => normalized;

    public abstract StepDefaults Defaults { get; }

    /// <summary>What makes the plans of one step, apart from those of values.</summary>
    public abstract IReadOnlyList<StepPlanFactory> PlanFactories { get; }

    /// <summary>The moves in a step. A run can stop and resume after each.</summary>
    public virtual int Moves => 1;

    /// <summary>Whether the value that an exact move gives is inferred, and not measured.</summary>
    public virtual bool InfersValue => false;

    /// <summary>
    /// Whether one step rebuilds the whole cost function and searches it, so that no saddle can hold it.
    /// </summary>
    public virtual bool IsGlobal => false;

    /// <summary>The latest gradient, where the user has fixed the learning rate. Otherwise it is empty.</summary>
    public virtual double[] GradientAtFixedRate(Position position) => [];

    /// <summary>What a user should know, given the plans of a step.</summary>
    public virtual IEnumerable<string> Notes(IEnumerable<Plan> plans) =>
        plans.SelectMany(plan => plan.Notes).Distinct();

    /// <summary>Takes one move.</summary>
    /// <param name="runner">Runs the plans.</param>
    /// <param name="current">The present position.</param>
    /// <param name="move">The number of the move within its step.</param>
    /// <param name="elapsed">The fraction of the most steps that are done.</param>
    public abstract Task<MoveResult> MoveAsync(BudgetedPlanRunner runner, Position current, int move, double elapsed);

    /// <summary>
    /// The factor for a step size where there are no values to compare: 1.6^cos θ, for the angle θ between two steps.
    /// Steps grow while they keep their direction. They shrink where they turn back, as they do past a minimum and in
    /// its noise.
    /// </summary>
    protected static double Persistence(double[] step, double[] previousStep)
    {
        var lengths = Vectors.Norm(step) * Vectors.Norm(previousStep);
        return lengths > 0 ? Math.Pow(1.6, PortableVectors.Dot(step, previousStep) / lengths) : 1;
    }
}
