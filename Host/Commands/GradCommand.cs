using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Host.Azure;
using ShiftRules.Plans;
using ShiftRules.Simulation;

namespace ShiftRules.Host.Commands;

internal sealed class GradCommand : ToolCommand
{
    private const string Adjoint = "adjoint";

    private static readonly string[] Methods =
    [
        .. Enum.GetValues<GradientMethod>().Select(method => Flag.NameOf(method)),
        Adjoint,
    ];

    /// <summary>Null stands for the adjoint method, which is no shift rule and has no plan.</summary>
    private static readonly Flag<GradientMethod?> Method = Flag.Of<GradientMethod?>(
        "--method",
        "METHOD",
        $"One of {string.Join(", ", Methods)}. The default, auto, takes the cheapest rule for each parameter.",
        ParseMethod
    );

    public GradCommand()
        : base(
            "grad",
            "The gradient of the expectation value.",
            example: """
            grad examples/h2.json
            grad examples/ising.qasm --observable examples/ising.txt --at -0.3,-0.6,-0.4,-0.2 --precision 0.01
            grad --graph examples/petersen.txt --layers 2 --at 0.5,0.5,0.9,0.3 --dry-run
            """
        )
    {
        Add(Method);
        ProblemOptions.AddTo(this);
        RunOptions.AddTo(this);
        Add(SaveOptions.Flags);
    }

    public override async Task RunAsync(Invocation call)
    {
        var problem = ProblemOptions.Load(call);
        var chosen = call.Has(Method) ? call.Get(Method) : GradientMethod.Auto;
        await (chosen is { } method ? ByShiftsAsync(call, problem, method) : ByAdjointAsync(call, problem));
    }

    private static GradientMethod? ParseMethod(string text)
    {
        var index = Flag.ParseChoice(text, Methods);
        return Methods[index] == Adjoint ? null : (GradientMethod)index;
    }

    private static async Task ByShiftsAsync(Invocation call, Problem problem, GradientMethod method)
    {
        await using var runner = Runner.Open(call);
        var options = runner.OptionsFor(problem);
        var plan = call.While("planning", () => Gradient.Plan(problem, null, method, options));
        await runner.FinishAsync(plan, Presentation.Plain);
        if (call.Has(RunOptions.DryRun))
        {
            call.CompareWith(Flag.NameOf(method), plan, Gradient.Baselines(problem, null, options));
        }
    }

    private static async Task ByAdjointAsync(Invocation call, Problem problem)
    {
        const string Reason = "does not apply to --method adjoint, which is exact and runs on the local simulator only";
        call.Refuse(Reason, SaveOptions.Folder, RunOptions.Shots, RunOptions.Precision, AzureOptions.Target);
        call.Refuse(Reason, RunOptions.ForNoise);
        var backend = call.Get(RunOptions.Backend);
        if (backend != BackendKind.Local)
        {
            throw new InputException($"--backend {Flag.NameOf(backend)} {Reason}");
        }

        await using var runner = Runner.Open(call);
        var point = problem.Point(null);
        var footer = "Cost: no shifted circuits, only one pass of the simulator forward and one back";
        Task<Estimate> Differentiate(IBackend simulator)
        {
            using var progress = call.Progress("adjoint passes");
            var local = (LocalSimulator)simulator;
            var tolerance = call.Get(RunOptions.Tolerance);
            var derivatives = local.EstimateAdjointGradient(problem, tolerance, point, progress, call.Cancellation);
            if (local.UsedMethods.Contains(SimulationMethod.MatrixProductState))
            {
                footer = "Cost: no circuits, only passes of the simulator along a matrix product state";
            }

            return Task.FromResult(derivatives);
        }

        var gradient = runner.RunsNothing ? null : await runner.WithBackendAsync(Differentiate);
        runner.ReportSpent(default, call.Seed);
        call.Report.Footer = footer;
        ImmutableArray<RuleChoice> rules = [.. point.Select(_ => new RuleChoice(Adjoint, 0, 0))];
        ResultReports.Gradient(call.Report, problem.Circuit.Parameters, gradient, rules);
    }
}
