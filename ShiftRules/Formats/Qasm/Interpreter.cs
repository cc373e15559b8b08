using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Qasm;

/// <summary>Runs the classical part of an OpenQASM program, and so unrolls it into gates.</summary>
internal sealed class Interpreter
{
    private readonly VariableScope _globals = new();
    private readonly Dictionary<string, Subroutine> _subroutines = [];
    private readonly ProgramCircuit _circuit;
    private readonly Evaluator _evaluator;
    private readonly GateExpander _gates;
    private readonly VariableStore _variables;
    private QasmValue? _returned;
    private bool _returnsInteger;

    public Interpreter(ProgramText program, ExpansionLimit limit, ProgramCircuit circuit, ProgramMessages messages)
    {
        _circuit = circuit;
        _evaluator = new(program.Version, limit, circuit, Invoke);
        _variables = new(_evaluator, limit, circuit);
        _gates = new(_evaluator, program.Gates, limit, circuit, messages, RunGateBody, _globals)
        {
            MakesParameters = !program.HasInputs,
        };
    }

    /// <summary>Runs the statements of the top level, up to any <c>end</c>.</summary>
    public void Run(IEnumerable<Statement> statements) => CheckJump(Run(statements, _globals), allowed: "end");

    private static void CheckJump(JumpStatement? jump, string? allowed)
    {
        if (jump is not null && jump.Keyword != allowed)
        {
            throw jump.Place.Error($"'{jump.Keyword}' has no meaning here");
        }
    }

    private void RunGateBody(BlockStatement body, VariableScope scope) => CheckJump(Run(body, scope), allowed: null);

    /// <summary>Returns the jump that cut the statement short, if one did.</summary>
    private JumpStatement? Run(Statement statement, VariableScope scope)
    {
        try
        {
            _evaluator.Enter();
            var jump = statement switch
            {
                BlockStatement block => Run(block.Body, new(scope)),
                IfStatement branch => RunBranch(branch, scope),
                ForLoop loop => Repeat(loop.Body, Rounds(loop, scope)),
                WhileLoop loop => Repeat(loop.Body, Rounds(loop, scope)),
                _ => RunSimple(statement, scope),
            };
            _evaluator.Leave();
            return jump;
        }
        catch (InputException error) when (error.Place is null)
        {
            throw error.At(statement.Place.ToString());
        }
    }

    private JumpStatement? Run(IEnumerable<Statement> statements, VariableScope scope)
    {
        foreach (var statement in statements)
        {
            if (Run(statement, scope) is { } jump)
            {
                return jump;
            }
        }

        return null;
    }

    private JumpStatement? RunBranch(IfStatement branch, VariableScope scope)
    {
        var chosen = _evaluator.Number(branch.Condition, scope) != 0 ? branch.Then : branch.Else;
        return chosen is null ? null : Run(chosen, new(scope));
    }

    private JumpStatement? RunSimple(Statement statement, VariableScope scope)
    {
        var isMeasurement =
            statement is AssignStatement { Value: MeasureExpression } or Declaration { Value: MeasureExpression };
        if (isMeasurement && _gates.IsInGate)
        {
            throw new InputException("found a measurement inside a gate, expected a unitary gate");
        }

        switch (statement)
        {
            case QasmGateCall call:
                _gates.Apply(call, scope);
                break;
            case Declaration declaration:
                _variables.Declare(declaration, scope, isGlobal: scope == _globals);
                break;
            case AssignStatement assignment:
                _variables.Assign(assignment, scope);
                break;
            case ResetStatement reset:
                Reset(reset, scope);
                break;
            case BarrierStatement barrier:
                // It changes no state, but its qubits must exist.
                barrier.Qubits.ForEach(operand => _evaluator.Qubits(operand, scope));
                break;
            case Subroutine subroutine:
                Define(subroutine);
                break;
            case JumpStatement { Value: { } result }:
                _returned = _evaluator.Evaluate(result, scope, _returnsInteger ? ValueUse.Integer : ValueUse.Real);
                break;
        }

        return statement as JumpStatement;
    }

