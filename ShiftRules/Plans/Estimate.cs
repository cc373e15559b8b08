using ShiftRules.Plans.Combining;

namespace ShiftRules.Plans;

/// <summary>The numbers that a plan gave, with their errors. A matrix is stored row by row. Immutable.</summary>
public sealed class Estimate
{
    internal Estimate(
        ImmutableArray<double> values,
        ImmutableArray<double> standardErrors,
        ImmutableArray<double> biasBounds,
        Cost cost
    )
    {
        Values = values;
        StandardErrors = standardErrors;
        BiasBounds = biasBounds;
        Cost = cost;
    }

    /// <summary>The numbers asked for.</summary>
    public ImmutableArray<double> Values { get; }

    /// <summary>The standard error of each value, from the run's own shots. Empty for an exact simulation.</summary>
    public ImmutableArray<double> StandardErrors { get; }

    /// <summary>
    /// A proven bound on each value's bias, apart from rounding and hardware noise. Empty where none has any.
    /// </summary>
    public ImmutableArray<double> BiasBounds { get; }

    /// <summary>What the run spent.</summary>
    public Cost Cost { get; }

    /// <summary>The shots of a merged plan, which correlate its numbers. Otherwise null.</summary>
    internal Statistics? SharedShots { get; init; }

    /// <summary>Some consecutive numbers, with the cost of the whole run.</summary>
    internal Estimate Slice(int start, int length) =>
        new(
            Values.Slice(start, length),
            StandardErrors.IsEmpty ? [] : StandardErrors.Slice(start, length),
            BiasBounds.IsEmpty ? [] : BiasBounds.Slice(start, length),
            Cost
        );
}
