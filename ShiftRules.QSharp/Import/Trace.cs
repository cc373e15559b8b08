using ShiftRules.Circuits;

namespace ShiftRules.QSharp;

/// <summary>A gate by its name in a problem file, or <see cref="Reset"/> or <see cref="Measure"/>.</summary>
internal readonly record struct Instruction(string Name, ImmutableArray<int> Qubits, Angle? Angle = null)
{
    public const string Reset = "reset";
    public const string Measure = "measure";

    public bool IsGate => Name is not (Reset or Measure);
}

/// <summary>What one call of an operation does. Its own qubits come first, and then the ancillas that it uses.</summary>
internal sealed record Trace(int Qubits, List<Instruction> Instructions)
{
    public bool IsDefinedAt(ImmutableArray<double> at) =>
        Instructions.TrueForAll(instruction => double.IsFinite(instruction.Angle?.Evaluate(at) ?? 0));

    /// <summary>Whether both have the same gates on the same qubits, whatever their angles.</summary>
    public bool HasShapeOf(Trace other) =>
        Instructions.Count == other.Instructions.Count
        && Instructions
            .Zip(other.Instructions)
            .All(pair => pair.First.Name == pair.Second.Name && pair.First.Qubits.SequenceEqual(pair.Second.Qubits));

    /// <summary>Whether at these parameter values it is, up to rounding, the trace <paramref name="known"/> of constant angles.</summary>
    public bool Matches(Trace known, ImmutableArray<double> at) =>
        HasShapeOf(known)
        && Instructions
            .Zip(known.Instructions)
            .All(pair =>
                pair.Second.Angle is not { Offset: var expected }
                || Math.Abs(pair.First.Angle!.Evaluate(at) - expected) <= 1e-11 * (1 + Math.Abs(expected))
            );
}

/// <summary>The QIR is no fixed list of gates: it branches on a parameter, or on a measurement.</summary>
internal sealed class BranchException(bool onMeasurement) : Exception
{
    public bool OnMeasurement => onMeasurement;
}
