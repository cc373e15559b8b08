namespace ShiftRules.QSharp;

/// <summary>
/// The qubits of a trace that the observable refers to: those that the operation is given, or if there are none, those
/// that it allocates and ends by measuring or resetting. All others are ancillas.
/// </summary>
internal sealed class Register
{
    private readonly List<Instruction> _instructions;

    /// <summary>The position of the last gate on each qubit, and of the last gate of all.</summary>
    private readonly Dictionary<int, int> _lastGateOn = [];
    private readonly int _lastGate = -1;

    /// <summary>For each qubit of the register, by where it ends up, the position at which it is allocated.</summary>
    private readonly Dictionary<int, int> _allocatedAt = [];

    private readonly HashSet<int> _finalPositions = [];

    public Register(Trace trace)
    {
        _instructions = trace.Instructions;
        foreach (var (position, gate) in _instructions.Index().Where(entry => entry.Item.IsGate))
        {
            _lastGate = position;
            foreach (var qubit in gate.Qubits)
            {
                _lastGateOn[qubit] = position;
            }
        }

        IsGiven = !trace.Allocations[0].Qubits.IsEmpty;
        Allocations = IsGiven ? [trace.Allocations[0]] : OwnAllocations(trace);
        foreach (var allocation in Allocations)
        {
            foreach (var qubit in allocation.FinalQubits)
            {
                _allocatedAt[qubit] = allocation.Start;
            }
        }

        FindFinalInstructions();
    }

    /// <summary>Whether the operation takes these qubits as arguments.</summary>
    public bool IsGiven { get; }

    /// <summary>The <c>use</c> statements that make up the register, in order of time.</summary>
    public List<Allocation> Allocations { get; }

    public int Size => _allocatedAt.Count;

    /// <summary>Whether qubits that are allocated first and never measured could be counted either way.</summary>
    public bool HasDoubtfulStart { get; private set; }

    /// <summary>
    /// The measurements and resets that end the operation, less those of qubits that no gate has touched.
    /// </summary>
    public IEnumerable<Instruction> FinalReadouts =>
        _finalPositions
            .Order()
            .Select(position => _instructions[position])
            .Where(instruction =>
                instruction.Kind == InstructionKind.Measure
                || (instruction.Kind == InstructionKind.Reset && _lastGateOn.ContainsKey(instruction.Qubits[0]))
            );

    /// <summary>The qubits of the register, by number, that are finally measured in X or Y, and never in Z.</summary>
    public IEnumerable<int> MeasuredAcrossZ()
    {
        var bases = FinalReadouts
            .SelectMany(readout => readout.Qubits.Zip(readout.Name))
            .ToLookup(pair => pair.First, pair => pair.Second);
        bool IsAcross(int qubit) => bases[qubit].Any(basis => basis is 'X' or 'Y') && !bases[qubit].Contains('Z');

        var qubits = Allocations.SelectMany(allocation => allocation.FinalQubits).ToList();
        return Enumerable.Range(0, qubits.Count).Where(number => IsAcross(qubits[number]));
    }

    /// <summary>Whether this instruction only measures, resets or releases the register after its last gate.</summary>
    public bool IsFinal(int position) => _finalPositions.Contains(position);

    /// <summary>The allocations that last to the end and have a qubit that is finally measured or reset.</summary>
    private List<Allocation> OwnAllocations(Trace trace)
    {
        var last = _instructions.FindLastIndex(instruction => instruction.Kind != InstructionKind.Release);
        var lasting = trace.Allocations.FindAll(allocation =>
            !allocation.Qubits.IsEmpty && allocation.Start <= last && last < allocation.End
        );
        var measured = lasting.FindAll(allocation => EndsWith(allocation, InstructionKind.Measure));
        var finished = lasting.FindAll(allocation =>
            measured.Contains(allocation) || EndsWith(allocation, InstructionKind.Reset)
        );
        var register = finished.Count > 0 ? finished : lasting;

        var surest = measured.Count > 0 ? measured : register;
        HasDoubtfulStart = surest.Count > 0 && lasting.IndexOf(surest[^1]) >= surest.Count;
        return register;
    }

    private bool EndsWith(Allocation allocation, InstructionKind kind) =>
        Enumerable
            .Range(allocation.Start, allocation.End - allocation.Start)
            .Where(position => _instructions[position].Kind == kind)
            .Where(position => kind == InstructionKind.Measure ? IsAfterItsGates(position) : position > _lastGate)
            .Any(position => _instructions[position].Qubits.Intersect(allocation.FinalQubits).Any());

    private bool IsAfterItsGates(int position) =>
        _instructions[position].Qubits.All(qubit => _lastGateOn.GetValueOrDefault(qubit, -1) < position);

    private bool IsOnRegister(int position) =>
        _instructions[position].Qubits.All(qubit => _allocatedAt.GetValueOrDefault(qubit, int.MaxValue) <= position);

    private void FindFinalInstructions()
    {
        var candidates = Enumerable
            .Range(0, _instructions.Count)
            .Where(position => !_instructions[position].IsGate && IsOnRegister(position) && IsAfterItsGates(position))
            .ToList();

        // An operation that resets only some of the qubits it is given means that as a step, and not as tidying up.
        var finished = candidates
            .Select(position => _instructions[position])
            .Where(instruction => instruction.Kind is InstructionKind.Measure or InstructionKind.Reset)
            .SelectMany(instruction => instruction.Qubits);
        var resetsTidyUp = !IsGiven || finished.Distinct().Count() == Size;

        var measured = new HashSet<int>();
        foreach (var position in candidates)
        {
            var (kind, qubits) = _instructions[position];
            var isFinal = kind switch
            {
                InstructionKind.Measure or InstructionKind.Release => true,
                InstructionKind.Reset => measured.Contains(qubits[0]) || (resetsTidyUp && position > _lastGate),
                _ => false,
            };
            if (isFinal)
            {
                _finalPositions.Add(position);
            }

            if (kind == InstructionKind.Measure)
            {
                measured.UnionWith(qubits);
            }
        }
    }
}
