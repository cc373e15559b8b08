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
        text => Flag.ParseChoice(text, Methods) is var index && Methods[index] != Adjoint ? (GradientMethod)index : null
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
    }

    public override async Task RunAsync(Invocation call)
    {
        var problem = ProblemOptions.Load(call);
        var chosen = call.Has(Method) ? call.Get(Method) : GradientMethod.Auto;
        await (chosen is { } method ? ByShiftsAsync(call, problem, method) : ByAdjointAsync(call, problem));
    }

    private static async Task ByShiftsAsync(Invocation call, Problem problem, GradientMethod method)
    {
        await using var runner = Runner.Open(call, problem);
        var plan = call.While("planning", () => Gradient.Plan(problem, null, method, runner.Options));
        Show(call.Report, problem.Circuit.Parameters, await runner.RunAsync(plan), plan.Rules);
        if (runner.IsDryRun)
        {
            call.CompareWith(Flag.NameOf(method), plan, Gradient.Baselines(problem, null, runner.Options));
        }
    }

    private static async Task ByAdjointAsync(Invocation call, Problem problem)
    {
        const string Reason = "does not apply to --method adjoint, which is exact and runs on the local simulator only";
        call.Refuse(Reason, RunOptions.Shots, RunOptions.Precision, AzureOptions.Target);
        if (call.Get(RunOptions.Backend) is not BackendKind.Local and var backend)
        {
            throw new InputException($"--backend {Flag.NameOf(backend)} {Reason}");
        }

        await using var runner = Runner.Open(call, problem);
        var point = problem.Point(null);
        using var progress = call.Progress("adjoint sweeps");
        var gradient = runner.IsDryRun
            ? null
            : new Estimate(
                ((LocalSimulator)runner.Backend).AdjointGradient(problem, point, progress, call.Cancellation),
                [],
                [],
                default
            );
        runner.ReportCost(default);
        call.Report.Footer = "Cost: no shifted circuits, only one sweep of the simulator forward and one back";
        Show(call.Report, problem.Circuit.Parameters, gradient, [.. point.Select(_ => new RuleChoice(Adjoint, 0, 0))]);
    }

    private static void Show(
        Report report,
        ImmutableArray<string> names,
        Estimate? gradient,
        ImmutableArray<RuleChoice> rules
    )
    {
        if (gradient is not null)
        {
            report.Numbers("gradient", gradient, numbers => numbers);
        }

        report["rules"] = rules.Select(rule => new Fields
        {
            ["method"] = rule.Method,
            ["evaluations"] = rule.Evaluations,
            ["norm"] = rule.Norm,
        });
        report.Table(
            [
                "parameter",
                .. gradient is null ? [] : Estimates.Headers("gradient", gradient),
                "rule",
                "evaluations",
                "norm",
            ],
            rules.Select(
                (rule, k) =>
                    (object?[])
                        [
                            names[k],
                            .. gradient is null ? [] : Estimates.Row(gradient, k),
                            rule.Method,
                            rule.Evaluations,
                            rule.Norm,
                        ]
            )
        );
    }
}
