using System.Numerics;
using ShiftRules.Plans;
using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation;

/// <summary>Outcomes without shot noise, for evaluations that share their circuit, length and protocol.</summary>
internal static class ExactRun
{
    public static double[][] Evaluate(Evaluation[] batch, double share, SimulationContext job)
    {
        var experiments = Array.ConvertAll(batch, evaluation => evaluation.Experiment);
        var circuit = new RotationCircuit(experiments);
        var variants = Array.ConvertAll(experiments, circuit.ChangesOf);
        return experiments[0].Protocol == Protocol.Overlap
            ? Overlaps(circuit, variants, share, job)
            : Means(batch, circuit, variants, share, job);
    }

    private static double[][] Means(
        Evaluation[] batch,
        RotationCircuit circuit,
        Change[][] variants,
        double share,
        SimulationContext job
    )
    {
        var (observations, observables, means) = (
            new Observations(circuit),
            new Observations.Observable[batch.Length][],
            new double[batch.Length][]
        );
        for (var i = 0; i < batch.Length; i++)
        {
            var count = batch[i].Observables.Length;
            (observables[i], means[i]) = (new Observations.Observable[count], new double[count]);
            for (var k = 0; k < count; k++)
            {
                means[i][k] = (observables[i][k] = observations.Add(batch[i].Observables[k])).Constant;
            }
        }

        foreach (var part in observations.Parts(batch.Length, job))
        {
            var (reached, changes) = (new List<int>(), new List<Change[]>());
            for (var i = 0; i < batch.Length; i++)
            {
                if (Array.Exists(observables[i], part.Reaches))
                {
                    reached.Add(i);
                    changes.Add(variants[i]);
                }
            }

            using var run = new VariantRunner(part.Circuit, job);
            run.Run(changes, share * part.Share, (variant, state, evolver) =>
            {
                var i = reached[variant];
                for (var k = 0; k < means[i].Length; k++)
                {
                    means[i][k] += evolver.Engine.Mean(part.Of(observables[i][k]), state);
                }
            });
        }

        return means;
    }

    /// <summary>|⟨0|V†V'|0⟩|² is the overlap of two final states, so V† is never applied.</summary>
    private static double[][] Overlaps(
        RotationCircuit circuit,
        Change[][] variants,
        double share,
        SimulationContext job
    )
    {
        var overlaps = new double[variants.Length][];
        using var run = new VariantRunner(
            new(circuit, SimulatedCone.Whole(circuit), [], sampled: false, job.Kernels),
            job
        )
        {
            ReadsUnshifted = true,
        };
        run.Run([.. variants], share, (variant, state, evolver) =>
        {
            var inner = evolver.Engine.Inner(run.Unshifted, state).Aggregate(Complex.Add);
            overlaps[variant] = [(inner.Real * inner.Real) + (inner.Imaginary * inner.Imaginary)];
        });
        return overlaps;
    }
}
