using ShiftRules.Azure;
using ShiftRules.Derivatives;
using ShiftRules.Host.Azure;

namespace ShiftRules.Host.Commands;

internal sealed class ExportCommand : ToolCommand
{
    private static readonly Flag<string?> Out = Flag.Path(
        "--out",
        "DIR",
        "The folder to write. An earlier export in it is replaced."
    );
    private static readonly Flag<GradientMethod> Method = Flag.Choice<GradientMethod>(
        "--method",
        "The gradient's rule, as for grad."
    );

    public ExportCommand()
        : base(
            "export",
            "The gradient's circuits as QIR files for a target, with a manifest.",
            example: "export examples/h2.json --target ionq.qpu.forte-1 --shots 10000 --out qir"
        )
    {
        ProblemOptions.AddTo(this);
        Add([AzureOptions.Target, AzureOptions.Targets, Out, Method, .. RunOptions.ForPlanning]);
    }

    public override Task RunAsync(Invocation call)
    {
        var folder = call.Get(Out) ?? throw new InputException("found no --out, expected the folder to write");
        var target = Targeting.Find(call);
        var problem = ProblemOptions.Load(call);
        var report = Presentation.Plain.Stored(call);
        var options = Targeting.OptionsFor(target, problem.Circuit, RunOptions.Of(call));
        var plan = call.While("planning", () => Gradient.Plan(problem, null, call.Get(Method), options));
        call.Note(plan.Notes);
        Targeting.Explain(call, target, plan);
        using var progress = call.Progress("writing");
        var quote = QirExport.Write(plan, report, target, folder, progress, call.Cancellation);
        var manifest = Path.Combine(folder, QirExport.ManifestName);
        call.Report["manifest"] = manifest;
        var cost = Fields.Of(plan.Cost with { Shots = quote.Shots });
        cost["price"] = new Money(quote.Price.Amount, quote.Price.Currency).ToFields();
        call.Report["cost"] = cost;
        call.Report.Line(
            $"Wrote {Cells.Counted(plan.Cost.Circuits, "circuit")} and {manifest}. On {target} they make {quote}."
        );
        return Task.CompletedTask;
    }
}
