using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation;
using static ShiftRules.Derivatives.HessianMethod;
using static ShiftRules.Derivatives.HessianScheme;

namespace ShiftRules.Tests.Derivatives;

public sealed class HessianTests
{
    private static readonly LocalSimulator Simulator = new(1);
    private static readonly HessianScheme?[] Schemes = [null, Diagonal, TwoDiagonal, Repeated];

    public static TheoryData<int[]> Counts =>
        [
            [1],
            [4],
            [1, 1],
            [1, 2, 3],
            [2, 2, 2, 2],
            [5, 1, 3, 1, 2],
        ];

    [Theory]
    [MemberData(nameof(References.All), MemberType = typeof(References))]
    public async Task EveryMethodAndSchemeMatchesTheReference(string name)
    {
        var (problem, value, gradient, hessian, _) = References.Load(name);
        foreach (var method in Enum.GetValues<HessianMethod>())
        {
            foreach (var (i, scheme) in Schemes.Index())
            {
                var options = new HessianOptions
                {
                    Method = method,
                    Scheme = scheme,
                    WithGradient = i % 2 == 0,
                };
                var estimate = await Hessian.Plan(problem, null, options).RunAsync(Simulator);
                Close.Equal(hessian, estimate.Hessian.Values, 1e-8, $"{options}");
                Close.Equal(options.WithGradient ? gradient : [], estimate.Gradient?.Values ?? [], 1e-9, $"{options}");
            }

            var diagonalOnly = new HessianOptions
            {
                Method = method,
                DiagonalOnly = true,
                WithValue = true,
            };
            var diagonal = await Hessian.Plan(problem, null, diagonalOnly).RunAsync(Simulator);
            Close.Equal(
                gradient.Select((_, k) => hessian[k * (gradient.Length + 1)]),
                diagonal.Hessian.Values,
                1e-8,
                $"{method}"
            );
            Close.Equal([value], diagonal.Value!.Values, 1e-11);
        }
    }

    [Fact]
    public async Task AutoMatchesDifferencesOfTheAdjointWithinItsBiasBound()
    {
        for (var seed = 0; seed < 48; seed++)
        {
            var problem = Samples.Random(seed, qubits: 2 + (seed % 3), gates: 5 + (seed % 11), hard: seed % 2 == 0);
            var expected = (
                from k in Enumerable.Range(0, 3)
                from m in Enumerable.Range(0, 3)
                select Oracle.Slope(s => Simulator.AdjointGradient(problem, Oracle.Moved(problem.Values!, m, s))[k])
            ).ToArray();
            var options = new PlanOptions
            {
                Tolerance = seed % 3 == 0 ? 1e-3 : null,
                Prefer = seed % 7 == 1 ? Objective.Shots : null,
            };
            var plan = Hessian.Plan(
                problem,
                null,
                new() { WithGradient = seed % 5 < 2, Scheme = seed % 3 == 0 ? Schemes[seed % 4] : null },
                options
            );
            var found = (await plan.RunAsync(Simulator)).Hessian;
            for (var i = 0; i < 9; i++)
            {
                Assert.InRange(
                    found.BiasBounds.IsEmpty ? 0 : found.BiasBounds[i],
                    Math.Abs(found.Values[i] - expected[i]) - 1e-8,
                    options.Tolerance ?? 1e-9
                );
            }
        }
    }

