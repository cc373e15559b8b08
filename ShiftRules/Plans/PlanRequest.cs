using ShiftRules.Circuits;

namespace ShiftRules.Plans;

/// <summary>What a plan was made for.</summary>
internal interface IPlanOrigin
{
    /// <summary>The parameters' names.</summary>
    ImmutableArray<string> Parameters { get; }

    /// <summary>The parameters' values.</summary>
    ImmutableArray<double> At { get; }

    /// <summary>
    /// Equal for two plans of the same quantity, problem, point and accuracy, whatever their circuits.
    /// </summary>
    string Digest();
}

/// <summary>The arguments of a call to a planner.</summary>
internal abstract record PlanRequest(Problem Problem, ImmutableArray<double> At, PlanOptions Options) : IPlanOrigin
{
    public ImmutableArray<string> Parameters => Problem.Circuit.Parameters;

    /// <summary>
    /// The quantity and the planner's own arguments, as text. It is digested, so it must never change.
    /// </summary>
    protected abstract FormattableString Quantity { get; }

    /// <summary>Makes the plan again, with these options in place of the request's.</summary>
    public abstract Plan Replan(PlanOptions options);

    /// <summary>The seed and the prices are left out: they change the circuits, but not what these estimate.</summary>
    public string Digest() =>
        ProblemDigest.Of(
            Problem,
            At,
            Invariant(Quantity),
            Invariant($"{Options.Shots} {Options.Precision:R} {Options.Tolerance:R} {Problem.Observable}"),
            Invariant($"{Options.Grouping} {Options.Prefer} {Options.MaxCircuits}{Options.Merge}")
        );

    protected static string TextOf(IEnumerable<double> numbers) =>
        string.Join(',', numbers.Select(number => Invariant($"{number:R}")));
}
