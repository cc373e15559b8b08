using ShiftRules.Plans;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation.Noise;

/// <summary>One way to draw independent shots of a <see cref="NoisyCircuit"/>.</summary>
internal interface INoisySampler
{
    /// <summary>
    /// About how many nanoseconds the shots take on one core. It reads no clock, so a choice that rests on it repeats.
    /// </summary>
    double Work(long shots);

    /// <summary>Draws the shots. The result does not depend on the threads.</summary>
    /// <param name="shots">How many.</param>
    /// <param name="seed">Decides them all.</param>
    /// <param name="threads">This circuit's share of the context's threads.</param>
    /// <param name="context">The call, whose progress is counted in shots.</param>
    Counts Sample(long shots, ulong seed, int threads, SimulationContext context);
}
