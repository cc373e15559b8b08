using ShiftRules.Circuits;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Qasm;

/// <summary>What an OpenQASM expression stands for while the program is expanded.</summary>
internal abstract record Value;

/// <summary>A number, which may depend on the inputs. Booleans are integers.</summary>
internal sealed record Scalar(Angle Angle, bool IsInteger = false) : Value;

internal sealed record Qubit(int Index) : Value;

/// <summary>A register or an array.</summary>
internal sealed record Sequence(Value[] Items) : Value;

/// <summary>A value that is not known before the circuit runs, or not at all. It may be stored, but not used.</summary>
internal sealed record Unknown(string Cause) : Value
{
    public static Unknown Bit { get; } =
        new(
            "this depends on a measurement or a classical bit, so the program is not a unitary ansatz: only final measurements are allowed"
        );
}

/// <summary>The variables of one block.</summary>
internal sealed class Scope(Scope? outer = null)
{
    private Dictionary<string, (Value Value, TypeName? Assignable)>? _variables;

    private Scope? Outer => outer;

    /// <summary>Declares a name. With a type it can be assigned to later.</summary>
    public void Declare(string name, Value value, TypeName? assignable = null)
    {
        if (!(_variables ??= []).TryAdd(name, (value, assignable)))
        {
            throw new InputException($"{Source.Quote(name)} is declared twice");
        }
    }

    public (Value Value, TypeName? Assignable)? Find(string name) => Holder(name)?._variables![name];

    public void Assign(string name, Value value) =>
        Holder(name)!._variables![name] = (value, Find(name)!.Value.Assignable);

    private Scope? Holder(string name)
    {
        var scope = this;
        while (scope is not null && scope._variables?.ContainsKey(name) is not true)
        {
            scope = scope.Outer;
        }

        return scope;
    }
}
