using ShiftRules.Plans;

namespace ShiftRules.Azure;

/// <summary>What a target charges. The parts add up; schemas/azure-targets.schema.json describes each.</summary>
internal sealed record PriceList(
    string Currency,
    DateOnly Date,
    decimal PerJob = 0,
    decimal? PerJobWithDebiasing = null,
    decimal PerShot = 0,
    decimal PerOneQubitGate = 0,
    decimal PerTwoQubitGate = 0,
    decimal PerPreparationOrMeasurement = 0,
    TimePrice? Time = null
)
{
    /// <summary>More than any job costs, and small enough that no sum of prices overflows.</summary>
    public const decimal Ceiling = 1e20m;

    /// <summary>The price of one job: perJob + shots × (the price of a shot) + the price of its time.</summary>
    public decimal Of(QirSummary program, long shots)
    {
        var perShot =
            PerShot
            + (PerOneQubitGate * program.OneQubitGates)
            + (PerTwoQubitGate * program.TwoQubitGates)
            + (PerPreparationOrMeasurement * (program.Qubits + program.MeasurementsAndResets));
        var timePrice = Time?.Of(program.Gates, shots) ?? 0;
        return PerJob + (shots * perShot) + timePrice;
    }

    /// <summary>The linear prices that a planner weighs, for circuits of this many qubits.</summary>
    public Tariff ToTariff(int qubits)
    {
        var time = Time ?? TimePrice.Free;
        var perSecond = time.PerSecond;
        return new(
            (double)(PerJob + (perSecond * time.SecondsPerJob)),
            (double)(PerShot + (2 * qubits * PerPreparationOrMeasurement) + (perSecond * time.SecondsPerShot)),
            (double)(PerOneQubitGate + (perSecond * time.SecondsPerGate)),
            (double)(PerTwoQubitGate + (perSecond * time.SecondsPerGate))
        );
    }
}

/// <summary>A charge for each started step of execution time, with the durations that we assume.</summary>
internal sealed record TimePrice(
    decimal PerStep,
    decimal StepSeconds,
    decimal SecondsPerJob,
    decimal SecondsPerShot,
    decimal SecondsPerGate
)
{
    public static TimePrice Free { get; } =
        new(PerStep: 0, StepSeconds: 1, SecondsPerJob: 0, SecondsPerShot: 0, SecondsPerGate: 0);

    // This record is stored, and an internal member is not written with it.
    internal decimal PerSecond => PerStep / StepSeconds;

    /// <summary>The price of the time that one job takes.</summary>
    public decimal Of(long gates, long shots)
    {
        var seconds = SecondsPerJob + (shots * (SecondsPerShot + (SecondsPerGate * gates)));
        return PerStep * Math.Ceiling(seconds / StepSeconds);
    }
}
