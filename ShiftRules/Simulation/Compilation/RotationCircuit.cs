using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.Simulation.Compilation;

/// <summary>
/// One circuit for many experiments: a list of slots exp(i angle word), followed by a Clifford frame. It has a slot for
/// whatever any of the experiments shifts or inserts, at the angle 0 if the unshifted circuit lacks it. So the
/// experiments differ only in their angles.
/// </summary>
internal sealed class RotationCircuit
{
    /// <summary>The entry of <see cref="Blocks"/> for a slot that is a rotation of its own.</summary>
    public const int NoBlock = -1;

    private readonly List<PhasedWord> _words = [];
    private readonly List<double> _angles = [];
    private readonly List<int> _blocks = [];
    private readonly Dictionary<Direction, AngleChange[]> _rates = [];

    /// <summary>For each gate its slots, or null if no experiment shifts or splits it.</summary>
    private readonly GateSlots?[] _gateSlots;
    private readonly CliffordFrame _frame;

    /// <summary>Any of the experiments, for what they all share.</summary>
    private readonly Experiment _shared;
    private readonly int _ancilla;

    /// <summary>Lays out experiments that share their circuit, length and protocol.</summary>
    /// <param name="experiments">At least one.</param>
    /// <param name="undo">Whether the unshifted circuit's inverse follows.</param>
    public RotationCircuit(IReadOnlyList<Experiment> experiments, bool undo = false)
    {
        _shared = experiments[0];
        _ancilla = _shared.Circuit.Qubits;
        _gateSlots = new GateSlots?[_shared.Length];
        ReserveSlots(experiments);

        _frame = new(_ancilla + 1);
        if (_shared.Protocol is Protocol.HadamardTest or Protocol.Projective)
        {
            _frame.Append(new(GateKind.H, _ancilla));
        }

        var gates = _shared.Circuit.Gates;
        for (var g = 0; g < _shared.Length; g++)
        {
            AppendGate(gates[g], _gateSlots[g]);
        }

        if (undo)
        {
            for (var g = _shared.Length - 1; g >= 0; g--)
            {
                AppendUnchanged(gates[g].Inverse());
            }
        }

        Words = [.. _words];
        Angles = [.. _angles];
        Blocks = [.. _blocks];
    }

    /// <summary>Each slot's word, as it is once the Clifford gates before it have moved to the end.</summary>
    public PhasedWord[] Words { get; }

    /// <summary>The angles of the unshifted circuit.</summary>
    public double[] Angles { get; }

    /// <summary>
    /// Slots whose words do not commute but share one exponential form a block. For each slot, this has the first slot
    /// of its block, or <see cref="NoBlock"/>.
    /// </summary>
    public int[] Blocks { get; }

    /// <summary>The slots that share an exponential with this one: its block, or else itself alone.</summary>
    public (int First, int End) ExponentialAround(int slot)
    {
        var block = Blocks[slot];
        if (block == NoBlock)
        {
            return (slot, slot + 1);
        }

        var end = slot + 1;
        while (end < Blocks.Length && Blocks[end] == block)
        {
            end++;
        }

        return (block, end);
    }

    /// <summary>How an experiment's angles differ from the unshifted ones. A slot may appear more than once.</summary>
    public AngleChange[] ChangesOf(Experiment experiment)
    {
        var changes = new List<AngleChange>();
        foreach (var (direction, amount) in experiment.Shifts)
        {
            foreach (var (slot, rate) in RatesOf(direction))
            {
                changes.Add(new(slot, amount * rate));
            }
        }

        if (experiment.Split is { } split)
        {
            var slots = _gateSlots[split.Gate]!;
            if (split.Time is not (0 or 1))
            {
                MovePastCut(slots, split.Time, changes);
            }

            var inserted = InsertedExponent(split);
            slots.SlotsFor(split.Time, inserted).AddChanges(inserted, changes);
        }

        return [.. changes];
    }

    /// <summary>How fast each slot's angle grows along a direction.</summary>
    public AngleChange[] RatesOf(Direction direction)
    {
        if (_rates.TryGetValue(direction, out var known))
        {
            return known;
        }

        var changes = new List<AngleChange>();
        foreach (var (gate, generator) in direction.Parts)
        {
            _gateSlots[gate]!.Own.AddChanges(_shared.Controlled(generator), changes);
        }

        AngleChange[] rates = [.. changes];
        _rates[direction] = rates;
        return rates;
    }

    /// <summary>
    /// The word that, read after the slots, gives what <paramref name="word"/> gives after all gates.
    /// </summary>
    public PhasedWord Image(PauliWord word) => _frame.Image(word);

    /// <summary>The operator whose mean is an experiment's outcome for this observable.</summary>
    public PauliSum Observed(PauliSum observable) =>
        _shared.Protocol == Protocol.Projective
            ? PauliSum.SymmetricProduct(PauliSum.X(_ancilla), observable)
            : observable;

