using System.Globalization;
using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.Storage;

/// <summary>Reads and checks the words, gates and experiments of a stored plan.</summary>
internal sealed class GateDecoder
{
    private long _words;

    public static bool IsAscending(IEnumerable<int> numbers) =>
        numbers.Zip(numbers.Skip(1)).All(pair => pair.First < pair.Second);

    public PauliWord Word(string text, JsonPlace place)
    {
        _words++;
        Limits.Check(_words, Limits.PlanWords, "Pauli words in one plan file");
        if (text == "I")
        {
            return PauliWord.Identity;
        }

        var factors = text.Split(' ').Select(factor => Factor(factor, place)).ToArray();
        place.Require(IsAscending(factors.Select(factor => factor.Qubit)), "a word with ascending qubits");
        return PauliWord.Of(factors);
    }

    public PauliSum Sum(StoredSum sum, JsonPlace place)
    {
        place.Require(sum.Words.Length == sum.Coefficients.Length, "one coefficient for each word");
        var words = place["words"].Each(sum.Words, Word);
        return PauliSum.Of(sum.Coefficients.Zip(words, (coefficient, word) => new PauliTerm(coefficient, word)));
    }

    public BoundGate Gate(StoredGate gate, int qubits, JsonPlace place)
    {
        if (gate is { Gate: GateKind.Exp, Qubits: null, Exponent: { } stored })
        {
            var exponent = Sum(stored, place["exponent"]);
            place.Require(exponent.Qubits <= qubits, "an exponent on the circuit's qubits");
            return new(exponent);
        }

        if (gate is not { Gate: not GateKind.Exp, Qubits: { } operands, Exponent: null })
        {
            throw place.Fault("an exponent for the gate exp, and qubits for any other");
        }

        var arity = gate.Gate switch
        {
            GateKind.Ccx => 3,
            GateKind.Cx or GateKind.Cy or GateKind.Cz or GateKind.Swap => 2,
            _ => 1,
        };
        var fits = operands.Length == arity && operands.All(qubit => qubit >= 0 && qubit < qubits);
        place["qubits"]
            .Require(fits && operands.Distinct().Count() == arity, Invariant($"{arity} of the circuit's qubits"));
        return new(gate.Gate, [.. operands]);
    }

    public BoundCircuit BaseCircuit(StoredBaseCircuit circuit, JsonPlace place)
    {
        place["qubits"]
            .Require(circuit.Qubits is >= 0 and <= Limits.Qubits, Invariant($"0 to {Limits.Qubits:N0} qubits"));
        Limits.Check(circuit.Gates.Length, Limits.Gates, "gates");
        var gates = place["gates"].Each(circuit.Gates, (gate, own) => Gate(gate, circuit.Qubits, own));
        return new(circuit.Qubits, gates) { IsFromFile = true };
    }

    public Direction Direction(StoredDirectionPart[] parts, JsonPlace place)
    {
        place.Require(parts.Length > 0 && IsAscending(parts.Select(part => part.Gate)), "parts with ascending gates");
        return new(place.Each(parts, (part, own) => (part.Gate, Sum(part.Generator, own["generator"]))));
    }

    public Experiment Experiment(
        StoredEvaluation stored,
        ImmutableArray<BoundCircuit> baseCircuits,
        ImmutableArray<Direction> directions,
        JsonPlace place
    )
    {
        var circuit = place["baseCircuit"].ItemOf(baseCircuits, stored.BaseCircuit, "base circuits");
        place["length"].Require(stored.Length >= 0 && stored.Length <= circuit.Gates.Length, "a count of its gates");
        bool CanChange(int gate, PauliSum added) =>
            gate >= 0
            && gate < stored.Length
            && circuit.Gates[gate].Kind == GateKind.Exp
            && added.Qubits <= circuit.Qubits;

        Shift ShiftOf(StoredShift shift, JsonPlace own)
        {
            var direction = own["direction"].ItemOf(directions, shift.Direction, "directions");
            own.Require(
                direction.Parts.All(part => CanChange(part.Gate, part.Generator)),
                "a shift of exponentials that run"
            );
            return new(direction, shift.Amount);
        }

        Split? split = null;
        if (stored.Split is var (gate, time, inserted))
        {
            split = new(gate, time, Sum(inserted, place["split"]["inserted"]));
            var isInside = time is >= 0 and <= 1 && CanChange(gate, split.Inserted);
            place["split"].Require(isInside, "a time from 0 to 1 in an exponential that runs");
        }

        var hasProbe = split is { Inserted.Terms.Length: 1 };
        place.Require(stored.Protocol != Protocol.Projective || hasProbe, "a split with the one word to measure");
        return new(circuit, place["shifts"].Each(stored.Shifts, ShiftOf))
        {
            Split = split,
            Protocol = stored.Protocol,
            Length = stored.Length,
        };
    }

    /// <summary>A Hadamard test has one qubit more than its circuit, so a qubit's number may equal the limit.</summary>
    private static (int Qubit, Pauli Pauli) Factor(string text, JsonPlace place)
    {
        if (
            text is not ['X' or 'Y' or 'Z', _, ..]
            || !int.TryParse(text.AsSpan(1), NumberStyles.None, CultureInfo.InvariantCulture, out var qubit)
            || qubit > Limits.Qubits
        )
        {
            throw place.Fault(Invariant($"a word such as 'X0 Z2' on at most {Limits.Qubits:N0} qubits"));
        }

        return (qubit, Enum.Parse<Pauli>(text[..1]));
    }
}
