using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.Storage;

// These records are the plan format, which schemas/plan.schema.json describes. Their names stay. Whatever several
// circuits share stands once in a list, and is referred to by its position there, counted from 0.

/// <summary>A sampled plan, as <c>plan.json</c> and journals hold it.</summary>
internal sealed record StoredPlan
{
    public const int CurrentFormat = 1;

    public required int Format { get; init; }

    /// <summary>The version and commit of ShiftRules.</summary>
    public required string WrittenBy { get; init; }

    /// <summary>A digest of the circuits, without their shots.</summary>
    public required string Id { get; init; }

    public StoredOrigin? Request { get; init; }

    public required ResultShape Result { get; init; }

    public required string[] Notes { get; init; }

    /// <summary>What the tool that saved the plan would have printed beside its result.</summary>
    public StoredReport? Report { get; init; }

    public required long Seed { get; init; }

    public double? Precision { get; init; }

    public required bool IsCapped { get; init; }

    /// <summary>True for a merged plan, and absent otherwise.</summary>
    public bool? IsMerged { get; init; }

    public required double GateTolerance { get; init; }

    public required StoredCircuit[] Circuits { get; init; }

    /// <summary>The files in the plan's folder that belong to it and are no circuits.</summary>
    public string[]? OtherFiles { get; init; }

    public required StoredEvaluation[] Evaluations { get; init; }

    public required StoredBaseCircuit[] BaseCircuits { get; init; }

    public required StoredDirectionPart[][] Directions { get; init; }

    public required StoredSum[] Observables { get; init; }

    public required StoredReadout[] Readouts { get; init; }

    public required StoredPolynomial[] Polynomials { get; init; }

    /// <summary>For each set of random draws, how far each draw lies from their mean.</summary>
    public required StoredPolynomial[][] Deviations { get; init; }

    /// <summary>For each number of the result, the position of its polynomial, or -1 for zero.</summary>
    public required int[] Places { get; init; }
}

/// <summary>What a stored plan was made for.</summary>
internal sealed record StoredOrigin(string Digest, ImmutableArray<string> Parameters, ImmutableArray<double> At)
    : IPlanOrigin
{
    string IPlanOrigin.Digest() => Digest;
}

/// <summary>The tool's part of a result.</summary>
/// <param name="Notes">Its notes from reading the problem.</param>
/// <param name="Warnings">Its warnings from reading the problem.</param>
/// <param name="Order">The highest derivative of a landscape to print.</param>
internal sealed record StoredReport(ImmutableArray<string> Notes, ImmutableArray<string> Warnings, int? Order = null);

/// <summary>
/// One circuit. Those of an evaluation follow each other, in the order of its readout's measurements.
/// </summary>
internal sealed record StoredCircuit
{
    /// <summary>Its file, relative to the plan's folder. A plan in a journal has none.</summary>
    public string? File { get; init; }

    public required long Shots { get; init; }

    /// <summary>How many of the shots go to a pilot round.</summary>
    public long? PilotShots { get; init; }

    public required int Qubits { get; init; }

    public required int Bits { get; init; }

    public required int Evaluation { get; init; }
}

internal sealed record StoredEvaluation(
    int BaseCircuit,
    int Length,
    Protocol Protocol,
    StoredShift[] Shifts,
    int Readout,
    StoredSplit? Split = null
);

internal sealed record StoredShift(int Direction, double Amount);

internal sealed record StoredSplit(int Gate, double Time, StoredSum Inserted);

/// <summary>A circuit before any shift.</summary>
internal sealed record StoredBaseCircuit(int Qubits, StoredGate[] Gates);

/// <summary>A fixed gate has qubits, and an exponential has an exponent.</summary>
internal sealed record StoredGate(GateKind Gate, int[]? Qubits = null, StoredSum? Exponent = null);

internal sealed record StoredDirectionPart(int Gate, StoredSum Generator);

/// <summary>A Pauli sum: each word, such as <c>X0 Z2</c> or <c>I</c>, and its coefficient.</summary>
internal sealed record StoredSum(string[] Words, double[] Coefficients);

/// <summary>The observables of an evaluation, and one measurement for each of its circuits.</summary>
internal sealed record StoredReadout(int[] Observables, StoredMeasurement[] Measurements);

/// <summary>An overlap has no sums: it reads whether all the bits are 0.</summary>
internal sealed record StoredMeasurement(StoredGate[] Cliffords, string Basis, StoredParitySum[] Sums);

/// <summary>Each coefficient multiplies (-1)^(the sum of its bits). The observable counts within the readout.</summary>
internal sealed record StoredParitySum(int Observable, double[] Coefficients, int[][] Bits);

/// <summary>
/// A polynomial in the outcomes, which are numbered in a row: one for each observable of each evaluation.
/// </summary>
internal sealed record StoredPolynomial(
    double Constant,
    int[] Outcomes,
    double[] Weights,
    StoredProduct[]? Products = null,
    StoredDraws[]? Draws = null,
    double? Bias = null,
    double? SynthesisBias = null
);

internal sealed record StoredProduct(int Left, int Right, double Weight);

internal sealed record StoredDraws(double Factor, int Deviations);
