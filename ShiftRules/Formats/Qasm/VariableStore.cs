using ShiftRules.Formats.Building;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Qasm;

/// <summary>Declarations and assignments, and the types that they enforce.</summary>
internal sealed class VariableStore(Evaluator evaluator, ExpansionLimit limit, ProgramCircuit circuit)
{
    public void Declare(Declaration declaration, VariableScope scope, bool isGlobal)
    {
        Check(declaration, isGlobal);
        limit.Spend(10);
        var (_, qualifier, type, name, initial) = declaration;
        var value = NewValue(declaration, name, dimension: 0, scope);
        if (initial is not null)
        {
            var given = Convert(type, initial, scope);
            if (type.Keyword is not ("bit" or "let") && Length(given) != Length(value))
            {
                throw WrongSize(declaration);
            }

            if (qualifier == "input")
            {
                AddDefaults(declaration, value, given);
            }
            else if (type.Keyword != "bit")
            {
                value = given;
            }
        }

        var isAssignable = qualifier is null or "output" && type.Keyword != "qubit";
        scope.Declare(name, value, isAssignable ? type : null);
    }

    public QasmValue Convert(TypeName type, Expression expression, VariableScope scope)
    {
        var value = evaluator.Evaluate(expression, scope, type.IsInteger ? ValueUse.Integer : ValueUse.Real);
        return Convert(type, value, expression.Place);
    }

    /// <summary>The value as a variable of this type holds it. An array is copied.</summary>
    public QasmValue Convert(TypeName type, QasmValue value, SourcePlace place)
    {
        evaluator.Enter();
        var converted = (type.Keyword, value) switch
        {
            ("let" or "qubit", _) => value,
            ("bit", not Sequence) => UnusableValue.Bit,
            (_, Sequence array) => new Sequence(Array.ConvertAll(array.Items, item => Convert(type, item, place))),
            (_, Scalar number) when !type.IsInteger => new Scalar(number.Angle),
            (_, Scalar number) when Fits(number, type) => new Scalar(number.Angle, IsInteger: true),
            (_, UnusableValue) => value,
            _ => throw place.Error($"this is not a constant of the type {type.Keyword}"),
        };
        evaluator.Leave();
        limit.Spend(2);
        return converted;
    }

    public void Assign(AssignStatement assignment, VariableScope scope)
    {
        var (_, target, expression) = assignment;
        if (target is null)
        {
            evaluator.Evaluate(expression, scope);
            return;
        }

        var type = AssignableType(target, scope);
        var value = type is null ? evaluator.Evaluate(expression, scope) : Convert(type, expression, scope);
        var old = evaluator.Evaluate(target, scope);

        // Bits hold nothing that can be used. They may also be reached through a name that 'let' made.
        var isAliasOfBits = type is null && value is UnusableValue && HoldsNothing(old);
        if (type?.Keyword == "bit" || isAliasOfBits)
        {
            CheckMeasurementOrder(assignment, scope);
            return;
        }

        if (type is null)
        {
            throw new InputException(
                "only a variable can be assigned to, not a constant, an input, a loop's variable or a qubit"
            );
        }

        if (Length(value) != Length(old) || !IsVariableOrItem(target))
        {
            throw new InputException(
                "expected a variable or one item of an array before '=', and a value of its size after"
            );
        }

        Store(target, value, scope);
    }

    private static void Check(Declaration declaration, bool isGlobal)
    {
        var (_, qualifier, type, name, initial) = declaration;
        if ((qualifier == "input" || type.Keyword == "qubit") && !isGlobal)
        {
            throw new InputException("expected qubits and inputs to be declared at the top level");
        }

        if (type.Keyword == "qubit" && initial is not null)
        {
            throw new InputException("expected qubits to be declared with no value");
        }

        if (qualifier == "input" && type.Keyword is not ("float" or "angle"))
        {
            throw new InputException(
                $"the input {Source.Quote(name)} has the type {type.Keyword}, expected float or angle: "
                    + "only real numbers can be differentiated by"
            );
        }

        Limits.Check(type.Sizes.Count, 7, "dimensions");
        Limits.Check(name.Length, 1000, "characters in a name");
    }

