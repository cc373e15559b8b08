using System.Runtime.CompilerServices;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>Cuts a direction into smaller ones whose derivatives add up to its own.</summary>
internal static class Pieces
{
    // Kept so that the pieces' spectra are kept too.
    private static readonly ConditionalWeakTable<Reach, Direction[]> Known = [];

    /// <summary>How many pieces <see cref="Of"/> gives, or where it gives none, how many words there are.</summary>
    public static int Count(Reach reach) => reach.Blocks is [var block] ? block.Members.DistinctBy(member => member.Gate).Count() is > 1 and var gates ? gates : block.Members.Count
        : reach.Blocks.Count;

    /// <summary>Its blocks if there are several, else its gates; none if the next step down is single words.</summary>
    public static Direction[] Of(Reach reach) => Known.GetValue(reach, _ => reach.Blocks is [var block]
        ? Count(reach) == block.Members.Count ? [] : [.. block.Members.GroupBy(member => member.Gate).Select(Joined)]
        : [.. reach.Blocks.Select(each => Joined(each.Members))]);

    /// <summary>The direction that turns these words.</summary>
    public static Direction Joined(IEnumerable<Member> members) =>
        new([.. members.GroupBy(member => member.Gate).OrderBy(same => same.Key).Select(same => (same.Key, PauliSum.Of(same.Select(member => member.Term))))]);
}
