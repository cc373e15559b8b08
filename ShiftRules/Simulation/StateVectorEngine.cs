using ShiftRules.Circuits;
using ShiftRules.Plans;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation;

/// <summary>
/// Holds every amplitude that a light cone can reach. A cone that does not fit in memory is refused with an
/// <see cref="InputException"/> before its state is allocated. The experiments of one call share their circuit,
/// length and protocol, and its <c>share</c> is its part of the context's progress.
/// </summary>
internal static class StateVectorEngine
{
    /// <summary>For each evaluation, the mean of each observable; for an overlap, the one probability.</summary>
    public static double[][] Evaluate(Evaluation[] batch, double share, SimulationContext context) =>
        ExactRun.Evaluate(batch, share, context);

    /// <summary>The counts of each request, drawn with its own seed.</summary>
    public static Counts[] Sample(ShotRequest[] batch, double share, SimulationContext context) =>
        SampledRun.Sample(batch, share, context);

    /// <summary>The exact gradient at a point, with no shift rule. It is the whole of the context's progress.</summary>
    public static double[] AdjointGradient(Problem problem, ImmutableArray<double> point, SimulationContext context) =>
        AdjointRun.Gradient(problem, point, context);
}
