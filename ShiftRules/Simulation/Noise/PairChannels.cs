using System.Collections;

namespace ShiftRules.Simulation.Noise;

/// <summary>A run of operations on two qubits, which a density matrix takes in one pass.</summary>
/// <param name="number">Its position in time order.</param>
/// <param name="first">One qubit.</param>
/// <param name="second">The other.</param>
/// <param name="previous">The latest earlier channel on each of them, where there is one.</param>
internal sealed class PairChannel(int number, int first, int second, PairChannel?[] previous)
{
    public int Number => number;

    public int First => first;

    public int Second => second;

    public PairChannel?[] Previous => previous;

    public List<NoisyOperation> Operations { get; } = [];
}

/// <summary>A circuit as each qubit's opening operations, which it has alone, and then channels on pairs.</summary>
internal sealed class PairChannels
{
    public PairChannels(NoisyCircuit circuit)
    {
        Openings = new List<NoisyOperation>[circuit.Qubits];
        Last = new PairChannel?[circuit.Qubits];
        Sources = new BitArray[circuit.Qubits];
        for (var qubit = 0; qubit < circuit.Qubits; qubit++)
        {
            Openings[qubit] = [];
            Sources[qubit] = new(circuit.Qubits) { [qubit] = true };
        }

        foreach (var operation in circuit.Operations)
        {
            var (first, second, _) = operation;
            var continuesChannel = Last[first] is not null && Last[first] == Last[second];
            if (first != second && !continuesChannel)
            {
                StartChannel(first, second);
            }

            var operations = Last[first]?.Operations ?? Openings[first];
            operations.Add(operation);
        }
    }

    /// <summary>The number of channels.</summary>
    public int Count { get; private set; }

    /// <summary>For each qubit, the operations before its first channel.</summary>
    public List<NoisyOperation>[] Openings { get; }

    /// <summary>For each qubit its last channel, if it has any.</summary>
    public PairChannel?[] Last { get; }

    /// <summary>For each qubit, those in the light cone of its last operation.</summary>
    public BitArray[] Sources { get; }

    private void StartChannel(int first, int second)
    {
        var channel = new PairChannel(Count, first, second, [Last[first], Last[second]]);
        Count++;
        Last[first] = channel;
        Last[second] = channel;
        Sources[first].Or(Sources[second]);
        Sources[second].Or(Sources[first]);
    }
}
