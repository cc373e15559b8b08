using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Plans;
using ShiftRules.Simulation;
using Xunit.Abstractions;
using static ShiftRules.Paulis.PauliSum;

namespace ShiftRules.Tests.Plans;

public sealed class SamplingTests(ITestOutputHelper output)
{
    private static readonly LocalSimulator Simulator = new(1);

    [Theory]
    [InlineData("shared-across-layers", GradientMethod.Auto, 20_000, null, null)]
    [InlineData("pauli-rotations", GradientMethod.Auto, 1_000, null, null)]
    [InlineData("nonlinear-angles", GradientMethod.Auto, null, 0.02, null)]
    [InlineData("gapped-spectrum", GradientMethod.Series, 20_000, null, null)]
    [InlineData("drift", GradientMethod.Stochastic, 10_000, null, null)]
    [InlineData("drift", GradientMethod.Stochastic, 1_000_000, null, 100)]
    public async Task GradientIntervalsCover(
        string name,
        GradientMethod method,
        int? shots,
        double? precision,
        int? cap
    )
    {
        var reference = References.Load(name);
        var options = new PlanOptions
        {
            Shots = shots,
            Precision = precision,
            MaxCircuits = cap,
        };
        Task<Estimate> Run(int seed) =>
            Gradient.Plan(reference.Problem, null, method, options with { Seed = seed }).RunAsync(Simulator);
        await CheckCoverage(reference.Gradient, Run);
    }

    [Fact]
    public async Task HessianIntervalsCoverThoughEntriesShareExperiments()
    {
        var reference = References.Load("controlled-rotations");
        async Task<Estimate> Run(int seed)
        {
            var options = new PlanOptions { Shots = 100_000, Seed = seed };
            var plan = Hessian.Plan(reference.Problem, null, new() { Scheme = HessianScheme.Diagonal }, options);
            return (await plan.RunAsync(Simulator)).Hessian;
        }

        await CheckCoverage(reference.Hessian, Run);
    }

    [Fact]
    public async Task ProductsAndDifferencesOfCorrelatedMeansAreUnbiasedAndCovered()
    {
        var problem = Samples.Build(
            2,
            Z(0),
            [],
            Gate.Named("ry", [0], 0.9),
            Gate.Named("cx", [0, 1]),
            Gate.Named("ry", [1], 0.7)
        );
        var a = Math.Cos(0.9);
        var b = Math.Cos(0.9) * Math.Cos(0.7);
        Task<Estimate> Run(int shots, int seed)
        {
            var builder = new PlanBuilder(new() { Shots = shots, Seed = seed });
            var experiment = new Experiment(problem.Circuit.Bind([]));
            var left = builder.Outcome(experiment, Z(0));
            var right = builder.Outcome(experiment, Z(1));
            return builder
                .Build([
                    new OutcomePolynomial().AddProduct(left, right, 1),
                    new OutcomePolynomial().AddProduct(left, left, 1),
                    new OutcomePolynomial().Add(left).Add(right, -1),
                ])
                .RunAsync(Simulator);
        }

        await CheckCoverage([a * b, a * a, a - b], seed => Run(2000, seed));

        // At four shots a plain square would be high by (1 - a²) / 4 = 0.15.
        var few = await Task.WhenAll(Enumerable.Range(0, 4000).Select(seed => Run(4, seed)));
        Close.Equal([a * b, a * a], [few.Average(run => run.Values[0]), few.Average(run => run.Values[1])], 0.025);
    }

    [Fact]
    public async Task ShotsAreATotalAndTooFewNameTheMinimum()
    {
        var problem = References.Load("excitations").Problem;
        var circuits = Gradient.Plan(problem, null, GradientMethod.General).Cost.Circuits;
        Assert.Contains(
            Invariant($"the minimum for this plan is {2 * circuits} "),
            Assert
                .Throws<InputException>(() =>
                    Gradient.Plan(problem, null, GradientMethod.General, new() { Shots = (2 * circuits) - 1 })
                )
                .Message
        );
        foreach (var shots in new[] { 2 * circuits, (2 * circuits) + 1, 9_973, 1_000_003, Limits.Shots })
        {
            var counter = new ShotCountingBackend();
            var plan = Gradient.Plan(problem, null, GradientMethod.General, new() { Shots = shots, Seed = 1 });
            Assert.Equal(plan.Cost, (await plan.RunAsync(counter)).Cost);
            Assert.Equal(
                [shots, shots, shots],
                [counter.Shots, plan.Cost.Shots, plan.Rounds().Sum(round => round.Sum(request => request.Shots))]
            );
        }
    }

