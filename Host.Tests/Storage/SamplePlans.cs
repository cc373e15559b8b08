using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Formats;
using ShiftRules.Optimizers;
using ShiftRules.Plans;
using ShiftRules.Simulation;
using ShiftRules.Tests.Plans.Merging;

namespace ShiftRules.Tests.Storage;

/// <summary>A plan of every kind of result, experiment and polynomial.</summary>
internal static class SamplePlans
{
    private static readonly PlanOptions Options = new() { Shots = 30_000, Seed = 5 };

    private static readonly Dictionary<string, Func<Plan>> Makers = new()
    {
        ["value"] = () => Expectation.Plan(H2, null, Options),
        ["gradient"] = () => Gradient.Plan(H2, options: Options with { Shots = null, Precision = 0.02 }),
        ["stochastic"] = () =>
            Gradient.Plan(Reference("drift"), null, GradientMethod.Stochastic, Options with { MaxCircuits = 40 }),
        ["series"] = () =>
            Gradient.Plan(
                Reference("shared-incommensurate"),
                null,
                GradientMethod.Series,
                Options with
                {
                    MaxCircuits = 80,
                }
            ),
        ["no circuits"] = () =>
            Gradient.Plan(
                Samples.Build(2, Paulis.PauliSum.Z(1), [0.3], Gate.Named("rx", [0], Angle.Parameter(0))),
                options: Options
            ),
        ["merged shifts"] = () => Hessian.Plan(LocalProblems.Brick(6, layers: 1), options: Options),
        ["merged splits"] = () =>
            Gradient.Plan(LocalProblems.Random(4), null, GradientMethod.Auxiliary, Options with { Merge = true }),
        ["merged curves"] = () =>
            new ParameterClass([0, 10]).Plan(
                LocalProblems.Brick(6, layers: 1),
                [.. new double[12]],
                _ => null,
                Options
            ),
        ["hessian"] = () => Hessian.Plan(H2, null, new() { WithGradient = true }, Options),
        ["overlaps"] = () => Metric.Plan(H2, null, MetricMethod.Overlap, Options),
        ["hadamard tests"] = () => Metric.Plan(H2, null, MetricMethod.Hadamard, Options),
        ["projective"] = () => Metric.Plan(Reference("pauli-rotations"), null, MetricMethod.Projective, Options),
        ["curve"] = () => Landscape.Plan(Reference("shared-incommensurate"), 0, options: Options),
        ["polynomial curve"] = () => Landscape.Plan(Reference("drift"), 0, options: Options),
        ["odd curve"] = () => Landscape.Plan(H2, 0, null, new() { Part = LandscapePart.Odd }, Options),
        ["surface"] = () => Landscape.PlanSurface(H2, (0, 1), options: Options),
        ["qad from rotations"] = () => Qad.Plan(Samples.Hea(2, layers: 1), null, QadModelKind.Reduced, Options),
        ["qad from the hessian"] = () => Qad.Plan(H2, null, QadModelKind.SingleFrequency, Options),
        ["qad by interpolation"] = () => Qad.Plan(H2, null, QadModelKind.Interpolation, Options),
    };

    public static Problem H2 => ProblemFile.Read(H2Path);

    public static string H2Path => Paths.InRepository("examples/h2.json");

    public static TheoryData<string> Names => [.. Makers.Keys];

    public static Plan Make(string name) => Makers[name]();

    /// <summary>What hardware without noise would give for a saved plan's circuits.</summary>
    public static Task<IReadOnlyList<Counts>> CountsAsync(Plan oneRound) =>
        new LocalSimulator().SampleAsync(oneRound.Rounds().Single(), null, default);

    private static Problem Reference(string name) => References.Load(name).Problem;
}
