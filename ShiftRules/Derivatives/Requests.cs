using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

// Each planner's arguments as data. A plan keeps them, so that a journal can tell whether it holds the same request.

internal sealed record ValueRequest(Problem Problem, ImmutableArray<double> At, PlanOptions Options)
    : PlanRequest(Problem, At, Options)
{
    protected override FormattableString Quantity => $"value";

    public override Plan Replan(PlanOptions options) => Expectation.Plan(Problem, At, options);
}

internal sealed record GradientRequest(
    Problem Problem,
    ImmutableArray<double> At,
    GradientMethod Method,
    PlanOptions Options
) : PlanRequest(Problem, At, Options)
{
    protected override FormattableString Quantity => $"gradient {Method}";

    public override Plan Replan(PlanOptions options) => Gradient.Plan(Problem, At, Method, options);
}

internal sealed record HessianRequest(
    Problem Problem,
    ImmutableArray<double> At,
    HessianOptions Wanted,
    PlanOptions Options
) : PlanRequest(Problem, At, Options)
{
    protected override FormattableString Quantity =>
        $"hessian {Wanted.Method} {Wanted.Scheme} {Wanted.DiagonalOnly} {Wanted.WithGradient} {Wanted.WithValue}";

    public override Plan Replan(PlanOptions options) => Hessian.Plan(Problem, At, Wanted, options);
}

internal sealed record MetricRequest(
    Problem Problem,
    ImmutableArray<double> At,
    MetricMethod Method,
    PlanOptions Options
) : PlanRequest(Problem, At, Options)
{
    protected override FormattableString Quantity => $"metric {Method}";

    public override Plan Replan(PlanOptions options) => Metric.Plan(Problem, At, Method, options);
}

/// <summary>A landscape of the parameter X, and of Y too if there is one.</summary>
internal sealed record LandscapeRequest(
    Problem Problem,
    ImmutableArray<double> At,
    int X,
    int? Y,
    LandscapeOptions Wanted,
    PlanOptions Options
) : PlanRequest(Problem, At, Options)
{
    protected override FormattableString Quantity =>
        $"landscape {X} {Y} {Wanted.Part} {Wanted.Window:R} {Wanted.CentreValue:R} {TextOf(Wanted.Shifts ?? [])}";

    public override Plan Replan(PlanOptions options) =>
        Y is { } y
            ? Landscape.PlanSurface(Problem, (X, y), At, Wanted, options)
            : Landscape.Plan(Problem, X, At, Wanted, options);
}
