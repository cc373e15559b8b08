using System.Text.Json;
using System.Text.RegularExpressions;
using ShiftRules.QSharp;

namespace ShiftRules.Azure;

/// <summary>One entry of a targets file, as stored there and in a journal.</summary>
internal sealed partial record TargetEntry(
    string Id,
    string Kind,
    int Qubits,
    string Profile,
    PriceList Price,
    string? Provider = null,
    long? MaxShots = null,
    bool Sessions = true,
    Dictionary<string, JsonElement>? InputParams = null,
    string? Note = null
)
{
    public const string Hardware = "hardware";
    public const string IdealSimulator = "ideal-simulator";
    public const string SyntaxChecker = "syntax-checker";

    private static readonly string[] Kinds = [Hardware, "simulator", IdealSimulator, SyntaxChecker];
    private static readonly string[] ParamsOfEachJob = ["shots", "count", "entryPoint", "arguments"];

    /// <summary>The QIR profiles, by their names in a file.</summary>
    public static IReadOnlyDictionary<string, QirProfile> Profiles { get; } =
        new Dictionary<string, QirProfile>
        {
            ["base"] = QirProfile.Base,
            ["adaptive_ri"] = QirProfile.AdaptiveRI,
            ["adaptive_rif"] = QirProfile.AdaptiveRIF,
        };

    /// <summary>Checks what the JSON types leave open.</summary>
    public void Validate()
    {
        RequireName("id", Id);
        RequireName("provider", Provider ?? Id);
        RequireName("currency", Price.Currency);
        Require(
            Kinds.Contains(Kind),
            $"found the kind '{Printable.Of(Kind)}', expected one of {string.Join(", ", Kinds)}"
        );
        Require(
            Profiles.ContainsKey(Profile),
            $"found the profile '{Printable.Of(Profile)}', expected one of {string.Join(", ", Profiles.Keys)}"
        );
        Require(Qubits > 0, Invariant($"found {Qubits} qubits, expected at least 1"));
        Require(MaxShots is null or > 0, Invariant($"found maxShots {MaxShots}, expected at least 1"));
        var taken = ParamsOfEachJob.FirstOrDefault(name => InputParams?.ContainsKey(name) == true);
        Require(taken is null, $"found '{taken}' in inputParams, expected it to be left out: it is set for each job");
        ValidatePrice();
    }

    private void ValidatePrice()
    {
        var time = Price.Time ?? TimePrice.Free;
        decimal[] amounts =
        [
            Price.PerJob,
            Price.PerJobWithDebiasing ?? 0,
            Price.PerShot,
            Price.PerOneQubitGate,
            Price.PerTwoQubitGate,
            Price.PerPreparationOrMeasurement,
            time.PerStep,
            time.StepSeconds,
            time.SecondsPerJob,
            time.SecondsPerShot,
            time.SecondsPerGate,
        ];
        foreach (var amount in amounts)
        {
            Require(
                amount is >= 0 and <= 1_000_000,
                Invariant($"found {amount} in the price, expected a number from 0 to 1,000,000")
            );
        }

        Require(
            time.StepSeconds >= 1e-6m,
            Invariant($"found stepSeconds {time.StepSeconds}, expected at least 0.000001")
        );
    }

    [GeneratedRegex(@"^[A-Za-z0-9][A-Za-z0-9._-]{0,99}\z")]
    private static partial Regex Name();

    private void RequireName(string field, string name) =>
        Require(
            Name().IsMatch(name),
            $"found the {field} '{Printable.Of(name)}', expected letters, digits, dots and hyphens"
        );

    private void Require(bool holds, string message)
    {
        if (!holds)
        {
            throw new InputException($"target '{Printable.Of(Id)}': {message}");
        }
    }
}