    private static InputException WrongSize(Declaration declaration) =>
        declaration.Value!.Place.Error(
            $"this does not have the size that {Source.Quote(declaration.Name)} is declared with"
        );

    private static int? Length(QasmValue value) => (value as Sequence)?.Items.Length;

    private static bool HoldsNothing(QasmValue value) =>
        value is UnusableValue or Sequence { Items: [UnusableValue, ..] };

    private static bool Fits(Scalar number, TypeName integerType) =>
        number.Angle.IsConstant
        && double.IsInteger(number.Angle.Offset)
        && (integerType.Keyword == "int" || number.Angle.Offset >= 0);

    private static TypeName? AssignableType(Expression target, VariableScope scope)
    {
        while (target is IndexExpression indexed)
        {
            target = indexed.Target;
        }

        return target is NameExpression variable ? scope.Find(variable.Name)?.Assignable : null;
    }

    /// <summary>Whether the target is a name with plain indices only. A slice would be a copy.</summary>
    private static bool IsVariableOrItem(Expression target)
    {
        while (target is IndexExpression indexed)
        {
            if (
                indexed.Indices.Count == 0
                || indexed.Indices.Exists(index => index is RangeExpression or SetExpression)
            )
            {
                return false;
            }

            target = indexed.Target;
        }

        return target is NameExpression;
    }

    private void CheckMeasurementOrder(AssignStatement assignment, VariableScope scope)
    {
        if (
            assignment.Target is IndexExpression { Indices: [ConstantExpression bit] }
            && assignment.Value is MeasureExpression measure
            && evaluator.Qubits(measure.Qubits, scope) is [var qubit]
        )
        {
            circuit.CheckMeasurementOrder(qubit, evaluator.Integer(bit, scope), assignment.Place);
        }
    }

    private void Store(Expression target, QasmValue value, VariableScope scope)
    {
        if (target is IndexExpression item)
        {
            var array = (Sequence)evaluator.Evaluate(item with { Indices = item.Indices[..^1] }, scope);
            array.Items[Evaluator.Offset(array, evaluator.Integer(item.Indices[^1], scope), item.Place)] = value;
        }
        else
        {
            scope.Assign(((NameExpression)target).Name, value);
        }
    }

    /// <summary>The qubits, parameters or unset values of a declaration, from one of its dimensions on.</summary>
    private QasmValue NewValue(Declaration declaration, string label, int dimension, VariableScope scope)
    {
        var type = declaration.Type;
        if (dimension < type.Sizes.Count)
        {
            var indices = Enumerable.Range(0, Size(type.Sizes[dimension], scope, type.Keyword));
            var items = indices.Select(i => NewValue(declaration, Invariant($"{label}[{i}]"), dimension + 1, scope));
            return new Sequence([.. items]);
        }

        return (declaration.Qualifier, type.Keyword) switch
        {
            (_, "qubit") => circuit.DeclareQubit(label),
            ("input", _) => new Scalar(circuit.Builder.AddParameter(label)),
            (_, "bit") => UnusableValue.Bit,
            _ => UnusableValue.Unset,
        };
    }

    private void AddDefaults(Declaration declaration, QasmValue inputs, QasmValue defaults)
    {
        if (Length(inputs) != Length(defaults))
        {
            throw WrongSize(declaration);
        }

        if (inputs is Sequence array)
        {
            foreach (var (input, value) in array.Items.Zip(((Sequence)defaults).Items))
            {
                AddDefaults(declaration, input, value);
            }

            return;
        }

        var place = declaration.Value!.Place;
        var angle = Evaluator.AsScalar(defaults, place).Angle;
        circuit.AddDefault(angle.IsConstant ? angle.Offset : throw place.Error("expected a constant default"), place);
    }

    private int Size(Expression size, VariableScope scope, string keyword)
    {
        var count = evaluator.Integer(size, scope);
        if (count < (keyword == "bit" ? 0 : 1))
        {
            throw size.Place.Error("expected a size of at least 1");
        }

        if (keyword == "qubit")
        {
            Limits.Check(count, Limits.Qubits, "qubits");
        }

        Limits.Check(count, Limits.Parameters, "items in an array");
        limit.Spend(4 * count);
        return (int)count;
    }
}
