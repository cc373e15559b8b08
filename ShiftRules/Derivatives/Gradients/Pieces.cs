using System.Runtime.CompilerServices;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>Cuts a direction into smaller ones whose derivatives add up to its own.</summary>
internal static class Pieces
{
    // Kept so that the pieces' spectra are kept too.
    private static readonly ConditionalWeakTable<ShiftAnalysis, Direction[]> KnownBlocks = [];
    private static readonly ConditionalWeakTable<ShiftAnalysis, Direction[]> KnownGates = [];

    public static Direction[] Blocks(ShiftAnalysis reach) =>
        KnownBlocks.GetValue(reach, _ => [.. reach.Blocks.Select(block => Joined(block.Members))]);

    public static Direction[] Gates(ShiftAnalysis reach) =>
        KnownGates.GetValue(reach, _ =>
            [.. reach.Blocks.SelectMany(block => block.Members).GroupBy(member => member.Gate).Select(Joined)]
        );

    /// <summary>The direction that turns these words.</summary>
    public static Direction Joined(IEnumerable<GeneratorWord> members) =>
        new([
            .. members
                .GroupBy(member => member.Gate)
                .OrderBy(same => same.Key)
                .Select(same => (same.Key, PauliSum.Of(same.Select(member => member.Term)))),
        ]);
}
