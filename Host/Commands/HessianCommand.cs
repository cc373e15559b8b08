using ShiftRules.Derivatives;
using ShiftRules.Plans;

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
    }

    public override async Task RunAsync(Invocation call)
    {
        var problem = ProblemOptions.Load(call);
        var names = problem.Circuit.Parameters;
        var wanted = new HessianOptions
        {
            Method = call.Get(Method),
            Scheme = call.Has(Scheme) ? call.Get(Scheme) : null,
            WithGradient = call.Get(WithGradient),
            DiagonalOnly = call.Get(DiagonalOnly),
        };
        await using var runner = Runner.Open(call, problem);
        var plan = call.While("planning", () => Hessian.Plan(problem, null, wanted, runner.Options));
        if (await runner.RunAsync(plan, result => result.Hessian.Cost) is not { } result)
        {
            call.CompareWith(
                Flag.NameOf(wanted.Method),
                plan,
                Hessian.Baselines(problem, null, wanted, runner.Options)
            );
            return;
        }

        if (wanted.DiagonalOnly)
        {
            ShowDiagonal(call, result.Hessian, names);
        }
        else
        {
            call.Report.Matrix("hessian", result.Hessian, names);
        }

        if (result.Gradient is { } gradient)
        {
            call.Report.Vector("gradient", gradient, names, isMain: false);
        }
    }

    /// <summary>The field <c>hessian</c> is a matrix whatever the options, as long as it can be printed.</summary>
    private static void ShowDiagonal(Invocation call, Estimate diagonal, ImmutableArray<string> names)
    {
        call.Report.Vector("diagonal", diagonal, names, isMain: false);
        if (call.Has(Json) && (long)names.Length * names.Length <= Limits.Outputs)
        {
            call.Report.Numbers("hessian", diagonal, numbers =>
                numbers.Select((number, k) => names.Select((_, m) => m == k ? number : 0))
            );
            call.Note("Only the diagonal was computed: the other entries of 'hessian' are written as 0.");
        }
    }
}
