namespace ShiftRules.Host.Azure;

/// <summary>
/// The options of a run on Azure Quantum. No Azure type appears here, since every start of the tool reads them.
/// </summary>
internal static class AzureOptions
{
    public static Flag<string?> Target { get; } =
        Flag.Text("--target", "ID", "The Azure Quantum target; 'shiftrules targets' lists them.");

    public static Flag<string?> Targets { get; } =
        Flag.Path("--targets", "FILE", "Your own azure-targets.json, in place of the one built in.");

    public static Flag<decimal?> MaxCost { get; } =
        Flag.Of(
            "--max-cost",
            "AMOUNT",
            "Never spend more than this on the whole run, in the target's currency.",
            ParseAmount
        );

    public static Flag<bool> Yes { get; } = Flag.Switch("--yes", "Pay without being asked.");

    public static Flag<string?> Journal { get; } =
        Flag.Path("--journal", "FILE", "Where the run's journal goes. If the file exists, its run is continued.");

    public static Flag<string?> Retry { get; } =
        Flag.Text(
            "--retry",
            "JOB,...|all",
            "Send these failed or cancelled jobs of the journal again, and pay for them again."
        );

    public static Flag<bool> SkipTrial { get; } =
        Flag.Switch("--skip-trial", "Send the jobs without trying one circuit first.");

    public static Flag<bool> TrustQuotes { get; } =
        Flag.Switch("--trust-quotes", "Go on after a bill that cannot be read, and count such jobs at their quotes.");

    /// <summary>The options that take no value.</summary>
    public static IEnumerable<Flag<bool>> Switches => [Yes, SkipTrial, TrustQuotes];

    public static IEnumerable<Flag> Flags => [Target, Targets, MaxCost, .. Switches, Journal, Retry];

    private static decimal? ParseAmount(string text) =>
        Flag.ParseNumbers(text) is [var amount] && amount is >= 0 and <= 1e15
            ? (decimal)amount
            : throw new InputException($"found '{text}', expected an amount such as 2500 or 99.50");
}
