namespace ShiftRules.Circuits;

/// <summary>What an <see cref="Angle"/> does with its operands.</summary>
internal enum AngleOperation
{
    Affine,
    Add,
    Multiply,
    Divide,
    Power,
    Sin,
    Cos,
    Tan,
    Exp,
    Log,
    Sqrt,
    ArcSin,
    ArcCos,
    ArcTan,
    ArcTan2,
    Sinh,
    Cosh,
    Tanh,
}

/// <summary>A gate angle: an immutable expression in the circuit's parameters. It is never reduced modulo 2π.</summary>
public sealed class Angle
{
    private readonly int _size = 1;
    private readonly int _depth = 1;

    private Angle(double offset, ImmutableArray<(int Parameter, double Slope)> slopes)
    {
        (Offset, Slopes) = (offset, slopes);
        if (!double.IsFinite(offset) || slopes.Any(entry => !double.IsFinite(entry.Slope)))
        {
            throw new InputException("an angle is NaN or infinite, expected a finite number");
        }

        Parameters = ImmutableArray.CreateRange(slopes, entry => entry.Parameter);
    }

    private Angle(AngleOperation operation, Angle left, Angle? right)
    {
        (Operation, Left, Right) = (operation, left, right);
        _size = 1 + left._size + (right?._size ?? 0);
        _depth = 1 + Math.Max(left._depth, right?._depth ?? 0);
        Limits.Check(_size, Limits.AngleSize, "operations in one angle");
        Limits.Check(_depth, 5 * Limits.Nesting, "nested operations in one angle");
        Parameters = right is null ? left.Parameters : [.. left.Parameters.Union(right.Parameters).Order()];
    }

    internal AngleOperation Operation { get; }

    internal Angle? Left { get; }

    internal Angle? Right { get; }

    /// <summary>The constant part of an affine angle.</summary>
    internal double Offset { get; }

    /// <summary>The non-zero slopes of an affine angle, by ascending parameter.</summary>
    internal ImmutableArray<(int Parameter, double Slope)> Slopes { get; } = [];

    /// <summary>The parameters that appear, ascending.</summary>
    internal ImmutableArray<int> Parameters { get; }

    internal bool IsAffine => Operation == AngleOperation.Affine;

    internal bool IsConstant => IsAffine && Slopes.IsEmpty;

    /// <summary>A constant angle, in radians.</summary>
    public static implicit operator Angle(double value) => new(value, []);

    /// <summary>The sum of two angles.</summary>
    public static Angle operator +(Angle left, Angle right) => Apply(AngleOperation.Add, left, right);

    /// <summary>The difference of two angles.</summary>
    public static Angle operator -(Angle left, Angle right) => left + -right;

    /// <summary>The opposite angle.</summary>
    public static Angle operator -(Angle angle) => -1.0 * angle;

    /// <summary>The product of two angles.</summary>
    public static Angle operator *(Angle left, Angle right) => Apply(AngleOperation.Multiply, left, right);

    /// <summary>The quotient of two angles.</summary>
    public static Angle operator /(Angle left, Angle right) => Apply(AngleOperation.Divide, left, right);

    /// <summary>The circuit's parameter at this zero-based position.</summary>
    public static Angle Parameter(int index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        return new(0, [(index, 1)]);
    }

    /// <summary>Applies an operation, folding constants and keeping affine angles affine.</summary>
    internal static Angle Apply(AngleOperation operation, Angle left, Angle? right = null) =>
        (operation, left, right) switch
        {
            (_, { IsConstant: true }, null or { IsConstant: true }) => AngleCalculus.Compute(
                operation,
                left.Offset,
                right?.Offset ?? 0
            ),
            (AngleOperation.Add, { IsAffine: true }, { IsAffine: true }) => AddAffine(left, right),
            (AngleOperation.Add, { IsConstant: true, Offset: 0 }, { }) => right,
            (AngleOperation.Add, _, { IsConstant: true, Offset: 0 }) => left,
            (AngleOperation.Multiply, { IsConstant: true }, { }) => Apply(operation, right, left),
            (AngleOperation.Multiply, _, { IsConstant: true, Offset: 0 }) => 0.0,
            (
                AngleOperation.Multiply
                    or AngleOperation.Divide
                    or AngleOperation.Power,
                _,
                { IsConstant: true, Offset: 1 }
            ) => left,
            (AngleOperation.Multiply, { IsAffine: true }, { IsConstant: true }) => left.MapAffine(value =>
                value * right.Offset
            ),
            (AngleOperation.Divide, _, { IsConstant: true, Offset: 0 }) => throw new InputException(
                "an angle is divided by zero"
            ),
            (AngleOperation.Divide, { IsAffine: true }, { IsConstant: true }) => left.MapAffine(value =>
                value / right.Offset
            ),
            (AngleOperation.Power, _, { IsConstant: true, Offset: 0 }) => 1.0,
            _ => new(operation, left, right),
        };

    /// <summary>The value at these parameter values; NaN or infinite outside the expression's domain.</summary>
    internal double Evaluate(ImmutableArray<double> at)
    {
        if (!IsAffine)
        {
            return AngleCalculus.Compute(Operation, Left!.Evaluate(at), Right?.Evaluate(at) ?? 0);
        }

        var value = Offset;
        foreach (var (parameter, slope) in Slopes)
        {
            value += slope * at[parameter];
        }

        return value;
    }

    private static Angle AddAffine(Angle left, Angle right)
    {
        var (a, b) = (left.Slopes, right.Slopes);
        var slopes = new List<(int, double)>(a.Length + b.Length);
        for (int i = 0, j = 0; i < a.Length || j < b.Length; )
        {
            var parameter = Math.Min(
                i < a.Length ? a[i].Parameter : int.MaxValue,
                j < b.Length ? b[j].Parameter : int.MaxValue
            );
            var slope =
                (i < a.Length && a[i].Parameter == parameter ? a[i++].Slope : 0)
                + (j < b.Length && b[j].Parameter == parameter ? b[j++].Slope : 0);
            if (slope != 0)
            {
                slopes.Add((parameter, slope));
            }
        }

        return new(left.Offset + right.Offset, [.. slopes]);
    }

    private Angle MapAffine(Func<double, double> map) =>
        new(
            map(Offset),
            [.. Slopes.Select(entry => (entry.Parameter, Slope: map(entry.Slope))).Where(entry => entry.Slope != 0)]
        );
}
