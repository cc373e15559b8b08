using System.Globalization;
using System.Text.RegularExpressions;

namespace ShiftRules.Azure;

/// <summary>What a target's limits and prices depend on, read from a compiled program.</summary>
/// <param name="EntryPoint">The function that the job calls.</param>
/// <param name="Qubits">The width, with any qubits that the compiler added.</param>
/// <param name="OneQubitGates">Gates on one qubit.</param>
/// <param name="TwoQubitGates">Gates on two qubits. A swap counts as three and a Toffoli gate as six.</param>
/// <param name="MeasurementsAndResets">A measurement with a reset counts as two.</param>
/// <param name="Outputs">The results that it records.</param>
/// <param name="IsAdaptive">Whether it declares an adaptive profile.</param>
internal sealed partial record QirSummary(
    string EntryPoint,
    int Qubits,
    long OneQubitGates,
    long TwoQubitGates,
    long MeasurementsAndResets,
    int Outputs,
    bool IsAdaptive
)
{
    private const string CallPrefix = "call void @__quantum__";
    private const string GatePrefix = "qis__";

    public long Gates => OneQubitGates + TwoQubitGates;

    public static QirSummary Of(string qir)
    {
        var oneQubitGates = 0L;
        var twoQubitGates = 0L;
        var measurements = 0L;
        var outputs = 0;
        foreach (var line in qir.AsSpan().EnumerateLines())
        {
            var function = CalledFunction(line.TrimStart());
            if (function is "rt__result_record_output")
            {
                outputs++;
            }
            else if (function.StartsWith(GatePrefix))
            {
                var billed = BilledAs(function);
                oneQubitGates += billed.OneQubitGates;
                twoQubitGates += billed.TwoQubitGates;
                measurements += billed.Measurements;
            }
        }

        var entryPoint = Definition().Match(qir);
        var width = Width().Match(qir);
        if (!entryPoint.Success || !width.Success)
        {
            throw new RunException("the compiled program declares no entry point or no width");
        }

        var qubits = int.Parse(width.Groups[1].ValueSpan, CultureInfo.InvariantCulture);
        var isAdaptive = qir.Contains("\"qir_profiles\"=\"adaptive", StringComparison.Ordinal);
        return new(entryPoint.Groups[1].Value, qubits, oneQubitGates, twoQubitGates, measurements, outputs, isAdaptive);
    }

    /// <summary>The name that a line calls, such as <c>qis__rx__body</c>. Empty for any other line.</summary>
    private static ReadOnlySpan<char> CalledFunction(ReadOnlySpan<char> line) =>
        line.StartsWith(CallPrefix) ? line[CallPrefix.Length..line.IndexOf('(')] : [];

    /// <summary>What a provider counts for one call. An unknown gate must not pass as free.</summary>
    private static (int OneQubitGates, int TwoQubitGates, int Measurements) BilledAs(ReadOnlySpan<char> function) =>
        function[GatePrefix.Length..function.LastIndexOf("__")] switch
        {
            "h" or "x" or "y" or "z" or "s" or "t" or "sx" or "rx" or "ry" or "rz" => (1, 0, 0),
            "cx" or "cnot" or "cy" or "cz" or "rxx" or "ryy" or "rzz" => (0, 1, 0),
            "swap" => (0, 3, 0),
            "ccx" => (0, 6, 0),
            "m" or "mz" or "reset" => (0, 0, 1),
            "mresetz" => (0, 0, 2),
            _ => throw new RunException($"the compiled program calls {function}, whose price is unknown"),
        };

    [GeneratedRegex(@"^define \w+ @(\w+)\(\) #0", RegexOptions.Multiline)]
    private static partial Regex Definition();

    [GeneratedRegex("\"required_num_qubits\"=\"([0-9]{1,9})\"")]
    private static partial Regex Width();
}
