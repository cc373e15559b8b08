using ShiftRules.Plans;
using ShiftRules.Plans.Merging;
using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.MatrixProduct;

namespace ShiftRules.Simulation;

/// <summary>
/// Estimates how long it takes to sample batches, in about nanoseconds on one core, to tell whether merged circuits are
/// worth simulating. It counts operations and reads no clock.
/// </summary>
internal sealed class SamplingWork(SimulationMethod method, CancellationToken cancellationToken)
{
    /// <summary>Merged circuits that take no longer than this always run as they are.</summary>
    private const double Short = 3e8;

    /// <summary>
    /// The estimates are rough, so merged circuits give way only if they are this many times as slow.
    /// </summary>
    private const double FarSlower = 4;

    private const double PerRequest = 1e5;
    private const double PerAmplitude = 5;
    private const double PerDistinctResult = 100;

    /// <summary>Whether merged batches would take far longer than the unmerged ones, by an estimate of each.</summary>
    public static bool PrefersUnmerged(RivalBatches rivals, Func<IReadOnlyList<ShotRequest>, double> workOf)
    {
        var mergedWork = rivals.Merged.Sum(batch => IfItFits(workOf, batch));
        if (rivals.Repeats * mergedWork <= Short)
        {
            return false;
        }

        var work = 0.0;
        foreach (var batch in rivals.Unmerged)
        {
            work += IfItFits(workOf, batch);
            if (FarSlower * work >= mergedWork)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The work of a batch without noise. It is infinite if no engine is sure to have room.</summary>
    public double Of(IReadOnlyList<ShotRequest> batch) =>
        batch.GroupBy(request => request.Experiment.Circuit).Sum(requests => OfOneCircuit([.. requests]));

    private static double OnChain(ShotRequest[] batch)
    {
        var work = new ChainWork([.. batch.Select(request => request.Experiment).Distinct()]);
        if (work.LargestBond > Limits.Bond)
        {
            return double.PositiveInfinity;
        }

        return work.Total(Limits.Bond) + work.Shots(batch.Sum(DistinctResults), Limits.Bond);
    }

    private static double DistinctResults(ShotRequest request) => Math.Min(request.Shots, Math.ScaleB(1, request.Bits));

    /// <summary>An engine's work, or infinity if it has no room.</summary>
    private static double IfItFits<TBatch>(Func<TBatch, double> work, TBatch batch)
    {
        try
        {
            return work(batch);
        }
        catch (InputException error) when (error.IsOutOfRoom)
        {
            return double.PositiveInfinity;
        }
    }

    private double OfOneCircuit(ShotRequest[] batch)
    {
        var work = method == SimulationMethod.MatrixProductState ? double.PositiveInfinity : IfItFits(OnVectors, batch);
        if (method != SimulationMethod.StateVector && work > Short)
        {
            work = Math.Min(work, IfItFits(OnChain, batch));
        }

        return work + batch.Sum(request => PerRequest + (PerDistinctResult * DistinctResults(request)));
    }

    private double OnVectors(ShotRequest[] batch)
    {
        var circuit = new RotationCircuit(Array.ConvertAll(batch, request => request.Experiment));
        var requestsByReading = batch.CountBy(request => request.Measurement).ToList();
        var readings = requestsByReading.ConvertAll(requests => circuit.Images(requests.Key));
        var work = 0.0;
        foreach (var cone in SimulatedCone.Cover(circuit, readings, batch.Length, sampled: true, cancellationToken))
        {
            StateMemory.Require(cone.Space.Rank, vectors: 2);
            var runs = cone.Readings.Sum(reading => requestsByReading[reading].Value);
            work += SimulatedCone.Quote([cone], runs) + (runs * Math.ScaleB(PerAmplitude, cone.Space.Rank));
        }

        return work;
    }
}
