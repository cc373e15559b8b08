using System.Diagnostics;
using ShiftRules.Circuits;
using ShiftRules.Host.Azure;
using ShiftRules.Optimizers;

namespace ShiftRules.Host.Optimizing;

/// <summary>
/// Saves a run every few seconds and when it breaks off. A file that the user named is always written and kept. One in
/// the runs folder appears only if the run lasts, and goes when it ends well.
/// </summary>
internal sealed class CheckpointKeeper(Invocation call, Problem problem, Flag<string?> flag)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(3);

    private readonly string? _named = call.Get(flag);
    private readonly Stopwatch _sinceSaved = Stopwatch.StartNew();
    private string? _own;
    private Checkpoint? _latest;
    private bool _hasSaved;

    /// <summary>What the named file holds, if it exists.</summary>
    public Checkpoint? Load()
    {
        var stored = _named is not null && File.Exists(_named) ? CheckpointFile.Read(_named).Checkpoint : null;
        return stored is { Cost.Shots: > 0 } && stored.State.Seed != call.Seed
            ? throw new InputException(
                _named!,
                $"found a run with another seed: continue it with 'shiftrules resume {Journals.Typed(_named!)}', or name a new file"
            )
            : stored;
    }

    public void Note(Checkpoint checkpoint)
    {
        // The first write finds a bad path before any work is lost to it.
        var isFirst = _latest is null && _named is not null;
        _latest = checkpoint;
        if (isFirst || _sinceSaved.Elapsed > Interval)
        {
            Save();
        }
    }

    public void BreakOff()
    {
        if (_latest is not null && (_named is null || _hasSaved) && Save() is { } path)
        {
            call.Terminal.Say(
                $"The run is saved after {Cells.Counted(_latest.Step, "step")}. To go on: shiftrules resume {Journals.Typed(path)}"
            );
        }
    }

    public void Finish()
    {
        if (_named is not null && _latest is not null)
        {
            Save();
        }
        else if (File.Exists(_own))
        {
            File.Delete(_own);
        }
    }

    private string? Save()
    {
        var path = _named ?? (_own ??= Journals.NewPath(call, Guid.NewGuid()));
        try
        {
            var command = Journals.CommandOf(call, problem);
            var arguments = command.Arguments.Where(
                (argument, i) => argument != flag.Name && (i == 0 || command.Arguments[i - 1] != flag.Name)
            );
            new CheckpointFile(new([.. arguments], command.Problem), _latest!).Write(path);
            _hasSaved = true;
            return path;
        }
        catch (Exception error) when (error is InputException or RunException && (_named is null || _hasSaved))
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
