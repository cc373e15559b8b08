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

    protected PlanBuilder Builder { get; } = new(options, ProblemAnalysis.Of(problem).Partitions);

    protected ImmutableArray<(int Parameter, double Frequency)> Waves { get; } =
    [.. spectra.SelectMany((spectrum, k) => spectrum.Frequencies.Select(frequency => (k, frequency)))];

    /// <summary>The outcome E(x0 + these steps), in ascending order of their parameters.</summary>
    protected int At(params (int Parameter, double Amount)[] steps) =>
        Builder.Outcome(
            new(_circuit, [.. steps.Select(step => Builder.Shift(DirectionOf(step.Parameter), step.Amount))]),
            problem.Observable
        );

    private Direction DirectionOf(int parameter) =>
        _axes.Using(parameter).Select(a => _axes.All[a]).First(axis => axis.Angle.IsAffine).Direction;
}
