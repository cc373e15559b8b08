using ShiftRules.Storage;

namespace ShiftRules.Host.Output;

/// <summary>How a landscape is shown. It has no say in the plan.</summary>
/// <param name="Order">The highest derivative to report.</param>
/// <param name="Plot">Where to draw it.</param>
internal sealed record Presentation(int? Order = null, string? Plot = null)
{
    public static Flag<int?> OrderFlag { get; } =
        Flag.Count(
            "--order",
            "D",
            "Report a landscape's derivatives at the given point up to this order. The default is 2.",
            0,
            Limits.DerivativeOrder
        );

    public static Flag<string?> PlotFlag { get; } =
        Flag.Path("--plot", "FILE", "Draw a landscape as a .png or .svg: a curve, or a heat map for two parameters.");

    public static Presentation Plain { get; } = new();

    /// <summary>What the command line asks for. A path that cannot take a picture is refused here.</summary>
    public static Presentation Of(Invocation call)
    {
        Plots.Check(call.Get(PlotFlag));
        return new(call.Get(OrderFlag), call.Get(PlotFlag));
    }

    /// <summary>
    /// What a later call needs to print the same result: this, and all that the user has been told so far.
    /// </summary>
    public StoredReport Stored(Invocation call) => new(call.Notes, call.Warnings, Order);
}
