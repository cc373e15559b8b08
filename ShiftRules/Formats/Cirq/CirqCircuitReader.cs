using System.Numerics;
using ShiftRules.Circuits;
using ShiftRules.Formats.Building;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;

namespace ShiftRules.Formats.Cirq;

/// <summary>One reading of a circuit in Cirq's JSON. Qubits and symbols are numbered as they are first met.</summary>
internal sealed class CirqCircuitReader
{
    private readonly ExpansionLimit _limit = new();
    private readonly CircuitBuilder _circuit;
    private readonly Dictionary<CirqQubit, int> _qubits = [];
    private readonly Dictionary<string, Angle> _symbols = [];

    /// <summary>Cirq writes a frozen circuit once, with a key, and afterwards only that key.</summary>
    private readonly Dictionary<string, Literal> _frozenCircuits = [];

    private CirqCircuitReader() => _circuit = new(_limit);

    public static Circuit Read(Literal file, ReadOptions options)
    {
        // The first reading finds the qubits and symbols, and the second meets them in their sorted order first.
        var survey = new CirqCircuitReader();
        survey.Operations(file);
        if (survey._qubits.Count == 0)
        {
            throw file.Error("the circuit acts on no qubit, expected at least one gate");
        }

        var reader = new CirqCircuitReader();
        foreach (var qubit in CirqQubit.Sorted(survey._qubits.Keys))
        {
            reader.QubitNumber(qubit);
        }

        foreach (var symbol in survey._circuit.Parameters.OrderBy(CirqText.SortKey, StringComparer.Ordinal))
        {
            reader.Symbol(symbol);
        }

        reader.Operations(file).ForEach(reader._circuit.Add);
        var circuit = reader._circuit.Build(new(QubitLabelKind.CirqJson, [.. reader._circuit.QubitNames]));
        ReportOrder(circuit.Parameters, survey._circuit.Parameters, file, options);
        return circuit;
    }

    /// <summary>Values with no names could as well follow the order of first use, or Python's sorted().</summary>
    private static void ReportOrder(
        ImmutableArray<string> sorted,
        IReadOnlyList<string> byFirstUse,
        Literal file,
        ReadOptions options
    )
    {
        if (sorted.SequenceEqual(byFirstUse) && sorted.SequenceEqual(sorted.Order(StringComparer.Ordinal)))
        {
            return;
        }

        var hasUnnamedValues = options.Values is { } values && !AreNamed(values.Text, values.Name);
        var say = hasUnnamedValues ? options.Warn : options.Note;
        say?.Invoke(
            $"{file.Source.Name}: Cirq gives symbols no order, so values with no names are taken in the order "
                + Source.Some(sorted)
        );
    }

    /// <summary>A fault in the values is left to their own reader, which knows the parameters.</summary>
    private static bool AreNamed(string values, string name)
    {
        try
        {
            return !ParameterValues.ParseUnnamed(values, name).Names.IsEmpty;
        }
        catch (InputException)
        {
            return true;
        }
    }

    private List<GateOperation> Operations(Literal file) =>
        CircuitOperations(file, new(QubitNumber, new(Symbol, _limit), Depth: 0));

    private int QubitNumber(CirqQubit qubit)
    {
        if (!_qubits.TryGetValue(qubit, out var number))
        {
            if (_circuit.QubitNames.Contains(qubit.Name))
            {
                throw new InputException($"two qubits are called {Source.Quote(qubit.Name)}");
            }

            number = _circuit.AddQubit(qubit.Name);
            _qubits.Add(qubit, number);
        }

        return number;
    }

    private Angle Symbol(string name) => _symbols.GetOrAdd(name, _circuit.AddParameter);

