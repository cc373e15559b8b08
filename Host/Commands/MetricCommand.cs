using ShiftRules.Derivatives;

namespace ShiftRules.Host.Commands;

internal sealed class MetricCommand : ToolCommand
{
    private static readonly Flag<MetricMethod> Method = Flag.Choice<MetricMethod>(
        "--method",
        "How to measure it. The default takes the fewest circuits; covariance is a block-diagonal approximation."
    );

    public MetricCommand()
        : base(
            "metric",
            "The Fubini-Study metric tensor, a quarter of the quantum Fisher information.",
            example: "metric examples/h2.json"
        )
    {
        ProblemOptions.AddTo(this);
        Add(Method);
        RunOptions.AddTo(this);
    }

    public override async Task RunAsync(Invocation call)
    {
        var problem = ProblemOptions.Load(call, needsObservable: false);
        await using var runner = Runner.Open(call, problem);
        var plan = call.While("planning", () =>
            Metric.Plan(problem, method: call.Get(Method), options: runner.Options)
        );
        if (await runner.RunAsync(plan) is { } metric)
        {
            call.Report.Matrix("metric", metric, problem.Circuit.Parameters);
        }
    }
}
