using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Optimizers;

/// <summary>What the models that are built from values on the coordinate planes share.</summary>
internal abstract class ModelPlanner(
    Problem problem,
    ImmutableArray<double> centre,
    Spectrum[] spectra,
    PlanOptions? options
)
{
    private readonly BoundCircuit _circuit = problem.Circuit.Bind(centre);
    private readonly Axes _axes = ProblemAnalysis.Of(problem).Axes;

    protected Problem Problem => problem;

    protected ImmutableArray<double> Centre => centre;

    protected PlanBuilder Builder { get; } = ProblemAnalysis.Of(problem).NewBuilder(options, mergesByDefault: false);

    /// <summary>Each frequency with its parameter, in the parameters' order.</summary>
    protected ImmutableArray<Wave> Waves { get; } =
    [.. spectra.SelectMany((spectrum, k) => spectrum.Frequencies.Select(frequency => new Wave(k, frequency)))];

    /// <summary>The outcome E(x0 + these shifts). They come in ascending order of their parameters.</summary>
    protected int OutcomeAt(params (int Parameter, double Amount)[] shifts) =>
        Builder.Outcome(
            new(_circuit, [.. shifts.Select(shift => Builder.Shift(DirectionOf(shift.Parameter), shift.Amount))]),
            problem.Observable
        );

    private Direction DirectionOf(int parameter) =>
        _axes.Using(parameter).Select(a => _axes.All[a]).First(axis => axis.Angle.IsAffine).Direction;
}
