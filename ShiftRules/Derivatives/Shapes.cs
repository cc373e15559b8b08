using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>The cost function's one value.</summary>
internal sealed record ValueShape : NumbersShape
{
    public override bool Fits(int count) => count == 1;

    public override bool FitsParameters(int? parameters, int count) => parameters is not null;
}

/// <summary>The rule that a plan uses for one parameter.</summary>
/// <param name="Method">Its name, such as <c>optimal</c>; <c>none</c> where the derivative is provably zero.</param>
/// <param name="Evaluations">The evaluations that it reads.</param>
/// <param name="Norm">The sum of its weights' sizes. Shots grow as the square.</param>
internal sealed record RuleChoice(string Method, int Evaluations, double Norm);

/// <summary>One derivative for each parameter, with the rule that gives it.</summary>
internal sealed record GradientShape(ImmutableArray<RuleChoice> Rules) : NumbersShape
{
    public override bool Fits(int count) => Rules.Length == count;

    public override bool FitsParameters(int? parameters, int count) => parameters == count;
}

/// <summary>The metric tensor, row by row.</summary>
internal sealed record MetricShape : NumbersShape
{
    public override bool FitsParameters(int? parameters, int count) => (long?)parameters * parameters == count;
}

/// <summary>The Hessian row by row, or only its diagonal; then perhaps the gradient, and perhaps the value.</summary>
internal sealed record HessianShape(int Size, bool DiagonalOnly, bool WithGradient, bool WithValue)
    : ResultShape<HessianEstimate>
{
    private long Entries => DiagonalOnly ? Size : (long)Size * Size;

    public override HessianEstimate Read(Estimate numbers) =>
        new(
            numbers.Slice(0, (int)Entries),
            WithGradient ? numbers.Slice((int)Entries, Size) : null,
            WithValue ? numbers.Slice(numbers.Values.Length - 1, 1) : null
        );

    public override bool Fits(int count) =>
        Size >= 0 && count == Entries + (WithGradient ? Size : 0) + (WithValue ? 1 : 0);

    public override bool FitsParameters(int? parameters, int count) => parameters == Size;
}

/// <summary>One side of a landscape.</summary>
/// <param name="Parameter">The position of the parameter that is varied.</param>
/// <param name="Centre">Its value at the given point.</param>
/// <param name="Interpolation">The shifts from there, and how the values at them give the function.</param>
internal sealed record LandscapeAxis(int Parameter, double Centre, Interpolation Interpolation)
{
    public bool IsOneOf(int? parameters) => Parameter >= 0 && Parameter < parameters;
}

/// <summary>The cost function at each shift of one parameter.</summary>
/// <param name="Axis">The parameter and its shifts.</param>
/// <param name="Part">The function, or its odd or even part.</param>
/// <param name="Spread">The function stays within this of a constant.</param>
/// <param name="Maximize">Whether the problem asks for the maximum.</param>
internal sealed record CurveShape(LandscapeAxis Axis, LandscapePart Part, double Spread, bool Maximize)
    : ResultShape<Reconstruction>
{
    public override Reconstruction Read(Estimate numbers) => new(Axis.Interpolation, Axis.Centre, numbers, Spread);

    public override bool Fits(int count) => Spread >= 0 && count == Axis.Interpolation.Shifts.Length;

    public override bool FitsParameters(int? parameters, int count) => Axis.IsOneOf(parameters);
}

/// <summary>The cost function on the grid of two parameters' shifts, with the second running fastest.</summary>
internal sealed record SurfaceShape(LandscapeAxis X, LandscapeAxis Y, LandscapePart Part, double Spread, bool Maximize)
    : ResultShape<Surface>
{
    public override Surface Read(Estimate numbers) =>
        new(X.Interpolation, Y.Interpolation, (X.Centre, Y.Centre), numbers, Spread);

    public override bool Fits(int count) =>
        Spread >= 0 && count == (long)X.Interpolation.Shifts.Length * Y.Interpolation.Shifts.Length;

    public override bool FitsParameters(int? parameters, int count) => X.IsOneOf(parameters) && Y.IsOneOf(parameters);
}
