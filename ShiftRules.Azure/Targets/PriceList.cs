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

    /// <summary>The price of one job.</summary>
    public decimal Of(QirSummary program, long shots)
    {
        var perShot =
            PerShot
            + (PerOneQubitGate * program.OneQubitGates)
            + (PerTwoQubitGate * program.TwoQubitGates)
            + (PerPreparationOrMeasurement * (program.Qubits + program.MeasurementsAndResets));
        var gates = program.OneQubitGates + program.TwoQubitGates;
        var seconds = Time is null
            ? 0
            : Time.SecondsPerJob + (shots * (Time.SecondsPerShot + (Time.SecondsPerGate * gates)));
        return PerJob
            + (shots * perShot)
            + (Time is null ? 0 : Time.PerStep * Math.Ceiling(seconds / Time.StepSeconds));
    }

    /// <summary>The linear model that a planner weighs, for circuits that prepare and measure this many qubits.</summary>
    public Tariff ToTariff(int qubits)
    {
        var time = Time ?? new(0, 1, 0, 0, 0);
        var perSecond = time.PerStep / time.StepSeconds;
        return new(
            (double)(PerJob + (perSecond * time.SecondsPerJob)),
            (double)(PerShot + (2 * qubits * PerPreparationOrMeasurement) + (perSecond * time.SecondsPerShot)),
            (double)(PerOneQubitGate + (perSecond * time.SecondsPerGate)),
            (double)(PerTwoQubitGate + (perSecond * time.SecondsPerGate))
        );
    }
}

/// <summary>A charge for each started step of execution time, and the durations that we assume to estimate that time.</summary>
internal sealed record TimePrice(
    decimal PerStep,
    decimal StepSeconds,
    decimal SecondsPerJob,
    decimal SecondsPerShot,
    decimal SecondsPerGate
);
