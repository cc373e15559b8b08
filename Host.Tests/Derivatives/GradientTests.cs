using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Plans;
using ShiftRules.Simulation;
using static ShiftRules.Paulis.PauliSum;

namespace ShiftRules.Tests.Derivatives;

public sealed class GradientTests
{
    private static readonly LocalSimulator Simulator = new(1);
    private static readonly Angle A = Angle.Parameter(0);
    private static readonly Angle B = Angle.Parameter(1);
    private static readonly GradientMethod[] ExactMethods =
    [
        .. Enum.GetValues<GradientMethod>().Where(method => method != GradientMethod.Series),
    ];

    [Theory]
    [MemberData(nameof(References.All), MemberType = typeof(References))]
    public async Task EveryMethodMatchesTheReference(string name)
    {
        var reference = References.Load(name);
        Close.Equal([reference.Value], (await Expectation.Plan(reference.Problem).RunAsync(Simulator)).Values, 1e-11);
        foreach (var method in ExactMethods)
        {
            Close.Equal(
                reference.Gradient,
                (await Gradient.Plan(reference.Problem, method: method).RunAsync(Simulator)).Values,
                1e-9,
                $"{method}"
            );
        }
    }

    [SharedFact]
    public async Task LiHTakesTwoCircuitsAnExcitation()
    {
        var reference = References.LiH();
        var plan = Gradient.Plan(reference.Problem);
        Assert.InRange(plan.Cost.Evaluations, 1, 2 * 92);
        Close.Equal(reference.Gradient, (await plan.RunAsync(new LocalSimulator())).Values, 1e-9);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task EveryMethodEqualsTheAdjointOnRandomCircuits(bool hard)
    {
        for (var seed = 0; seed < 120; seed++)
        {
            var problem = Samples.Random(seed, qubits: 2 + (seed % 4), gates: 4 + (seed % 17), hard: hard);
            var expected = Simulator.AdjointGradient(problem);
            foreach (var method in seed % 6 == 0 ? ExactMethods : [GradientMethod.Auto])
            {
                var plan = Gradient.Plan(
                    problem,
                    method: method,
                    options: new() { Prefer = seed % 5 == 0 ? Objective.Shots : null }
                );
                Close.Equal(
                    expected,
                    (await plan.RunAsync(Simulator)).Values,
                    1e-9,
                    Invariant($"seed {seed}, {method}")
                );
            }
        }
    }

    [Fact]
    public async Task NoBiasExceedsItsBoundNorTheBoundItsTolerance()
    {
        var biased = 0;
        for (var seed = 0; seed < 60; seed++)
        {
            var problem = Samples.Random(seed, qubits: 3, parameters: 2, gates: 16, hard: true);
            var tolerance = Math.Pow(10, -1 - (seed % 6));
            GradientMethod[] methods =
            [
                GradientMethod.Auto,
                GradientMethod.Bandwidth,
                GradientMethod.Stochastic,
                GradientMethod.Auto,
                GradientMethod.Decomposition,
            ];
            var method = methods[seed % 5];
            var estimate = await Gradient
                .Plan(problem, method: method, options: new() { Tolerance = tolerance })
                .RunAsync(Simulator);
            foreach (var (k, exact) in Simulator.AdjointGradient(problem).Index())
            {
                var bound = estimate.BiasBounds.IsEmpty ? 0 : estimate.BiasBounds[k];
                Assert.InRange(bound, Math.Abs(estimate.Values[k] - exact) - 1e-11, tolerance);
                biased += Math.Abs(estimate.Values[k] - exact) > 1e-11 ? 1 : 0;
            }
        }

        Assert.True(biased > 40);
    }

    [Fact]
    public async Task ThePapersCountsForK10GiveEqualGradients()
    {
        var problem = Samples.Qaoa3(Graph.Complete(10));
        var expected = Simulator.AdjointGradient(problem);
        (GradientMethod, int)[] counts =
        [
            (GradientMethod.General, 210),
            (GradientMethod.Decomposition, 330),
            (GradientMethod.Auto, 92),
        ];
        foreach (var (method, evaluations) in counts)
        {
            var plan = Gradient.Plan(problem, method: method);
            Assert.Equal(new Cost(evaluations, evaluations, 0), plan.Cost);
            Assert.Equal(evaluations, RulesOf(plan).Sum(rule => rule.Evaluations));
            Close.Equal(expected, (await plan.RunAsync(Simulator)).Values, 1e-9);
        }
    }

    [Theory]
    [InlineData("ladder", 20, null, 88)]
    [InlineData("ladder", 100, null, 88)]
    [InlineData("complete", 10, null, 100)]
    [InlineData("weighted", 12, null, 128)]
    [InlineData("complete", 20, 1e-3, 96)]
    public void AutoMeetsItsCountsHoweverTheCircuitIsWritten(string kind, int vertices, double? tolerance, int most)
    {
        var random = new Random(1);
        var complete = Graph.Complete(vertices);
        var graph = kind switch
        {
            "ladder" => Samples.Ladder(vertices),
            "complete" => complete,
            _ => new(vertices, complete.Edges.Select(edge => (edge.From, edge.To, random.NextDouble()))),
        };
        var problem = Samples.Qaoa3(graph);
        var evaluations = Gradient.Plan(problem, options: new() { Tolerance = tolerance }).Cost.Evaluations;
        Assert.InRange(evaluations, 1, most);
        foreach (var interleave in new[] { false, true })
        {
            var loose = Gradient.Plan(Loose(graph, problem, interleave), options: new() { Tolerance = tolerance });
            Assert.InRange(loose.Cost.Evaluations, 1, evaluations);
        }
    }

    [Fact]
    public async Task LooseGatesGiveTheSameGradient()
    {
        var problem = Samples.Qaoa3(Samples.Ladder(8));
        Close.Equal(
            Simulator.AdjointGradient(problem),
            (await Gradient.Plan(Loose(Samples.Ladder(8), problem, interleave: true)).RunAsync(Simulator)).Values,
            1e-10
        );
    }

    [Fact]
    public async Task KnownPitfalls()
    {
        Gate[] hadamards = [Gate.Named("h", [0]), Gate.Named("h", [1])];
        await AssertEveryExactMethodGives(
            [-0.717356],
            Samples.Build(2, Z(0) * Z(1), [0.4], Gate.Named("rx", [0], A), Gate.Named("rx", [1], A))
        );
        await AssertEveryExactMethodGives(
            [1.298716],
            Samples.Build(
                2,
                Z(0) * Z(1),
                [0.4],
                [.. hadamards, Gate.Named("rzz", [0, 1], 2 * A), Gate.Named("rx", [0], 0.6), Gate.Named("rx", [1], 0.6)]
            )
        );
        await AssertEveryExactMethodGives(
            [-0.5, -0.5],
            Samples.Build(
                2,
                Z(0) * Z(1),
                [Math.PI / 4, Math.PI / 4],
                Gate.Named("ry", [0], A),
                Gate.Named("ry", [1], B)
            )
        );
        await AssertEveryExactMethodGives(
            [-2.743746],
            Samples.Build(2, Z(0) * Z(1), [0.4], Gate.Named("rx", [0], 4 * A), Gate.Named("rx", [1], 2 * A))
        );
        await AssertEveryExactMethodGives(
            [-2.742561],
            Samples.Build(2, Z(0) * Z(1), [0.4], Gate.Named("rx", [0], 4 * A), Gate.Named("rx", [1], 2.001 * A))
        );
        await AssertEveryExactMethodGives(
            [-0.8 * Math.Sin(0.16)],
            Samples.Build(1, Z(0), [0.4], Gate.Named("ry", [0], A * A))
        );
        await AssertEveryExactMethodGives(
            [-2.793824, -0.698456, -0.698456],
            Samples.Build(1, Z(0), [0.5, 1, 1], Gate.Exp((-A * B, X(0)), (-A * Angle.Parameter(2), Y(0))))
        );
    }

    [Fact]
    public async Task AControlledRotationHasAPeriodOfFourPiAndAnUnusedParameterNoRule()
    {
        var controlled = Samples.Build(2, X(0), [0.4, 7], Gate.Named("h", [0]), Gate.Named("crx", [0, 1], A));
        await AssertEveryExactMethodGives([-0.099335, 0], controlled);
        Assert.Equal(
            new RuleChoice("none", 0, 0),
            RulesOf(Gradient.Plan(controlled, method: GradientMethod.General))[1]
        );
        Close.Equal(
            [-0.980067],
            (await Expectation.Plan(controlled, [0.4 + (2 * Math.PI), 0]).RunAsync(Simulator)).Values,
            6e-7
        );
    }

    [Theory]
    [InlineData(1e6)]
    [InlineData(-1e15)]
    [InlineData(1e300)]
    public async Task AShiftIsNotLostInAHugeAngle(double angle)
    {
        var problem = Samples.Build(2, X(0), [angle], Gate.Named("h", [0]), Gate.Named("crx", [0, 1], A));
        Close.Equal([-Math.Sin(angle / 2) / 2], (await Gradient.Plan(problem).RunAsync(Simulator)).Values, 1e-13);
        Close.Equal(
            [-Math.Cos(angle / 2) / 4],
            (await Hessian.Plan(problem).RunAsync(Simulator)).Hessian.Values,
            1e-13
        );
    }

    [Fact]
    public void ParametersOfOneAngleShareItsCircuits()
    {
        var problem = Samples.Build(
            1,
            Z(0),
            [0.1, 0.2, 0.3],
            Gate.Named("rx", [0], A + (3 * B) - Angle.Parameter(2)),
            Gate.Named("ry", [0], A * B)
        );
        Assert.Equal(4, Gradient.Plan(problem).Cost.Evaluations);
    }

    [Theory]
    [InlineData("ry", 2)]
    [InlineData("rx", 4)]
    public async Task TheAuxiliaryRuleTakesTwoCircuitsOnlyIfTheCircuitIsReal(string before, int evaluations)
    {
        var problem = Samples.Build(
            2,
            Z(0) + (X(0) * Z(1)) + X(1),
            [0.7],
            Gate.Named(before, [0], 0.9),
            Gate.Named("ry", [1], 0.4),
            Gate.Named("single-excitation", [0, 1], A),
            Gate.Named("h", [1])
        );
        var plan = Gradient.Plan(problem, method: GradientMethod.Auxiliary);
        Assert.Equal(new RuleChoice("auxiliary", evaluations, 1), RulesOf(plan)[0]);
        Close.Equal(Oracle.Gradient(problem), (await plan.RunAsync(Simulator)).Values, 1e-10);
    }

    [Fact]
    public async Task AutoIsNoDearerThanTheAuxiliaryRuleOnASharedParameter()
    {
        var problem = Samples.Build(
            3,
            (Z(0) * X(1)) - Z(0),
            [0.25],
            Gate.Named("x", [0]),
            Gate.Named("cry", [0, 1], A),
            Gate.Named("cry", [1, 2], A),
            Gate.Named("cry", [2, 0], -A),
            Gate.Named("ccx", [1, 2, 0])
        );
        var plan = Gradient.Plan(problem);
        Assert.InRange(
            plan.Cost.Evaluations,
            1,
            Gradient.Plan(problem, method: GradientMethod.Auxiliary).Cost.Evaluations
        );
        Close.Equal(Oracle.Gradient(problem), (await plan.RunAsync(Simulator)).Values, 1e-10);
    }

    [Fact]
    public async Task CloseFrequenciesDoNotShiftAGateThatNeedsSynthesisFar()
    {
        var problem = Samples.Build(2, Y(0) + Y(1), [0.4], Gate.Exp((A, X(0) + Z(0) + (1e-7 * X(1)))));
        var plan = Gradient.Plan(problem, method: GradientMethod.General);
        Assert.All(plan.Evaluations, evaluation => Assert.InRange(evaluation.Experiment.Shifts[0].Amount, -100, 100));
        Close.Equal(Oracle.Gradient(problem), (await plan.RunAsync(Simulator)).Values, 1e-10);
    }

    [Fact]
    public void ARuleThatDoesNotApplyIsReplacedWithANote() =>
        Assert.Contains(
            "The stochastic rule is used for a",
            Assert.Single(
                Gradient.Plan(References.Load("drift-many-frequencies").Problem, method: GradientMethod.General).Notes
            )
        );

    [Theory]
    [InlineData(40, false)]
    [InlineData(9, true)]
    [InlineData(4, true)]
    public void ACapTakesDrawsAwayAndANoteTellsWhenTheyAreFew(int cap, bool areFew)
    {
        // Each draw takes two circuits.
        var problem = Samples.Build(1, Z(0), [0.6], Gate.Exp((A, X(0)), (0.8, Z(0))));
        var options = new PlanOptions { Shots = 100_000, Seed = 1 };
        Plan<Estimate> Plan(int? most) =>
            Gradient.Plan(problem, method: GradientMethod.Stochastic, options: options with { MaxCircuits = most });

        Assert.True(Plan(null).Cost.Circuits > 40);
        Assert.InRange(Plan(cap).Cost.Circuits, cap - 3, cap);
        Assert.Equal(areFew, Plan(cap).Notes.Any(note => note.Contains("random draws", StringComparison.Ordinal)));
        Assert.Contains("minimum for this plan is 4", Assert.Throws<InputException>(() => Plan(3)).Message);
    }

    [Fact]
    public void AnAngleWithNoDerivativeIsRefused()
    {
        var problem = Samples.Build(
            1,
            Z(0),
            [0],
            Gate.Named("h", [0]),
            Gate.Named("ry", [0], Angle.Apply(AngleOperation.Sqrt, A))
        );
        var error = Assert.Throws<InputException>(() => Gradient.Plan(problem));
        Assert.Equal("gate 2: its angle has no derivative by 't0' at these parameter values", error.Message);
    }

    /// <summary>QAOA as cx rz cx and rx. Interleaved, each rx comes as soon as its qubit's edges are done.</summary>
    private static Problem Loose(Graph graph, Problem problem, bool interleave)
    {
        var qubits = Enumerable.Range(0, graph.Vertices).ToList();
        var gates = qubits.ConvertAll(q => Gate.Named("h", [q]));
        for (var k = 0; k < 6; k += 2)
        {
            var edgesLeft = qubits.ConvertAll(q => graph.Edges.Count(edge => edge.From == q || edge.To == q));
            foreach (var (from, to, weight) in graph.Edges)
            {
                gates.AddRange([
                    Gate.Named("cx", [from, to]),
                    Gate.Named("rz", [to], -weight * Angle.Parameter(k)),
                    Gate.Named("cx", [from, to]),
                ]);
                foreach (var q in new[] { from, to })
                {
                    edgesLeft[q]--;
                    if (interleave && edgesLeft[q] == 0)
                    {
                        gates.Add(Gate.Named("rx", [q], 2 * Angle.Parameter(k + 1)));
                    }
                }
            }

            gates.AddRange(
                qubits.Where(_ => !interleave).Select(q => Gate.Named("rx", [q], 2 * Angle.Parameter(k + 1)))
            );
        }

        return Samples.Build(graph.Vertices, problem.Observable, [.. problem.Values!], gates);
    }

    private static ImmutableArray<RuleChoice> RulesOf(Plan plan) => ((GradientShape)plan.Shape).Rules;

    private static async Task AssertEveryExactMethodGives(double[] expected, Problem problem)
    {
        foreach (var method in ExactMethods)
        {
            var gradient = await Gradient.Plan(problem, method: method).RunAsync(Simulator);
            Close.Equal(expected, gradient.Values, 6e-7, $"{method}");
        }
    }
}
