using ShiftRules.Circuits;
using ShiftRules.Plans;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation;

/// <summary>
/// Holds every amplitude that a light cone can reach. A cone that does not fit in memory is refused with an
/// <see cref="InputException"/> before its state is allocated.
/// </summary>
internal sealed class StateVectorEngine : ISimulationEngine
{
    public double[][] Evaluate(Evaluation[] batch, double share, SimulationContext context) =>
        ExactRun.Evaluate(batch, share, context);

    public Counts[] Sample(ShotRequest[] batch, double share, SimulationContext context) =>
        SampledRun.Sample(batch, share, context);

    public double[] AdjointGradient(Problem problem, ImmutableArray<double> point, SimulationContext context) =>
        AdjointRun.Gradient(problem, point, context);
}
