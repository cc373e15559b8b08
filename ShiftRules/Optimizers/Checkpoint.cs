using System.Text.Json;
using System.Text.Json.Serialization;
using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>A point of an optimisation, and what its method remembers there. Vectors are in the method's coordinates.</summary>
/// <param name="Values">The parameter values.</param>
/// <param name="Value">The cost there, in an exact run.</param>
internal sealed record Position(ImmutableArray<double> Values, double? Value = null)
{
    /// <summary>The rate or the trust radius; null at first.</summary>
    public double? Size { get; init; }

    /// <summary>Adam's steps or Rotosolve's sweeps so far.</summary>
    public int Age { get; init; }

    /// <summary>The step that led here.</summary>
    public double[] Step { get; init; } = [];

    /// <summary>The gradient before that step; for Adam, the running mean.</summary>
    public double[] Gradient { get; init; } = [];

    /// <summary>Adam's running mean of the squares.</summary>
    public double[] Squares { get; init; } = [];

    /// <summary>The latest values, oldest first.</summary>
    public double[] Recent { get; init; } = [];
}

/// <summary>All that changes in an optimisation. It is the stored format, so its names are kept for good.</summary>
internal sealed record RunState
{
    public const int CurrentVersion = 1;

    public required int Version { get; init; }

    /// <summary>A digest of the problem, the start and the options.</summary>
    public required string Fingerprint { get; init; }

    public required long Seed { get; init; }

    public required Position Position { get; init; }

    /// <summary>In an exact run, the lowest point measured.</summary>
    public Position? Best { get; init; }

    /// <summary>The steps finished.</summary>
    public int Step { get; init; }

    /// <summary>The moves finished in the present step; only Rotosolve has more than one.</summary>
    public int Move { get; init; }

    /// <summary>What those moves gained.</summary>
    public double Gain { get; init; }

    /// <summary>The present step's shots beyond the fewest that its plans accept.</summary>
    public long SpareShots { get; init; }

    /// <summary>How many steps in a row gained too little.</summary>
    public int Calm { get; init; }

    /// <summary>How often the run was pushed off a point where it had settled.</summary>
    public int Nudges { get; init; }

    /// <summary>The plans run, which numbers the next one's seed.</summary>
    public long Plans { get; init; }

    public Cost Spent { get; init; }

    /// <summary>The bias bound of the latest value.</summary>
    public double Bias { get; init; }

    /// <summary>Set once the result is final.</summary>
    public StopReason? Stop { get; init; }

    public ImmutableList<HistoryEntry> History { get; init; } = [];
}

/// <summary>An optimisation between two moves. Continued from here, it ends exactly as it would have without a break. Immutable.</summary>
public sealed class Checkpoint
{
    private static readonly JsonSerializerOptions Format = new(JsonSerializerOptions.Strict)
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false) },
    };

    internal Checkpoint(RunState state, double fraction = 0) => (State, Fraction) = (state, fraction);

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

    /// <summary>Reads what <see cref="ToJson"/> wrote.</summary>
    /// <param name="json">The text.</param>
    /// <param name="name">What messages call it.</param>
    public static Checkpoint Parse(string json, string name = "checkpoint")
    {
        try
        {
            using var document = JsonDocument.Parse(json.TrimStart('\uFEFF'));
            var root = document.RootElement;
            var version =
                root.ValueKind == JsonValueKind.Object && root.TryGetProperty("version", out var field)
                    ? field.GetRawText()
                    : "none";
            return version == Invariant($"{RunState.CurrentVersion}")
                ? new(root.Deserialize<RunState>(Format)!)
                : throw new InputException(
                    name,
                    Invariant(
                        $"found the version {version}, expected a checkpoint of version {RunState.CurrentVersion}"
                    )
                );
        }
        catch (JsonException error)
        {
            var place = error.Path ?? Invariant($"line {error.LineNumber + 1}");
            throw new InputException(name, $"the checkpoint is damaged at {place}, expected it as it was written");
        }
    }

    /// <summary>The checkpoint as versioned JSON, every number exact.</summary>
    public string ToJson() => JsonSerializer.Serialize(State, Format);
}
