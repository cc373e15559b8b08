using System.Text.Json;
using System.Text.Json.Serialization;
using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>
/// An optimisation between two moves. Continued from here, it ends exactly as it would have without a break. Immutable.
/// </summary>
public sealed class Checkpoint
{
    private static readonly JsonSerializerOptions Format = new(JsonSerializerOptions.Strict)
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false) },
    };

    internal Checkpoint(RunState state, double fraction = 0)
    {
        State = state;
        Fraction = fraction;
    }

    /// <summary>The steps finished.</summary>
    public int Step => State.Step;

    /// <summary>The present parameter values.</summary>
    public ImmutableArray<double> Values => State.Position.Values;

    /// <summary>What was spent so far.</summary>
    public Cost Cost => State.Spent;

    /// <summary>The value along the way.</summary>
    public IReadOnlyList<HistoryEntry> History => State.History;

    internal RunState State { get; }

    /// <summary>How far the run has come towards its nearest limit. It is not stored.</summary>
    internal double Fraction { get; }

    /// <summary>Reads what <see cref="ToJson"/> wrote, in this release or an earlier one.</summary>
    /// <param name="json">The text.</param>
    /// <param name="name">What messages call it.</param>
    public static Checkpoint Parse(string json, string name = "checkpoint")
    {
        try
        {
            using var document = JsonDocument.Parse(json.TrimStart('\uFEFF'));
            CheckVersion(document.RootElement, name);
            var state = document.RootElement.Deserialize<RunState>(Format)!;
            return state.Version > 1 && state.Planning is null ? throw Damaged(name, "$.planning") : new(state);
        }
        catch (JsonException error)
        {
            throw Damaged(name, error.Path ?? Invariant($"line {error.LineNumber + 1}"));
        }
    }

    /// <summary>The checkpoint as versioned JSON, every number exact.</summary>
    public string ToJson() => JsonSerializer.Serialize(State, Format);

    private static void CheckVersion(JsonElement root, string name)
    {
        var version =
            root.ValueKind == JsonValueKind.Object && root.TryGetProperty("version", out var field)
                ? field.GetRawText()
                : "none";
        if (!Enumerable.Range(1, RunState.CurrentVersion).Any(known => version == Invariant($"{known}")))
        {
            throw new InputException(
                name,
                Invariant(
                    $"found the version {version}, expected a checkpoint of version 1 to {RunState.CurrentVersion}"
                )
            );
        }
    }

    private static InputException Damaged(string name, string place) =>
        new(name, $"the checkpoint is damaged at {place}, expected it as it was written");
}
