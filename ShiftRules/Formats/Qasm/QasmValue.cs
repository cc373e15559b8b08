using ShiftRules.Circuits;

namespace ShiftRules.Formats.Qasm;

/// <summary>What an OpenQASM expression stands for while the program is expanded.</summary>
internal abstract record QasmValue;

/// <summary>A number, which may depend on the inputs. Booleans are integers.</summary>
internal sealed record Scalar(Angle Angle, bool IsInteger = false) : QasmValue;

internal sealed record QubitValue(int Index) : QasmValue;

/// <summary>A register or an array.</summary>
internal sealed record Sequence(QasmValue[] Items) : QasmValue;

/// <summary>A value that may be stored and passed on, but not used. The cause says why.</summary>
internal sealed record UnusableValue(string Cause) : QasmValue
{
    public static UnusableValue Bit { get; } =
        new(
            "this depends on a measurement or a classical bit, so the program is not a unitary ansatz: "
                + "only final measurements are allowed"
        );

    /// <summary>Qiskit passes the amplitudes of a prepared state to a gate that does not use them.</summary>
    public static UnusableValue ComplexNumber { get; } = new("found a complex number, expected a real one");

    /// <summary>Qiskit also passes the label of a prepared state, such as + or r, to such a gate.</summary>
    public static UnusableValue Label { get; } = new("found a lone sign or a label, expected a number");

    public static UnusableValue Duration { get; } = new("found a duration, expected a number");

    public static UnusableValue Unset { get; } = new("this variable has not been given a value");
}
