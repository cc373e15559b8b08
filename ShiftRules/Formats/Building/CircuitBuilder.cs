using ShiftRules.Circuits;

namespace ShiftRules.Formats.Building;

/// <summary>The circuit that a file has described so far. It refuses whatever would make it not unitary.</summary>
internal sealed class CircuitBuilder(ExpansionLimit limit)
{
    private readonly List<Gate> _gates = [];
    private readonly List<string> _parameters = [];
    private readonly List<string> _qubitNames = [];
    private readonly HashSet<int> _touched = [];
    private readonly Dictionary<int, SourcePlace> _measured = [];

    public IReadOnlyList<string> QubitNames => _qubitNames;

    public IReadOnlyList<string> Parameters => _parameters;

    /// <summary>Adds a qubit, and returns its number.</summary>
    public int AddQubit(string name)
    {
        _qubitNames.Add(name);
        Limits.Check(_qubitNames.Count, Limits.Qubits, "qubits");
        return _qubitNames.Count - 1;
    }

    public Angle AddParameter(string name)
    {
        _parameters.Add(name);
        Limits.Check(_parameters.Count, Limits.Parameters, "parameters");
        return Angle.Parameter(_parameters.Count - 1);
    }

    public void Add(GateOperation operation)
    {
        foreach (var gate in operation.Gates(limit))
        {
            _gates.Add(limit.Spend(gate));
        }
    }

    /// <summary>Records that a gate acts on a qubit, which can then no longer be reset.</summary>
    public void Touch(int qubit)
    {
        CheckIsNotMeasured(qubit);
        _touched.Add(qubit);
    }

    public void CheckIsNotMeasured(int qubit)
    {
        if (_measured.TryGetValue(qubit, out var place))
        {
            throw new InputException(
                Invariant($"a gate acts on {_qubitNames[qubit]} after its measurement on line {place.Line}: ")
                    + "with a mid-circuit measurement the program is not a unitary ansatz"
            );
        }
    }

    /// <summary>Records a measurement, which adds nothing as long as no gate follows it.</summary>
    public void Measure(int qubit, SourcePlace place) => _measured.TryAdd(qubit, place);

    /// <summary>Checks a reset, which adds nothing: before any gate a qubit is |0⟩ already.</summary>
    public void Reset(int qubit)
    {
        if (_touched.Contains(qubit))
        {
            throw new InputException(
                $"{_qubitNames[qubit]} is reset after a gate has acted on it, so the program is not a unitary ansatz: "
                    + "a reset is allowed only at the start"
            );
        }
    }

    public Circuit Build(QubitLabels? labels) => new(_qubitNames.Count, _parameters, _gates) { Labels = labels };
}
