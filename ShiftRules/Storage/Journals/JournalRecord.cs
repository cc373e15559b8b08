using System.Text.Json;
using ShiftRules.Optimizers;

namespace ShiftRules.Storage;

/// <summary>
/// One line of a journal. Records are a stored format: their names stay, and a field that old readers would misread
/// needs a new <see cref="JournalLines.CurrentFormat"/>.
/// </summary>
internal abstract record JournalRecord;

/// <summary>What the tool was asked to do. A program that uses the library has no such record.</summary>
/// <param name="Version">The version and commit of ShiftRules.</param>
/// <param name="Command">In a form that only the tool reads.</param>
internal sealed record CommandRecord(string Version, JsonElement Command) : JournalRecord;

/// <summary>An optimiser between two moves.</summary>
/// <param name="Checkpoint">The JSON of its <see cref="Optimizers.Checkpoint"/>.</param>
/// <param name="Survey">What its schedule rests on. A run on a simulator surveys again.</param>
/// <param name="Stopping">Why the run ends, if only the final value is left to measure.</param>
/// <param name="FirstBatch">The journal's batch with which this optimisation began.</param>
/// <param name="NextBatch">The batch that follows this state.</param>
internal sealed record StateRecord(
    JsonElement Checkpoint,
    StepSurvey? Survey = null,
    StopReason? Stopping = null,
    int FirstBatch = 0,
    int NextBatch = 0
) : JournalRecord
{
    public static StateRecord Of(Checkpoint checkpoint) => new(JsonElement.Parse(checkpoint.ToJson()));

    public Checkpoint ReadCheckpoint(string path) => Optimizers.Checkpoint.Parse(Checkpoint.GetRawText(), path);
}

/// <summary>A command as journals and checkpoints of format 1 hold it. It takes the tool's parser to read it.</summary>
/// <param name="Arguments">The command line, with the seed that was given or drawn, and without the problem.</param>
/// <param name="Problem">The text of a problem file, which stands in for every input file.</param>
internal sealed record Format1Command(List<string> Arguments, string Problem);
