using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Simulation.Compilation;

/// <summary>
/// The slots of a gate that some experiment shifts or splits. In order: what is inserted before it, the gate's own
/// words, what is inserted after or inside it, and, if it is ever cut, its own words again.
/// </summary>
internal sealed class GateSlots(BoundGate gate)
{
    public List<ExponentSlots> Before { get; } = [];

    public ExponentSlots Own { get; } = new(gate.Exponent);

    public List<ExponentSlots> After { get; } = [];

    /// <summary>Whether some split is strictly inside the gate.</summary>
    public bool IsCut { get; private set; }

    /// <summary>The first slot of the second copy of <see cref="Own"/>.</summary>
    public int FirstSlotAfterCut { get; set; }

    /// <summary>
    /// The slots for an exponent inserted at this fraction of the gate. They are made at the first call.
    /// </summary>
    public ExponentSlots SlotsFor(double time, PauliSum inserted)
    {
        IsCut |= time is not (0 or 1);
        var candidates = time == 0 ? Before : After;
        var slots = candidates.Find(candidate => candidate.Holds(inserted));
        if (slots is null)
        {
            slots = new(inserted);
            candidates.Add(slots);
        }

        return slots;
    }
}
