using System.Diagnostics;
using ShiftRules.Optimizers;
using ShiftRules.Plans;

namespace ShiftRules.Host.Runs;

/// <summary>
/// Saves an optimisation on a simulator every few seconds, and when it breaks off. A file that the user named is always
/// written and kept. One in the runs folder appears only if the run lasts, and goes when it ends well.
/// </summary>
/// <param name="call">The command line.</param>
/// <param name="namedPath">The file that the user named, if any.</param>
/// <param name="command">It is made only when the first checkpoint is saved.</param>
internal sealed class CheckpointKeeper(Invocation call, string? namedPath, Lazy<StoredCommand> command)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(3);

    private readonly Stopwatch _sinceSaved = Stopwatch.StartNew();
    private string? _ownPath;
    private Checkpoint? _latest;
    private bool _hasSaved;

    /// <summary>
    /// What the named file holds, if it exists. It must be of a run with these options and this simulator.
    /// </summary>
    public Checkpoint? Load(PlanOptions options, SimulatorSettings simulator)
    {
        if (namedPath is null || !File.Exists(namedPath))
        {
            return null;
        }

        var (stored, checkpoint) = CheckpointFile.Read(namedPath, call);
        InputException OtherRun(string what) =>
            new(
                namedPath,
                $"found a run with {what}: continue it with 'shiftrules resume {RunFiles.Typed(namedPath)}', "
                    + "or name a new file"
            );

        if (checkpoint.Cost.Shots > 0 && checkpoint.State.Seed != options.Seed)
        {
            throw OtherRun("another seed");
        }

        if (!stored.Simulator!.HasSameNoise(simulator))
        {
            throw OtherRun("other noise");
        }

        // The first version of the state lacks these choices, but its command has them.
        PlanningChoices.Of(stored.Optimization!.Accuracy.ToOptions(default)).RequireSame(PlanningChoices.Of(options));
        return checkpoint;
    }

    public void Keep(Checkpoint checkpoint)
    {
        // The first write finds a bad path before any work is lost to it.
        var isFirst = _latest is null && namedPath is not null;
        _latest = checkpoint;
        if (isFirst || _sinceSaved.Elapsed > Interval)
        {
            Save(checkpoint);
        }
    }

    public void BreakOff()
    {
        var hasBadPath = namedPath is not null && !_hasSaved;
        if (_latest is not null && !hasBadPath && Save(_latest) is { } path)
        {
            var steps = Cells.Counted(_latest.Step, "step");
            call.Terminal.Say($"The run is saved after {steps}. To go on: shiftrules resume {RunFiles.Typed(path)}");
        }
    }

    public void Finish()
    {
        if (namedPath is not null && _latest is not null)
        {
            Save(_latest);
        }
        else if (File.Exists(_ownPath))
        {
            File.Delete(_ownPath);
        }
    }

    /// <returns>The file's path, or null if it could not be written.</returns>
    private string? Save(Checkpoint checkpoint)
    {
        _ownPath ??= RunFiles.NewPath(call, Guid.NewGuid());
        var path = namedPath ?? _ownPath;
        try
        {
            new CheckpointFile(command.Value, checkpoint).Write(path);
            _hasSaved = true;
            return path;
        }
        catch (Exception error) when (error is InputException or RunException && (namedPath is null || _hasSaved))
        {
            // The run itself is worth more than its checkpoint.
            call.Note($"No checkpoint could be written, so the run may not be resumable. {error.Message}");
            return null;
        }
        finally
        {
            _sinceSaved.Restart();
        }
    }
}
