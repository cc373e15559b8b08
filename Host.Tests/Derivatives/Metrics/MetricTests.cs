using System.Numerics;
using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.MaxCut;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation;

namespace ShiftRules.Tests.Derivatives.Metrics;

public class MetricTests
{
    private static readonly MetricMethod[] Exact =
    [
        MetricMethod.Auto,
        MetricMethod.Overlap,
        MetricMethod.Hadamard,
        MetricMethod.Lcu,
        MetricMethod.Projective,
    ];

    [Theory]
    [MemberData(nameof(References.All), MemberType = typeof(References))]
    public async Task EveryMethodMatchesTheReference(string name)
    {
        var reference = References.Load(name);
        await AssertAllMethods(reference.Problem, reference.Metric, 1e-8);
    }

    [Fact]
    public async Task EveryMethodMatchesTheStatesOwnDerivativesOnRandomCircuits()
    {
        for (var seed = 0; seed < 12; seed++)
        {
            var problem = Samples.Random(seed, qubits: 3 + (seed % 2), gates: 12, hard: seed % 3 == 0);
            await AssertAllMethods(problem, ByDifferences(problem), 1e-8);
        }
    }

    [Fact]
    public async Task LayersAreFoundThroughCliffordGatesAndAngles()
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            Gate Next() =>
                random.Next(5) switch
                {
                    0 => Gate.Named(random.Pick("h", "s", "sdg", "sx", "sxdg", "y", "t"), random.Qubits(3, 1)),
                    1 => Gate.Named(random.Pick("cx", "cy", "cz", "swap"), random.Qubits(3, 2)),
                    2 => Gate.Exp((random.Next(-3, 4) * Math.PI / 4, PauliSum.Of(1, random.Word(3)))),
                    _ => Gate.Exp((Angle.Parameter(random.Next(4)), PauliSum.Of(1, random.Word(3, 2)))),
                };
            var problem = Samples.Build(
                3,
                PauliSum.Z(0),
                [0.3, -0.8, 0, Math.PI / 4],
                [Gate.Named("ry", [0], 0.7), .. Enumerable.Range(0, 20).Select(_ => Next())]
            );
            Close.Equal(
                ByDifferences(problem),
                (await Run(problem, MetricMethod.Projective)).Values,
                1e-8,
                $"seed {seed}"
            );
        }
    }

    [Fact]
    public async Task AnAdjointGateGivesANegativeEntry()
    {
        var problem = Samples.Build(
            1,
            PauliSum.Z(0),
            [0.4, 0.4],
            Gate.Named("h", [0]),
            Gate.Named("rz", [0], Angle.Parameter(0)),
            Gate.Named("rz", [0], -Angle.Parameter(1))
        );
        foreach (var method in Enum.GetValues<MetricMethod>())
        {
            Close.Equal([0.25, -0.25, -0.25, 0.25], (await Run(problem, method)).Values, 1e-13);
        }
    }

    [Fact]
    public async Task AnUnusedParameterCostsNothing()
    {
        foreach (var method in Enum.GetValues<MetricMethod>())
        {
            var metric = await Run(Samples.Build(1, PauliSum.Z(0), [0.4], Gate.Named("h", [0])), method);
            Assert.Equal((0, default), (metric.Values[0], metric.Cost));
        }
    }

    [Fact]
    public async Task TheHardwareEfficientAnsatzTakesAtMost120Circuits()
    {
        var problem = Samples.Hea(4);
        var metric = await Run(problem, MetricMethod.Auto);
        var blocks = await Run(problem, MetricMethod.Covariance);
        Close.Equal(ByDifferences(problem), metric.Values, 1e-9);
        Assert.InRange(metric.Cost.Circuits, 1, 120);

        // A layer is the ry gates, or the rz gates, of one round.
        static (int Round, int Kind) LayerOf(int parameter) => (parameter / 8, parameter % 2);
        Assert.Equal(8, blocks.Cost.Circuits);
        Close.Equal(
            metric.Values.Select((value, i) => LayerOf(i / 32) == LayerOf(i % 32) ? value : 0),
            blocks.Values,
            1e-12
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task ALongGeneratorIsAppliedByAShiftRule(bool weighted)
    {
        var random = new Random(1);
        var graph = new Graph(
            9,
            from u in Enumerable.Range(0, 9)
            from v in Enumerable.Range(0, u)
            select (u, v, weighted ? random.NextDouble() : 1)
        );
        var qaoa = Qaoa.MaxCut(graph, 2);
        var problem = new Problem(qaoa.Circuit, qaoa.Observable, [0.15, 0.4, 0.25, 0.3]);
        var exact = await Run(problem, MetricMethod.Projective);
        var auto = await Run(problem, MetricMethod.Auto);
        Close.Equal(exact.Values, auto.Values, 1e-9);
        Assert.True(auto.Cost.Circuits < exact.Cost.Circuits);
        (MetricMethod, Objective)[] choices =
        [
            (MetricMethod.Auto, Objective.Circuits),
            (MetricMethod.Auto, Objective.Shots),
            (MetricMethod.Overlap, Objective.Circuits),
        ];
        foreach (var (method, prefer) in choices)
        {
            var rough = await Run(problem, method, new() { Tolerance = 0.01, Prefer = prefer });
            AssertWithinBias(exact.Values, rough);
            Assert.All(rough.BiasBounds, bias => Assert.InRange(bias, 0, 0.01));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1, 1, 1, 1, 1)]
    [InlineData(2, 2)]
    [InlineData(1, 2, 3)]
    [InlineData(4, 3, 4, 2)]
    public void CountsAreThoseOfThePapersTable(params int[] sizes)
    {
        // Parameter k turns P_k = R_k qubits, about X and Y in turn. Its square has Q_k = P_k (P_k - 1) / 2 words.
        var gates = new List<Gate>();
        foreach (var (k, size) in sizes.Index())
        {
            var words = Enumerable.Range(0, size).Select(q => (0.5, k % 2 == 0 ? PauliSum.X(q) : PauliSum.Y(q)));
            gates.Add(Gate.Exp((Angle.Parameter(k), PauliSum.Combine([.. words]))));
            gates.Add(Gate.Exp((0.3, PauliSum.Z(0) * PauliSum.Z(1) * PauliSum.Z(2) * PauliSum.Z(3))));
        }

        var problem = Samples.Build(4, PauliSum.Z(0), [.. sizes.Select((_, k) => 0.3 + k)], gates);
        var n = sizes.Length;
        var sum = sizes.Sum();
        var squares = sizes.Sum(size => size * size);

        // The overlap is even along an axis, which saves R_k - 1 of the printed 2 R_k - 1. The means add P_k to the
        // LCU.
        var overlaps = (2 * n * sum) - (((n * n) + n) / 2) - (sum - n);
        var tests = (((sum * sum) - squares) / 2) + ((squares - sum) / 2) + sum;
        Assert.Equal(new(overlaps, overlaps, 0), Metric.Plan(problem, method: MetricMethod.Overlap).Cost);
        Assert.Equal(new(overlaps, 2 * overlaps, 0), Metric.Plan(problem, method: MetricMethod.Hadamard).Cost);
        Assert.Equal(new(tests, tests, 0), Metric.Plan(problem, method: MetricMethod.Lcu).Cost);
        Assert.Equal(new(n, n, 0), Metric.Plan(problem, method: MetricMethod.Covariance).Cost);
    }

    [Theory]
    [InlineData(MetricMethod.Auto, "extra qubit")]
    [InlineData(MetricMethod.Hadamard, "extra qubit")]
    [InlineData(MetricMethod.Lcu, "extra qubit")]
    [InlineData(MetricMethod.Projective, "mid-circuit")]
    [InlineData(MetricMethod.Covariance, "approximation")]
    public void AMethodSaysWhatItNeeds(MetricMethod method, string words) =>
        Assert.Contains(
            words,
            Assert.Single(Metric.Plan(Samples.Hea(2, 1), method: method).Notes),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData(MetricMethod.Auto)]
    [InlineData(MetricMethod.Overlap)]
    [InlineData(MetricMethod.Hadamard)]
    [InlineData(MetricMethod.Lcu)]
    [InlineData(MetricMethod.Projective)]
    public async Task SampledEntriesAreUnbiasedAndTheirErrorBarsCover(MetricMethod method)
    {
        const int Runs = 400;
        var a = Angle.Parameter(0);
        var b = Angle.Parameter(1);
        var problem = Samples.Build(
            2,
            PauliSum.Z(0),
            [0.7, -0.4],
            Gate.Named("rx", [0], 0.9),
            Gate.Named("rx", [1], 0.6),
            Gate.Named("ry", [0], a),
            Gate.Named("rz", [1], a),
            Gate.Named("cry", [0, 1], b)
        );
        var exact = ByDifferences(problem);
        var covered = 0;
        var errors = new double[4];
        var variances = new double[4];
        for (var seed = 0; seed < Runs; seed++)
        {
            var metric = await Run(problem, method, new() { Shots = 3000, Seed = seed });
            for (var i = 0; i < 4; i++)
            {
                var error = metric.Values[i] - exact[i];
                covered += Math.Abs(error) <= 1.96 * metric.StandardErrors[i] ? 1 : 0;
                errors[i] += error;
                variances[i] += Math.Pow(metric.StandardErrors[i], 2);
            }
        }

        Assert.InRange(covered / (4.0 * Runs), 0.93, 0.97);
        Assert.All(errors.Zip(variances), sums => Assert.InRange(sums.First / Math.Sqrt(sums.Second), -3.5, 3.5));
    }

    [Fact]
    public void AGateTooWideToExpandFallsBackOnOverlaps()
    {
        var random = new Random(2);
        var problem = Samples.Build(
            30,
            PauliSum.Z(0),
            [0.4],
            Gate.Exp((Angle.Parameter(0), PauliSum.X(0)), (1, random.Sum(30, 200)))
        );
        Assert.InRange(Metric.Plan(problem).Cost.Circuits, 1, 32);
        Assert.Equal(
            "gate 1",
            Assert.Throws<InputException>(() => Metric.Plan(problem, method: MetricMethod.Lcu)).Place
        );
    }

    private static Task<Estimate> Run(Problem problem, MetricMethod method, PlanOptions? options = null) =>
        Metric.Plan(problem, null, method, options).RunAsync(new LocalSimulator(1));

    private static async Task AssertAllMethods(Problem problem, double[] expected, double tolerance)
    {
        foreach (var method in Exact)
        {
            Close.Equal(expected, (await Run(problem, method)).Values, tolerance, $"{method}");
        }

        AssertWithinBias(expected, await Run(problem, MetricMethod.Covariance));
    }

    private static void AssertWithinBias(IReadOnlyList<double> expected, Estimate estimate) =>
        Assert.All(expected.Index(), entry =>
            Assert.Equal(
                entry.Item,
                estimate.Values[entry.Index],
                1e-8 + estimate.BiasBounds.ElementAtOrDefault(entry.Index)
            )
        );

    /// <summary>The definition, with the state's derivatives from finite differences.</summary>
    private static double[] ByDifferences(Problem problem)
    {
        var state = Oracle.State(problem.Circuit, problem.Values!);
        Complex[] SlopeOfState(int parameter)
        {
            var states = new Dictionary<double, Complex[]>();
            Complex[] At(double shift) =>
                states.GetOrAdd(shift, _ =>
                    Oracle.State(problem.Circuit, Oracle.Moved(problem.Values!, parameter, shift))
                );
            Complex SlopeOf(int i) => new(Oracle.Slope(s => At(s)[i].Real), Oracle.Slope(s => At(s)[i].Imaginary));
            return [.. Enumerable.Range(0, state.Length).Select(SlopeOf)];
        }

        var slopes = Enumerable.Range(0, problem.Values!.Count).Select(SlopeOfState).ToArray();
        return
        [
            .. from k in slopes
            from m in slopes
            select (Oracle.Inner(k, m) - (Oracle.Inner(k, state) * Oracle.Inner(state, m))).Real,
        ];
    }
}
