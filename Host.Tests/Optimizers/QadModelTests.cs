using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Optimizers;
using ShiftRules.Paulis;
using ShiftRules.Simulation;

namespace ShiftRules.Tests.Optimizers;

public class QadModelTests
{
    private static readonly double[] Heading = [0.9, -0.6, 0.7, 0.5];

    [Theory]
    [InlineData(QadModelKind.Original, (2 * 16) + 4 + 1)]
    [InlineData(QadModelKind.Reduced, (((3 * 16) + 4) / 2) + 1)]
    [InlineData(QadModelKind.Extended, (2 * 16) + 1)]
    [InlineData(QadModelKind.Interpolation, (2 * 16) + 1)]
    public void ModelsOfPauliRotationsTakeThePapersCounts(QadModelKind kind, int evaluations) =>
        Assert.Equal(evaluations, Qad.Plan(Layers([1], [1], [1], [1]), kind: kind).Cost.Evaluations);

    [Fact]
    public void ModelsOfManyFrequenciesTakeAtMostThePapersCounts()
    {
        var problem = Layers([1], [1, 1], [1, 1, 1]);

        // Here n = 3, ΣR = 6 and ΣR² = 14.
        Assert.Equal([1, 2, 3], Frequencies.Of(problem).Select(spectrum => spectrum!.Frequencies.Length));
        Assert.Equal((2 * (36 - 14 + 6)) + 1, Qad.Plan(problem, kind: QadModelKind.Interpolation).Cost.Evaluations);
        Assert.InRange(
            Qad.Plan(problem, kind: QadModelKind.SingleFrequency).Cost.Evaluations,
            1,
            (2 * 3 * 6) - ((9 - 3 - 2) / 2)
        );
    }

    [Theory]
    [InlineData(QadModelKind.Original, 1)]
    [InlineData(QadModelKind.Reduced, 1)]
    [InlineData(QadModelKind.Extended, 1)]
    [InlineData(QadModelKind.SingleFrequency, 2)]
    [InlineData(QadModelKind.Interpolation, 2)]
    public async Task TheErrorIsOfThirdOrder(QadModelKind kind, int frequencies)
    {
        var problem = Layers([
            .. Enumerable.Range(1, 4).Select(k => Enumerable.Repeat(0.5 * k, frequencies).ToArray()),
        ]);
        var model = await Qad.Plan(problem, kind: kind).RunAsync(new LocalSimulator());
        var near = Error(problem, model, Vectors.Times(1e-3, Heading));
        var twiceAsFar = Error(problem, model, Vectors.Times(2e-3, Heading));
        Assert.Equal(3, Math.Log2(twiceAsFar / near), 0.05);
    }

    [Theory]
    [InlineData(QadModelKind.Original)]
    [InlineData(QadModelKind.Reduced)]
    [InlineData(QadModelKind.SingleFrequency)]
    public async Task TheOriginalFormIsOneModelAndExactOnTheAxes(QadModelKind kind)
    {
        var problem = Layers([1], [2], [0.7], [1]);
        var model = await Qad.Plan(problem, kind: kind).RunAsync(new LocalSimulator());
        var original = await Qad.Plan(problem, kind: QadModelKind.Original).RunAsync(new LocalSimulator());
        Assert.Equal(original.ValueAt(Heading), model.ValueAt(Heading), 1e-12);
        Assert.All<double[]>(
            [
                [Math.PI, 0, 0, 0],
                [0, 1.3, 0, 0],
                [0, 0, -5, 0],
            ],
            step => Assert.InRange(Error(problem, model, step), 0, 1e-12)
        );
    }

    [Fact]
    public async Task TheExtendedModelAndTheInterpolationAreExactOnThePlanes()
    {
        (Problem Problem, QadModelKind Kind)[] cases =
        [
            (Layers([1], [2], [0.7]), QadModelKind.Extended),
            (Layers([1], [2, 2], [1, 1, 1]), QadModelKind.Interpolation),
            (Layers([1, 3], [1, Math.Sqrt(2)], [1]), QadModelKind.Interpolation),
        ];
        foreach (var (problem, kind) in cases)
        {
            var model = await Qad.Plan(problem, kind: kind).RunAsync(new LocalSimulator());
            Assert.All<double[]>(
                [
                    [Math.PI, 0.4, 0],
                    [0, 1.3, -2],
                    [2.2, 0, -5],
                ],
                step => Assert.InRange(Error(problem, model, step), 0, 1e-11)
            );
        }
    }

