namespace ShiftRules.Circuits;

/// <summary>An immutable parametrized circuit, applied to |0...0⟩.</summary>
public sealed class Circuit
{
    /// <summary>
    /// A circuit on <paramref name="qubits"/> qubits, with its parameters' names and its gates in time order.
    /// </summary>
    public Circuit(int qubits, IEnumerable<string> parameters, IEnumerable<Gate> gates)
    {
        if (qubits < 1)
        {
            throw new InputException(Invariant($"the circuit has {qubits} qubits, expected at least 1"));
        }

        Limits.Check(qubits, Limits.Qubits, "qubits");
        Qubits = qubits;
        Parameters = [.. parameters.Take(Limits.Parameters + 1)];
        Limits.Check(Parameters.Length, Limits.Parameters, "parameters");
        var names = new HashSet<string>();
        if (Parameters.FirstOrDefault(name => !names.Add(name)) is { } repeated)
        {
            throw new InputException($"two parameters are named '{repeated}'");
        }

        var checkedGates = ImmutableArray.CreateBuilder<Gate>();
        long words = 0;
        foreach (var gate in gates)
        {
            Check(gate, checkedGates.Count);
            checkedGates.Add(gate);
            Limits.Check(checkedGates.Count, Limits.Gates, "gates");
            words += gate.Terms.Sum(term => term.Generator.Terms.Length);
            Limits.Check(words, Limits.Words, "Pauli words in the circuit's generators");
        }

        Gates = checkedGates.ToImmutable();
    }

    /// <summary>The number of qubits.</summary>
    public int Qubits { get; }

    /// <summary>The parameters' names, in the order of every result.</summary>
    public ImmutableArray<string> Parameters { get; }

    internal ImmutableArray<Gate> Gates { get; }

    /// <summary>What the circuit's file calls its qubits, where that is more than their positions.</summary>
    internal QubitLabels? Labels { get; init; }

    /// <summary>How messages name the gate at a zero-based position.</summary>
    internal static string PlaceOf(int gate) => Invariant($"gate {gate + 1}");

    /// <summary>Checks that these are finite values, one for each parameter.</summary>
    internal ImmutableArray<double> CheckValues(IReadOnlyList<double> values)
    {
        if (values.Count != Parameters.Length)
        {
            var names = string.Join(", ", Parameters.Take(8)) + (Parameters.Length > 8 ? ", ..." : "");
            throw new InputException(
                Invariant($"found {values.Count} parameter value(s), expected {Parameters.Length} ({names})")
            );
        }

        for (var k = 0; k < values.Count; k++)
        {
            if (!double.IsFinite(values[k]))
            {
                throw new InputException(
                    Invariant($"parameter '{Parameters[k]}' is {values[k]}, expected a finite number")
                );
            }
        }

        return [.. values];
    }

    internal BoundCircuit Bind(ImmutableArray<double> at)
    {
        var bound = ImmutableArray.CreateBuilder<BoundGate>(Gates.Length);
        try
        {
            foreach (var gate in Gates)
            {
                bound.Add(gate.Bind(at));
            }
        }
        catch (InputException error)
        {
            throw error.At(PlaceOf(bound.Count));
        }

        return new(Qubits, bound.MoveToImmutable()) { Source = Gates };
    }

    private void Check(Gate gate, int position)
    {
        if (gate.Width > Qubits)
        {
            throw new InputException(
                PlaceOf(position),
                Invariant($"acts on qubit {gate.Width - 1}, but the circuit's qubits are 0 to {Qubits - 1}")
            );
        }

        if (gate.Terms.Any(term => term.Angle.Parameters is [.., var last] && last >= Parameters.Length))
        {
            throw new InputException(
                PlaceOf(position),
                Invariant($"uses a parameter beyond the circuit's {Parameters.Length}")
            );
        }
    }
}
