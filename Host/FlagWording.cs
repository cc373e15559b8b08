using System.Text.Json;
using System.Text.RegularExpressions;

namespace ShiftRules.Host;

/// <summary>
/// The library's messages name its C# options. A user of the tool typed flags, so this rewrites them: both
/// <c>PlanOptions.Shots</c> to <c>--shots</c>, and <c>ReadOptions.QubitOrder = LeftToRight</c> to
/// <c>--qubit-order left-to-right</c>.
/// </summary>
internal static partial class FlagWording
{
    private static readonly (string InLibrary, string InTool)[] Names =
    [
        ("PlanOptions.Shots", "--shots"),
        ("PlanOptions.Precision", "--precision"),
        ("PlanOptions.Tolerance", "--tolerance"),
        ("PlanOptions.MaxCircuits", "--max-circuits"),
        ("PlanOptions.Grouping", "--grouping"),
        ("PlanOptions.Prefer", "--prefer"),
        ("PlanOptions.Merge", "--merge"),
        ("the argument 'at'", "--at"),
        ("the argument 'bitOrder'", "--bit-order"),
        ("the LocalSimulator", "--backend local"),
        // Readers of circuits and observables.
        ("ReadOptions.QubitOrder", "--qubit-order"),
        ("ReadOptions.ObservableKey", "--observable-key"),
        ("the argument 'observable'", "--observable"),
        // Readers of graphs and values.
        ("ReadOptions.RepeatedEdges", "--repeated-edges"),
        ("ReadOptions.GraphHeader", "--graph-header"),
        // Optimisers.
        ("OptimizerOptions.Steps", "--steps"),
        ("OptimizerOptions.LearningRate", "--learning-rate"),
        // Q#.
        ("QSharpOptions.Operation", "--operation"),
        ("QSharpOptions.Qubits", "--qubits"),
        ("QSharpOptions.Arguments", "--arg"),
        ("QSharpOptions.Values", "--at"),
        // Azure.
        ("AzureBackendOptions.MaxCost", "--max-cost"),
        ("set AzureBackendOptions.SkipTrial", "add --skip-trial"),
        ("set AzureBackendOptions.TrustQuotes", "add --trust-quotes"),
    ];

    public static string Of(string message)
    {
        foreach (var (inLibrary, inTool) in Names)
        {
            if (message.Contains(inLibrary, StringComparison.Ordinal))
            {
                message = message.Replace(inLibrary, inTool, StringComparison.Ordinal);
                message = FlagWithValue().Replace(message, match => $"{match.Groups["flag"]} {ValueOf(match)}");
            }
        }

        return message;
    }

    private static string ValueOf(Match match) =>
        match.Groups["value"].Value switch
        {
            "true" or "True" => "yes",
            "false" or "False" => "no",
            var member => JsonNamingPolicy.KebabCaseLower.ConvertName(member),
        };

    [GeneratedRegex(@"(?<flag>--[a-z-]+) = (?<value>\w+)")]
    private static partial Regex FlagWithValue();
}