    /// <summary>A reset may stand in a gate, as in Qiskit's <c>initialize</c>, but has no inverse or power.</summary>
    private void Reset(ResetStatement reset, VariableScope scope)
    {
        if (_gates.IsUnderModifier)
        {
            throw new InputException("found a reset inside a gate that is called with a modifier, expected a unitary");
        }

        foreach (var qubit in reset.Qubits.SelectMany(operand => _evaluator.Qubits(operand, scope)))
        {
            _circuit.Builder.Reset(qubit);
        }
    }

    private void Define(Subroutine subroutine)
    {
        if (!_subroutines.TryAdd(subroutine.Name, subroutine))
        {
            throw new InputException($"the subroutine {Source.Quote(subroutine.Name)} is defined twice");
        }
    }

    /// <summary>The scope of each round of a loop.</summary>
    private IEnumerable<VariableScope> Rounds(ForLoop loop, VariableScope outer)
    {
        foreach (var item in Items(loop, outer))
        {
            var scope = new VariableScope(outer);
            scope.Declare(loop.Name, item);
            yield return scope;
        }
    }

    private IEnumerable<VariableScope> Rounds(WhileLoop loop, VariableScope outer)
    {
        while (_evaluator.Number(loop.Condition, outer) != 0)
        {
            yield return new(outer);
        }
    }

    private IEnumerable<QasmValue> Items(ForLoop loop, VariableScope scope)
    {
        if (loop.Items is RangeExpression range)
        {
            var integers = _evaluator.Range(range, scope, gatesEach: loop.Body.LeastGates);
            return integers.Select(i => new Scalar(i, IsInteger: true));
        }

        return _evaluator.Evaluate(loop.Items, scope) is Sequence sequence
            ? sequence.Items
            : throw loop.Items.Place.Error("expected a range, a set or an array to loop over");
    }

    private JumpStatement? Repeat(Statement body, IEnumerable<VariableScope> rounds)
    {
        foreach (var scope in rounds)
        {
            if (Run(body, scope) is { Keyword: not "continue" } jump)
            {
                return jump.Keyword == "break" ? null : jump;
            }
        }

        return null;
    }

    /// <summary>What a subroutine returns, or null if the call names none.</summary>
    private QasmValue? Invoke(CallExpression call, VariableScope caller)
    {
        if (!_subroutines.TryGetValue(call.Name, out var subroutine))
        {
            return null;
        }

        var scope = Arguments(subroutine, call, caller);
        var callerReturnsInteger = _returnsInteger;
        _returnsInteger = subroutine.Returns?.IsInteger is true;
        var jump = Run(subroutine.Body, scope);
        _returnsInteger = callerReturnsInteger;
        CheckJump(jump, allowed: "return");
        return jump?.Value is not null && subroutine.Returns is { } type
            ? _variables.Convert(type, _returned!, jump.Place)
            : new UnusableValue($"{Source.Quote(call.Name)} returns no value");
    }

    private VariableScope Arguments(Subroutine subroutine, CallExpression call, VariableScope caller)
    {
        if (call.Arguments.Count != subroutine.Formals.Count)
        {
            throw call.Place.Error(
                Invariant($"{Source.Quote(call.Name)} is given {call.Arguments.Count} argument(s), ")
                    + Invariant($"expected {subroutine.Formals.Count}")
            );
        }

        var scope = new VariableScope(_globals);
        foreach (var ((type, name), argument) in subroutine.Formals.Zip(call.Arguments))
        {
            // OpenQASM passes an array by reference. This is a copy, so it must not be assigned to.
            var isAssignable = type.Keyword == "bit" || (type.Keyword != "qubit" && type.Sizes.Count == 0);
            scope.Declare(name, _variables.Convert(type, argument, caller), isAssignable ? type : null);
        }

        return scope;
    }
}
