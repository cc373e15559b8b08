using System.Globalization;
using System.Runtime.CompilerServices;
using ShiftRules.Circuits;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Qasm;

/// <summary>What the value of an expression is for, which decides what the quotient of two integers is.</summary>
internal enum Use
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
    ExpansionLimit budget,
    CircuitBuilder circuit,
    Func<Call, Scope, Value?> subroutine
)
{
    private int _depth;

    /// <summary>Counts one step, one level further down. <see cref="Leave"/> comes back up.</summary>
    public void Enter()
    {
        budget.Spend(1);
        Limits.Check(++_depth, 3 * Limits.Nesting, "nested calls, blocks and operations");
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new InputException("the nesting is too deep for this thread's stack");
        }
    }

    public void Leave() => _depth--;

    public Value Evaluate(Expression expression, Scope scope, Use use = Use.Real)
    {
        Enter();
        var value = expression switch
        {
            Constant constant => constant.Value,
            Variable variable => scope.Find(variable.Name)?.Value ?? Builtin(variable),
            Indexed indexed => indexed.Indices.Aggregate(Evaluate(indexed.Target, scope, use), (target, index) =>
                Pick(target, index, scope)
            ),
            Unary { Operator: "!" } not => Truth(Number(not.Operand, scope) == 0),
            Unary sign when Scalar(sign.Operand, scope, use) is var operand => sign.Operator == "-"
                ? operand with
                {
                    Angle = budget.Spend(-operand.Angle),
                }
                : operand,
            Chain chain => chain.Rest.Aggregate(Evaluate(chain.First, scope, use), (left, next) =>
                Apply(chain.Site, left, next.Operator, next.Operand, scope, use)
            ),
            Call call => subroutine(call, scope) ?? Function(call, scope, use),
            Set set => new Sequence([.. set.Items.Select(item => Evaluate(item, scope, use))]),
            Measure measure => circuit.Measure(Qubits(measure.Qubits, scope), measure.Site),
            _ => throw expression.Site.Error("found a range, expected a value"),
        };
        Leave();
        return value;
    }

    public Scalar Scalar(Expression expression, Scope scope, Use use = Use.Real) =>
        AsScalar(Evaluate(expression, scope, use), expression.Site);

    /// <summary>A number that decides the circuit's shape, and so cannot depend on an input.</summary>
    public double Number(Expression expression, Scope scope) =>
        Known(Scalar(expression, scope, Use.Integer), expression.Site);

    public long Integer(Expression expression, Scope scope) =>
        Number(expression, scope) is var value && Numbers.IsWhole(Math.Abs(value))
            ? (long)value
            : throw expression.Site.Error(Invariant($"found {value}, expected an integer"));

    /// <summary>A qubit, or the qubits of a register.</summary>
    public int[] Qubits(Expression expression, Scope scope) => Qubits(Evaluate(expression, scope), expression.Site);

    public int[] Qubits(Value value, Site site)
    {
        var items = value is Sequence register ? register.Items : [value];
        budget.Spend(items.Length - 1);
        return Array.ConvertAll(items, item =>
            item is Qubit qubit
                ? qubit.Index
                : throw site.Error("found a classical value, expected a qubit or a quantum register")
        );
    }

    /// <summary>The integers of a range. Given the length of a register, an end may be left out, or count from the back.</summary>
    public IEnumerable<long> Range(Slice slice, Scope scope, int length = 0, double gatesEach = 0)
    {
        long End(Expression? end, long missing) =>
            end is null ? missing
            : Integer(end, scope) is var value && value < 0 ? value + length
            : value;
        var step =
            slice.Step is null ? 1
            : Integer(slice.Step, scope) is not 0 and var given ? given
            : throw slice.Site.Error("the range's step is 0, so it never ends");
        var (start, stop) = (End(slice.Start, step > 0 ? 0 : length - 1), End(slice.Stop, step > 0 ? length - 1 : 0));
        var count = Math.Sign(stop - start) == -Math.Sign(step) ? 0 : ((stop - start) / step) + 1;
        Limits.Check(count * gatesEach, Limits.Gates, "gates");
        budget.Spend(count);
        return Enumerable.Range(0, (int)count).Select(i => start + (i * step));
    }

    /// <summary>The place in a sequence that an index names. A negative one counts from the back.</summary>
    public static int Offset(Sequence sequence, long index, Site site) =>
        index >= -sequence.Items.Length && index < sequence.Items.Length
            ? (int)(index < 0 ? index + sequence.Items.Length : index)
            : throw site.Error(
                Invariant($"the index {index} is out of range, expected one from 0 to {sequence.Items.Length - 1}")
            );

    private static Scalar AsScalar(Value value, Site site) =>
        value as Scalar
        ?? throw site.Error(
            value switch
            {
                Unknown unknown => unknown.Cause,
                Sequence { Items: [Unknown unknown, ..] } => unknown.Cause,
                _ => "found a qubit, a register or an array, expected a number",
            }
        );

    private static double Known(Scalar value, Site site) =>
        value.Angle.IsConstant
            ? value.Angle.Offset
            : throw site.Error(
                "this depends on an input, but decides the circuit's shape: inputs may be used only in smooth expressions for angles"
            );

    private static Scalar Truth(bool value) => new(value ? 1 : 0, IsInteger: true);

    private Value Builtin(Variable variable) =>
        variable.Name switch
        {
            "pi" or "π" or "PI" or "Pi" => new Scalar(Math.PI),
            "tau" or "τ" => new Scalar(Math.Tau),
            "euler" or "ℇ" => new Scalar(Math.E),
            "true" or "false" => Truth(variable.Name == "true"),
            ['$', .. var digits]
                when int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var index) =>
                circuit.Physical(index),
            _ => throw variable.Site.Error(
                $"{Source.Quote(variable.Name)} is not declared, expected a register, a constant or an input that is declared above"
            ),
        };

    private Value Pick(Value target, Expression index, Scope scope)
    {
        var sequence =
            target as Sequence
            ?? throw index.Site.Error(
                target is Unknown unknown
                    ? unknown.Cause
                    : "found an index after a single qubit or number, expected it after a register or an array"
            );
        Value At(long i) => sequence.Items[Offset(sequence, i, index.Site)];
        return index switch
        {
            Slice slice => Range(slice, scope, sequence.Items.Length).Select(At).ToArray() is { Length: > 0 } items
                ? new Sequence(items)
                : throw index.Site.Error("this slice is empty"),
            Set set => new Sequence([.. set.Items.Select(item => At(Integer(item, scope)))]),
            _ => At(Integer(index, scope)),
        };
    }

    private Value Apply(Site site, Value first, string symbol, Expression second, Scope scope, Use use)
    {
        if (symbol == "++")
        {
            return new Sequence([
                .. Qubits(first, site).Concat(Qubits(second, scope)).Select(index => new Qubit(index)),
            ]);
        }

        var left = AsScalar(first, site);
        if (symbol is "&&" or "||")
        {
            return Truth(
                symbol == "&&"
                    ? Known(left, site) != 0 && Number(second, scope) != 0
                    : Known(left, site) != 0 || Number(second, scope) != 0
            );
        }

        var right = Scalar(second, scope, use);
        var integers = left.IsInteger && right.IsInteger;
        var result = symbol switch
        {
            "+" => left.Angle + right.Angle,
            "-" => left.Angle - right.Angle,
            "*" => left.Angle * right.Angle,
            "/" or "%" when right.Angle is { IsConstant: true, Offset: 0 } => throw second.Site.Error(
                "division by zero"
            ),
            "/" when integers && version >= 3 && use != Use.Exponent && left.Angle.Offset % right.Angle.Offset != 0 =>
                use == Use.Integer
                    ? Math.Truncate(left.Angle.Offset / right.Angle.Offset)
                    : throw site.Error(
                        Invariant($"in OpenQASM 3, {left.Angle.Offset}/{right.Angle.Offset} is an integer division: ")
                            + "write a decimal point, as in 1.0/2, or put int() around it"
                    ),
            "/" => left.Angle / right.Angle,
            "^" when integers && version >= 3 => throw site.Error(
                "in OpenQASM 3, ^ between integers is an exclusive or, which is not supported: write ** for a power"
            ),
            "**" or "^" => Angle.Apply(AngleOperation.Power, left.Angle, right.Angle),
            _ => Discrete(symbol, Known(left, site), Known(right, second.Site)),
        };
        return new Scalar(budget.Spend(result), integers && double.IsInteger(result.Offset));
    }

    private static double Discrete(string symbol, double a, double b) =>
        symbol switch
        {
            "%" => a % b,
            "<<" => a * Math.Pow(2, b),
            ">>" => Math.Floor(a / Math.Pow(2, b)),
            "&" => (long)a & (long)b,
            "|" => (long)a | (long)b,
            _ => symbol switch
            {
                "==" => a == b,
                "!=" => a != b,
                "<" => a < b,
                ">" => a > b,
                "<=" => a <= b,
                _ => a >= b,
            }
                ? 1
                : 0,
        };

    private Scalar Function(Call call, Scope scope, Use use) =>
        (call.Name, call.Arguments) switch
        {
            ("float" or "angle", [var x]) => new(Scalar(x, scope, use).Angle),
            ("int" or "uint", [var x]) => new(Math.Truncate(Number(x, scope)), IsInteger: true),
            ("bool", [var x]) => Truth(Number(x, scope) != 0),
            ("floor", [var x]) => new(Math.Floor(Known(Scalar(x, scope, Use.Exponent), x.Site))),
            ("ceiling", [var x]) => new(Math.Ceiling(Known(Scalar(x, scope), x.Site))),
            ("mod", [var x, var y]) => (Scalar)Apply(call.Site, Evaluate(x, scope, use), "%", y, scope, use),
            ("sizeof", [var x]) when Evaluate(x, scope) is Sequence array => new(array.Items.Length, IsInteger: true),
            var (name, x) when AngleText.Function(name) is var (operation, arity) && x.Count == arity => new(
                budget.Spend(
                    Angle.Apply(
                        operation,
                        Scalar(x[0], scope, use).Angle,
                        arity == 2 ? Scalar(x[1], scope, use).Angle : null
                    )
                )
            ),
            _ => throw call.Site.Error(
                Invariant($"found {Source.Quote(call.Name)} with {call.Arguments.Count} argument(s), ")
                    + "expected a function such as sin, sqrt or exp, or a subroutine defined above"
            ),
        };
}
