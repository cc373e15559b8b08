namespace ShiftRules.QSharp;

/// <summary>
/// A trace without its final measurements. Its qubits are numbered for the circuit: the register first, and then the
/// ancillas in order of first use. What is no gate in it is harmless only on |0⟩: see <see cref="ZeroClaims"/>.
/// </summary>
internal sealed class UnitaryPart
{
    /// <summary>The circuit's number for each of the simulator's qubits.</summary>
    private readonly Dictionary<int, int> _numbers = [];

    public UnitaryPart(Trace trace, Register register)
    {
        RegisterSize = register.Size;
        foreach (var qubit in register.Allocations.SelectMany(allocation => allocation.Qubits))
        {
            NumberOf(qubit);
        }

        foreach (var (position, instruction) in trace.Instructions.Index())
        {
            if (!register.IsFinal(position))
            {
                Add(instruction);
            }
        }

        SwapIntoPlace([.. register.Allocations.SelectMany(allocation => allocation.FinalQubits).Select(NumberOf)]);
    }

    public List<Instruction> Instructions { get; } = [];

    public int RegisterSize { get; }

    public int Qubits => _numbers.Count;

    private int NumberOf(int qubit)
    {
        _numbers.TryAdd(qubit, _numbers.Count);
        return _numbers[qubit];
    }

    private void Add(Instruction instruction)
    {
        // An ancilla that no gate touches takes no qubit of the circuit.
        var isIdle = !instruction.IsGate && !instruction.Qubits.Any(_numbers.ContainsKey);
        if (!instruction.Parts.IsEmpty)
        {
            foreach (var part in instruction.Parts)
            {
                Add(part);
            }
        }
        else if (!isIdle)
        {
            Instructions.Add(instruction with { Qubits = [.. instruction.Qubits.Select(NumberOf)] });
        }
    }

    /// <summary><c>Relabel</c> is no gate, but leaves the register's qubit k at <c>places[k]</c>.</summary>
    private void SwapIntoPlace(List<int> places)
    {
        for (var qubit = 0; qubit < places.Count; qubit++)
        {
            if (places[qubit] == qubit)
            {
                continue;
            }

            Instructions.Add(new(InstructionKind.Gate, [qubit, places[qubit]]) { Name = "swap" });
            var displaced = places.IndexOf(qubit);
            if (displaced >= 0)
            {
                places[displaced] = places[qubit];
            }

            places[qubit] = qubit;
        }
    }
}
