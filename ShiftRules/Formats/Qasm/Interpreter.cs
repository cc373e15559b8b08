using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Qasm;

/// <summary>Runs the classical part of an OpenQASM program, and so unrolls it into gates.</summary>
internal sealed class Interpreter
{
    private readonly Scope _globals = new();
    private readonly Dictionary<string, Subroutine> _subroutines = [];
    private readonly CircuitBuilder _circuit;
    private readonly Evaluator _values;
    private readonly GateExpander _gates;
    private readonly Variables _variables;
    private Value? _returned;
    private bool _returnsInteger;

    /// <summary>With <paramref name="lift"/>, each rotation angle becomes a parameter.</summary>
    public Interpreter(
        double version,
        bool lift,
        GateLibrary library,
        ExpansionLimit budget,
        CircuitBuilder circuit,
        ReadOptions options
    )
    {
        _circuit = circuit;
        _values = new(version, budget, circuit, Invoke);
        _variables = new(_values, budget, circuit);
        _gates = new(_values, library, budget, circuit, options, (body, scope) => Finish(Run(body, scope)), _globals)
        {
            Lifts = lift,
        };
    }

    /// <summary>Runs a statement of the top level, and says whether the program goes on.</summary>
    public bool Run(Statement statement)
    {
        var jump = Run(statement, _globals);
        Finish(jump?.Keyword == "end" ? null : jump);
        return jump is null;
    }

    private static void Finish(Jump? jump)
    {
        if (jump is not null)
        {
            throw jump.Site.Error($"'{jump.Keyword}' has no meaning here");
        }
    }

    /// <summary>Returns the jump that cut the statement short, if one did.</summary>
    private Jump? Run(Statement statement, Scope scope)
    {
        try
        {
            _values.Enter();
            var jump = statement switch
            {
                Block block => Run(block.Body, new(scope)),
                Branch branch => (_values.Number(branch.Condition, scope) != 0 ? branch.Then : branch.Else)
                    is { } chosen
                    ? Run(chosen, new(scope))
                    : null,
                ForLoop loop => Repeat(loop.Body, Items(loop, scope).Select(item => With(loop.Name, item, scope))),
                WhileLoop loop => Repeat(
                    loop.Body,
                    Enumerable
                        .Repeat(scope, int.MaxValue)
                        .TakeWhile(_ => _values.Number(loop.Condition, scope) != 0)
                        .Select(outer => new Scope(outer))
                ),
                _ => Perform(statement, scope),
            };
            _values.Leave();
            return jump;
        }
        catch (InputException error) when (error.Place is null)
        {
            throw error.At(statement.Site.Place);
        }
    }

    private Jump? Run(List<Statement> statements, Scope scope)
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

    private Jump? Perform(Statement statement, Scope scope)
    {
        if (_gates.IsInGate && (statement is Reset or Assign { Value: Measure } or Declaration { Value: Measure }))
        {
            throw new InputException("found a measurement or a reset inside a gate, expected a unitary gate");
        }

        switch (statement)
        {
            case GateCall call:
                _gates.Apply(call, scope);
                break;
            case Declaration declaration:
                _variables.Declare(declaration, scope, scope == _globals);
                break;
            case Assign assign:
                _variables.Assign(assign, scope);
                break;
            case Reset reset:
                Array.ForEach([.. reset.Qubits.SelectMany(operand => _values.Qubits(operand, scope))], _circuit.Reset);
                break;
            case Barrier barrier:
                barrier.Qubits.ForEach(operand => _values.Qubits(operand, scope));
                break;
            case Subroutine subroutine when !_subroutines.TryAdd(subroutine.Name, subroutine):
                throw new InputException($"the subroutine {Source.Quote(subroutine.Name)} is defined twice");
            case Jump { Value: { } result }:
                _returned = _values.Evaluate(result, scope, _returnsInteger ? Use.Integer : Use.Real);
                break;
        }

        return statement as Jump;
    }

    private static Scope With(string name, Value value, Scope outer)
    {
        var scope = new Scope(outer);
        scope.Declare(name, value);
        return scope;
    }

    private IEnumerable<Value> Items(ForLoop loop, Scope scope) =>
        loop.Items is Slice range
            ? _values.Range(range, scope, gatesEach: loop.Body.LeastGates).Select(i => new Scalar(i, IsInteger: true))
        : _values.Evaluate(loop.Items, scope) is Sequence sequence ? sequence.Items
        : throw loop.Items.Site.Error("expected a range, a set or an array to loop over");

    private Jump? Repeat(Statement body, IEnumerable<Scope> rounds)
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

    private Value? Invoke(Call call, Scope caller)
    {
        if (!_subroutines.TryGetValue(call.Name, out var subroutine))
        {
            return null;
        }

        if (call.Arguments.Count != subroutine.Formals.Count)
        {
            throw call.Site.Error(
                Invariant(
                    $"{Source.Quote(call.Name)} is given {call.Arguments.Count} argument(s), expected {subroutine.Formals.Count}"
                )
            );
        }

        var scope = new Scope(_globals);
        foreach (var ((type, name), argument) in subroutine.Formals.Zip(call.Arguments))
        {
            // An array would be passed by reference, and this is a copy: so it cannot be assigned to.
            scope.Declare(
                name,
                _variables.Convert(type, argument, caller),
                type.Keyword == "bit" || (type.Keyword != "qubit" && type.Sizes.Count == 0) ? type : null
            );
        }

        var outer = _returnsInteger;
        _returnsInteger = subroutine.Returns?.IsInteger is true;
        var jump = Run(subroutine.Body, scope);
        _returnsInteger = outer;
        Finish(jump?.Keyword == "return" ? null : jump);
        return jump?.Value is not null && subroutine.Returns is { } returns
            ? _variables.Convert(returns, _returned!, jump.Site)
            : new Unknown($"{Source.Quote(call.Name)} returns no value");
    }
}
