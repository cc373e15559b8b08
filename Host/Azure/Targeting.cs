using ShiftRules.Azure;
using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.Host.Azure;

/// <summary>How the command line picks a target, and plans for it.</summary>
internal static class Targeting
{
    /// <summary>The user's own list of targets, or null for the one built in.</summary>
    public static string? FileOf(Invocation call)
    {
        var path = call.Get(AzureOptions.Targets) ?? call.Terminal.Variable("SHIFTRULES_TARGETS");
        return string.IsNullOrEmpty(path) ? null : path;
    }

    /// <summary>The target that <c>--target</c> names.</summary>
    public static AzureTarget Find(Invocation call)
    {
        var id = call.Get(AzureOptions.Target)
            ?? throw new InputException("found no --target, expected one that 'shiftrules targets' lists");
        return AzureTarget.Find(id, FileOf(call));
    }

    /// <summary>
    /// The least price is the aim, unless <c>--prefer</c> names another. Even then the prices say whether a pilot round
    /// pays.
    /// </summary>
    public static PlanOptions OptionsFor(AzureTarget target, Circuit circuit, PlanOptions options) =>
        target.Prefer(options, circuit) with
        {
            Prefer = options.Prefer ?? Objective.Price,
        };

    /// <summary>Tells the user what a price for this plan rests on.</summary>
    public static void Explain(Invocation call, AzureTarget target, Plan? plan)
    {
        foreach (var note in target.Notes)
        {
            call.Note(note);
        }

        if (plan?.Cost is { Circuits: > 0, Shots: 0 })
        {
            call.Note(
                "With neither --shots nor --precision, the price is for "
                    + Invariant($"{ExactPlanData.NominalShots:N0} shots of each circuit.")
            );
        }
    }
}
