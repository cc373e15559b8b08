using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Qasm;

/// <summary>The variables of one block.</summary>
internal sealed class VariableScope(VariableScope? outer = null)
{
    private Dictionary<string, (QasmValue Value, TypeName? Assignable)>? _variables;

    private VariableScope? Outer => outer;

    /// <summary>Declares a name. With a type it can be assigned to later.</summary>
    public void Declare(string name, QasmValue value, TypeName? assignable = null)
    {
        _variables ??= [];
        if (!_variables.TryAdd(name, (value, assignable)))
        {
            throw new InputException($"{Source.Quote(name)} is declared twice");
        }
    }

    public (QasmValue Value, TypeName? Assignable)? Find(string name) => Holder(name)?._variables![name];

    public void Assign(string name, QasmValue value)
    {
        var variables = Holder(name)!._variables!;
        variables[name] = (value, variables[name].Assignable);
    }

    private VariableScope? Holder(string name)
    {
        var scope = this;
        while (scope is not null && scope._variables?.ContainsKey(name) is not true)
        {
            scope = scope.Outer;
        }

        return scope;
    }
}
