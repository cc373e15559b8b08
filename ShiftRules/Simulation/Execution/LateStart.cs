using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Execution;

/// <summary>
/// Lets a variant leave the unshifted state later than at its first change. At a later point it undoes the rotations of
/// its <see cref="ChangeCone"/> and redoes them with its own angles. While that cone is thin, this is less work than
/// all the rotations in between.
/// </summary>
internal static class LateStart
{
    /// <summary>
    /// The instruction at which a variant's run is cheapest to start: its first change, or a stage's end.
    /// </summary>
    public static int BestStart(CompiledCircuit circuit, AngleChange[] changes)
    {
        var best = circuit.FirstInstructionOf(changes);
        var lastChange = changes.Max(change => circuit.InstructionOf[change.Slot]);
        var cone = new ChangeCone(circuit, changes);
        var skippedWork = 0.0;
        var bestSaving = 0.0;
        foreach (var stage in circuit.Stages)
        {
            if (stage.End <= cone.End)
            {
                continue;
            }

            skippedWork += CompiledStage.WorkOf(stage.End - cone.End, stage.Width);
            cone.ExtendTo(stage.End);

            // The words that a correction has in a row are too few to share loops well, so they count a quarter more.
            var saving = skippedWork - (1.25 * CompiledStage.WorkOf(2 * cone.Bundles, stage.Width));
            if (stage.End > lastChange && saving > bestSaving)
            {
                best = stage.End;
                bestSaving = saving;
            }
        }

        return best;
    }

    /// <summary>Turns the unshifted state before the instruction <paramref name="start"/> into the variant's.</summary>
    public static void Correct(
        CompiledCircuit circuit,
        AngleChange[] changes,
        int start,
        StateOperations operations,
        StateVector unshifted,
        StateVector target
    )
    {
        var cone = new ChangeCone(circuit, changes);
        cone.ExtendTo(start);
        var changedAngles = circuit.AnglesWith(changes);

        // Word k is undone at the place count - 1 - k, and redone at the place count + k.
        var count = cone.Words.Count;
        var words = new MaskWord[2 * count];
        var angles = new double[2 * count];
        for (var k = 0; k < count; k++)
        {
            var word = cone.Words[k];
            words[count - 1 - k] = word with { Slot = count - 1 - k };
            angles[count - 1 - k] = -circuit.Angles[word.Slot];
            words[count + k] = word with { Slot = count + k };
            angles[count + k] = changedAngles[word.Slot];
        }

        var source = unshifted;
        foreach (var pass in TilePass.OfRotations(words, unshifted.Width, operations.Kernels))
        {
            var tables = Array.ConvertAll(pass.Bundles, bundle => operations.Kernels.RotationTable(bundle, angles));
            operations.Rotate(pass, 0, tables, source, target);
            source = target;
        }
    }
}