    [Fact]
    public async Task ChosenPointsGiveTheSameInterpolation()
    {
        var problem = Layers([1], [1, 1], [1, 1]);
        var plan = Qad.Interpolate(
            problem,
            [
                [0.9, -2],
                [0.5, 1.7, -1, -2.6],
                [1, 2, 3, 5],
            ]
        );
        var equidistant = Qad.Plan(problem, kind: QadModelKind.Interpolation);
        Assert.Equal(equidistant.Cost, plan.Cost);
        Assert.Equal(
            (await equidistant.RunAsync(new LocalSimulator())).ValueAt([1, 2, 3]),
            (await plan.RunAsync(new LocalSimulator())).ValueAt([1, 2, 3]),
            1e-11
        );

        double[] valid = [1, 2, 3, 4];
        double[] aPeriodApart = [1, 1 + Math.Tau];
        double[] withTheCentre = [1, 0];
        Assert.Throws<InputException>(() => Qad.Interpolate(problem, [aPeriodApart, valid, valid]));
        Assert.Throws<InputException>(() => Qad.Interpolate(problem, [withTheCentre, valid, valid]));
    }

    [Theory]
    [InlineData(QadModelKind.Extended)]
    [InlineData(QadModelKind.Interpolation)]
    public async Task AModelsGradientIsItsSlope(QadModelKind kind)
    {
        var model = await Qad.Plan(Layers([1], [2], [0.7], [1]), kind: kind).RunAsync(new LocalSimulator());
        var gradient = new double[4];
        model.Change(Heading, gradient);
        Close.Equal(
            gradient.Select((_, k) => Oracle.Slope(by => model.Change(Oracle.Moved(Heading, k, by), new double[4]))),
            gradient,
            1e-8
        );
    }

    [Theory]
    [InlineData(QadModelKind.Original, (2 * 9) + 1)]
    [InlineData(QadModelKind.SingleFrequency, 9 + 3 + 1)]
    [InlineData(QadModelKind.Interpolation, (2 * 9) + 1)]
    public void AShapeFitsOnlyItsOwnNumbersAndParameters(QadModelKind kind, int numbers)
    {
        var shape = (QadShape)Qad.Plan(Layers([1], [2], [0.7]), kind: kind).Shape;
        Assert.Equal([numbers], Enumerable.Range(0, 100).Where(shape.Fits));
        Assert.False((shape with { Waves = shape.Waves.SetItem(0, new(Parameter: 3, Frequency: 1)) }).Fits(numbers));
        Assert.False((shape with { Waves = default }).Fits(numbers));
    }

    [Fact]
    public void AModelThatDoesNotFitTheCircuitIsRefused()
    {
        var error = Assert.Throws<InputException>(() => Qad.Plan(Layers([1], [1, 1]), kind: QadModelKind.Original));
        Assert.Contains("'t1' has 2", error.Message, StringComparison.Ordinal);
        Assert.Throws<InputException>(() =>
            Qad.Plan(References.Load("drift").Problem, kind: QadModelKind.Interpolation)
        );
    }

    private static double Error(Problem problem, QadModel model, double[] step)
    {
        double[] at = [.. problem.Values!.Zip(step, (value, by) => value + by)];
        return Math.Abs(model.ValueAt(at) - Oracle.Value(problem, at));
    }

    /// <summary>
    /// A layer for each parameter, with a rotation for each of its factors, between gates that mix everything.
    /// </summary>
    private static Problem Layers(params double[][] factors)
    {
        var random = new Random(5);
        IEnumerable<Gate> Mix() =>
            Enumerable
                .Range(0, 6)
                .SelectMany(i =>
                    new[]
                    {
                        Gate.Named("rx", [i % 3], random.Uniform(3)),
                        Gate.Named("rz", [i % 3], random.Uniform(3)),
                        Gate.Named("cx", [i % 3, (i + 1) % 3]),
                    }
                );
        Gate[] gates =
        [
            .. Mix(),
            .. factors.SelectMany(
                (own, k) => own.Select((factor, q) => Gate.Named("ry", [q], factor * Angle.Parameter(k))).Concat(Mix())
            ),
        ];
        return Samples.Build(
            3,
            (3 * PauliSum.Identity) + random.Sum(3, 5),
            [.. factors.Select(_ => random.Uniform(1))],
            gates
        );
    }
}