    private List<GateOperation> CircuitOperations(Literal data, Nesting nesting)
    {
        Limits.Check(nesting.Depth, Limits.Nesting / 4, "levels of nesting in sub-circuits");
        _limit.Spend(1);
        var deeper = nesting with { Depth = nesting.Depth + 1 };
        return CirqObject.Read(data, "a circuit", circuit =>
        {
            switch (circuit.Type)
            {
                case "Circuit" or "FrozenCircuit":
                    circuit.Ignore("tags", "device");
                    var moments = circuit.Take("moments").List("a list of moments");
                    return [.. moments.SelectMany(moment => CircuitOperations(moment, deeper))];
                case "Moment":
                    circuit.Ignore("tags");
                    var operations = circuit.Take("operations").List("a list of operations");
                    return [.. operations.SelectMany(operation => Operation(operation, nesting))];
                case "VAL":
                    var frozen = circuit.Take("val");
                    _frozenCircuits[circuit.Take("key").Text] = frozen;
                    return CircuitOperations(frozen, deeper);
                case "REF":
                    var key = circuit.Take("key");
                    return _frozenCircuits.TryGetValue(key.Text, out var known)
                        ? CircuitOperations(known, deeper)
                        : throw key.Expected("the key of a circuit that stands above");
                default:
                    throw circuit.Unexpected("a Circuit or a FrozenCircuit");
            }
        });
    }

    private List<GateOperation> Operation(Literal data, Nesting nesting)
    {
        _limit.Spend(10);
        return CirqObject.Read(data, "an operation", operation => Operation(operation, nesting));
    }

    private List<GateOperation> Operation(CirqObject operation, Nesting nesting)
    {
        var gates = new CirqGates(nesting.Angles, _limit);
        int[] Qubits(string field) => DistinctQubits(operation.Take(field).List("a list of qubits"), nesting);
        switch (operation.Type)
        {
            case "GateOperation":
                return Apply(gates, operation.Take("gate"), Qubits("qubits"));
            case "SingleQubitPauliStringGateOperation":
                return Apply(gates, operation.Take("pauli"), DistinctQubits([operation.Take("qubit")], nesting));
            case "TaggedOperation":
                operation.Ignore("tags");
                return Operation(operation.Take("sub_operation"), nesting);
            case "ControlledOperation":
                var controls = Qubits("controls");
                Array.ForEach(controls, _circuit.Touch);
                var inner = Operation(operation.Take("sub_operation"), nesting);
                CheckAreNoTargets(controls, inner);
                return CirqControls.Apply(inner, controls, operation.Take("control_values"), _limit);
            case "PauliString":
                var (word, phase) = PauliString(operation, nesting);
                return [.. CirqDecompositions.PauliString(word, phase)];
            case "PauliStringPhasor":
                return Phasor(gates, operation, nesting);
            case "CircuitOperation":
                return SubCircuit(operation, nesting);
            case "ClassicallyControlledOperation":
                throw operation.Unexpected("a gate: with a condition on a measurement the circuit is not unitary");
            default:
                throw operation.Unexpected("an operation: a gate on qubits, or a sub-circuit");
        }
    }

    private static int[] DistinctQubits(IEnumerable<Literal> list, Nesting nesting)
    {
        int[] qubits = [.. list.Select(qubit => nesting.Qubit(CirqQubit.Read(qubit)))];
        return qubits.Distinct().Count() == qubits.Length
            ? qubits
            : throw new InputException("an operation is given a qubit twice, expected distinct qubits");
    }

    private static void CheckAreNoTargets(int[] controls, List<GateOperation> operations)
    {
        static IEnumerable<int> QubitsOf(GateOperation gate) =>
            [.. gate.Targets, .. gate.Controls.Select(control => control.Qubit), .. gate.Generator?.Support() ?? []];
        if (operations.SelectMany(QubitsOf).Intersect(controls).Any())
        {
            throw new InputException("an operation acts on its own control, expected distinct qubits");
        }
    }

