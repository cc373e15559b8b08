using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Formats;
using ShiftRules.Plans;
using ShiftRules.QSharp;
using ShiftRules.Simulation;

namespace ShiftRules.Tests.QSharp;

/// <summary>Swaps a wrong operation into QuantumKernels, and sees the back end's result change.</summary>
public class LibraryIsWhatRunsTests
{
    private static readonly Problem Problem = Samples.Build(
        4,
        Observables.Parse("Z0 + 0.5 X1 Z2 - 0.7 Y0 + 0.3 X3"),
        [0.7, 1.1],
        Gate.Named("ry", [0], Angle.Parameter(0)),
        Gate.Exp((0.4, Observables.Parse("X1 + X2 + 2 X3"))),
        Gate.Named("cry", [0, 1], 0.9),
        Gate.Named("single-excitation", [1, 2], 0.8),
        Gate.Named("double-excitation", [0, 1, 2, 3], 1.3),
        Gate.Named("rx", [0], Angle.Parameter(1))
    );

    private static readonly Problem Drift = Samples.Build(
        1,
        Observables.Parse("Z0 + X0"),
        [0.7],
        Gate.Exp((Angle.Parameter(0), Observables.Parse("Y0")), (0.8, Observables.Parse("Z0")))
    );

    /// <summary>
    /// For each operation its signature, a wrong body that may call the right one, and a plan that needs it.
    /// </summary>
    private static readonly Dictionary<string, (string Signature, string WrongBody, Func<Plan<Estimate>> Plan)> Swaps =
        new()
        {
            ["ApplyPauliExponential"] = (
                "(term : PauliTerm, x : Double, qs : Qubit[]) : Unit is Adj + Ctl",
                "Right(term, -x, qs);",
                Value
            ),
            ["ApplyCommutingSum"] = (
                "(sum : PauliTerm[], x : Double, qs : Qubit[]) : Unit is Adj + Ctl",
                "Right(sum[1...], x, qs);",
                Value
            ),
            ["ApplyControlledRotation"] = (
                "(axis : Pauli, t : Double, c : Qubit, q : Qubit) : Unit is Adj + Ctl",
                "Right(axis, t, q, c);",
                Value
            ),
            ["ApplySingleExcitation"] = (
                "(t : Double, qs : Qubit[]) : Unit is Adj + Ctl",
                "Right(2.0 * t, qs);",
                Value
            ),
            ["ApplyDoubleExcitation"] = ("(t : Double, qs : Qubit[]) : Unit is Adj + Ctl", "Right(-t, qs);", Value),
            ["ApplyShifted"] = (
                "(u : (Double[], Qubit[]) => Unit, x : Double[], k : Int, s : Double, qs : Qubit[]) : Unit",
                "Right(u, x, k, s / 2.0, qs);",
                () => Gradient.Plan(Problem)
            ),
            ["ApplySplit"] = (
                "(u : (Double, Qubit[]) => Unit, t : Double, v : Qubit[] => Unit, qs : Qubit[]) : Unit",
                "v(qs); Right(u, t, _ => (), qs);",
                () => Gradient.Plan(Drift, method: GradientMethod.Stochastic)
            ),
            ["PrepareOverlap"] = (
                "(u : Qubit[] => Unit is Adj, v : Qubit[] => Unit, qs : Qubit[]) : Unit",
                "v(qs); u(qs);",
                () => Metric.Plan(Problem, method: MetricMethod.Overlap)
            ),
            ["PrepareHadamardTest"] = (
                "(u : Qubit[] => Unit is Ctl, v : Qubit[] => Unit is Ctl, c : Qubit, qs : Qubit[]) : Unit",
                "Right(v, u, c, qs);",
                () => Metric.Plan(Problem, method: MetricMethod.Auto, options: new() { Prefer = Objective.Circuits })
            ),
            ["MeasureProjective"] = (
                "(p : Pauli[], u : Qubit[] => Unit, q : Pauli[], qs : Qubit[]) : (Result, Result)",
                "let (first, second) = Right(p, u, q, qs); (second, first)",
                () => Metric.Plan(Problem, method: MetricMethod.Projective)
            ),
        };

    public static TheoryData<string> Operations => [.. Swaps.Keys];

    [Theory]
    [MemberData(nameof(Operations))]
    public async Task AWrongOperationChangesTheResult(string operation)
    {
        var (signature, wrongBody, makePlan) = Swaps[operation];
        var plan = makePlan();
        var expected = (await plan.RunAsync(new LocalSimulator(1))).Values;

        var right = (await plan.RunAsync(new QSharpSimulator())).Values;
        var wrong = (
            await plan.RunAsync(new QSharpSimulator { Kernels = Swapped(operation, signature, wrongBody) })
        ).Values;

        Close.Equal(expected, right, 1e-8);
        Assert.InRange(expected.Zip(wrong, (a, b) => Math.Abs(a - b)).Max(), 0.005, 10);
    }

    private static Plan<Estimate> Value() => Expectation.Plan(Problem);

    /// <summary>The kernels with the operation renamed to <c>Right</c>, and the wrong one under its name.</summary>
    private static QdkProgram Swapped(string operation, string signature, string wrongBody)
    {
        var declaration = $"\noperation {operation}(";
        var root = KernelSource.Kernels.Root;
        var file = KernelSource.Library.Single(source => source.Text.Contains(declaration, StringComparison.Ordinal));
        var text = file.Text.Replace(declaration, "\noperation Right(", StringComparison.Ordinal);
        var swapped = file with { Text = $"{text}operation {operation}{signature} {{ {wrongBody} }}" };
        return new(root with { Sources = root.Sources.Replace(file, swapped) });
    }
}
