using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Qasm;

/// <summary>Warns of calls of a program's own gates that are legal, but look like faults of an exporter.</summary>
internal sealed class GateCallChecks(ProgramMessages messages)
{
    /// <summary>The first value of each argument that a gate's body does not use.</summary>
    private readonly Dictionary<(string Gate, string Argument), double> _unusedValues = [];

    /// <summary>
    /// Qiskit writes a gate's body in terms of the circuit's inputs, and names the gate's arguments after them. So any
    /// call that does not pass those same inputs is wrong: it defines <c>QAOA(β, γ)</c> and calls <c>QAOA(γ, β)</c>.
    /// </summary>
    public void CheckNames(QasmGateCall call, UserGate gate, VariableScope globals)
    {
        var isAsDefined = gate.AngleNames.SequenceEqual(call.Angles.Select(NameOf));
        if (isAsDefined)
        {
            return;
        }

        var isPermuted = gate.AngleNames.TrueForAll(name => call.Angles.Exists(angle => NameOf(angle) == name));
        var isQiskits = gate.QubitNames.Exists(name => name.StartsWith("_gate_q_", StringComparison.Ordinal));
        var isNamedAfterInputs = gate.AngleNames.TrueForAll(name => globals.Find(name) is not null);
        var isStandard = gate.AngleNames[0] == "p0";
        if (isPermuted || (isQiskits && isNamedAfterInputs && !isStandard))
        {
            var how = isPermuted ? "those in another order" : "other values for them";
            messages.Warn(
                call.Place,
                $"the gate {Source.Quote(call.Name)} is defined with {Source.Some(gate.AngleNames)} but called with "
                    + $"{how}, and is read as written. Qiskit's exporter does this by mistake: "
                    + "decompose the circuit before you export it",
                kind: "names of arguments"
            );
        }
    }

    /// <summary>An argument that the body does not use is harmless if it is always the same constant.</summary>
    public void CheckUnusedArgument(QasmGateCall call, string name, QasmValue value)
    {
        if (value is not Scalar { Angle: var angle })
        {
            return;
        }

        _unusedValues.TryAdd((call.Name, name), angle.Offset);
        if (!angle.IsConstant || _unusedValues[(call.Name, name)] != angle.Offset)
        {
            var use = angle.IsConstant ? "its calls give it different values" : "this call gives it an input";
            messages.Warn(
                call.Place,
                $"the gate {Source.Quote(call.Name)} does not use its argument {Source.Quote(name)}, though {use}",
                kind: "unused argument"
            );
        }
    }

    private static string? NameOf(Expression argument) => (argument as NameExpression)?.Name;
}
