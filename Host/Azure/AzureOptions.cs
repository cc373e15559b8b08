namespace ShiftRules.Host.Azure;

/// <summary>The options of a run on Azure Quantum. No Azure type appears here, since every start of the tool reads them.</summary>
internal static class AzureOptions
{
    public static Flag<string?> Target { get; } = Flag.Text("--target", "ID", "The Azure Quantum target; 'shiftrules targets' lists them.");

    public static Flag<double?> MaxCost { get; } = Flag.Number("--max-cost", "AMOUNT", "Never spend more than this, in the target's currency.");

    public static Flag<bool> Yes { get; } = Flag.Switch("--yes", "Start a paid run without asking.");

    public static IEnumerable<Flag> Flags => [Target, MaxCost, Yes];
}
