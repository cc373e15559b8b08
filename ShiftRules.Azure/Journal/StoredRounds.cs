using System.Runtime.InteropServices;
using System.Text.Json;
using ShiftRules.Plans;
using ShiftRules.Plans.Running;
using ShiftRules.Plans.Sampling;

namespace ShiftRules.Azure;

/// <summary>
/// Writes rounds into a journal's batch records, and reads them back. A plan stands in the record of its first round.
/// </summary>
internal sealed class StoredRounds(RunJournal journal)
{
    /// <summary>The plan read last, so that both of its rounds get the same instance.</summary>
    private (int Batch, Plan Plan)? _latest;

    public static BatchRecord RecordOf(Round round, int batch, string fingerprint)
    {
        var followsPilot = round.Kind == RoundKind.Main && round.Plan.Sampled.Shots.HasPilot;
        if (followsPilot)
        {
            return new(batch, fingerprint, ShotsAfterPilot: [.. round.Shots]);
        }

        // A plan that cannot be read back would strand the run once it is paid for.
        var json = PlanJson.ToBytes(PlanEncoder.Encode(round.Plan));
        PlanDecoder.Decode(PlanJson.Read(json));
        return new(batch, fingerprint, JsonElement.Parse(json));
    }

    /// <summary>
    /// The round of a batch. Null if the journal is not that far, or has only the batch's fingerprint.
    /// </summary>
    public Round? At(int batch)
    {
        var record = journal.Batches.ElementAtOrDefault(batch);
        if (record?.Plan is not null)
        {
            var plan = PlanOf(batch);
            var shots = plan.Sampled.Shots;
            return shots.HasPilot ? new(plan, RoundKind.Pilot, shots.Pilot) : new(plan, RoundKind.Main, shots.Planned);
        }

        if (record?.ShotsAfterPilot is not { } mainShots)
        {
            return null;
        }

        var piloted = At(batch - 1);
        var fits = mainShots.Length == piloted?.Shots.Length && mainShots.All(own => own is >= 0 and <= Limits.Shots);
        return fits && piloted!.Kind == RoundKind.Pilot
            ? new(piloted.Plan, RoundKind.Main, [.. mainShots])
            : throw Damaged(batch, "found shots that fit no pilot round before them");
    }

    private Plan PlanOf(int batch)
    {
        if (_latest?.Batch != batch)
        {
            try
            {
                var json = JsonMarshal.GetRawUtf8Value(journal.Batches[batch].Plan!.Value);
                _latest = (batch, PlanDecoder.Decode(PlanJson.Read(json)));
            }
            catch (InputException error)
            {
                throw Damaged(batch, error.Message);
            }
        }

        return _latest.Value.Plan;
    }

    private InputException Damaged(int batch, string cause) =>
        new(journal.Path, Invariant($"batch {batch + 1}: {cause}"));
}
