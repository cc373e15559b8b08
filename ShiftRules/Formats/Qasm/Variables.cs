using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Qasm;

/// <summary>Declarations and assignments, and the types that they enforce.</summary>
internal sealed class Variables(Evaluator values, ExpansionLimit budget, CircuitBuilder circuit)
{
    private static readonly Unknown NoValue = new("this variable has not been given a value");

    public void Declare(Declaration declaration, Scope scope, bool isGlobal)
    {
        var (_, qualifier, type, name, initial) = declaration;
        var isInput = qualifier == "input";
        if ((isInput || type.Keyword == "qubit") && (!isGlobal || initial is not null))
        {
            throw new InputException("expected qubits and inputs to be declared at the top level, with no value");
        }

        if (isInput && type.Keyword is not ("float" or "angle"))
        {
            throw new InputException(
                $"the input {Source.Quote(name)} has the type {type.Keyword}, expected float or angle: only real numbers can be differentiated by"
            );
        }

        Sequence Items(string label, int dimension) =>
            new([
                .. Enumerable
                    .Range(0, Size(type.Sizes[dimension], scope, type.Keyword))
                    .Select(i => New(Invariant($"{label}[{i}]"), dimension + 1)),
            ]);
        Value New(string label, int dimension) =>
            dimension < type.Sizes.Count ? Items(label, dimension)
            : type.Keyword == "qubit" ? circuit.Declare(label)
            : isInput ? new Scalar(circuit.Input(label))
            : type.Keyword == "bit" ? Unknown.Bit
            : NoValue;
        Limits.Check(type.Sizes.Count, 7, "dimensions");
        Limits.Check(name.Length, 1000, "characters in a name");
        budget.Spend(10);
        var value = New(name, 0);
        if (initial is not null)
        {
            var given = Convert(type, initial, scope);
            value =
                type.Keyword == "bit" ? value
                : type.Keyword == "let" || Length(given) == Length(value) ? given
                : throw initial.Site.Error($"this does not have the size that {Source.Quote(name)} is declared with");
        }

        scope.Declare(name, value, qualifier is null or "output" && type.Keyword != "qubit" ? type : null);
    }

    private static int? Length(Value value) => (value as Sequence)?.Items.Length;

    private int Size(Expression size, Scope scope, string keyword)
    {
        var count = values.Integer(size, scope);
        if (count < (keyword == "bit" ? 0 : 1))
        {
            throw size.Site.Error("expected a size of at least 1");
        }

        Limits.Check(
            count,
            keyword == "qubit" ? Limits.Qubits : Limits.Parameters,
            keyword == "qubit" ? "qubits" : "items in an array"
        );
        budget.Spend(4 * count);
        return (int)count;
    }

    public Value Convert(TypeName type, Expression expression, Scope scope) =>
        Convert(type, values.Evaluate(expression, scope, type.IsInteger ? Use.Integer : Use.Real), expression.Site);

    /// <summary>The value as a variable of this type holds it. An array is copied.</summary>
    public Value Convert(TypeName type, Value value, Site site)
    {
        values.Enter();
        value = (type.Keyword, value) switch
        {
            ("let" or "qubit", _) => value,
            ("bit", not Sequence) => Unknown.Bit,
            (_, Sequence array) => new Sequence(Array.ConvertAll(array.Items, item => Convert(type, item, site))),
            (_, Scalar number) when !type.IsInteger => new Scalar(number.Angle),
            (_, Scalar { Angle: { IsConstant: true, Offset: var whole } } number)
                when double.IsInteger(whole) && (type.Keyword == "int" || whole >= 0) => number with
            {
                IsInteger = true,
            },
            (_, Unknown) => value,
            _ => throw site.Error($"this is not a constant of the type {type.Keyword}"),
        };
        values.Leave();
        budget.Spend(2);
        return value;
    }

    public void Assign(Assign assign, Scope scope)
    {
        if (assign.Target is null)
        {
            values.Evaluate(assign.Value, scope);
            return;
        }

        var root = assign.Target;
        while (root is Indexed inner)
        {
            root = inner.Target;
        }

        var type = root is Variable variable ? scope.Find(variable.Name)?.Assignable : null;
        var value = type is null ? values.Evaluate(assign.Value, scope) : Convert(type, assign.Value, scope);
        var old = values.Evaluate(assign.Target, scope);
        if (
            type?.Keyword == "bit"
            || (type is null && value is Unknown && old is Unknown or Sequence { Items: [Unknown, ..] })
        )
        {
            return;
        }

        if (type is null)
        {
            throw new InputException(
                "only a variable can be assigned to, not a constant, an input, a loop's variable or a qubit"
            );
        }

        if (assign.Target is Variable whole && Length(value) == Length(old))
        {
            scope.Assign(whole.Name, value);
        }
        else if (
            assign.Target
                is Indexed
                {
                    Target: Variable or Indexed { Indices: [not (Slice or Set)], Target: Variable },
                    Indices: [_, ..]
                } item
            && !item.Indices.Exists(index => index is Slice or Set)
            && Length(value) == Length(old)
        )
        {
            var array = (Sequence)values.Evaluate(item with { Indices = item.Indices[..^1] }, scope);
            array.Items[Evaluator.Offset(array, values.Integer(item.Indices[^1], scope), item.Site)] = value;
        }
        else
        {
            throw new InputException(
                "expected a variable or one item of an array before '=', and a value of its size after"
            );
        }
    }
}
