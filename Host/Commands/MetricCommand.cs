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
        Add(SaveOptions.Flags);
    }

    public override async Task RunAsync(Invocation call)
    {
        var problem = ProblemOptions.Load(call, needsObservable: false);
        await using var runner = Runner.Open(call);
        var options = runner.OptionsFor(problem);
        var plan = call.While("planning", () => Metric.Plan(problem, null, call.Get(Method), options));
        await runner.FinishAsync(plan, Presentation.Plain);
    }
}
