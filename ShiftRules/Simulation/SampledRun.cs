using ShiftRules.Plans;
using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation;

/// <summary>Counts for requests that share their circuit, length and protocol.</summary>
internal static class SampledRun
{
    public static Counts[] Sample(ShotRequest[] batch, double share, SimulationContext job)
    {
        var circuit = new RotationCircuit(
            Array.ConvertAll(batch, request => request.Experiment),
            undo: batch[0].Experiment.Protocol == Protocol.Overlap
        );
        var byMeasurement = Enumerable.Range(0, batch.Length).GroupBy(i => batch[i].Measurement).ToList();
        var readings = byMeasurement.ConvertAll(requests => circuit.Images(requests.Key));
        var cones = SimulatedCone.Cover(circuit, readings, batch.Length, sampled: true, job.Cancellation);
        var (counts, total) = (new Counts[batch.Length], cones.Sum(cone => cone.Cost));
        foreach (var cone in cones)
        {
            var compiled = new CompiledCircuit(
                circuit,
                cone,
                [.. cone.Readings.SelectMany(r => readings[r])],
                sampled: true,
                job.Kernels
            );
            var (samplers, first) = (new Dictionary<Measurement, JointMeasurement>(), 0);
            foreach (var r in cone.Readings)
            {
                var end = first + readings[r].Length;
                samplers[byMeasurement[r].Key] = new(compiled.Read[first..end], compiled.Width, job.Kernels);
                first = end;
            }

            // Requests that differ only in their measurement read one state.
            var states = cone
                .Readings.SelectMany(r => byMeasurement[r])
                .Order()
                .GroupBy(i => batch[i].Experiment)
                .ToList();
            using var run = new VariantRunner(compiled, job)
            {
                WritesSpare = samplers.Values.Any(sampler => sampler.Turns),
            };
            run.Run(
                states.ConvertAll(requests => circuit.ChangesOf(requests.Key)),
                share * cone.Cost / total,
                (variant, state, evolver) =>
                {
                    foreach (var i in states[variant])
                    {
                        counts[i] = samplers[batch[i].Measurement]
                            .Sample(evolver.Engine, state, evolver.Spare, batch[i].Shots, batch[i].Seed);
                    }
                }
            );
        }

        return counts;
    }
}
