using ShiftRules.Circuits;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Qasm;

/// <summary>Turns a call of a gate into operations: its broadcast, its definition and its modifiers.</summary>
internal sealed class GateExpander(
    Evaluator values,
    GateLibrary library,
    ExpansionLimit budget,
    CircuitBuilder circuit,
    ReadOptions options,
    Action<Block, Scope> runBody,
    Scope globals
)
{
    private readonly List<Operation> _pending = [];
    private readonly HashSet<string> _warned = [];
    private readonly HashSet<int> _controls = [];
    private int _depth;
    private int _modified;

    /// <summary>Whether the angles of the calls that come next become parameters.</summary>
    public bool Lifts { get; set; }

    public bool IsInGate => _depth > 0;

    public void Apply(GateCall call, Scope scope)
    {
        var (states, exponents) = Modifiers(call, scope);
        var angles = call.Angles.ConvertAll(angle => values.Scalar(angle, scope).Angle);
        var operands = call.Qubits.ConvertAll(operand => values.Evaluate(operand, scope));
        var registers = operands.Select((operand, i) => values.Qubits(operand, call.Qubits[i].Site)).ToArray();
        var needed = states.Count + call.Gate.Qubits;
        if (angles.Count != call.Gate.Angles || operands.Count != needed)
        {
            var given = Invariant($"{angles.Count} angle(s) and {operands.Count} qubit(s)");
            throw new InputException(
                Invariant(
                    $"the gate {Source.Quote(call.Name)} is given {given}, expected {call.Gate.Angles} and {needed}"
                )
            );
        }

        // A register stands for each of its qubits in turn.
        var width = operands.Find(operand => operand is Sequence) is Sequence first ? first.Items.Length : 1;
        if (operands.Exists(operand => operand is Sequence register && register.Items.Length != width))
        {
            throw new InputException(
                $"the gate {Source.Quote(call.Name)} is given registers of different sizes, expected equal ones"
            );
        }

        Limits.Check(width * call.LeastGates, Limits.Gates, "gates");
        for (var i = 0; i < width; i++)
        {
            Expand(
                call,
                [.. angles],
                Array.ConvertAll(registers, register => register[register.Length == 1 ? 0 : i]),
                states,
                exponents
            );
        }
    }

    /// <summary>The state that each control asks for, and the powers to take, innermost first. Controls commute with powers.</summary>
    private (List<bool> States, List<Angle> Exponents) Modifiers(GateCall call, Scope scope)
    {
        var (states, exponents) = (new List<bool>(), new List<Angle>());
        foreach (var (name, argument) in call.Modifiers)
        {
            if (name is "inv" or "pow")
            {
                exponents.Add(argument is null ? -1 : values.Scalar(argument, scope, Use.Exponent).Angle);
                continue;
            }

            var count = argument is null ? 1 : values.Integer(argument, scope);
            if (count < 1 || states.Count + count > call.Qubits.Count)
            {
                throw new InputException(
                    Invariant(
                        $"found {states.Count + count} control(s) and {call.Qubits.Count} qubit(s), expected at least 1 control, and a qubit for each"
                    )
                );
            }

            states.AddRange(Enumerable.Repeat(name == "ctrl", (int)count));
        }

        exponents.Reverse();
        return (states, exponents);
    }

    private void Expand(GateCall call, Angle[] angles, int[] qubits, List<bool> states, List<Angle> exponents)
    {
        budget.Spend(1 + angles.Length + qubits.Length + exponents.Count);
        CheckOperands(call, qubits);
        var (start, controls, isModified) = (_pending.Count, qubits[..states.Count], call.Modifiers.Count > 0);
        _controls.UnionWith(controls);
        _modified += isModified ? 1 : 0;
        Define(call, angles, qubits[states.Count..]);
        _modified -= isModified ? 1 : 0;
        _controls.ExceptWith(controls);
        exponents.ForEach(exponent => Raise(call, start, exponent));
        for (var i = start; i < _pending.Count && controls.Length > 0; i++)
        {
            budget.Spend(1 + ((controls.Length + _pending[i].Controls.Length) / 2));
            _pending[i] = _pending[i] with { Controls = [.. controls.Zip(states), .. _pending[i].Controls] };
        }

        Limits.Check(_pending.Count, Limits.Gates, "gates");
        if (_modified == 0)
        {
            _pending.ForEach(circuit.Add);
            _pending.Clear();
        }
    }

    private void CheckOperands(GateCall call, int[] qubits)
    {
        for (var i = 0; i < qubits.Length; i++)
        {
            circuit.Use(qubits[i]);
            if (qubits.AsSpan(0, i).Contains(qubits[i]) || _controls.Contains(qubits[i]))
            {
                throw new InputException(
                    $"the gate {Source.Quote(call.Name)} is given {circuit.NameOf(qubits[i])} twice, expected distinct qubits"
                );
            }
        }
    }

    /// <summary>Adds the operations of the gate itself.</summary>
    private void Define(GateCall call, Angle[] angles, int[] qubits)
    {
        if (call.Gate is LibraryGate standard)
        {
            // An idle gate's length and a global phase are not rotation angles.
            var rotates = Lifts && call.Name is not ("u0" or "delay") && qubits.Length + _controls.Count > 0;
            var operations = standard.Expand(rotates ? Array.ConvertAll(angles, circuit.Lift) : angles, qubits);
            _pending.AddRange(operations);
            budget.Spend(
                _modified == 0
                    ? 0
                    : operations.Sum(operation =>
                        (operation.Generator?.Terms.Length ?? 0) * (4L + (operation.Generator?.Qubits / 64 ?? 0))
                    )
            );
            Warn(
                _controls.Count > 0 && library.HasDisputedPhase(call),
                call,
                "under control the phase of U, u2 and u3 matters, and tools differ: Qiskit's is used, and OPENQASM 3.1 selects the specification's"
            );
            return;
        }

        // A gate's arguments are its angles. Only if it uses none, as in circuits exported with bound values, are those in its body.
        var (gate, scope, lifts) = ((UserGate)call.Gate, new Scope(globals), Lifts);
        foreach (var (name, angle) in gate.AngleNames.Zip(angles))
        {
            scope.Declare(name, new Scalar(lifts && gate.Used.Contains(name) ? circuit.Lift(angle) : angle));
        }

        foreach (var (name, qubit) in gate.QubitNames.Zip(qubits))
        {
            scope.Declare(name, new Qubit(qubit));
        }

        Limits.Check(++_depth, Limits.Nesting, "levels of nesting in gate definitions");
        Lifts = lifts && !gate.AngleNames.Exists(gate.Used.Contains);
        runBody(gate.Body, scope);
        Lifts = lifts;
        _depth--;
    }

    /// <summary>Replaces the operations from <paramref name="start"/> by their power.</summary>
    private void Raise(GateCall call, int start, Angle exponent)
    {
        var body = _pending[start..];
        _pending.RemoveRange(start, body.Count);
        budget.Spend(body.Count);
        var isWhole = exponent.IsConstant && double.IsInteger(exponent.Offset);
        if (body is [var only] && (!isWhole || only.Kind == GateKind.Exp))
        {
            Warn(
                !isWhole
                    && only.Generator is { } generator
                    && (
                        !only.Angle!.IsConstant
                        || Math.Abs(only.Angle.Offset) * (generator.Norm + Math.Abs(generator.Constant))
                            > Math.PI + 1e-12
                    ),
                call,
                "pow multiplies the angle, which is never reduced: past half a turn of an eigenvalue that is not the principal power"
            );
            _pending.AddRange(only.Power(exponent));
            budget.Spend(_pending[^1].Angle!);
            return;
        }

        if (!isWhole && body.Count > 0)
        {
            throw new InputException(
                $"found a power of {Source.Quote(call.Name)} that is not a constant integer, which is supported only for a single rotation or fixed gate"
            );
        }

        if (exponent.Offset < 0)
        {
            body = [.. Enumerable.Reverse(body).Select(operation => operation.Inverse())];
            body.ForEach(operation => budget.Spend(operation.Angle ?? 0));
        }

        // The eighth power of every fixed gate is the identity.
        var times =
            body.Count == 0 ? 0
            : body.Count == 1 ? Math.Abs(exponent.Offset) % 8
            : Math.Abs(exponent.Offset);
        Limits.Check(_pending.Count + (times * body.Count), Limits.Gates, "gates");
        for (var i = 0; i < times; i++)
        {
            _pending.AddRange(body);
        }
    }

    private void Warn(bool condition, GateCall call, string text)
    {
        if (condition && _warned.Add(text))
        {
            options.Note?.Invoke($"{call.Site.Place}: {text}");
        }
    }
}
