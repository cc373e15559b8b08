using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Plans;

/// <summary>
/// How a prepared state is read: the Clifford gates, often none, and then each qubit of the basis word in its own Pauli
/// basis. Bit j of a bit string belongs to the word's j-th factor, and is 1 for the eigenvalue -1. Equal by reference.
/// </summary>
internal sealed class Measurement(PauliWord basis, params ImmutableArray<BoundGate> cliffords)
{
    public PauliWord Basis => basis;

    public ImmutableArray<BoundGate> Cliffords => cliffords;
}

/// <summary>One circuit to sample.</summary>
public sealed class ShotRequest
{
    internal ShotRequest(
        Experiment experiment,
        Measurement measurement,
        long shots,
        ulong seed,
        double gateTolerance = 1e-10
    )
    {
        Experiment = experiment;
        Measurement = measurement;
        Shots = shots;
        Seed = seed;
        GateTolerance = gateTolerance;
    }

    /// <summary>The circuit's width.</summary>
    public int Qubits => Experiment.Qubits;

    /// <summary>The length of each shot's bit string. A mid-circuit measurement gives the last bit.</summary>
    public int Bits => Measurement.Basis.Weight + (Experiment.Protocol == Protocol.Projective ? 1 : 0);

    /// <summary>How often to run it.</summary>
    public long Shots { get; }

    /// <summary>A seed of its own, from which a simulator draws this circuit's shots.</summary>
    public ulong Seed { get; }

    internal Experiment Experiment { get; }

    internal Measurement Measurement { get; }

    /// <summary>The operator-norm error allowed to the synthesis of the whole circuit.</summary>
    internal double GateTolerance { get; }
}
