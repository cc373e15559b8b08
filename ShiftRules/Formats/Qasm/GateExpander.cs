using ShiftRules.Circuits;
using ShiftRules.Formats.Building;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Qasm;

/// <summary>Turns a call of a gate into operations: its broadcast, its definition and its modifiers.</summary>
internal sealed class GateExpander(
    Evaluator evaluator,
    GateLibrary library,
    ExpansionLimit limit,
    ProgramCircuit circuit,
    ProgramMessages messages,
    Action<BlockStatement, VariableScope> runBody,
    VariableScope globals
)
{
    /// <summary>The eighth power of every fixed gate is the identity.</summary>
    private const int FixedGatePeriod = 8;

    private readonly GateCallChecks _checks = new(messages);

    /// <summary>The operations that the modifiers of an open call have yet to act on.</summary>
    private readonly List<GateOperation> _pending = [];
    private readonly HashSet<int> _openControls = [];
    private int _openDefinitions;
    private int _openModifiedCalls;

    /// <summary>Whether the angles of the calls that come next become parameters.</summary>
    public bool MakesParameters { get; set; }

    public bool IsInGate => _openDefinitions > 0;

    public bool IsUnderModifier => _openModifiedCalls > 0;

    public void Apply(QasmGateCall call, VariableScope scope)
    {
        var modifiers = Modifiers(call, scope);
        var angles = call.Angles.ConvertAll(angle => evaluator.Evaluate(angle, scope));
        var operands = call.Qubits.ConvertAll(operand => evaluator.Evaluate(operand, scope));
        int[][] registers = [.. operands.Select((operand, i) => evaluator.Qubits(operand, call.Qubits[i].Place))];
        var qubitsNeeded = modifiers.ControlStates.Count + call.Gate.Qubits;
        if (angles.Count != call.Gate.Angles || operands.Count != qubitsNeeded)
        {
            throw new InputException(
                Invariant($"the gate {Source.Quote(call.Name)} is given {angles.Count} angle(s) ")
                    + Invariant($"and {operands.Count} qubit(s), expected {call.Gate.Angles} and {qubitsNeeded}")
            );
        }

        // A register stands for each of its qubits in turn.
        var turns = RegisterSize(call, operands);
        Limits.Check(turns * call.LeastGates, Limits.Gates, "gates");
        for (var turn = 0; turn < turns; turn++)
        {
            var qubits = Array.ConvertAll(registers, register => register[register.Length == 1 ? 0 : turn]);
            Expand(call, angles, qubits, modifiers);
        }
    }

    private static int RegisterSize(QasmGateCall call, List<QasmValue> operands)
    {
        var size = operands.Find(operand => operand is Sequence) is Sequence first ? first.Items.Length : 1;
        if (operands.Exists(operand => operand is Sequence register && register.Items.Length != size))
        {
            throw new InputException(
                $"the gate {Source.Quote(call.Name)} is given registers of different sizes, expected equal ones"
            );
        }

        return size;
    }

    /// <summary>Whether an eigenvalue's phase may pass ±π, beyond which the principal power would wrap it.</summary>
    private static bool MayPassHalfTurn(GateOperation operation)
    {
        if (operation is not { Angle: { } angle, Generator: { } generator })
        {
            return false;
        }

        var largestPhase = Math.Abs(angle.Offset) * (generator.Norm + Math.Abs(generator.Constant));
        return !angle.IsConstant || largestPhase > Math.PI + 1e-12;
    }

    private CallModifiers Modifiers(QasmGateCall call, VariableScope scope)
    {
        var states = new List<bool>();
        var exponents = new List<Angle>();
        foreach (var (name, argument) in call.Modifiers)
        {
            if (name is "inv" or "pow")
            {
                exponents.Add(argument is null ? -1 : evaluator.Scalar(argument, scope, ValueUse.Exponent).Angle);
                continue;
            }

            var count = argument is null ? 1 : evaluator.Integer(argument, scope);
            if (count < 1 || states.Count + count > call.Qubits.Count)
            {
                throw new InputException(
                    Invariant($"found {states.Count + count} control(s) and {call.Qubits.Count} qubit(s), ")
                        + "expected at least 1 control, and a qubit for each"
                );
            }

            states.AddRange(Enumerable.Repeat(name == "ctrl", (int)count));
        }

        exponents.Reverse();
        return new(states, exponents);
    }

    private void Expand(QasmGateCall call, List<QasmValue> angles, int[] qubits, CallModifiers modifiers)
    {
        var (states, exponents) = modifiers;
        limit.Spend(1 + angles.Count + qubits.Length + exponents.Count);
        CheckOperands(call, qubits);
        var start = _pending.Count;
        var controls = qubits[..states.Count];
        Array.ForEach(controls, circuit.Builder.Touch);

        var opened = call.Modifiers.Count > 0 ? 1 : 0;
        _openControls.UnionWith(controls);
        _openModifiedCalls += opened;
        if (call.Gate is LibraryGate standard)
        {
            AddLibraryGate(call, standard, angles, qubits[states.Count..]);
        }
        else
        {
            AddUserGate(call, (UserGate)call.Gate, angles, qubits[states.Count..]);
        }

        _openModifiedCalls -= opened;
        _openControls.ExceptWith(controls);

        // Controls commute with powers, so the powers can all come first.
        exponents.ForEach(exponent => Raise(call, start, exponent));
        for (var i = start; i < _pending.Count && controls.Length > 0; i++)
        {
            limit.Spend(1 + ((controls.Length + _pending[i].Controls.Length) / 2));
            _pending[i] = _pending[i].Under(controls.Zip(states));
        }

        Limits.Check(_pending.Count, Limits.Gates, "gates");
        if (!IsUnderModifier)
        {
            _pending.ForEach(circuit.Builder.Add);
            _pending.Clear();
        }
    }

    private void CheckOperands(QasmGateCall call, int[] qubits)
    {
        for (var i = 0; i < qubits.Length; i++)
        {
            circuit.Builder.CheckIsNotMeasured(qubits[i]);
            if (qubits.AsSpan(0, i).Contains(qubits[i]) || _openControls.Contains(qubits[i]))
            {
                var name = circuit.Builder.QubitNames[qubits[i]];
                throw new InputException(
                    $"the gate {Source.Quote(call.Name)} is given {name} twice, expected distinct qubits"
                );
            }
        }
    }

    private void AddLibraryGate(QasmGateCall call, LibraryGate gate, List<QasmValue> arguments, int[] qubits)
    {
        Angle[] angles = [.. arguments.Select((value, i) => Evaluator.AsScalar(value, call.Angles[i].Place).Angle)];

        // An idle gate's length and a global phase are not rotation angles.
        var rotates = call.Name is not ("u0" or "delay") && qubits.Length + _openControls.Count > 0;
        if (MakesParameters && rotates)
        {
            angles = Array.ConvertAll(angles, circuit.ParameterFor);
        }

        var operations = gate.Expand(angles, qubits);
        _pending.AddRange(operations);
        if (operations.Length > 0)
        {
            Array.ForEach(qubits, circuit.Builder.Touch);
        }

        if (IsUnderModifier)
        {
            var generators = operations.Select(operation => operation.Generator);
            limit.Spend(generators.Sum(sum => sum is null ? 0 : sum.Terms.Length * (4L + (sum.Qubits / 64))));
        }

        if (_openControls.Count > 0 && library.HasDisputedPhase(call))
        {
            messages.Warn(
                call.Place,
                "under control the phase of U, u2 and u3 matters, and tools differ: "
                    + "Qiskit's is used, and OPENQASM 3.1 selects the specification's"
            );
        }
    }

    private void AddUserGate(QasmGateCall call, UserGate gate, List<QasmValue> arguments, int[] qubits)
    {
        _checks.CheckNames(call, gate, globals);
        var scope = new VariableScope(globals);
        for (var i = 0; i < arguments.Count; i++)
        {
            var name = gate.AngleNames[i];
            if (!gate.MentionedNames.Contains(name))
            {
                _checks.CheckUnusedArgument(call, name, arguments[i]);
            }
            else if (arguments[i] == UnusableValue.ComplexNumber)
            {
                scope.Declare(name, arguments[i]);
            }
            else
            {
                var angle = Evaluator.AsScalar(arguments[i], call.Angles[i].Place).Angle;
                scope.Declare(name, new Scalar(MakesParameters ? circuit.ParameterFor(angle) : angle));
            }
        }

        foreach (var (name, qubit) in gate.QubitNames.Zip(qubits))
        {
            scope.Declare(name, new QubitValue(qubit));
        }

        _openDefinitions++;
        Limits.Check(_openDefinitions, Limits.Nesting, "levels of nesting in gate definitions");

        // The angles in the body become parameters only if it uses no argument, as in an export with bound values.
        var madeParameters = MakesParameters;
        MakesParameters = madeParameters && !gate.AngleNames.Exists(gate.MentionedNames.Contains);
        runBody(gate.Body, scope);
        MakesParameters = madeParameters;
        _openDefinitions--;
    }

    /// <summary>Replaces the pending operations from <paramref name="start"/> by their power.</summary>
    private void Raise(QasmGateCall call, int start, Angle exponent)
    {
        var body = _pending[start..];
        _pending.RemoveRange(start, body.Count);
        limit.Spend(body.Count);
        var isWhole = exponent.IsConstant && double.IsInteger(exponent.Offset);
        if (body is [var only] && (!isWhole || only.Kind == GateKind.Exp))
        {
            if (!isWhole && MayPassHalfTurn(only))
            {
                messages.Warn(
                    call.Place,
                    "pow multiplies the angle, which is never reduced: "
                        + "past half a turn of an eigenvalue that is not the principal power"
                );
            }

            _pending.AddRange(only.Power(exponent));
            limit.Spend(_pending[^1].Angle!);
        }
        else if (isWhole)
        {
            AddRepeated(body, exponent.Offset);
        }
        else if (body.Count > 0)
        {
            throw new InputException(
                $"found a power of {Source.Quote(call.Name)} that is not a constant integer, "
                    + "which is supported only for a single rotation or fixed gate"
            );
        }
    }

    private void AddRepeated(List<GateOperation> body, double exponent)
    {
        if (exponent < 0)
        {
            body = GateOperation.Inverse(body);
            body.ForEach(operation => limit.Spend(operation.Angle ?? 0));
        }

        var times = body.Count <= 1 ? Math.Abs(exponent) % FixedGatePeriod : Math.Abs(exponent);
        Limits.Check(_pending.Count + (times * body.Count), Limits.Gates, "gates");
        for (var i = 0; i < times; i++)
        {
            _pending.AddRange(body);
        }
    }

    /// <summary>The state that each control asks for, and the powers to take, innermost first.</summary>
    private readonly record struct CallModifiers(List<bool> ControlStates, List<Angle> Exponents);
}