    [Fact]
    public async Task APrecisionIsReachedWithinTheShotsAnnounced()
    {
        for (var seed = 0; seed < 16; seed++)
        {
            var problem = Samples.Random(seed, qubits: 3, gates: 8, hard: seed % 2 == 0);
            var counter = new ShotCountingBackend();
            var options = new PlanOptions { Precision = seed % 3 == 0 ? 0.2 : 0.01, Seed = seed };
            var gradient = Gradient.Plan(problem, options: options);
            var hessian = Hessian.Plan(problem, options: options);
            var estimate = seed % 4 == 1 ? (await hessian.RunAsync(counter)).Hessian : await gradient.RunAsync(counter);
            Assert.All(estimate.StandardErrors, error => Assert.InRange(error, 0, options.Precision.Value));
            Assert.InRange(
                estimate.Cost.Shots,
                counter.Shots,
                Math.Min(counter.Shots, (seed % 4 == 1 ? hessian.Cost : gradient.Cost).Shots)
            );
        }
    }

    [Fact]
    public async Task APrecisionIsReachedWhereThePilotMayMissARareOutcome()
    {
        var problem = Samples.Build(2, Z(0) + Z(1), [], Gate.Named("rx", [0], 0.15), Gate.Named("cx", [0, 1]));
        var runs = await Task.WhenAll(
            Enumerable
                .Range(0, 300)
                .Select(seed =>
                    Expectation.Plan(problem, options: new() { Precision = 0.02, Seed = seed }).RunAsync(Simulator)
                )
        );
        Assert.InRange(runs.Count(run => run.StandardErrors[0] > 0.02), 0, 3);
    }

    [Fact]
    public void APrecisionOutOfReachIsRefusedOrCapped()
    {
        var problem = References.Load("pauli-rotations").Problem;
        Assert.Contains(
            "more than the limit",
            Assert.Throws<InputException>(() => Gradient.Plan(problem, options: new() { Precision = 1e-300 })).Message
        );
        var capped = Gradient.Plan(problem, options: new() { Precision = 1e-300, Shots = 5000 });
        Assert.Equal(5000, capped.Cost.Shots);
        Assert.Contains("may be too few", Assert.Single(capped.Notes));
    }

    [Theory]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void NumbersWhoseVarianceDoesNotFitAreRefused(double size) =>
        Assert.Contains(
            "rescale",
            Assert
                .Throws<InputException>(() =>
                    Expectation.Plan(Samples.Build(1, size * X(0), []), options: new() { Shots = 100 })
                )
                .Message
        );

    [Fact]
    public void PlanningCanBeCancelled() =>
        Assert.Throws<OperationCanceledException>(() =>
            Hessian.Plan(References.Load("drift").Problem, options: new() { CancellationToken = new(true) })
        );

    [Fact]
    public async Task ThePilotMovesShotsToWhereTheVarianceIs()
    {
        // Z0 is certain, so with all the shots on X0 the error is 0.01, and with half of them 0.014.
        var estimate = await Expectation
            .Plan(Samples.Build(1, Z(0) + X(0), []), options: new() { Shots = 10_000, Seed = 1 })
            .RunAsync(Simulator);
        Assert.InRange(estimate.StandardErrors[0], 0.0099, 0.011);
    }

    [Fact]
    public async Task EqualShotsAreNotTakenForCertainty()
    {
        var estimate = await Expectation
            .Plan(Samples.Build(1, Z(0), [], Gate.Named("rx", [0], 0.1)), options: new() { Shots = 20, Seed = 1 })
            .RunAsync(Simulator);
        Assert.Equal([1, 0.1], [estimate.Values[0], estimate.StandardErrors[0]]);
    }

    [Fact]
    public async Task ASeedRepeatsAtAnyThreadCount()
    {
        Task<Estimate> Run(int seed, int threads) =>
            Gradient
                .Plan(
                    References.Load("drift").Problem,
                    null,
                    GradientMethod.Stochastic,
                    new() { Shots = 50_000, Seed = seed }
                )
                .RunAsync(new LocalSimulator(threads));

        Assert.Equal((await Run(5, 1)).Values.AsEnumerable(), (await Run(5, 3)).Values);
        Assert.NotEqual((await Run(5, 1)).Values.AsEnumerable(), (await Run(6, 1)).Values);
    }

    [Fact]
    public async Task EveryGroupingReadsTheRightValue()
    {
        for (var seed = 0; seed < 30; seed++)
        {
            var random = Samples.Random(seed, qubits: 5);
            var problem = new Problem(random.Circuit, new Random(seed).Sum(5, 40, 5), random.Values);
            var plans = Enum.GetValues<Grouping>()
                .ToDictionary(
                    kind => kind,
                    kind =>
                        Expectation.Plan(
                            problem,
                            options: new()
                            {
                                Shots = 1L << 44,
                                Seed = 1,
                                Grouping = kind,
                            }
                        )
                );
            foreach (var plan in plans.Values)
            {
                Close.Equal([Oracle.Value(problem)], (await plan.RunAsync(Simulator)).Values, 2e-5);
            }

            Assert.All(plans[Grouping.Qubitwise].Rounds()[0], request => Assert.Empty(request.Measurement.Cliffords));
            Assert.True(plans[Grouping.Auto].Cost.Circuits < plans[Grouping.Qubitwise].Cost.Circuits);
        }
    }

