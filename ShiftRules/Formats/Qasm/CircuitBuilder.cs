using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Formats.Qasm;

/// <summary>The circuit that a program has described so far. It refuses whatever would make the program not unitary.</summary>
internal sealed class CircuitBuilder(ExpansionLimit budget)
{
    private readonly List<Gate> _gates = [];
    private readonly List<string> _parameters = [];
    private readonly List<double> _values = [];
    private readonly List<string> _qubits = [];
    private readonly HashSet<int> _used = [];
    private readonly Dictionary<int, Site> _measured = [];
    private bool? _isPhysical;

    public string NameOf(int qubit) => _qubits[qubit];

    public Qubit Declare(string name)
    {
        Numbering(physical: false);
        _qubits.Add(name);
        Limits.Check(_qubits.Count, Limits.Qubits, "qubits");
        return new(_qubits.Count - 1);
    }

    /// <summary>$n is qubit n.</summary>
    public Qubit Physical(int index)
    {
        Numbering(physical: true);
        Limits.Check(index + 1.0, Limits.Qubits, "qubits");
        while (_qubits.Count <= index)
        {
            _qubits.Add(Invariant($"${_qubits.Count}"));
        }

        return new(index);
    }

    public Angle Input(string name)
    {
        _parameters.Add(name);
        Limits.Check(_parameters.Count, Limits.Parameters, "parameters");
        return Angle.Parameter(_parameters.Count - 1);
    }

    /// <summary>A new parameter whose value is this constant angle.</summary>
    public Angle Lift(Angle constant)
    {
        _values.Add(constant.Offset);
        return Input(Invariant($"theta_{_parameters.Count}"));
    }

    /// <summary>Notes that a gate acts on a qubit.</summary>
    public void Use(int qubit)
    {
        _used.Add(qubit);
        if (_measured.TryGetValue(qubit, out var site))
        {
            throw new InputException(
                Invariant(
                    $"a gate acts on {_qubits[qubit]} after its measurement on line {site.Source.Line(site.Position)}: "
                ) + "with a mid-circuit measurement the program is not a unitary ansatz"
            );
        }
    }

    public void Add(Operation operation)
    {
        foreach (var gate in operation.Gates(budget))
        {
            _gates.Add(budget.Spend(gate));
        }
    }

    public Value Measure(int[] qubits, Site site)
    {
        foreach (var qubit in qubits)
        {
            _measured.TryAdd(qubit, site);
        }

        return Unknown.Bit;
    }

    /// <summary>Before any gate a qubit is |0⟩ already.</summary>
    public void Reset(int qubit)
    {
        if (_used.Contains(qubit))
        {
            throw new InputException(
                $"{_qubits[qubit]} is reset after a gate has acted on it, so the program is not a unitary ansatz: a reset is allowed only at the start"
            );
        }
    }

    public Problem Build(PauliSum observable) =>
        _qubits.Count == 0
            ? throw new InputException(
                "the program declares no qubits, expected a register such as 'qubit[2] q;' or 'qreg q[2];'"
            )
            : new(new Circuit(_qubits.Count, _parameters, _gates), observable, _values.Count > 0 ? _values : null);

    private void Numbering(bool physical)
    {
        if ((_isPhysical ??= physical) != physical)
        {
            throw new InputException(
                "the program has both declared qubits and physical ones such as $0, expected one kind"
            );
        }
    }
}