    private List<GateOperation> Apply(CirqGates gates, Literal gate, int[] qubits)
    {
        switch (CirqObject.TypeOf(gate))
        {
            case "MeasurementGate" or "PauliMeasurementGate":
                Array.ForEach(qubits, qubit => _circuit.Measure(qubit, new(gate.Source, gate.Position)));
                return [];
            case "ResetChannel":
                Array.ForEach(qubits, _circuit.Reset);
                return [];
            default:
                var operations = gates.Read(gate, qubits);
                if (operations.Count > 0)
                {
                    Array.ForEach(qubits, _circuit.Touch);
                }

                return operations;
        }
    }

    private (PauliWord Word, Complex Coefficient) PauliString(CirqObject cirq, Nesting nesting)
    {
        var factors = CirqObject.Pairs(cirq.Take("qubit_pauli_map")).ToList();
        var qubits = DistinctQubits(factors.Select(factor => factor.Key), nesting);
        Array.ForEach(qubits, _circuit.Touch);
        var letters = factors.Select(factor => CirqOperators.PauliOf(factor.Value));
        return (_limit.Spend(PauliWord.Of([.. qubits.Zip(letters)])), CirqObject.Number(cirq.Take("coefficient")));
    }

    private List<GateOperation> Phasor(CirqGates gates, CirqObject phasor, Nesting nesting)
    {
        var (word, sign) = CirqObject.Read(phasor.Take("pauli_string"), "a Pauli string", cirq =>
            cirq.Type == "SingleQubitPauliStringGateOperation" ? OneFactor(cirq, nesting) : PauliString(cirq, nesting)
        );
        var qubits = phasor.TakeOptional("qubits")?.List("a list of qubits").Count() ?? word.Weight;
        return [.. gates.Phasor(phasor, word, sign, qubits)];
    }

    private (PauliWord Word, Complex Coefficient) OneFactor(CirqObject cirq, Nesting nesting)
    {
        var qubit = nesting.Qubit(CirqQubit.Read(cirq.Take("qubit")));
        _circuit.Touch(qubit);
        return (PauliWord.Single(qubit, CirqOperators.PauliOf(cirq.Take("pauli"))), 1);
    }

    private List<GateOperation> SubCircuit(CirqObject operation, Nesting outer)
    {
        if (operation.TakeOptional("repeat_until") is { } condition)
        {
            throw condition.Error("found a loop that ends on a measurement, so the circuit is not a unitary ansatz");
        }

        // These only name the results of measurements.
        operation.Ignore("measurement_key_map", "repetition_ids", "use_repetition_ids", "parent_path");
        var moved = new Dictionary<CirqQubit, CirqQubit>();
        foreach (var (from, to) in CirqObject.Pairs(operation.Take("qubit_map")))
        {
            _limit.Spend(10);
            moved[CirqQubit.Read(from)] = CirqQubit.Read(to);
        }

        var inner = new Nesting(
            qubit => outer.Qubit(moved.GetValueOrDefault(qubit, qubit)),
            outer.Angles.Resolving(operation.Take("param_resolver")),
            outer.Depth
        );
        var body = operation.Take("circuit");
        var repetitions = CirqObject.Integer(operation.Take("repetitions"), "a whole number of repetitions");

        // Each repetition is read anew, so that one that follows a measurement is found. So is a body that never runs,
        // since its qubits belong to the circuit and later references need its key.
        var operations = CircuitOperations(body, inner);
        Limits.Check(Math.Abs((double)repetitions) * operations.Count, Limits.Gates, "gates");
        for (var i = 1; i < Math.Abs(repetitions); i++)
        {
            operations.AddRange(CircuitOperations(body, inner));
        }

        if (repetitions == 0)
        {
            return [];
        }

        return repetitions > 0 ? operations : GateOperation.Inverse(operations);
    }

    /// <summary>What qubits and symbols stand for inside the sub-circuits that are open.</summary>
    private sealed record Nesting(Func<CirqQubit, int> Qubit, SympyAngles Angles, int Depth);
}
