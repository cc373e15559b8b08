using ShiftRules.Circuits;
using ShiftRules.Formats;

namespace ShiftRules.QSharp;

/// <summary>
/// Knows each double in one run of a program as a function of the parameters. The parameters have random values, so a
/// double's 53 bits identify the computation that gave it, wherever the program has carried it. All others are
/// constants.
/// </summary>
internal sealed class ValueOrigins
{
    /// <summary>The relative difference up to which two values count as equal.</summary>
    private const double Rounding = 1e-13;

    private static readonly Dictionary<string, AngleOperation> Operations = Enum.GetValues<AngleOperation>()
        .ToDictionary(operation => operation.ToString());

    /// <summary>By absolute value. Negation is exact, so it needs no line in the log.</summary>
    private readonly Dictionary<double, (Angle Angle, bool IsNegative)> _origins = [];

    private readonly ImmutableArray<double>[] _otherPoints;
    private readonly ExpansionLimit _limit = new();

    /// <param name="point">The values of the parameters in this run.</param>
    /// <param name="otherPoints">Where functions are evaluated to tell them apart.</param>
    public ValueOrigins(ImmutableArray<double> point, ImmutableArray<double>[] otherPoints)
    {
        _otherPoints = otherPoints;
        foreach (var (k, value) in point.Index())
        {
            Remember(value, Angle.Parameter(k));
        }
    }

    /// <summary>
    /// Whether some value failed to identify its function, as where <c>Sqrt(x * x)</c> is x, <c>Tanh(50.0 * x)</c> is 1
    /// or <c>Log(x)</c> is NaN. The run then proves nothing, and another point must be tried.
    /// </summary>
    public bool IsAmbiguous { get; private set; }

    /// <summary>Whether this intrinsic of <c>Std.Math</c> is a function that an angle can hold.</summary>
    public static bool IsFunction(string name) =>
        Operations.TryGetValue(name, out var operation) && operation > AngleOperation.Power;

    /// <summary>The function of the parameters that has this value, or null for a constant.</summary>
    public Angle? Find(double value)
    {
        if (!_origins.TryGetValue(Math.Abs(value), out var origin))
        {
            return null;
        }

        return origin.IsNegative == double.IsNegative(value) ? origin.Angle : _limit.Spend(-origin.Angle);
    }

    /// <summary>Takes note that the program computed <paramref name="value"/> from one operand or two.</summary>
    public void Record(string operation, double value, double first, double? second)
    {
        var left = Find(first);
        var right = second is null ? null : Find(second.Value);
        if (left is null && right is null)
        {
            return;
        }

        if (!double.IsFinite(value) || !double.IsFinite(first + (second ?? 0)))
        {
            IsAmbiguous = true;
            return;
        }

        left ??= first;
        right ??= second;
        var angle = _limit.Spend(
            operation == "Subtract" ? left - right! : Angle.Apply(Operations[operation], left, right)
        );

        // Some formulas have a parameter and yet are constant, like dt / dt or 0.1 x + 0.2 x - 0.3 x. What rounding
        // leaves of the second is no guide to its size elsewhere, so there the two terms are compared.
        var cancels = operation is "Add" or "Subtract" && Math.Abs(value) <= Rounding * Math.Abs(first);
        Angle Subtracted() => operation == "Add" ? -right! : right!;
        var isConstant = cancels ? AgreeElsewhere(left, Subtracted()) : AgreeElsewhere(angle, value);
        if (!angle.IsConstant && !isConstant)
        {
            Remember(value, angle);
        }
    }

    /// <summary>Whether a double has so few digits, like 0, 1 or 0.75, that a constant could well equal it.</summary>
    private static bool IsRound(double value) => (BitConverter.DoubleToInt64Bits(value) & ((1L << 40) - 1)) == 0;

    private void Remember(double value, Angle angle)
    {
        if (Find(value) is { } known)
        {
            // Two different affine functions do not meet at a random point.
            IsAmbiguous |= !(angle.IsAffine && known.IsAffine) && !AgreeElsewhere(angle, known);
        }
        else if (IsRound(value))
        {
            IsAmbiguous = true;
        }
        else
        {
            _origins.Add(Math.Abs(value), (angle, double.IsNegative(value)));
        }
    }

    /// <summary>Whether two functions agree up to rounding at all the other points where both are defined.</summary>
    private bool AgreeElsewhere(Angle first, Angle second)
    {
        var agree = false;
        foreach (var point in _otherPoints)
        {
            var one = first.Evaluate(point);
            var other = second.Evaluate(point);
            var difference = one - other;
            if (Math.Abs(difference) > Rounding * Math.Min(Math.Abs(one), Math.Abs(other)))
            {
                return false;
            }

            agree |= !double.IsNaN(difference);
        }

        return agree;
    }
}