    /// <summary>
    /// The paper's table of evaluation counts, where S = ΣR and Q = ΣR². Here each parameter also has R rotations.
    /// </summary>
    [Theory]
    [MemberData(nameof(Counts))]
    public void CountsEqualThePapersTable(int[] r)
    {
        var problem = Layers(r, _ => 1);
        var n = r.Length;
        var s = r.Sum();
        var q = r.Sum(each => each * each);
        long Count(HessianMethod method, bool gradient, bool diagonal = false, HessianScheme? scheme = null) =>
            Evaluations(
                problem,
                new()
                {
                    Method = method,
                    WithGradient = gradient,
                    DiagonalOnly = diagonal,
                    Scheme = scheme,
                }
            );

        Assert.Equal(2 * s, Gradient.Plan(problem, method: GradientMethod.General).Cost.Evaluations);
        Assert.Equal(2 * s, Gradient.Plan(problem, method: GradientMethod.Decomposition).Cost.Evaluations);
        Assert.Equal(
            [(2 * q) - s + 1, (2 * q) + 1],
            [Count(Decomposition, false, true), Count(Decomposition, true, true)]
        );
        Assert.Equal([(2 * s * s) - s + 1, (2 * s * s) + 1], [Count(Decomposition, false), Count(Decomposition, true)]);
        Assert.Equal([(2 * s) - n + 1, (2 * s) + 1], [Count(General, false, true), Count(General, true, true)]);
        Assert.Equal(
            [(2 * n * s) - (((n * n) + n - 2) / 2), (2 * n * s) - (((n * n) - n - 2) / 2)],
            [Count(General, false), Count(General, true)]
        );
        Assert.Equal(
            [(2 * ((s * s) - q + s)) - n + 1, (2 * ((s * s) - q + s)) + 1],
            [Count(General, false, scheme: Repeated), Count(General, true, scheme: Repeated)]
        );
        Assert.Equal(
            (2 * s) - n + 1 + (4 * (n - 1) * s) - (2 * n * (n - 1)),
            Count(General, false, scheme: TwoDiagonal)
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void CountsForArbitrarySpectraStayWithinThePapersTable(int n)
    {
        // Two rotations of unrelated speeds have R = 4.
        var random = new Random(n);
        var problem = Layers([.. Enumerable.Repeat(2, n)], _ => 0.5 + random.NextDouble());
        var s = 4 * n;
        var q = 16 * n;
        foreach (var gradient in new[] { false, true })
        {
            var general = new HessianOptions { Method = General, WithGradient = gradient };
            Assert.Equal((2 * s) + 1, Evaluations(problem, general with { DiagonalOnly = true }));
            Assert.InRange(Evaluations(problem, general), 2 * s, (2 * ((s * s) - q + (n * s))) - (2 * n * (n - 1)) + 1);
        }

        Assert.InRange(
            Hessian.Plan(problem).Cost.Evaluations,
            1,
            Evaluations(problem, new() { Method = Decomposition })
        );
    }

    [Fact]
    public void ShotBudgetsEqualTheCorrectedOnes()
    {
        var problem = Layers([1, 2, 3], _ => 1);
        Assert.Equal(1634, Hessian.Plan(problem, null, new() { Method = General }).Data.ShotBudget(), 1.0);
        Assert.Equal(
            780,
            Hessian.Plan(problem, null, new() { Method = General, Scheme = Repeated }).Data.ShotBudget(),
            1.0
        );
        Assert.Equal(36, Gradient.Plan(problem, method: GradientMethod.General).Data.ShotBudget(), 1e-9);
    }

    [Fact]
    public async Task QaoaMeetsItsCounts()
    {
        var complete = Samples.Qaoa3(Graph.Complete(10));
        var general = Hessian.Plan(complete, null, new() { Method = General, WithGradient = true });
        Assert.Equal(1246, general.Cost.Evaluations);
        Assert.InRange(
            Hessian.Plan(Samples.Qaoa3(Samples.Ladder(20)), null, new() { WithGradient = true }).Cost.Evaluations,
            1,
            520
        );
        Close.Equal(
            (await general.RunAsync(Simulator)).Hessian.Values,
            (await Hessian.Plan(complete).RunAsync(Simulator)).Hessian.Values,
            1e-8
        );
    }

    [Fact]
    public void EntriesThatNoTermLinksCostNothing()
    {
        var qubits = Enumerable.Range(0, 30).ToList();
        var problem = Samples.Build(
            30,
            PauliSum.Combine([.. qubits.Select(q => (1.0, PauliSum.Z(q)))]),
            [.. qubits.Select(q => 0.1 * q)],
            qubits.Select(q => Gate.Named("ry", [q], Angle.Parameter(q)))
        );
        Assert.Equal(31, Hessian.Plan(problem, options: new() { Merge = false }).Cost.Evaluations);
        Assert.Equal(2, Hessian.Plan(problem).Cost.Evaluations);
    }

    [Fact]
    public async Task AControlledRotationHasHalfFrequencies()
    {
        var problem = Samples.Build(
            2,
            PauliSum.X(0),
            [0.4, 1],
            Gate.Named("h", [0]),
            Gate.Named("crx", [0, 1], Angle.Parameter(0))
        );
        foreach (var method in Enum.GetValues<HessianMethod>())
        {
            Close.Equal(
                [-0.245017, 0, 0, 0],
                (await Hessian.Plan(problem, null, new() { Method = method }).RunAsync(Simulator)).Hessian.Values,
                6e-7
            );
        }
    }

    private static long Evaluations(Problem problem, HessianOptions options) =>
        Hessian.Plan(problem, null, options).Cost.Evaluations;

    /// <summary>Parameter k turns the first r[k] qubits, each at the speed given.</summary>
    private static Problem Layers(int[] r, Func<int, double> speed) =>
        Samples.Build(
            r.Max(),
            PauliSum.Of(1, PauliWord.Of([.. Enumerable.Range(0, r.Max()).Select(q => (q, Pauli.Z))])),
            [.. r.Select((_, k) => 0.3 + k)],
            r.SelectMany(
                (count, k) =>
                    Enumerable
                        .Range(0, count)
                        .Select(q => Gate.Named(k % 2 == 0 ? "rx" : "ry", [q], speed(q) * Angle.Parameter(k)))
            )
        );
}
