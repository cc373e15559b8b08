using ShiftRules.Host.Azure;
using ShiftRules.Plans;

namespace ShiftRules.Host;

/// <summary>Where circuits run.</summary>
internal enum BackendKind
{
    Local,
    Qsharp,
    Azure,
}

/// <summary>How the local simulator holds a state, as <c>--simulator</c> and the reports spell it.</summary>
internal enum SimulatorKind
{
    Auto,
    Statevector,
    Mps,
}

/// <summary>The options of every command that plans and runs circuits.</summary>
internal static class RunOptions
{
    public static Flag<BackendKind> Backend { get; } =
        Flag.Choice<BackendKind>("--backend", "Our own simulator (the default), the Q# simulator, or Azure Quantum.");

    public static Flag<bool> DryRun { get; } = Flag.Switch("--dry-run", "Plan and print the cost; run nothing.");

    public static Flag<long?> Shots { get; } =
        Flag.Integer(
            "--shots",
            "N",
            "The total shots for the whole result. Without it a simulator is exact.",
            1,
            Limits.Shots
        );

    public static Flag<double?> Precision { get; } =
        Flag.Positive("--precision", "EPS", "Choose the shots for this standard error.");

    public static Flag<long?> Seed { get; } =
        Flag.Integer("--seed", "N", "Makes a result that is drawn at random repeat exactly.");

    public static Flag<double?> Tolerance { get; } =
        Flag.Positive(
            "--tolerance",
            "T",
            "The absolute bias allowed in each number, in return for fewer circuits or a faster simulation."
        );

    public static Flag<Objective> Prefer { get; } =
        Flag.Choice<Objective>(
            "--prefer",
            "What to spend least of. The default weighs circuits against shots; with a target it is price."
        );

    public static Flag<Grouping> Grouping { get; } =
        Flag.Choice<Grouping>("--grouping", "Which terms of the observable share a circuit.");

    public static Flag<int?> MaxCircuits { get; } =
        Flag.Count(
            "--max-circuits",
            "N",
            "The most distinct circuits. The stochastic rule draws fewer split times to fit."
        );

    public static Flag<bool?> Merge { get; } =
        Flag.Of<bool?>(
            "--merge",
            "yes|no",
            "Whether one circuit may shift many parameters that no term sees together. The default is yes for auto.",
            text => Flag.ParseChoice(text, "yes", "no") == 0
        );

    public static Flag<int?> Threads { get; } =
        Flag.Count("--threads", "N", "Threads for the local simulator. The default is one for each processor.");

    public static Flag<SimulatorKind> Simulator { get; } =
        Flag.Choice<SimulatorKind>(
            "--simulator",
            "How the local simulator holds a state: a state vector, or a matrix product state. The default chooses."
        );

    public static Flag<double[]?> Noise { get; } =
        Flag.Numbers(
            "--noise",
            "P|PX,PY,PZ",
            "Pauli noise at each gate on a simulator: the chance of a depolarizing error, or of each kind."
        );

    public static Flag<double[]?> ReadoutError { get; } =
        Flag.Numbers(
            "--readout-error",
            "P|P01,P10",
            "The chance that a simulator records a bit wrongly, or that it records a 0 as 1 and a 1 as 0."
        );

    /// <summary>The options that make a simulator noisy.</summary>
    public static IEnumerable<Flag> ForNoise => [Noise, ReadoutError];

    /// <summary>The options that shape a plan, for a command that plans and does not run.</summary>
    public static IEnumerable<Flag> ForPlanning =>
        [Shots, Precision, Seed, Tolerance, Prefer, Grouping, MaxCircuits, Merge];

    public static void AddTo(ToolCommand command) =>
        command.Add([Backend, DryRun, .. ForPlanning, Threads, Simulator, .. ForNoise, .. AzureOptions.Flags]);

    public static PlanOptions Of(Invocation call) =>
        new()
        {
            Shots = call.Get(Shots),
            Precision = call.Get(Precision),
            Seed = call.Seed,
            Tolerance = call.Get(Tolerance),
            Prefer = call.Has(Prefer) ? call.Get(Prefer) : null,
            Grouping = call.Get(Grouping),
            MaxCircuits = call.Get(MaxCircuits),
            Merge = call.Get(Merge),
            CancellationToken = call.Cancellation,
        };
}
