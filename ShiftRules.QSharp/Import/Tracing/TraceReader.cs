using System.Globalization;
using ShiftRules.Formats.Text;

namespace ShiftRules.QSharp;

/// <summary>Reads what an instrumented program logs in one run. Whatever it does not know it refuses.</summary>
internal sealed class TraceReader(ValueOrigins? origins)
{
    private static readonly char[] Separators = [' ', ',', '[', ']', '(', ')'];
    private readonly Trace _trace = new();

    /// <summary>The qubit behind each label that the program has changed with <c>Relabel</c>.</summary>
    private readonly Dictionary<int, int> _relabelled = [];

    /// <summary>The allocations that are not yet released, by the labels of their qubits.</summary>
    private readonly Dictionary<string, Allocation> _allocated = [];

    /// <summary>The qubits whose last instruction is a measurement of Z.</summary>
    private readonly HashSet<int> _justMeasured = [];

    /// <summary>
    /// Those of them that gave <c>One</c> and are not yet reset, and whether a result was read since.
    /// </summary>
    private readonly Dictionary<int, bool> _measuredAsOne = [];

    /// <summary>
    /// The measurement in other bases than Z that has begun, and how many instructions came before it.
    /// </summary>
    private (Instruction Measurement, int Start)? _openMeasurement;

    /// <summary>How many checks, such as a <c>Fact</c>, have begun and not ended.</summary>
    private int _openChecks;

    /// <summary>
    /// The trace. Its angles are functions of the parameters only if <paramref name="origins"/> is given.
    /// </summary>
    /// <exception cref="ParameterBranchException">The program's course may depend on a parameter.</exception>
    public static Trace Read(IEnumerable<string> lines, ValueOrigins? origins = null)
    {
        var reader = new TraceReader(origins);
        foreach (var line in lines)
        {
            reader.ReadLine(line);
        }

        return reader._trace;
    }

    /// <summary>A double as Q# writes it, or null for other text.</summary>
    private static double? Number(string word) =>
        word switch
        {
            "inf" => double.PositiveInfinity,
            "-inf" => double.NegativeInfinity,
            _ => double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null,
        };

    /// <summary>The number in a word such as <c>Qubit3</c>.</summary>
    private static int Label(string word) =>
        word.StartsWith("Qubit", StringComparison.Ordinal)
        && int.TryParse(word.AsSpan("Qubit".Length), NumberStyles.None, CultureInfo.InvariantCulture, out var label)
            ? label
            : throw new InputException($"found {Source.Quote(word)} in a gate, expected a qubit that is not released");

    private int Qubit(string word) => _relabelled.GetValueOrDefault(Label(word), Label(word));

    private void ReadLine(string line)
    {
        switch (line.Split(Separators, StringSplitOptions.RemoveEmptyEntries))
        {
            case ["gate", var name, .. var operands]:
                ReadGate(name, operands);
                break;
            case ["compute", var operation, .. var values]:
                ReadComputation(operation, values);
                break;
            case ["inspect", .. var values]:
                ReadInspection(values);
                break;
            case ["begin-check"]:
                _openChecks++;
                break;
            case ["end-check"]:
                _openChecks--;
                break;
            case ["peek"] when _openChecks == 0:
                throw new InputException("only a simulator has CheckZero, and a circuit may use it only in a Fact");
            case ["peek"]:
                break;
            case ["noise"]:
                _trace.ConfiguresNoise = true;
                break;
            case ["allocate", .. var labels]:
                Allocate(labels);
                break;
            case ["release", .. var labels]:
                Release(labels);
                break;
            case ["relabel", .. var labels]:
                Relabel(labels[..(labels.Length / 2)], labels[(labels.Length / 2)..]);
                break;
            case ["measure", var label, var result]:
                ReadMeasurement(Qubit(label), result == "One");
                break;
            case ["begin-measurement", .. var basesAndLabels]:
                BeginMeasurement(basesAndLabels);
                break;
            case ["end-measurement"]:
                EndMeasurement();
                break;
            case ["reset", var label]:
                ReadReset(Qubit(label));
                break;
            case ["uncomputed", var label]:
                Add(new(InstructionKind.Uncomputed, [Qubit(label)]));
                break;
            default:
                throw new InputException($"found {Source.Quote(line)} in the trace, expected a gate or a measurement");
        }
    }

