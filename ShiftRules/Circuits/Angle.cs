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
    Abs,
}

/// <summary>A gate angle: an immutable expression in the circuit's parameters, never reduced modulo 2π.</summary>
public sealed class Angle
{
    private readonly int _size = 1;
    private readonly int _depth = 1;

    private Angle(double offset, ImmutableArray<(int Parameter, double Slope)> slopes)
    {
        Offset = offset;
        Slopes = slopes;
        if (!double.IsFinite(offset) || slopes.Any(entry => !double.IsFinite(entry.Slope)))
        {
            throw new InputException("an angle is NaN or infinite, expected a finite number");
        }

        Parameters = ImmutableArray.CreateRange(slopes, entry => entry.Parameter);
    }

    private Angle(AngleOperation operation, Angle left, Angle? right)
    {
        Operation = operation;
        Left = left;
        Right = right;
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
    internal static Angle Apply(AngleOperation operation, Angle left, Angle? right = null)
    {
        if (left.IsConstant && right is null or { IsConstant: true })
        {
            return AngleCalculus.Compute(operation, left.Offset, right?.Offset ?? 0);
        }

        var simplified = operation switch
        {
            AngleOperation.Add => SimplifiedSum(left, right!),
            AngleOperation.Multiply when left.IsConstant => Apply(operation, right!, left),
            _ => right is { IsConstant: true } ? SimplifiedWithConstant(operation, left, right.Offset) : null,
        };
        return simplified ?? new(operation, left, right);
    }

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

    private static Angle? SimplifiedSum(Angle left, Angle right)
    {
        if (left.IsAffine && right.IsAffine)
        {
            return new(left.Offset + right.Offset, MergedSlopes(left.Slopes, right.Slopes));
        }

        if (left is { IsConstant: true, Offset: 0 })
        {
            return right;
        }

        return right is { IsConstant: true, Offset: 0 } ? left : null;
    }

    /// <summary>A simpler form of a product, quotient or power whose second operand is constant, or null.</summary>
    private static Angle? SimplifiedWithConstant(AngleOperation operation, Angle angle, double constant) =>
        (operation, constant) switch
        {
            (AngleOperation.Multiply, 0) => (Angle)0.0,
            (AngleOperation.Divide, 0) => throw new InputException("an angle is divided by zero"),
            (AngleOperation.Power, 0) => (Angle)1.0,
            (AngleOperation.Multiply or AngleOperation.Divide or AngleOperation.Power, 1) => angle,
            (AngleOperation.Multiply, _) when angle.IsAffine => angle.MapAffine(value => value * constant),
            (AngleOperation.Divide, _) when angle.IsAffine => angle.MapAffine(value => value / constant),
            _ => null,
        };

    /// <summary>The sum of two lists of slopes, each ascending by parameter, without the slopes that cancel.</summary>
    private static ImmutableArray<(int, double)> MergedSlopes(
        ImmutableArray<(int Parameter, double Slope)> left,
        ImmutableArray<(int Parameter, double Slope)> right
    )
    {
        var merged = new List<(int, double)>(left.Length + right.Length);
        var i = 0;
        var j = 0;
        while (i < left.Length && j < right.Length)
        {
            var parameter = Math.Min(left[i].Parameter, right[j].Parameter);
            var slope = 0.0;
            if (left[i].Parameter == parameter)
            {
                slope += left[i].Slope;
                i++;
            }

            if (right[j].Parameter == parameter)
            {
                slope += right[j].Slope;
                j++;
            }

            if (slope != 0)
            {
                merged.Add((parameter, slope));
            }
        }

        return [.. merged, .. left.AsSpan()[i..], .. right.AsSpan()[j..]];
    }

    private Angle MapAffine(Func<double, double> map) =>
        new(
            map(Offset),
            [.. Slopes.Select(entry => (entry.Parameter, Slope: map(entry.Slope))).Where(entry => entry.Slope != 0)]
        );
}
