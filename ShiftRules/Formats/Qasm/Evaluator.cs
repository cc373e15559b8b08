using System.Globalization;
using System.Runtime.CompilerServices;
using ShiftRules.Circuits;
using ShiftRules.Formats.Building;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Qasm;

/// <summary>What the value of an expression is for, which decides what the quotient of two integers is.</summary>
internal enum ValueUse
{
    /// <summary>An angle. OpenQASM 3 makes 1/2 zero, which its author seldom means, so that is refused.</summary>
    Real,

    /// <summary>An index, a size or a condition: the quotient is cut to an integer.</summary>
    Integer,

    /// <summary>The k of pow(k), where the standard library itself writes 1/2 for a half.</summary>
    Exponent,
}

/// <summary>Evaluates OpenQASM expressions, with the inputs as symbols.</summary>
internal sealed class Evaluator(
    double version,
    ExpansionLimit limit,
    ProgramCircuit circuit,
    Func<CallExpression, VariableScope, QasmValue?> invokeSubroutine
)
{
    private int _depth;

    /// <summary>The place in a sequence that an index names. A negative one counts from the back.</summary>
    public static int Offset(Sequence sequence, long index, SourcePlace place)
    {
        var length = sequence.Items.Length;
        if (index < -length || index >= length)
        {
            throw place.Error(Invariant($"the index {index} is out of range, expected one from 0 to {length - 1}"));
        }

        return (int)(index < 0 ? index + length : index);
    }

    public static Scalar AsScalar(QasmValue value, SourcePlace place) =>
        value switch
        {
            Scalar scalar => scalar,
            UnusableValue unusable => throw place.Error(unusable.Cause),
            Sequence { Items: [UnusableValue unusable, ..] } => throw place.Error(unusable.Cause),
            _ => throw place.Error("found a qubit, a register or an array, expected a number"),
        };

    /// <summary>Counts one step, one level further down. <see cref="Leave"/> comes back up.</summary>
    public void Enter()
    {
        limit.Spend(1);
        _depth++;
        Limits.Check(_depth, 3 * Limits.Nesting, "nested calls, blocks and operations");
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new InputException("the nesting is too deep for this thread's stack");
        }
    }

    public void Leave() => _depth--;

    public QasmValue Evaluate(Expression expression, VariableScope scope, ValueUse use = ValueUse.Real)
    {
        Enter();
        var value = expression switch
        {
            ConstantExpression constant => constant.Value,
            NameExpression name => scope.Find(name.Name)?.Value ?? BuiltIn(name),
            IndexExpression indexed => Indexed(indexed, scope, use),
            UnaryExpression unary => Unary(unary, scope, use),
            ChainExpression chain => Chain(chain, scope, use),
            CallExpression call => invokeSubroutine(call, scope) ?? Function(call, scope, use),
            SetExpression set => new Sequence([.. set.Items.Select(item => Evaluate(item, scope, use))]),
            MeasureExpression measure => Measure(measure, scope),
            _ => throw expression.Place.Error("found a range, expected a value"),
        };
        Leave();
        return value;
    }

    public Scalar Scalar(Expression expression, VariableScope scope, ValueUse use = ValueUse.Real) =>
        AsScalar(Evaluate(expression, scope, use), expression.Place);

    /// <summary>A number that decides the circuit's shape, and so cannot depend on an input.</summary>
    public double Number(Expression expression, VariableScope scope, ValueUse use = ValueUse.Integer) =>
        Known(Scalar(expression, scope, use), expression.Place);

    public long Integer(Expression expression, VariableScope scope)
    {
        var value = Number(expression, scope);
        return Numbers.IsWhole(Math.Abs(value))
            ? (long)value
            : throw expression.Place.Error(Invariant($"found {value}, expected an integer"));
    }

    /// <summary>A qubit, or the qubits of a register.</summary>
    public int[] Qubits(Expression expression, VariableScope scope) =>
        Qubits(Evaluate(expression, scope), expression.Place);

    public int[] Qubits(QasmValue value, SourcePlace place)
    {
        var items = value is Sequence register ? register.Items : [value];
        limit.Spend(items.Length - 1);
        return Array.ConvertAll(items, item =>
            item is QubitValue qubit
                ? qubit.Index
                : throw place.Error("found a classical value, expected a qubit or a quantum register")
        );
    }

    /// <summary>
    /// The integers of a range. Given the length of a register, an end may be left out, or count from the back.
    /// </summary>
    public IEnumerable<long> Range(RangeExpression range, VariableScope scope, int length = 0, double gatesEach = 0)
    {
        long End(Expression? end, long ifMissing)
        {
            if (end is null)
            {
                return ifMissing;
            }

            var value = Integer(end, scope);
            return value < 0 ? value + length : value;
        }

        var step = range.Step is null ? 1 : Integer(range.Step, scope);
        if (step == 0)
        {
            throw range.Place.Error("the range's step is 0, so it never ends");
        }

        var start = End(range.Start, step > 0 ? 0 : length - 1);
        var stop = End(range.Stop, step > 0 ? length - 1 : 0);
        var isEmpty = Math.Sign(stop - start) == -Math.Sign(step);
        var count = isEmpty ? 0 : ((stop - start) / step) + 1;
        Limits.Check(count * gatesEach, Limits.Gates, "gates");
        limit.Spend(count);
        return Enumerable.Range(0, (int)count).Select(i => start + (i * step));
    }

    private static double Known(Scalar value, SourcePlace place) =>
        value.Angle.IsConstant
            ? value.Angle.Offset
            : throw place.Error(
                "this depends on an input, but decides the circuit's shape: "
                    + "inputs may be used only in smooth expressions for angles"
            );

    private static Scalar Truth(bool value) => new(value ? 1 : 0, IsInteger: true);

    private static double Discrete(string symbol, double left, double right) =>
        symbol switch
        {
            "%" => left % right,
            "<<" => left * Math.Pow(2, right),
            ">>" => Math.Floor(left / Math.Pow(2, right)),
            "&" => (long)left & (long)right,
            "|" => (long)left | (long)right,
            _ => Holds(symbol, left, right) ? 1 : 0,
        };

    private static bool Holds(string comparison, double left, double right) =>
        comparison switch
        {
            "==" => left == right,
            "!=" => left != right,
            "<" => left < right,
            ">" => left > right,
            "<=" => left <= right,
            _ => left >= right,
        };

    private QasmValue BuiltIn(NameExpression name) =>
        name.Name switch
        {
            "pi" or "π" or "PI" or "Pi" => new Scalar(Math.PI),
            "tau" or "τ" => new Scalar(Math.Tau),
            "euler" or "ℇ" => new Scalar(Math.E),
            "true" or "false" => Truth(name.Name == "true"),
            // Qiskit writes the imaginary number iπ in this way.
            "pij" => UnusableValue.ComplexNumber,
            ['$', .. var digits]
                when int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var index) =>
                circuit.HardwareQubit(index),
            _ => throw name.Place.Error(
                $"{Source.Quote(name.Name)} is not declared, "
                    + "expected a register, a constant or an input that is declared above"
            ),
        };

    private UnusableValue Measure(MeasureExpression measure, VariableScope scope)
    {
        foreach (var qubit in Qubits(measure.Qubits, scope))
        {
            circuit.Builder.Measure(qubit, measure.Place);
        }

        return UnusableValue.Bit;
    }

    private QasmValue Indexed(IndexExpression indexed, VariableScope scope, ValueUse use)
    {
        var value = Evaluate(indexed.Target, scope, use);
        foreach (var index in indexed.Indices)
        {
            value = value switch
            {
                Sequence sequence => Pick(sequence, index, scope),
                UnusableValue unusable => throw index.Place.Error(unusable.Cause),
                _ => throw index.Place.Error(
                    "found an index after a single qubit or number, expected it after a register or an array"
                ),
            };
        }

        return value;
    }

    private QasmValue Pick(Sequence sequence, Expression index, VariableScope scope)
    {
        QasmValue At(long i) => sequence.Items[Offset(sequence, i, index.Place)];
        switch (index)
        {
            case RangeExpression range:
                QasmValue[] items = [.. Range(range, scope, sequence.Items.Length).Select(At)];
                return items.Length > 0 ? new Sequence(items) : throw index.Place.Error("this slice is empty");
            case SetExpression set:
                return new Sequence([.. set.Items.Select(item => At(Integer(item, scope)))]);
            default:
                return At(Integer(index, scope));
        }
    }

    private QasmValue Unary(UnaryExpression unary, VariableScope scope, ValueUse use)
    {
        if (unary.Operator == "!")
        {
            return Truth(Number(unary.Operand, scope) == 0);
        }

        var operand = Evaluate(unary.Operand, scope, use);
        if (operand == UnusableValue.ComplexNumber)
        {
            return operand;
        }

        var number = AsScalar(operand, unary.Operand.Place);
        return unary.Operator == "-" ? number with { Angle = limit.Spend(-number.Angle) } : number;
    }

    private QasmValue Chain(ChainExpression chain, VariableScope scope, ValueUse use)
    {
        var value = Evaluate(chain.First, scope, use);
        foreach (var (symbol, operand) in chain.Rest)
        {
            value = Binary(chain.Place, value, symbol, operand, scope, use);
        }

        return value;
    }

    private QasmValue Binary(
        SourcePlace place,
        QasmValue first,
        string symbol,
        Expression second,
        VariableScope scope,
        ValueUse use
    )
    {
        switch (symbol)
        {
            case "++":
                var qubits = Qubits(first, place).Concat(Qubits(second, scope));
                return new Sequence([.. qubits.Select(index => new QubitValue(index))]);
            case "&&":
                return Truth(Known(AsScalar(first, place), place) != 0 && Number(second, scope) != 0);
            case "||":
                return Truth(Known(AsScalar(first, place), place) != 0 || Number(second, scope) != 0);
        }

        var secondValue = Evaluate(second, scope, use);
        if (first == UnusableValue.ComplexNumber || secondValue == UnusableValue.ComplexNumber)
        {
            return UnusableValue.ComplexNumber;
        }

        var left = AsScalar(first, place);
        var right = AsScalar(secondValue, second.Place);
        if (symbol is "/" or "%" && right.Angle is { IsConstant: true, Offset: 0 })
        {
            throw second.Place.Error("division by zero");
        }

        var areIntegers = left.IsInteger && right.IsInteger;
        var result = symbol switch
        {
            "+" => left.Angle + right.Angle,
            "-" => left.Angle - right.Angle,
            "*" => left.Angle * right.Angle,
            "/" when areIntegers && version >= 3 => IntegerQuotient(left.Angle.Offset, right.Angle.Offset, use, place),
            "/" => left.Angle / right.Angle,
            "^" when areIntegers && version >= 3 => throw place.Error(
                "in OpenQASM 3, ^ between integers is an exclusive or, which is not supported: write ** for a power"
            ),
            "**" or "^" => Angle.Apply(AngleOperation.Power, left.Angle, right.Angle),
            _ => Discrete(symbol, Known(left, place), Known(right, second.Place)),
        };
        return new Scalar(limit.Spend(result), areIntegers && double.IsInteger(result.Offset));
    }

    private static double IntegerQuotient(double left, double right, ValueUse use, SourcePlace place)
    {
        if (left % right == 0 || use == ValueUse.Exponent)
        {
            return left / right;
        }

        return use == ValueUse.Integer
            ? Math.Truncate(left / right)
            : throw place.Error(
                Invariant($"in OpenQASM 3, {left}/{right} is an integer division: ")
                    + "write a decimal point, as in 1.0/2, or put int() around it"
            );
    }

    private QasmValue Function(CallExpression call, VariableScope scope, ValueUse use) =>
        (call.Name, call.Arguments) switch
        {
            ("float" or "angle" or "conj", [var x]) => new Scalar(Scalar(x, scope, use).Angle),
            ("int" or "uint", [var x]) => new Scalar(Math.Truncate(Number(x, scope)), IsInteger: true),
            ("bool", [var x]) => Truth(Number(x, scope) != 0),
            ("floor", [var x]) => new Scalar(Math.Floor(Number(x, scope, ValueUse.Exponent))),
            ("ceiling", [var x]) => new Scalar(Math.Ceiling(Number(x, scope, ValueUse.Real))),
            ("mod", [var x, var y]) => Binary(call.Place, Evaluate(x, scope, use), "%", y, scope, use),
            ("sizeof", [var x]) when Evaluate(x, scope) is Sequence array => new Scalar(array.Items.Length, true),
            _ => MathFunction(call, scope, use),
        };

    private Scalar MathFunction(CallExpression call, VariableScope scope, ValueUse use)
    {
        if (AngleText.Function(call.Name) is not { } function || function.Arity != call.Arguments.Count)
        {
            throw call.Place.Error(
                Invariant($"found {Source.Quote(call.Name)} with {call.Arguments.Count} argument(s), ")
                    + "expected a function such as sin, sqrt or exp, or a subroutine defined above"
            );
        }

        var arguments = call.Arguments.ConvertAll(argument => Scalar(argument, scope, use).Angle);
        return new(limit.Spend(Angle.Apply(function.Operation, arguments[0], arguments.ElementAtOrDefault(1))));
    }
}
