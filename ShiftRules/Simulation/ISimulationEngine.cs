using ShiftRules.Circuits;
using ShiftRules.Plans;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation;

/// <summary>
/// One way to hold a state. The experiments of one call share their circuit, length and protocol. A call's
/// <c>share</c> is its part of the context's progress, and its results do not depend on the context's threads.
/// </summary>
internal interface ISimulationEngine
{
    /// <summary>For each evaluation, the mean of each observable; for an overlap, the one probability.</summary>
    double[][] Evaluate(Evaluation[] batch, double share, SimulationContext context);

    /// <summary>The counts of each request, drawn with its own seed.</summary>
    Counts[] Sample(ShotRequest[] batch, double share, SimulationContext context);

    /// <summary>The exact gradient at a point, with no shift rule. It is the whole of the context's progress.</summary>
    double[] AdjointGradient(Problem problem, ImmutableArray<double> point, SimulationContext context);
}
