using System.Globalization;
using System.Text.RegularExpressions;
using ShiftRules.Circuits;
using ShiftRules.Formats;
using ShiftRules.Formats.Text;

namespace ShiftRules.QSharp;

/// <summary>
/// Reads the straight-line QIR that the QDK makes of <see cref="UserOperation"/>'s calls, with arithmetic on doubles
/// as angle expressions. Whatever it does not know it refuses, so no instruction is ever skipped.
/// </summary>
internal sealed partial class QirReader
{
    private const string Quantum = "__quantum__qis__";
    private static readonly Dictionary<string, AngleOperation> Functions = Enum.GetValues<AngleOperation>()
        .Where(operation => operation >= AngleOperation.Power)
        .ToDictionary(operation => operation.ToString());
    private readonly Dictionary<string, Angle> _values = [];
    private readonly List<Trace> _traces = [];
    private readonly ExpansionLimit _budget = new();

    /// <summary>Our number for each of the QIR's qubits, in this call.</summary>
    private readonly Dictionary<int, int> _qubits = [];

    private readonly List<int> _outputs = [];
    private List<Instruction> _instructions = [];
    private int _inputs;
    private bool _hasReadResult;

    /// <summary>A trace for each call.</summary>
    /// <exception cref="BranchException">The program is not straight.</exception>
    public static List<Trace> Read(string qir)
    {
        var reader = new QirReader();
        var start = Body().Match(qir);
        var (first, end) = (start.Index + start.Length, qir.IndexOf("\n}", start.Index, StringComparison.Ordinal));
        if (!start.Success || end < first)
        {
            throw new InputException("found QIR with no entry point");
        }

        const string CcxAndReset =
            $"  call void @{Quantum}ccx__body(${{controls}}, ${{target}})\n  call void @{Quantum}reset__body(${{target}})\n";
        foreach (var line in UndoneAnd().Replace(qir[first..end], CcxAndReset).Split('\n'))
        {
            reader.Execute(line.Trim());
        }

        return reader._traces.Count > 0 && reader._inputs == 0
            ? reader._traces
            : throw new InputException("found QIR that ends inside the operation");
    }

    private static InputException Unknown(string line) =>
        new($"found {Source.Quote(line)} in the compiled program, expected gates and arithmetic on angles");

    [GeneratedRegex(@"^define .*#0 \{\nblock_0:\n", RegexOptions.Multiline)]
    private static partial Regex Body();

    [GeneratedRegex(@"^((?<result>%\w+) = )?call \w+ @(?<function>\w+)\((?<operands>.*)\)$")]
    private static partial Regex Call();

    [GeneratedRegex(@"^(?<result>%\w+) = f(?<operation>add|sub|mul|div) double (?<left>\S+), (?<right>\S+)$")]
    private static partial Regex Arithmetic();

    [GeneratedRegex(@"^%Qubit\* inttoptr \(i64 ([0-9]{1,9}) to %Qubit\*\)$")]
    private static partial Regex QubitOperand();

    /// <summary>Under adaptive profiles <c>Adjoint AND</c> measures its target and corrects the phase. That is a CCX which leaves the target |0⟩.</summary>
    [GeneratedRegex(
        @"^  call void @__quantum__qis__h__body\((?<target>.*)\)\n"
            + @"  call void @__quantum__qis__mresetz__body\(\k<target>, (?<bit>.*)\)\n"
            + @"  (?<read>%\w+) = call i1 @__quantum__rt__read_result\(\k<bit>\)\n"
            + @"  br i1 \k<read>, label %(?<then>\w+), label %(?<next>\w+)\n"
            + @"\k<then>:\n"
            + @"  call void @__quantum__qis__cz__body\((?<controls>.*)\)\n"
            + @"  br label %\k<next>\n"
            + @"\k<next>:\n",
        RegexOptions.Multiline
    )]
    private static partial Regex UndoneAnd();

    private void Execute(string line)
    {
        if (Call().Match(line) is { Success: true, Groups: var call })
        {
            Invoke(call["result"].Value, call["function"].Value, call["operands"].Value.Split(", "), line);
        }
        else if (Arithmetic().Match(line) is { Success: true, Groups: var groups })
        {
            var (left, right) = (Value(groups["left"].Value), Value(groups["right"].Value));
            _values[groups["result"].Value] = _budget.Spend(
                groups["operation"].Value switch
                {
                    "add" => left + right,
                    "sub" => left - right,
                    "mul" => left * right,
                    _ => left / right,
                }
            );
        }
        else if (
            line.StartsWith("br ", StringComparison.Ordinal)
            || line.Split(' ') is [_, "=", "frem" or "fptosi" or "select" or "zext", ..]
        )
        {
            throw new BranchException(_hasReadResult);
        }
        else if (line != "ret i64 0" && line.Split(' ') is not [_, "=", "fcmp" or "icmp" or "and" or "or" or "xor", ..])
        {
            // A comparison that nothing branches on is harmless.
            throw Unknown(line);
        }
    }