    /// <summary>The commuting words whose eigenvalues are the bits of a shot.</summary>
    public PhasedWord[] Images(Measurement measurement)
    {
        var frame = _frame.Copy();
        foreach (var gate in measurement.Cliffords)
        {
            frame.Append(gate);
        }

        var factors = measurement.Basis.Factors();
        var read = _shared.Protocol == Protocol.Projective ? [.. factors, (_ancilla, Pauli.X)] : factors;
        return [.. read.Select(factor => frame.Image(PauliWord.Single(factor.Qubit, factor.Pauli)))];
    }

    /// <summary>The exponent of a gate up to a global phase, or null for a fixed Clifford gate.</summary>
    private static PauliSum? ExponentOf(BoundGate gate) =>
        gate.Kind switch
        {
            GateKind.Exp => gate.Exponent,
            _ when FixedGates.IsClifford(gate.Kind) => null,
            _ => PauliSum.Of(FixedGates.Exponents(gate.Kind, gate.Qubits).Single()),
        };

    /// <summary>The exponent of a Pauli word P under a control: P = exp(iπ (1 - P) / 2).</summary>
    private static PauliSum ControlledFlip(PauliSum projector, PauliSum word) =>
        Math.PI / 2 * (projector - PauliSum.SymmetricProduct(projector, word));

    /// <summary>Notes every word that some experiment adds to a gate, or inserts at one.</summary>
    private void ReserveSlots(IReadOnlyList<Experiment> experiments)
    {
        var seen = new HashSet<Direction>();
        foreach (var experiment in experiments)
        {
            foreach (var (direction, _) in experiment.Shifts)
            {
                if (!seen.Add(direction))
                {
                    continue;
                }

                foreach (var (gate, generator) in direction.Parts)
                {
                    SlotsOfGate(gate).Own.Include(_shared.Controlled(generator));
                }
            }

            if (experiment.Split is { } split)
            {
                SlotsOfGate(split.Gate).SlotsFor(split.Time, InsertedExponent(split));
            }
        }
    }

    private GateSlots SlotsOfGate(int gate)
    {
        _gateSlots[gate] ??= new(_shared.Circuit.Gates[gate]);
        return _gateSlots[gate]!;
    }

    /// <summary>
    /// Moves the fraction 1 - time of a gate's angles, and of their shifts, to its slots after the cut.
    /// </summary>
    private void MovePastCut(GateSlots slots, double time, List<AngleChange> changes)
    {
        var first = slots.Own.FirstSlot;
        var end = first + slots.Own.Count;
        var parts = changes.FindAll(change => change.Slot >= first && change.Slot < end);
        for (var slot = first; slot < end; slot++)
        {
            parts.Add(new(slot, Angles[slot]));
        }

        foreach (var (slot, angle) in parts)
        {
            changes.Add(new(slot, (time - 1) * angle));
            changes.Add(new(slot - first + slots.FirstSlotAfterCut, (1 - time) * angle));
        }
    }

    /// <summary>
    /// A measurement of P in mid-circuit is deferred: an ancilla in |+⟩ controls P, and is read in X last.
    /// </summary>
    private PauliSum InsertedExponent(Split split) =>
        _shared.Protocol == Protocol.Projective
            ? ControlledFlip(PauliSum.Projector(_ancilla), PauliSum.Of(1, split.Inserted.Terms[0].Word))
            : _shared.Controlled(split.Inserted);

    private void AppendGate(BoundGate gate, GateSlots? slots)
    {
        if (slots is null)
        {
            AppendUnchanged(gate);
            return;
        }

        foreach (var inserted in slots.Before)
        {
            inserted.FirstSlot = AppendSlots(inserted.Terms, inserted.IsCommuting, scale: 0);
        }

        if (slots.Own.Count > 0)
        {
            slots.Own.FirstSlot = AppendSlots(slots.Own.Terms, slots.Own.IsCommuting, scale: 1);
        }
        else
        {
            AppendUnchanged(gate);
        }

        foreach (var inserted in slots.After)
        {
            inserted.FirstSlot = AppendSlots(inserted.Terms, inserted.IsCommuting, scale: 0);
        }

        if (slots.IsCut)
        {
            slots.FirstSlotAfterCut = AppendSlots(slots.Own.Terms, slots.Own.IsCommuting, scale: 0);
        }
    }

    /// <summary>Whatever is Clifford in the gate joins the frame, and the rest gets slots.</summary>
    private void AppendUnchanged(BoundGate gate)
    {
        if (ExponentOf(gate) is not { } exponent)
        {
            _frame.Append(gate);
        }
        else if (exponent.Terms.Length > 1 && !exponent.IsCommuting)
        {
            AppendSlots(exponent.Terms.AsSpan(), commuting: false, scale: 1);
        }
        else
        {
            foreach (var term in exponent.Terms)
            {
                if (!_frame.TryAppend(term))
                {
                    AppendSlots([term], commuting: true, scale: 1);
                }
            }
        }
    }

    /// <summary>
    /// Adds a slot for each term, at <paramref name="scale"/> times its angle, and returns the first.
    /// </summary>
    private int AppendSlots(ReadOnlySpan<PauliTerm> terms, bool commuting, double scale)
    {
        var first = _words.Count;
        foreach (var (angle, word) in terms)
        {
            _words.Add(_frame.Image(word));
            _angles.Add(scale * angle);
            _blocks.Add(commuting ? NoBlock : first);
        }

        return first;
    }
}
