using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.Simulation.Compilation;

/// <summary>An amount added to the angle in one slot.</summary>
internal readonly record struct Change(int Slot, double Amount);

/// <summary>
/// One circuit for many experiments: a list of slots exp(i angle word), followed by a Clifford frame. It has a slot for whatever
/// any of the experiments shifts or inserts, at the angle 0 if the unshifted circuit lacks it, so they differ only in angles.
/// </summary>
internal sealed class RotationCircuit
{
    private readonly List<PhasedWord> _words = [];
    private readonly List<double> _angles = [];
    private readonly List<int> _blocks = [];
    private readonly Dictionary<Direction, Change[]> _rates = [];
    private readonly GateSlots?[] _openings;
    private readonly CliffordFrame _frame;
    private readonly Experiment _first;
    private readonly int _ancilla;

    /// <summary>Lays out experiments that share their circuit, length and protocol.</summary>
    /// <param name="experiments">At least one.</param>
    /// <param name="undo">Whether the unshifted circuit's inverse follows.</param>
    public RotationCircuit(IReadOnlyList<Experiment> experiments, bool undo = false)
    {
        var (gates, length) = (experiments[0].Circuit.Gates, experiments[0].Length);
        (_first, _ancilla, _openings) = (experiments[0], experiments[0].Circuit.Qubits, new GateSlots?[length]);
        var directions = new HashSet<Direction>();
        foreach (var experiment in experiments)
        {
            foreach (var (direction, _) in experiment.Shifts)
            {
                foreach (var (gate, generator) in directions.Add(direction) ? direction.Parts : [])
                {
                    (_openings[gate] ??= new(gates[gate])).Own.Include(_first.Controlled(generator));
                }
            }

            if (experiment.Split is { } split)
            {
                (_openings[split.Gate] ??= new(gates[split.Gate])).Place(split.Time, Inserted(split));
            }
        }

        _frame = new(_ancilla + 1);
        if (_first.Protocol is Protocol.HadamardTest or Protocol.Projective)
        {
            _frame.Append(new(GateKind.H, _ancilla));
        }

        for (var g = 0; g < length; g++)
        {
            Append(gates[g], _openings[g]);
        }

        for (var g = length - 1; g >= 0 && undo; g--)
        {
            Append(gates[g].Inverse(), null);
        }

        Words = [.. _words];
        Angles = [.. _angles];
        Blocks = [.. _blocks];
    }

    public PhasedWord[] Words { get; }

    /// <summary>The angles of the unshifted circuit.</summary>
    public double[] Angles { get; }

    /// <summary>Slots whose words do not commute but share one exponential form a block. For each slot, its block's first, or -1.</summary>
    public int[] Blocks { get; }

    /// <summary>How an experiment's angles differ from the unshifted ones. A slot may appear more than once.</summary>
    public Change[] ChangesOf(Experiment experiment)
    {
        var changes = new List<Change>();
        foreach (var (direction, amount) in experiment.Shifts)
        {
            foreach (var (slot, rate) in RatesOf(direction))
            {
                changes.Add(new(slot, amount * rate));
            }
        }

        if (experiment.Split is not { } split)
        {
            return [.. changes];
        }

        var (opening, inserted, shifted) = (_openings[split.Gate]!, Inserted(split), changes.Count);
        if (split.Time is not (0 or 1))
        {
            var (first, count, offset) = (opening.Own.First, opening.Own.Count, opening.Rest - opening.Own.First);
            var parts = changes
                .Take(shifted)
                .Where(change => change.Slot >= first && change.Slot < first + count)
                .Concat(Enumerable.Range(first, count).Select(slot => new Change(slot, Angles[slot])));
            foreach (var (slot, angle) in parts.ToArray())
            {
                changes.Add(new(slot, (split.Time - 1) * angle));
                changes.Add(new(slot + offset, (1 - split.Time) * angle));
            }
        }

        opening.Place(split.Time, inserted).AddChanges(inserted, changes);
        return [.. changes];
    }

    /// <summary>How fast each slot's angle grows along a direction.</summary>
    public Change[] RatesOf(Direction direction)
    {
        if (!_rates.TryGetValue(direction, out var rates))
        {
            var changes = new List<Change>();
            foreach (var (gate, generator) in direction.Parts)
            {
                _openings[gate]!.Own.AddChanges(_first.Controlled(generator), changes);
            }

            _rates[direction] = rates = [.. changes];
        }

        return rates;
    }

    /// <summary>The word that, read after the slots, gives what <paramref name="word"/> gives after the whole circuit.</summary>
    public PhasedWord Image(PauliWord word) => _frame.Image(word);

    /// <summary>The operator whose mean is an experiment's outcome for this observable.</summary>
    public PauliSum Observed(PauliSum observable) =>
        _first.Protocol == Protocol.Projective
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
        var read = _first.Protocol == Protocol.Projective ? [.. factors, (_ancilla, Pauli.X)] : factors;
        return [.. read.Select(factor => frame.Image(PauliWord.Single(factor.Qubit, factor.Pauli)))];
    }

    /// <summary>The exponent of a gate that is not Clifford, up to a global phase.</summary>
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

    /// <summary>A measurement of P in mid-circuit is deferred: an ancilla in |+⟩ controls P, and is read in X at the end.</summary>
    private PauliSum Inserted(Split split) =>
        _first.Protocol == Protocol.Projective
            ? ControlledFlip(PauliSum.Projector(_ancilla), PauliSum.Of(1, split.Inserted.Terms[0].Word))
            : _first.Controlled(split.Inserted);

    private void Append(BoundGate gate, GateSlots? opening)
    {
        foreach (var section in opening?.Before ?? [])
        {
            section.First = Append(section.Terms, section.IsCommuting, 0);
        }

        if (opening is { Own.Count: > 0 })
        {
            opening.Own.First = Append(opening.Own.Terms, opening.Own.IsCommuting, 1);
        }
        else
        {
            AppendUnchanged(gate);
        }

        foreach (var section in opening?.After ?? [])
        {
            section.First = Append(section.Terms, section.IsCommuting, 0);
        }

        if (opening is { IsCut: true })
        {
            opening.Rest = Append(opening.Own.Terms, opening.Own.IsCommuting, 0);
        }
    }

    private void AppendUnchanged(BoundGate gate)
    {
        if (ExponentOf(gate) is not { } exponent)
        {
            _frame.Append(gate);
        }
        else if (exponent.Terms.Length > 1 && !exponent.IsCommuting)
        {
            Append(exponent.Terms.AsSpan(), commuting: false, 1);
        }
        else
        {
            foreach (var term in exponent.Terms)
            {
                if (!_frame.TryAppend(term))
                {
                    Append([term], commuting: true, 1);
                }
            }
        }
    }

    private int Append(ReadOnlySpan<PauliTerm> terms, bool commuting, double scale)
    {
        var first = _words.Count;
        foreach (var (angle, word) in terms)
        {
            _words.Add(_frame.Image(word));
            _angles.Add(scale * angle);
            _blocks.Add(commuting ? -1 : first);
        }

        return first;
    }
}
