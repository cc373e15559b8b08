using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.QSharp;

/// <summary>Writes the Q# operations of one experiment, as Experiments.qs runs it from data.</summary>
/// <param name="lowered">The experiment.</param>
/// <param name="applyGates">The name of the operation that applies a range of the unshifted circuit's gates.</param>
/// <param name="file">Takes the operations.</param>
internal sealed class ExperimentOperations(LoweredExperiment lowered, string applyGates, QSharpWriter file)
{
    private readonly Experiment _experiment = lowered.Experiment;

    private bool IsShifted => !_experiment.Shifts.IsEmpty;

    /// <summary>How the operations that depend on the shifts declare them.</summary>
    private string ShiftsParameter => IsShifted ? "x : Double[], " : "";

    /// <summary>
    /// Writes the operations, and returns the statements that run the experiment. A probe's result is in <c>probed</c>.
    /// </summary>
    public List<string> Write() =>
        _experiment.Protocol switch
        {
            Protocol.Expectation => [$"{Call(WriteVariant(), "qubits")};"],
            Protocol.Overlap => WriteOverlap(),
            Protocol.HadamardTest => WriteHadamardTest(),
            _ => WriteProjective(),
        };

    private List<string> WriteOverlap() =>
        [Invariant($"PrepareOverlap({applyGates}(1, {lowered.Length}, _), {Call(WriteVariant(), "_")}, qubits);")];

    private List<string> WriteHadamardTest()
    {
        var variant = WriteVariant();
        var name = file.Share(
            "Branches",
            $"{variant} for a Hadamard test. Only its changes are controlled: the other gates act on both branches.",
            "(qubits : Qubit[]) : Unit is Ctl",
            [
                .. QSharpWriter.Block("body ...", ["fail \"The branches need their control.\";"]),
                .. QSharpWriter.Block("controlled (control, ...)", [$"{Call(variant, "qubits + control")};"]),
            ]
        );
        var control = _experiment.Qubits - 1;
        return [Invariant($"PrepareHadamardTest(_ => (), {name}, qubits[{control}], qubits[0..{control - 1}]);")];
    }

    private List<string> WriteProjective()
    {
        var split = lowered.Split!;
        var before = WriteOperation(
            "BeforeProbe",
            "The gates before the measurement in mid-circuit.",
            [.. Lines(lowered.Head), .. QSharpGates.Lines(split.Before)]
        );
        var after = WriteOperation(
            "AfterProbe",
            "The gates after that measurement.",
            [.. QSharpGates.Lines(split.After), .. Lines(lowered.Tail)]
        );
        var identity = Invariant($"[PauliI, size = {_experiment.Qubits}]");
        return
        [
            $"{Call(before, "qubits")};",
            $"let probe = {KernelSource.DensePaulis(lowered.Probe, _experiment.Qubits)};",
            $"let (probed, _) = MeasureProjective(probe, {Call(after, "_")}, {identity}, qubits);",
        ];
    }

    private string WriteVariant()
    {
        List<string> lines = [.. Lines(lowered.Head)];
        if (lowered.Split is { } split)
        {
            lines.Add(WriteSplit(split));
        }

        lines.AddRange(Lines(lowered.Tail));
        var shifts = IsShifted ? ", with the shifts x. Angles that were fitted have theirs in them" : "";
        var control = _experiment.Protocol == Protocol.HadamardTest ? " The last qubit is the control." : "";
        return WriteOperation("Variant", $"The circuit{shifts}.{control}", lines);
    }

    /// <summary>Writes the parts of an opened gate, and returns the statement that applies them.</summary>
    private string WriteSplit(LoweredSplit split)
    {
        var evolve = file.Share(
            "Evolve",
            $"exp(itH) for {Circuit.PlaceOf(split.Gate)}, exp(iH), at the times t that the split needs.",
            $"({ShiftsParameter}t : Double, qubits : Qubit[]) : Unit",
            EvolveLines(split)
        );
        var inserted = WriteOperation(
            "Inserted",
            "What the split puts inside that gate.",
            QSharpGates.Lines(split.Inserted)
        );
        var time = KernelSource.Number(split.Time);
        return IsShifted
            ? $"ApplySplit({evolve}(x, _, _), {time}, {inserted}(x, _), qubits);"
            : $"ApplySplit({evolve}, {time}, {inserted}, qubits);";
    }

    private static IEnumerable<string> EvolveLines(LoweredSplit split)
    {
        // At either end ApplySplit leaves out the empty part, and in the middle the two parts are alike.
        var (shorter, longer) = split.Time < 0.5 ? (split.Before, split.After) : (split.After, split.Before);
        if (split.Time is 0 or 0.5 or 1)
        {
            return QSharpGates.Lines(longer);
        }

        IEnumerable<string> Indented(ImmutableArray<GateCall> calls) =>
            QSharpGates.Lines(calls).Select(line => "    " + line);
        return ["if t < 0.5 {", .. Indented(shorter), "} else {", .. Indented(longer), "}"];
    }

    /// <summary>Writes an operation of the shifts and the qubits, and returns its name.</summary>
    private string WriteOperation(string stem, string summary, IEnumerable<string> body) =>
        file.Share(stem, summary, $"({ShiftsParameter}qubits : Qubit[]) : Unit", body);

    /// <summary>
    /// A call of such an operation. Any earlier shifts are part of the point from which the last one is made.
    /// </summary>
    private string Call(string operation, string qubits)
    {
        if (!IsShifted)
        {
            return qubits == "_" ? operation : $"{operation}({qubits})";
        }

        var last = _experiment.Shifts.Length - 1;
        var point = KernelSource.Array(
            _experiment.Shifts[..last].Select(shift => shift.Amount).Append(0),
            KernelSource.Number
        );
        var amount = KernelSource.Number(_experiment.Shifts[last].Amount);
        return Invariant($"ApplyShifted({operation}, {point}, {last}, {amount}, {qubits})");
    }

    private IEnumerable<string> Lines(ImmutableArray<CircuitPiece> pieces)
    {
        foreach (var piece in pieces)
        {
            if (piece.Stop > piece.Start)
            {
                yield return Invariant($"{applyGates}({piece.Start + 1}, {piece.Stop}, qubits);");
            }

            foreach (var line in QSharpGates.Lines(piece.Calls))
            {
                yield return line;
            }
        }
    }
}
