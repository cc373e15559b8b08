namespace ShiftRules.Plans;

/// <summary>
/// What the numbers of a plan are, as plain data. Plan files and journals store a shape by the names of its
/// properties, so those names stay.
/// </summary>
internal abstract record ResultShape
{
    /// <summary>Whether the shape is whole, and is that of this many numbers. It checks a shape from a file.</summary>
    public abstract bool Fits(int count);

    /// <summary>
    /// Whether it is also the shape of a request with this many parameters; null stands for no request.
    /// </summary>
    public virtual bool FitsParameters(int? parameters, int count) => true;

    public abstract Plan PlanOf(PlanData data, ImmutableArray<string> notes, IPlanOrigin? origin);
}

/// <summary>A shape that makes a <typeparamref name="T"/> of a plan's numbers.</summary>
/// <typeparam name="T">The result.</typeparam>
internal abstract record ResultShape<T> : ResultShape
{
    public abstract T Read(Estimate numbers);

    public sealed override Plan PlanOf(PlanData data, ImmutableArray<string> notes, IPlanOrigin? origin) =>
        new Plan<T>(data, this, notes, origin);
}

/// <summary>A list of numbers, which are the result as they are.</summary>
internal record NumbersShape : ResultShape<Estimate>
{
    /// <summary>The result lets go of a merged plan's shots, which may be large.</summary>
    public sealed override Estimate Read(Estimate numbers) =>
        numbers.SharedShots is null ? numbers : numbers.Slice(0, numbers.Values.Length);

    public override bool Fits(int count) => true;
}
