using System.Numerics;
using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Execution;

/// <summary>
/// A variant of a circuit, with its place in a plane if it has one. Its final state is then x ψ + y φ, where ψ is the
/// unshifted final state, and φ is the one with the angle in one slot larger by π/2.
/// </summary>
/// <param name="Number">Its position in the caller's list.</param>
/// <param name="Changes">Its changes.</param>
/// <param name="FirstChange">The first instruction that it changes.</param>
internal sealed record CircuitVariant(int Number, AngleChange[] Changes, int FirstChange)
{
    /// <summary>The slot that makes φ.</summary>
    public int PlaneSlot { get; init; }

    /// <summary>x.</summary>
    public Complex Unshifted { get; init; }

    /// <summary>y, or 0 if it has no place in a plane.</summary>
    public Complex Turned { get; init; }
}

/// <summary>
/// Variants whose final states all follow from one run: those with no change, those of one plane, or else a single one.
/// </summary>
internal sealed class VariantFamily
{
    /// <summary>A smaller y has lost digits to underflow, or is 0.</summary>
    private const double LeastTurn = 1e-150;

    private VariantFamily(List<CircuitVariant> variants)
    {
        variants.Sort((a, b) => b.Turned.Magnitude.CompareTo(a.Turned.Magnitude));
        Variants = variants;
        Start = FirstChange;
    }

    /// <summary>By falling |y|. The first is the one that is run.</summary>
    public List<CircuitVariant> Variants { get; }

    /// <summary>The first instruction at which the run differs from the unshifted circuit.</summary>
    public int FirstChange => Variants[0].FirstChange;

    /// <summary>Where the run leaves the unshifted state. <see cref="LateStart"/> may put that off.</summary>
    public int Start { get; set; }

    /// <summary>Sorts variants, each given by its changes, into families.</summary>
    public static List<VariantFamily> Of(CompiledCircuit circuit, List<AngleChange[]> variants, KernelSet kernels)
    {
        var families = new List<List<CircuitVariant>>();
        var unchanged = new List<CircuitVariant>();
        var planes = new Dictionary<int, List<CircuitVariant>>();
        List<CircuitVariant> FamilyOf(CircuitVariant variant)
        {
            if (variant.Changes.Length == 0)
            {
                return unchanged;
            }

            if (variant.Turned.Magnitude < LeastTurn)
            {
                return [];
            }

            planes.TryAdd(variant.PlaneSlot, []);
            return planes[variant.PlaneSlot];
        }

        for (var number = 0; number < variants.Count; number++)
        {
            var changes = variants[number];
            var variant = InPlane(new(number, changes, circuit.FirstInstructionOf(changes)), circuit, kernels);
            var family = FamilyOf(variant);
            if (family.Count == 0)
            {
                families.Add(family);
            }

            family.Add(variant);
        }

        return families.ConvertAll(family => new VariantFamily(family));
    }

    /// <summary>Gives each changed variant a run of its own, for when ψ is not kept.</summary>
    public static List<VariantFamily> Apart(List<VariantFamily> families)
    {
        var apart = families.FindAll(family => family.Variants[0].Changes.Length == 0);
        foreach (var variant in families.SelectMany(family => family.Variants))
        {
            if (variant.Changes.Length > 0)
            {
                apart.Add(new([variant]));
            }
        }

        return apart;
    }

    /// <summary>Finds the place of a variant that turns one word P by δ, from exp(iδP) = cos δ + i sin δ P.</summary>
    private static CircuitVariant InPlane(CircuitVariant variant, CompiledCircuit circuit, KernelSet kernels)
    {
        if (variant.Changes is not [var (slot, amount)] || circuit.BundleAt(variant.FirstChange) is not { } bundle)
        {
            return variant;
        }

        // The turn is what is left of the change once it has been added to the angle and rounded.
        var angle = circuit.Angles[slot];
        var (sin, cos) = Math.SinCos(angle + amount - angle);
        if (circuit.TakesShortcuts(kernels))
        {
            // Suppose that P|0⟩ = s|0⟩, and that P commutes with every earlier rotation but one, by θ. Then P acts as s
            // times a turn of that one by -2θ. An rz after an ry on a fresh qubit is such a P.
            var word = Array.Find(bundle.Words, candidate => candidate.Slot == slot);
            var keepsInitialState = (circuit.InHadamardBasis ? word.Z : word.X) == 0;
            if (keepsInitialState && OnlyEarlierClash(circuit, word, variant.FirstChange) is { } earlier)
            {
                var (sinOfEarlier, cosOfEarlier) = Math.SinCos(circuit.Angles[earlier]);
                var cosOfDouble = (cosOfEarlier - sinOfEarlier) * (cosOfEarlier + sinOfEarlier);
                var sinOfDouble = 2 * sinOfEarlier * cosOfEarlier;
                return variant with
                {
                    PlaneSlot = earlier,
                    Unshifted = new(cos, word.Sign * sin * cosOfDouble),
                    Turned = new(0, -word.Sign * sin * sinOfDouble),
                };
            }
        }

        return variant with
        {
            PlaneSlot = slot,
            Unshifted = cos,
            Turned = sin,
        };
    }

    /// <summary>The slot before an instruction that fails to commute with a word, if there is exactly one.</summary>
    private static int? OnlyEarlierClash(CompiledCircuit circuit, MaskWord word, int end)
    {
        int? found = null;
        for (var instruction = 0; instruction < end; instruction++)
        {
            foreach (var earlier in circuit.BundleAt(instruction)!.Words)
            {
                if (earlier.Commutes(word))
                {
                    continue;
                }

                if (found is not null)
                {
                    return null;
                }

                found = earlier.Slot;
            }
        }

        return found;
    }
}
