using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Qasm;

/// <summary>Warns of calls of a program's own gates that are legal, but look like faults of an exporter.</summary>
internal sealed class GateCallChecks(ProgramMessages messages)
{
    /// <summary>The first value of each argument that a gate's body does not use.</summary>
    private readonly Dictionary<(string Gate, string Argument), double> _unusedValues = [];

    /// <summary>Qiskit defines <c>QAOA(β, γ)</c> and then calls <c>QAOA(γ, β)</c>.</summary>
    public static void CheckOrder(GateCall call, ProgramMessages messages)
    {
        if (call.Gate is not UserGate { Angles: > 1 } gate || call.Angles.Count != gate.Angles)
        {
            return;
        }

        var given = call.Angles.ConvertAll(angle => (angle as NameExpression)?.Name ?? "");
        var isPermutation = given.ToHashSet().SetEquals(gate.AngleNames);
        if (isPermutation && !given.SequenceEqual(gate.AngleNames))
        {
            messages.Warn(
                call.Place,
                $"the gate {Source.Quote(call.Name)} is defined with ({Source.Some(gate.AngleNames)}) but called with "
                    + $"({Source.Some(given)}), and is read as written. Qiskit's exporter does this by mistake: "
                    + "decompose the circuit before you export it",
                kind: "order of arguments"
            );
        }
    }

    /// <summary>An argument that the body does not use is harmless if it is always the same constant.</summary>
    public void CheckUnusedArgument(GateCall call, string name, QasmValue value)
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
}