    [Fact]
    public void PricesSteerTheRuleTheGroupingAndThePilot()
    {
        var problem = Samples.Qaoa3(Graph.Complete(10));
        PlanOptions Priced(double perJob, double perGate) =>
            new()
            {
                Shots = 1_000_000,
                Prefer = Objective.Price,
                Tariff = new(perJob, 1e-4, 0, perGate),
            };
        var dearJobs = Gradient.Plan(problem, options: Priced(1000, 0));
        var dearShots = Gradient.Plan(problem, options: Priced(0, 1e-3));
        Assert.True(
            dearJobs.Cost.Circuits < dearShots.Cost.Circuits && dearJobs.Data.ShotBudget() > dearShots.Data.ShotBudget()
        );
        Assert.Equal([1, 2], [dearJobs.Rounds().Count, dearShots.Rounds().Count]);

        var bell = Samples.Build(2, (10 * (X(0) * X(1))) + (0.1 * (Z(0) * Z(1))), []);
        Assert.Equal(
            [1, 2],
            new[] { Priced(1000, 1e-6), Priced(0.01, 1) }.Select(options =>
                Expectation.Plan(bell, options: options).Cost.Circuits
            )
        );
    }

    [Fact]
    public void ACapOnTheCircuitsIsKeptOrRefusedWithTheMinimum()
    {
        var problem = References.Load("drift").Problem;
        Plan<Estimate> Capped(int cap) =>
            Gradient.Plan(
                problem,
                null,
                GradientMethod.Stochastic,
                new()
                {
                    Shots = 1_000_000,
                    MaxCircuits = cap,
                    Seed = 1,
                }
            );
        Assert.InRange(Capped(200).Cost.Circuits, 150, 200);
        Assert.Contains(
            "found a cap of 3 circuits, and the minimum for this plan is ",
            Assert.Throws<InputException>(() => Capped(3)).Message
        );
    }

    [Fact]
    public async Task ABackEndOfOnesOwnIsChecked()
    {
        var problem = Samples.Build(1, Z(0), []);
        await Assert.ThrowsAsync<InputException>(() => Expectation.Plan(problem).RunAsync(new ShotCountingBackend()));
        var plan = Expectation.Plan(problem, options: new() { Shots = 100 });
        Assert.Equal(-0.5, (await plan.RunAsync(new FixedCountsBackend(new() { ["0"] = 10, ["1"] = 30 }))).Values[0]);
        Assert.Contains(
            "fewer than two shots",
            (await Assert.ThrowsAsync<RunException>(() => plan.RunAsync(new FixedCountsBackend([])))).Message
        );
        Assert.Contains(
            "2 bits",
            (
                await Assert.ThrowsAsync<RunException>(() =>
                    plan.RunAsync(new FixedCountsBackend(new() { ["00"] = 100 }))
                )
            ).Message
        );
    }

    /// <summary>
    /// Over about 1,500 numbers, 95 % intervals cover 93 to 97 %, with no bias, and the squared errors are as
    /// predicted.
    /// </summary>
    private async Task CheckCoverage(double[] exact, Func<int, Task<Estimate>> run)
    {
        var runs = await Task.WhenAll(Enumerable.Range(0, 1500 / Math.Min(exact.Length, 6)).Select(run));
        var errors = runs.SelectMany(estimate =>
                exact.Select(
                    (value, k) => (K: k, Error: estimate.Values[k] - value, Predicted: estimate.StandardErrors[k])
                )
            )
            .Where(entry => entry.Predicted > 0)
            .ToList();
        var covered = errors.Average(entry => Math.Abs(entry.Error) <= 1.96 * entry.Predicted ? 1.0 : 0);
        var ratio = errors
            .GroupBy(entry => entry.K)
            .Average(same =>
                same.Sum(entry => entry.Error * entry.Error) / same.Sum(entry => entry.Predicted * entry.Predicted)
            );
        output.WriteLine(Invariant($"covered {covered:P1}, measured over predicted variance {ratio:F2}"));
        Assert.InRange(covered, 0.93, 0.97);
        Assert.InRange(ratio, 0.8, 1.15);
        Assert.All(errors.GroupBy(entry => entry.K), same =>
            Assert.InRange(
                same.Sum(entry => entry.Error) / Math.Sqrt(same.Sum(entry => entry.Error * entry.Error)),
                -4,
                4
            )
        );
    }

    private sealed class ShotCountingBackend : IBackend
    {
        public long Shots { get; private set; }

        public Task<IReadOnlyList<Counts>> SampleAsync(
            IReadOnlyList<ShotRequest> batch,
            IProgress<double>? progress,
            CancellationToken cancellationToken
        )
        {
            Shots += batch.Sum(request => request.Shots);
            return Simulator.SampleAsync(batch, progress, cancellationToken);
        }
    }

    private sealed class FixedCountsBackend(Dictionary<string, long> counts) : IBackend
    {
        public Task<IReadOnlyList<Counts>> SampleAsync(
            IReadOnlyList<ShotRequest> batch,
            IProgress<double>? progress,
            CancellationToken cancellationToken
        ) => Task.FromResult<IReadOnlyList<Counts>>([.. batch.Select(_ => new Counts(counts))]);
    }
}
