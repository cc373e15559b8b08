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
            : Means(batch, circuit, variants, share, context);
    }

    private static double[][] Means(
        Evaluation[] batch,
        RotationCircuit circuit,
        AngleChange[][] variants,
        double share,
        SimulationContext context
    )
    {
        var allObservables = new BatchObservables(circuit);
        var observables = Array.ConvertAll(batch, evaluation =>
            evaluation.Observables.Select(allObservables.Add).ToArray()
        );
        var means = Array.ConvertAll(observables, read => Array.ConvertAll(read, observable => observable.Constant));
        foreach (var cone in allObservables.Cones(batch.Length, context))
        {
            var readers = Enumerable
                .Range(0, batch.Length)
                .Where(i => Array.Exists(observables[i], cone.HasTermsOf))
                .ToList();
            using var runner = new VariantRunner(cone.Circuit, context);
            runner.Run(readers.ConvertAll(i => variants[i]), share * cone.Share, (variant, state, evolver) =>
            {
                var i = readers[variant];
                for (var k = 0; k < means[i].Length; k++)
                {
                    means[i][k] += evolver.Operations.Mean(cone.TermsOf(observables[i][k]), state);
                }
            });
        }

        return means;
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
        runner.Run([.. variants], share, (variant, state, evolver) =>
        {
            var inner = evolver.Operations.InnerByChunk(runner.Unshifted, state).Aggregate(Complex.Add);
            overlaps[variant] = [(inner.Real * inner.Real) + (inner.Imaginary * inner.Imaginary)];
        });
        return overlaps;
    }
}
