using ShiftRules.Derivatives;

namespace ShiftRules.Host.Commands;

internal sealed class HessianCommand : ToolCommand
{
    private static readonly Flag<HessianMethod> Method = Flag.Choice<HessianMethod>(
        "--method",
        "Which frequencies the rules are made for. The default is auto."
    );
    private static readonly Flag<HessianScheme> Scheme = Flag.Choice<HessianScheme>(
        "--scheme",
        "How an entry off the diagonal is found. By default the method chooses."
    );
    private static readonly Flag<bool> WithGradient = Flag.Switch(
        "--with-gradient",
        "Give the gradient too, from shared points."
    );
    private static readonly Flag<bool> DiagonalOnly = Flag.Switch("--diagonal-only", "Compute only the diagonal.");

    public HessianCommand()
        : base(
            "hessian",
            "The second derivatives of the expectation value.",
            example: "hessian examples/h2.json --with-gradient"
        )
    {
        Add([Method, Scheme, WithGradient, DiagonalOnly]);
        ProblemOptions.AddTo(this);
        RunOptions.AddTo(this);
        Add(SaveOptions.Flags);
    }

    public override async Task RunAsync(Invocation call)
    {
        var problem = ProblemOptions.Load(call);
        var wanted = new HessianOptions
        {
            Method = call.Get(Method),
            Scheme = call.Has(Scheme) ? call.Get(Scheme) : null,
            WithGradient = call.Get(WithGradient),
            DiagonalOnly = call.Get(DiagonalOnly),
        };
        await using var runner = Runner.Open(call);
        var options = runner.OptionsFor(problem);
        var plan = call.While("planning", () => Hessian.Plan(problem, null, wanted, options));
        await runner.FinishAsync(plan, Presentation.Plain);
        if (call.Has(RunOptions.DryRun))
        {
            call.CompareWith(Flag.NameOf(wanted.Method), plan, Hessian.Baselines(problem, null, wanted, options));
        }
    }
}
