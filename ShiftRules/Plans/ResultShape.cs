namespace ShiftRules.Plans;

/// <summary>
/// What the numbers of a plan are, as plain data. Plan files and journals store a shape by the names of its
/// properties, so those names stay.
/// </summary>
internal abstract record ResultShape
{
    /// <summary>Whether the shape is whole, and is that of this many numbers. It checks a shape from a file.</summary>
    public abstract bool Fits(int count);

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
    public sealed override Estimate Read(Estimate numbers) => numbers;

    public override bool Fits(int count) => true;
}

/// <summary>The rule that a plan uses for one parameter.</summary>
/// <param name="Method">Its name, such as <c>optimal</c>; <c>none</c> where the derivative is provably zero.</param>
/// <param name="Evaluations">The evaluations that it reads.</param>
/// <param name="Norm">The sum of its weights' sizes. Shots grow as the square.</param>
internal sealed record RuleChoice(string Method, int Evaluations, double Norm);

/// <summary>One derivative for each parameter, with the rule that gives it.</summary>
internal sealed record GradientShape(ImmutableArray<RuleChoice> Rules) : NumbersShape
{
    public override bool Fits(int count) => Rules.Length == count && Rules.All(rule => rule is not null);
}
