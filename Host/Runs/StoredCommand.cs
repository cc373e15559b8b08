using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using ShiftRules.Circuits;
using ShiftRules.Formats;
using ShiftRules.Optimizers;
using ShiftRules.Plans;
using ShiftRules.Storage;

namespace ShiftRules.Host.Runs;

/// <summary>
/// What a journal keeps of a command, as data: <c>resume</c> needs no command line. A command with one plan needs
/// little, since its plan is stored whole. These records are a stored format, so their names stay.
/// </summary>
/// <param name="Name">The command.</param>
/// <param name="Report">What the user was told while the problem was read.</param>
/// <param name="Plot">The full path of a picture to draw at the end.</param>
/// <param name="Optimization">For <c>optimize</c>, all that it takes to plan the further steps.</param>
/// <param name="Simulator">Where it runs, if that is not Azure.</param>
internal sealed record StoredCommand(
    string Name,
    StoredReport Report,
    string? Plot = null,
    StoredOptimization? Optimization = null,
    SimulatorSettings? Simulator = null
)
{
    /// <summary>A call that runs one plan.</summary>
    public static StoredCommand Of(Invocation call)
    {
        var presentation = Presentation.Of(call);
        return new(call.Command.Name, presentation.Stored(call), FullPath(presentation.Plot));
    }

    /// <summary>A path that holds in any working directory.</summary>
    public static string? FullPath(string? path) => path is null ? null : Path.GetFullPath(path);

    public static StoredCommand Read(CommandRecord record, string path)
    {
        try
        {
            var json = JsonMarshal.GetRawUtf8Value(record.Command);
            var command = StrictJson.Read<StoredCommand>(json, StrictJson.WithNamedEnums);
            var hasNull = command.Report.Notes.Concat(command.Report.Warnings).Contains(null);
            return hasNull ? throw new InputException("found null, expected a note or a warning") : command;
        }
        catch (InputException error)
        {
            throw new InputException(path, $"the run's command is damaged: {error.Message}");
        }
    }

    /// <summary>
    /// Whether it is the same command and, for <c>optimize</c>, the same work. The seed does not count, since each
    /// call may draw another.
    /// </summary>
    public bool AsksTheSameAs(StoredCommand other) =>
        Name == other.Name && Optimization?.WithoutSeed() == other.Optimization?.WithoutSeed();

    public CommandRecord ToRecord() =>
        new(ProductVersion.Full, JsonSerializer.SerializeToElement(this, StrictJson.WithNamedEnums));
}

/// <summary>An optimisation before its first step.</summary>
/// <param name="Problem">The text of a problem file with the start, which stands in for every input file.</param>
/// <param name="Settings">The optimiser and its limits.</param>
/// <param name="Accuracy">The options of its plans, before a target has added its prices.</param>
internal sealed record StoredOptimization(string Problem, OptimizerOptions Settings, StoredAccuracy Accuracy)
{
    private const string CopyName = "the run's copy of the problem";

    public static StoredOptimization Of(Problem problem, OptimizerOptions settings, PlanOptions options)
    {
        // A copy that cannot be read back would strand the run once it is paid for.
        var copy = ProblemFile.Write(problem);
        Limits.Check(Encoding.UTF8.GetByteCount(copy), Limits.FileBytes, $"bytes in {CopyName}");
        ProblemFile.Parse(copy, CopyName);
        return new(copy, settings, StoredAccuracy.Of(options));
    }

    public Problem ReadProblem() => ProblemFile.Parse(Problem, CopyName);

    public StoredOptimization WithoutSeed() => this with { Accuracy = Accuracy with { Seed = 0 } };
}

/// <summary>The part of <see cref="PlanOptions"/> that a user chooses.</summary>
internal sealed record StoredAccuracy(
    long Seed,
    Grouping Grouping,
    long? Shots = null,
    double? Precision = null,
    double? Tolerance = null,
    Objective? Prefer = null,
    int? MaxCircuits = null,
    bool? Merge = null
)
{
    public static StoredAccuracy Of(PlanOptions options) =>
        new(
            options.Seed!.Value,
            options.Grouping,
            options.Shots,
            options.Precision,
            options.Tolerance,
            options.Prefer,
            options.MaxCircuits,
            options.Merge
        );

    public PlanOptions ToOptions(CancellationToken cancellationToken) =>
        new()
        {
            Seed = Seed,
            Grouping = Grouping,
            Shots = Shots,
            Precision = Precision,
            Tolerance = Tolerance,
            Prefer = Prefer,
            MaxCircuits = MaxCircuits,
            Merge = Merge,
            CancellationToken = cancellationToken,
        };
}