    private void Add(Instruction instruction)
    {
        foreach (var qubit in instruction.Qubits)
        {
            _justMeasured.Remove(qubit);
            _measuredAsOne.Remove(qubit);
        }

        _trace.Instructions.Add(instruction);
        Limits.Check(_trace.Instructions.Count, Limits.Gates, "gates");
    }

    private void ReadGate(string name, string[] operands)
    {
        var radians = operands.Length > 0 ? Number(operands[0]) : null;
        ImmutableArray<int> qubits = [.. operands.Skip(radians is null ? 0 : 1).Select(Qubit)];

        // `if M(q) == One { X(q); }` is a reset.
        if (name == "x" && qubits is [var target] && _measuredAsOne.GetValueOrDefault(target))
        {
            ReadReset(target);
            return;
        }

        var angle = radians is null ? null : origins?.Find(radians.Value);
        Add(
            new(InstructionKind.Gate, qubits)
            {
                Name = name,
                Radians = radians,
                Angle = angle,
            }
        );
    }

    private void ReadComputation(string operation, string[] words)
    {
        // A generic function also logs its sums of strings or arrays.
        if (origins is not null && Array.ConvertAll(words, Number) is [{ } value, { } first, .. { Length: < 2 } rest])
        {
            origins.Record(operation, value, first, rest.FirstOrDefault());
        }
    }

    private void ReadInspection(string[] words)
    {
        if (_openChecks > 0)
        {
            return;
        }

        foreach (var word in words)
        {
            if (word is "Zero" or "One")
            {
                _trace.ReadsResults = true;
                _measuredAsOne.Keys.ToList().ForEach(qubit => _measuredAsOne[qubit] = true);
            }
            else if (origins is { IsAmbiguous: false } && Number(word) is { } value && origins.Find(value) is { } angle)
            {
                throw new ParameterBranchException(angle.Parameters);
            }
        }
    }

    private void Allocate(string[] labels)
    {
        // The helper qubit of a joint measurement belongs to that measurement.
        var allocation = new Allocation([.. labels.Select(Qubit)], _trace.Instructions.Count);
        if (_openMeasurement is null)
        {
            _trace.Allocations.Add(allocation);
        }

        _allocated[string.Concat(labels)] = allocation;
        Limits.Check(labels.Select(Label).DefaultIfEmpty().Max() + 1, Limits.Qubits, "qubits");
    }

    private void Release(string[] labels)
    {
        if (_allocated.Remove(string.Concat(labels), out var allocation))
        {
            allocation.End = _trace.Instructions.Count;
            allocation.FinalQubits = [.. labels.Select(Qubit)];
        }

        foreach (var label in labels)
        {
            Add(new(InstructionKind.Release, [Qubit(label)]));
        }
    }

    /// <summary>
    /// Each label in <paramref name="current"/> goes to the qubit that had the one in <paramref name="updated"/>.
    /// </summary>
    private void Relabel(string[] current, string[] updated)
    {
        var qubits = Array.ConvertAll(updated, Qubit);
        foreach (var (label, qubit) in current.Zip(qubits))
        {
            _relabelled[Label(label)] = qubit;
        }
    }

    private void ReadMeasurement(int qubit, bool isOne)
    {
        Add(new(InstructionKind.Measure, [qubit]) { Name = "Z" });
        _justMeasured.Add(qubit);
        if (isOne)
        {
            _measuredAsOne[qubit] = false;
        }
    }

    /// <summary>
    /// A reset right after a measurement is left out. Either both are final, or the measurement is of a qubit in |0⟩.
    /// </summary>
    private void ReadReset(int qubit)
    {
        _measuredAsOne.Remove(qubit);
        if (!_justMeasured.Contains(qubit))
        {
            Add(new(InstructionKind.Reset, [qubit]));
        }
    }

    private void BeginMeasurement(string[] basesAndLabels)
    {
        var isBasis = basesAndLabels.ToLookup(word => word.StartsWith("Pauli", StringComparison.Ordinal));
        var measurement = new Instruction(InstructionKind.Measure, [.. isBasis[false].Select(Qubit)])
        {
            Name = string.Concat(isBasis[true].Select(basis => basis[^1])),
        };
        _openMeasurement = (measurement, _trace.Instructions.Count);
    }

    private void EndMeasurement()
    {
        var (measurement, start) = _openMeasurement!.Value;
        ImmutableArray<Instruction> parts = [.. _trace.Instructions[start..]];
        _trace.Instructions.RemoveRange(start, parts.Length);
        _trace.Instructions.Add(measurement with { Parts = parts });
        _openMeasurement = null;
    }
}
