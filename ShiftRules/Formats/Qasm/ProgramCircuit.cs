using ShiftRules.Circuits;
using ShiftRules.Formats.Building;
using ShiftRules.Formats.Cirq;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;

namespace ShiftRules.Formats.Qasm;

/// <summary>What OpenQASM adds to the circuit that it builds: two kinds of qubits, and parameters' values.</summary>
internal sealed class ProgramCircuit(ExpansionLimit limit, ProgramMessages messages)
{
    private readonly List<double> _values = [];
    private SourcePlace? _firstDefault;
    private bool? _isOnHardware;

    public CircuitBuilder Builder { get; } = new(limit);

    public QubitValue DeclareQubit(string name)
    {
        CheckOneKindOfQubit(isOnHardware: false);
        return new(Builder.AddQubit(name));
    }

    /// <summary>$n is qubit n.</summary>
    public QubitValue HardwareQubit(int index)
    {
        CheckOneKindOfQubit(isOnHardware: true);
        Limits.Check(index + 1.0, Limits.Qubits, "qubits");
        while (Builder.QubitNames.Count <= index)
        {
            Builder.AddQubit(Invariant($"${Builder.QubitNames.Count}"));
        }

        return new(index);
    }

    /// <summary>Gives the next input that has none its default value.</summary>
    public void AddDefault(double value, SourcePlace place)
    {
        _firstDefault ??= place;
        _values.Add(value);
    }

    /// <summary>A new parameter whose value is this constant angle.</summary>
    public Angle ParameterFor(Angle constant)
    {
        _values.Add(constant.Offset);
        return Builder.AddParameter(Invariant($"theta_{Builder.Parameters.Count}"));
    }

    /// <summary>Bits in another order than their qubits are the only trace of a transpiler's layout.</summary>
    public void CheckMeasurementOrder(int qubit, long bit, SourcePlace place)
    {
        if (qubit != bit)
        {
            messages.Note(
                place,
                Invariant($"{Builder.QubitNames[qubit]} is measured into bit {bit}. Final measurements are left out, ")
                    + Invariant($"so the observable must call it qubit {qubit}"),
                kind: "order of bits"
            );
        }
    }

    public Problem Build(Source program, PauliSum observable)
    {
        if (Builder.QubitNames.Count == 0)
        {
            throw new InputException(
                "the program declares no qubits, expected a register such as 'qubit[2] q;' or 'qreg q[2];'"
            );
        }

        var hasAllValues = _values.Count == Builder.Parameters.Count;
        if (!hasAllValues && _firstDefault is { } place)
        {
            messages.Note(place, "only some inputs have a default value, so none is used: every input needs a value");
        }

        return new(Builder.Build(Labels(program)), observable, hasAllValues ? _values : null);
    }

    private QubitLabels? Labels(Source program)
    {
        if (_isOnHardware is true)
        {
            return new(QubitLabelKind.Hardware, [.. Builder.QubitNames]);
        }

        if (CirqText.QubitsComment(program) is not { } comment)
        {
            return null;
        }

        var count = Builder.QubitNames.Count;
        if (comment.Names.Length == count && comment.Names.Distinct().Count() == count)
        {
            return new(QubitLabelKind.CirqComment, comment.Names);
        }

        messages.Warn(
            new(program, comment.Position),
            Invariant($"this comment does not name each of the {count} qubit(s) once, so its names are not used")
        );
        return null;
    }

    private void CheckOneKindOfQubit(bool isOnHardware)
    {
        _isOnHardware ??= isOnHardware;
        if (_isOnHardware != isOnHardware)
        {
            throw new InputException(
                "the program has both declared qubits and physical ones such as $0, expected one kind"
            );
        }
    }
}
