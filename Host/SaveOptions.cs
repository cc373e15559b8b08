using System.Runtime.CompilerServices;
using ShiftRules.QSharp;
using ShiftRules.Storage;

namespace ShiftRules.Host;

/// <summary>The languages of a saved plan's circuits.</summary>
internal enum CircuitLanguage
{
    Qasm2,
    Qasm3,
    Qir,
    Qsharp,
}

/// <summary>The options that save a plan in place of running it.</summary>
internal static class SaveOptions
{
    public static Flag<string?> Folder { get; } =
        Flag.Path("--save-plan", "DIR", "Run nothing: write the plan and its circuits here, for 'combine' to finish.");

    public static Flag<CircuitLanguage> Language { get; } =
        Flag.Choice<CircuitLanguage>("--circuit-format", "The language of the saved circuits. The default is qasm2.");

    public static IEnumerable<Flag> Flags => [Folder, Language];

    /// <summary>Refuses options that do not go with saving a plan, or that need it.</summary>
    public static void Check(Invocation call)
    {
        if (!call.Has(Folder))
        {
            call.Refuse($"applies only with {Folder.Name}", Language);
            return;
        }

        call.Refuse($"does not apply with {Folder.Name}, which runs nothing", RunOptions.ForNoise);
        if (!RunOptions.Of(call).IsSampled)
        {
            throw new InputException(
                $"{Folder.Name} needs --shots or --precision, since hardware gives no exact values"
            );
        }
    }

    public static CircuitFormat FormatOf(CircuitLanguage language) =>
        language switch
        {
            CircuitLanguage.Qasm2 => CircuitFormat.OpenQasm2,
            CircuitLanguage.Qasm3 => CircuitFormat.OpenQasm3,
            _ => FromQSharp(language),
        };

    /// <summary>It is kept out of line, so that saving OpenQASM never loads the Q# assembly.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static CircuitFormat FromQSharp(CircuitLanguage language) =>
        language == CircuitLanguage.Qir ? QSharpFormats.Qir() : QSharpFormats.Project;
}