    private void Invoke(string result, string function, string[] operands, string line)
    {
        switch (function, operands)
        {
            case ("__quantum__rt__initialize" or "__quantum__rt__tuple_record_output", _):
                break;
            case ("__quantum__rt__read_result", _):
                _hasReadResult = true;
                break;
            case ("Parameter", [var index])
                when int.TryParse(
                    index.Replace("i64 ", "", StringComparison.Ordinal),
                    NumberStyles.None,
                    CultureInfo.InvariantCulture,
                    out var k
                ):
                _values[result] = Angle.Parameter(k);
                break;
            case ("Input", [var qubit]) when _instructions.Count == 0 && _outputs.Count == 0 && Qubit(qubit) == _inputs:
                _inputs++;
                break;
            case ("Output", [var qubit]) when !_outputs.Contains(Qubit(qubit)):
                Output(Qubit(qubit));
                break;
            case ($"{Quantum}m__body" or $"{Quantum}mresetz__body", [var qubit, _]):
                Add(new(Instruction.Measure, [Qubit(qubit)]));
                break;
            case ($"{Quantum}reset__body", [var qubit]):
                Add(new(Instruction.Reset, [Qubit(qubit)]));
                break;
            case var _ when function.StartsWith(Quantum, StringComparison.Ordinal):
                var name = function[Quantum.Length..]
                    .Replace("__body", "", StringComparison.Ordinal)
                    .Replace("__adj", "dg", StringComparison.Ordinal);
                var angle = operands[0].StartsWith("double ", StringComparison.Ordinal) ? Value(operands[0]) : null;
                Add(new(name, [.. operands.Skip(angle is null ? 0 : 1).Select(Qubit)], angle));
                break;
            case var _
                when Functions.TryGetValue(
                    function.StartsWith("Power", StringComparison.Ordinal) ? "Power" : function,
                    out var operation
                )
                    && operands.Length == (operation is AngleOperation.Power or AngleOperation.ArcTan2 ? 2 : 1):
                _values[result] = _budget.Spend(
                    Angle.Apply(operation, Value(operands[0]), operands.Length == 2 ? Value(operands[1]) : null)
                );
                break;
            default:
                throw result.Length == 0
                    ? new InputException(
                        $"found a call of the intrinsic {Source.Quote(function)}, expected only gates whose matrices are known"
                    )
                    : Unknown(line);
        }
    }

    private void Add(Instruction instruction)
    {
        _instructions.Add(
            _inputs > 0 && _outputs.Count == 0
                ? instruction
                : throw new InputException("found QIR with a gate outside the operation")
        );
        Limits.Check(_instructions.Count, Limits.Gates, "gates");
    }

    private void Output(int qubit)
    {
        _outputs.Add(qubit);
        if (_outputs.Count < _inputs)
        {
            return;
        }

        // Relabel leaves no gate in the QIR, only the qubits in other places.
        for (var q = 0; q < _outputs.Count; q++)
        {
            if (_outputs[q] != q)
            {
                _instructions.Add(new("swap", [q, _outputs[q]]));
                if (_outputs.IndexOf(q) is >= 0 and var displaced)
                {
                    _outputs[displaced] = _outputs[q];
                }

                _outputs[q] = q;
            }
        }

        _traces.Add(new(_qubits.Count, _instructions));
        (_instructions, _inputs) = ([], 0);
        _qubits.Clear();
        _outputs.Clear();
    }

    private int Qubit(string operand)
    {
        var id = QubitOperand().Match(operand) is { Success: true } match
            ? int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)
            : throw Unknown(operand);
        _qubits.TryAdd(id, _qubits.Count);
        Limits.Check(_qubits.Count, Limits.Qubits, "qubits");
        return _qubits[id];
    }

    private Angle Value(string operand)
    {
        var text = operand.Replace("double ", "", StringComparison.Ordinal);
        return _values.TryGetValue(text, out var known) ? known
            : text is "inf" or "-inf" ? double.NaN
            : double.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number
            : throw Unknown(operand);
    }
}
