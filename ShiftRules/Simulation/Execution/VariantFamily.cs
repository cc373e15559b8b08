using ShiftRules.Simulation.Compilation;

namespace ShiftRules.Simulation.Execution;

/// <summary>A variant of a circuit. If it turns one word by δ, it has sin δ and cos δ, and otherwise 0 and 1.</summary>
/// <param name="Number">Its position in the caller's list.</param>
/// <param name="Changes">Its changes.</param>
/// <param name="Sin">sin δ.</param>
/// <param name="Cos">cos δ.</param>
internal sealed record CircuitVariant(int Number, AngleChange[] Changes, double Sin, double Cos);

/// <summary>
/// Variants whose final states all follow from one run: those with no change, those that turn one and the same word,
/// or else a single one. Since exp(iδP) = cos δ + i sin δ P, the states ψ(δ) of the turns of one word lie in a plane.
/// </summary>
/// <param name="firstChange">The first instruction at which they differ from the unshifted circuit.</param>
internal sealed class VariantFamily(int firstChange)
{
    public int FirstChange { get; } = firstChange;

    /// <summary>
    /// The instruction at which its run leaves the unshifted state. <see cref="LateStart"/> may put it off.
    /// </summary>
    public int Start { get; set; } = firstChange;

    /// <summary>By falling |sin δ|. The first is the one that is run.</summary>
    public List<CircuitVariant> Variants { get; } = [];

    /// <summary>Sorts variants into families.</summary>
    /// <param name="circuit">The circuit.</param>
    /// <param name="variants">Each variant's changes.</param>
    /// <param name="joinsTurns">Whether the turns of one word form a family, which needs the unshifted state.</param>
    public static List<VariantFamily> Of(CompiledCircuit circuit, List<AngleChange[]> variants, bool joinsTurns)
    {
        var families = new List<VariantFamily>();
        var unchanged = new VariantFamily(circuit.Length);
        var turnsBySlot = new Dictionary<int, VariantFamily>();
        VariantFamily FamilyOf(CircuitVariant variant)
        {
            if (variant.Changes.Length == 0)
            {
                return unchanged;
            }

            var family = new VariantFamily(circuit.FirstInstructionOf(variant.Changes));
            if (variant.Sin == 0)
            {
                return family;
            }

            var slot = variant.Changes[0].Slot;
            return turnsBySlot.TryAdd(slot, family) ? family : turnsBySlot[slot];
        }

        for (var number = 0; number < variants.Count; number++)
        {
            var variant = Describe(circuit, number, variants[number], joinsTurns);
            var family = FamilyOf(variant);
            if (family.Variants.Count == 0)
            {
                families.Add(family);
            }

            family.Variants.Add(variant);
        }

        families.ForEach(family => family.Variants.Sort((a, b) => Math.Abs(b.Sin).CompareTo(Math.Abs(a.Sin))));
        return families;
    }

    private static CircuitVariant Describe(CompiledCircuit circuit, int number, AngleChange[] changes, bool joinsTurns)
    {
        var turnsOneWord = changes.Length == 1 && circuit.BundleAt(circuit.InstructionOf[changes[0].Slot]) is not null;
        if (!joinsTurns || !turnsOneWord)
        {
            return new(number, changes, Sin: 0, Cos: 1);
        }

        // The turn is what is left of the change once it has been added to the angle and rounded.
        var angle = circuit.Angles[changes[0].Slot];
        var (sin, cos) = Math.SinCos(angle + changes[0].Amount - angle);
        return new(number, changes, sin, cos);
    }
}
