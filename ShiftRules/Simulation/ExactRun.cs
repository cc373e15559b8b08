using System.Numerics;
using ShiftRules.Plans;
using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation;

/// <summary>Outcomes without shot noise, for evaluations that share their circuit, length and protocol.</summary>
internal static class ExactRun
{
    public static double[][] Evaluate(Evaluation[] batch, double share, SimulationContext context)
    {
        var experiments = Array.ConvertAll(batch, evaluation => evaluation.Experiment);
        var circuit = new RotationCircuit(experiments);
        var variants = Array.ConvertAll(experiments, circuit.ChangesOf);
        return experiments[0].Protocol == Protocol.Overlap
            ? Overlaps(circuit, variants, share, context)
            : new BatchMeans(batch, circuit, variants, context).Run(share);
    }

    /// <summary>|⟨0|V†V'|0⟩|² is the overlap of two final states, so V† is never applied.</summary>
    private static double[][] Overlaps(
        RotationCircuit circuit,
        AngleChange[][] variants,
        double share,
        SimulationContext context
    )
    {
        var overlaps = new double[variants.Length][];
        var whole = SimulatedCone.Whole(circuit);
        context.OnQuote?.Invoke(SimulatedCone.Quote([whole], variants.Length));
        var compiled = new CompiledCircuit(circuit, whole, [], sampled: false, context.Kernels);
        using var runner = new VariantRunner(compiled, context) { ReadsUnshifted = true };
        runner.Run([.. variants.Select(compiled.ChangesInCone)], share, (variant, state, evolver) =>
        {
            var inner = evolver.Operations.InnerByChunk(runner.Unshifted, state).Aggregate(Complex.Add);
            overlaps[variant] = [(inner.Real * inner.Real) + (inner.Imaginary * inner.Imaginary)];
        });
        return overlaps;
    }
}
