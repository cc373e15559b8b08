using ShiftRules.Derivatives;
using ShiftRules.Formats;
using ShiftRules.Plans;
using ShiftRules.Storage;

namespace ShiftRules.Host.Commands;

internal sealed class CombineCommand : ToolCommand
{
    private static readonly Flag<string?> CountsFile = Flag.Path(
        "--counts",
        "FILE",
        "A table of counts for each circuit, as JSON: in the plan's order, or keyed by file name."
    );
    private static readonly Flag<QubitOrder> BitOrder = Flag.Choice<QubitOrder>(
        "--bit-order",
        "Which way the bits of the counts run from bit 0. Qiskit's run right to left."
    );

    public CombineCommand()
        : base(
            "combine",
            "The result of a saved plan, from the counts that its circuits gave.",
            example: "combine examples/h2-plan.json --counts examples/h2-counts.json --bit-order right-to-left"
        )
    {
        Operand("DIR", "The folder that --save-plan or 'export' wrote, or its plan.json.");
        Add([CountsFile, BitOrder, Presentation.OrderFlag, Presentation.PlotFlag]);
    }

    public override Task RunAsync(Invocation call)
    {
        var countsFile = call.Get(CountsFile)
            ?? throw new InputException("found no --counts, expected the file of the circuits' counts");
        var saved = SavedPlan.Load(call.Operand!);
        var plan = saved.Plan;
        if (!ResultReports.CanWrite(plan))
        {
            throw new InputException(
                call.Operand!,
                "found a plan that none of the tool's commands makes: combine it from C#"
            );
        }

        var presentation = PresentationOf(call, saved);
        var counts = saved.ReadCounts(countsFile, call.Has(BitOrder) ? call.Get(BitOrder) : null);
        call.StartClock();
        call.Report["parameters"] = plan.Origin!.Parameters;
        call.Repeat(saved.Report);
        call.Note(plan.Notes);
        CompareShots(call, saved, counts);
        var numbers = saved.CombineNumbers(counts);
        CostReports.Write(call, numbers.Cost, plan.Sampled.Seed, isForecast: false);
        ResultReports.Write(call, plan, numbers, presentation);
        return Task.CompletedTask;
    }

    private static Presentation PresentationOf(Invocation call, SavedPlan saved)
    {
        if (saved.Plan.Shape is not CurveShape)
        {
            call.Refuse("applies only to the landscape of one parameter", Presentation.OrderFlag);
        }

        if (saved.Plan.Shape is not (CurveShape or SurfaceShape))
        {
            call.Refuse("applies only to a landscape", Presentation.PlotFlag);
        }

        var given = Presentation.Of(call);
        return given with { Order = given.Order ?? saved.Report?.Order };
    }

    /// <summary>
    /// Any numbers of shots give a right result. But they can show that the tables are not in the plan's order.
    /// </summary>
    private static void CompareShots(Invocation call, SavedPlan saved, IReadOnlyList<Counts> counts)
    {
        long[] asked = [.. saved.Circuits.Select(circuit => circuit.Shots)];
        long[] returned = [.. counts.Select(own => own.Shots)];
        if (asked.SequenceEqual(returned))
        {
            return;
        }

        if (asked.Order().SequenceEqual(returned.Order()))
        {
            call.Warn(
                "The counts have the plan's numbers of shots, but for other circuits. "
                    + "Check that they are in the plan's order, or key them by file name."
            );
            return;
        }

        var others = asked.Zip(returned).Count(pair => pair.First != pair.Second);
        call.Note(
            Invariant($"The counts have {returned.Sum():N0} shots where the plan asked for {asked.Sum():N0}, ")
                + $"with other numbers for {Cells.Counted(others, "circuit")}. The errors are those of "
                + "the shots that came."
        );
    }
}
