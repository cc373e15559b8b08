using System.Text.RegularExpressions;
using static ShiftRules.QSharp.Instrumenter;

namespace ShiftRules.QSharp;

/// <summary>The Q# that stands for the bodies of gates and other intrinsics while a program is traced.</summary>
internal static partial class LoggingBodies
{
    private const string GatePrefix = "__quantum__qis__";

    /// <summary>The new body of a callable, given the names of its arguments, or null if it keeps its own.</summary>
    public static string? For(SyntaxNode callable, string[] inputs)
    {
        if (callable.Children.Exists(child => child.Detail == "Gen: Intrinsic"))
        {
            return ForIntrinsic(callable, inputs);
        }

        return callable.FullName switch
        {
            "Std.Intrinsic.AND" => ForAnd(inputs),
            "Std.Diagnostics.DumpOperation" => "",
            _ => null,
        };
    }

    private static string? ForIntrinsic(SyntaxNode callable, string[] inputs)
    {
        var name = callable.Name!;
        var operands = string.Join(", ", inputs);

        // The simulator knows an intrinsic by its name alone, so a local copy of the declaration reaches it.
        var original = callable.Text[KeywordOfCallable().Match(callable.Text).Index..];
        return name switch
        {
            $"{GatePrefix}m__body" => $"{Tracing}Measured({operands})",
            $"{GatePrefix}mresetz__body" =>
                $"let result = {Tracing}Measured({operands}); {Log("reset", inputs)} result",
            $"{GatePrefix}reset__body" => Log("reset", inputs),
            _ when name.StartsWith(GatePrefix, StringComparison.Ordinal) => Log($"gate {GateName(name)}", inputs),
            _ when ValueOrigins.IsFunction(name) =>
                $"{original} {Tracing}Computed(\"{name}\", [{operands}], {Tracing}Nudged({name}({operands})))",
            "Truncate" => $"{original} {name}({Tracing}Inspected({operands}))",
            "PermuteLabels" => $"{original} {name}({operands}); {Log("relabel", inputs)}",
            "CheckZero" => $"{Log("peek")} true",
            "ConfigurePauliNoise" or "ConfigureQubitLoss" => Log("noise"),
            "Message" or "DumpMachine" or "DumpRegister" => "",
            "DrawRandomInt" or "DrawRandomDouble" or "DrawRandomBool" =>
                $"fail \"found a call of {name}, expected the same circuit in every run: draw outside the operation\"",
            "Apply" => OnlyOnSimulator("ApplyUnitary"),
            "ApplyClassicalFunctionInternal" => OnlyOnSimulator("ApplyClassicalFunction"),
            "PostSelectZ" => OnlyOnSimulator(name),
            _ => null,
        };
    }

    /// <summary>The library's own adjoint measures the target and corrects the phase, which amounts to a CCX.</summary>
    private static string ForAnd(string[] inputs)
    {
        var ccx = Log("gate ccx", inputs);
        return $"body ... {{ {ccx} }} adjoint ... {{ {ccx} {Log("uncomputed", inputs[^1])} }}";
    }

    /// <summary>A Q# statement that logs some words, and then the values of some variables.</summary>
    private static string Log(string words, params string[] variables) =>
        $"ShiftRules.Log.Record($\"{words}{string.Concat(variables.Select(variable => $" {{{variable}}}"))}\");";

    private static string OnlyOnSimulator(string name) =>
        $"fail \"only a simulator has {name}, and a circuit to differentiate must not need it\"";

    /// <summary>The gate's name in a problem file: <c>__quantum__qis__s__adj</c> is <c>sdg</c>.</summary>
    private static string GateName(string intrinsic) =>
        intrinsic[GatePrefix.Length..]
            .Replace("__body", "", StringComparison.Ordinal)
            .Replace("__adj", "dg", StringComparison.Ordinal);

    [GeneratedRegex(@"\b(function|operation)\b")]
    private static partial Regex KeywordOfCallable();
}
