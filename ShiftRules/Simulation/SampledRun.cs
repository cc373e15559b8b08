using ShiftRules.Plans;
using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation;

/// <summary>Counts for requests that share their circuit, length and protocol.</summary>
internal static class SampledRun
{
    public static Counts[] Sample(ShotRequest[] batch, double share, SimulationContext context)
    {
        var experiments = Array.ConvertAll(batch, request => request.Experiment);
        var circuit = new RotationCircuit(experiments, undo: experiments[0].Protocol == Protocol.Overlap);

        // Each distinct measurement is one reading.
        var requestsByReading = Enumerable.Range(0, batch.Length).GroupBy(i => batch[i].Measurement).ToList();
        var readings = requestsByReading.ConvertAll(requests => circuit.Images(requests.Key));
        var cones = SimulatedCone.Cover(circuit, readings, batch.Length, sampled: true, context.Cancellation);
        context.OnQuote?.Invoke(SimulatedCone.Quote(cones, batch.Length));
        var totalCost = cones.Sum(cone => cone.Cost);
        var counts = new Counts[batch.Length];
        foreach (var cone in cones)
        {
            var read = cone.Readings.SelectMany(r => readings[r]).ToList();
            var compiled = new CompiledCircuit(circuit, cone, read, sampled: true, context.Kernels);
            var measurements = new Dictionary<Measurement, JointMeasurement>();
            var firstWord = 0;
            foreach (var r in cone.Readings)
            {
                var words = compiled.ReadWords[firstWord..(firstWord + readings[r].Length)];
                measurements[requestsByReading[r].Key] = new(words, compiled.Width, context.Kernels);
                firstWord += words.Length;
            }

            // Requests that differ only in their measurement read one state.
            var requestsInCone = cone.Readings.SelectMany(r => requestsByReading[r]).Order();
            var requestsByVariant = requestsInCone.GroupBy(i => experiments[i]).ToList();
            var variants = requestsByVariant.ConvertAll(requests =>
                compiled.ChangesInCone(circuit.ChangesOf(requests.Key))
            );
            var needsSpare = measurements.Values.Any(measurement => measurement.NeedsSpare);
            using var runner = new VariantRunner(compiled, context) { WritesSpare = needsSpare };
            runner.Run(variants, share * cone.Cost / totalCost, (variant, state, evolver) =>
            {
                foreach (var i in requestsByVariant[variant])
                {
                    var request = batch[i];
                    var measurement = measurements[request.Measurement];
                    counts[i] = measurement.Sample(
                        evolver.Operations,
                        state,
                        evolver.Spare,
                        request.Shots,
                        request.Seed
                    );
                }
            });
        }

        return counts;
    }
}
