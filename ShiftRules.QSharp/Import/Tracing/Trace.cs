using ShiftRules.Circuits;

namespace ShiftRules.QSharp;

internal enum InstructionKind
{
    Gate,
    Measure,
    Reset,

    /// <summary>The end of a <c>use</c>, where Q# demands |0⟩.</summary>
    Release,

    /// <summary>The end of an <c>Adjoint AND</c>, which is a CCX only if it leaves its target in |0⟩.</summary>
    Uncomputed,
}

/// <summary>One thing that a program does to its qubits.</summary>
internal sealed record Instruction(InstructionKind Kind, ImmutableArray<int> Qubits)
{
    /// <summary>
    /// A gate's name in a problem file, or the bases of a measurement, such as <c>Z</c> or <c>XY</c>.
    /// </summary>
    public string Name { get; init; } = "";

    /// <summary>The value that a rotation's angle had in this run.</summary>
    public double? Radians { get; init; }

    /// <summary>That angle as a function of the parameters, where it is known to depend on them.</summary>
    public Angle? Angle { get; init; }

    /// <summary>The gates and the measurement of Z that make up a measurement in other bases.</summary>
    public ImmutableArray<Instruction> Parts { get; init; } = [];

    public bool IsGate => Kind == InstructionKind.Gate;

    public Gate ToGate() => Gate.Named(Name, Qubits, Angle ?? Radians);
}

/// <summary>The qubits of one <c>use</c>, which exist from instruction <paramref name="Start"/> on.</summary>
internal sealed record Allocation(ImmutableArray<int> Qubits, int Start)
{
    /// <summary>The number of instructions before the release.</summary>
    public int End { get; set; }

    /// <summary>Where the qubits are at the release. They differ from the first only after a <c>Relabel</c>.</summary>
    public ImmutableArray<int> FinalQubits { get; set; }
}

/// <summary>What one run of an operation does. Qubits have the simulator's numbers, which it reuses.</summary>
internal sealed class Trace
{
    public List<Instruction> Instructions { get; } = [];

    /// <summary>In order of time. The first holds the qubits that the operation is given.</summary>
    public List<Allocation> Allocations { get; } = [];

    /// <summary>
    /// Whether the result of a measurement is compared with anything, and so could steer the program.
    /// </summary>
    public bool ReadsResults { get; set; }

    public bool ConfiguresNoise { get; set; }

    /// <summary>
    /// Whether a run at the parameter values <paramref name="at"/> has the instructions of this trace, with the angles
    /// that this trace predicts.
    /// </summary>
    public bool Predicts(Trace run, ImmutableArray<double> at) =>
        Instructions.Count == run.Instructions.Count
        && Instructions.Zip(run.Instructions).All(pair => Predicts(pair.First, pair.Second, at));

    private static bool Predicts(Instruction ours, Instruction observed, ImmutableArray<double> at)
    {
        if (ours.Kind != observed.Kind || ours.Name != observed.Name || !ours.Qubits.SequenceEqual(observed.Qubits))
        {
            return false;
        }

        // An angle that is not finite is reported where the circuit is used at these values.
        var expected = observed.Radians ?? 0;
        var predicted = ours.Angle?.Evaluate(at) ?? ours.Radians ?? 0;
        return !double.IsFinite(expected) || Math.Abs(predicted - expected) <= 1e-10 * (1 + Math.Abs(expected));
    }
}

/// <summary>
/// The operation compares or rounds a function of these parameters, so its gates may change with them.
/// </summary>
internal sealed class ParameterBranchException(ImmutableArray<int> parameters) : Exception
{
    public ImmutableArray<int> Parameters => parameters;
}
