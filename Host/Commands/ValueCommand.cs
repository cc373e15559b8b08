using ShiftRules.Derivatives;

namespace ShiftRules.Host.Commands;

internal sealed class ValueCommand : ToolCommand
{
    public ValueCommand()
        : base(
            "value",
            "The expectation value of the observable.",
            example: "value examples/h2.json --shots 100000 --seed 1"
        )
    {
        ProblemOptions.AddTo(this);
        RunOptions.AddTo(this);
        Add(SaveOptions.Flags);
    }

    public override async Task RunAsync(Invocation call)
    {
        var problem = ProblemOptions.Load(call, variesParameters: false);
        await using var runner = Runner.Open(call);
        await runner.FinishAsync(Expectation.Plan(problem, options: runner.OptionsFor(problem)), Presentation.Plain);
    }
}
