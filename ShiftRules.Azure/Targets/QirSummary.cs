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
    public long Gates => OneQubitGates + TwoQubitGates;

    public static QirSummary Of(string qir)
    {
        const string call = "call void @__quantum__";
        var (one, two, measurements, outputs) = (0L, 0L, 0L, 0);
        foreach (var line in qir.AsSpan().EnumerateLines())
        {
            var text = line.TrimStart();
            if (!text.StartsWith(call))
            {
                continue;
            }

            var name = text[call.Length..text.IndexOf('(')];
            outputs += name is "rt__result_record_output" ? 1 : 0;
            if (!name.StartsWith("qis__"))
            {
                continue;
            }

            // An unknown gate must not pass as free.
            (int One, int Two, int Measurements) cost = name[5..name.LastIndexOf("__")] switch
            {
                "h" or "x" or "y" or "z" or "s" or "t" or "sx" or "rx" or "ry" or "rz" => (1, 0, 0),
                "cx" or "cnot" or "cy" or "cz" or "rxx" or "ryy" or "rzz" => (0, 1, 0),
                "swap" => (0, 3, 0),
                "ccx" => (0, 6, 0),
                "m" or "mz" or "reset" => (0, 0, 1),
                "mresetz" => (0, 0, 2),
                _ => throw new RunException($"the compiled program calls {name}, whose price is unknown"),
            };
            (one, two, measurements) = (one + cost.One, two + cost.Two, measurements + cost.Measurements);
        }

        var (entry, width) = (Definition().Match(qir), Width().Match(qir));
        return entry.Success && width.Success
            ? new(
                entry.Groups[1].Value,
                int.Parse(width.Groups[1].ValueSpan, CultureInfo.InvariantCulture),
                one,
                two,
                measurements,
                outputs,
                qir.Contains("\"qir_profiles\"=\"adaptive", StringComparison.Ordinal)
            )
            : throw new RunException("the compiled program declares no entry point or no width");
    }

    [GeneratedRegex(@"^define \w+ @(\w+)\(\) #0", RegexOptions.Multiline)]
    private static partial Regex Definition();

    [GeneratedRegex("\"required_num_qubits\"=\"([0-9]{1,9})\"")]
    private static partial Regex Width();
}
