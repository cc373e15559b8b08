using System.Globalization;
using System.Numerics;
using ShiftRules.Circuits;

namespace ShiftRules.Plans;

/// <summary>
/// Writes a circuit as OpenQASM 2. Toolkits disagree on what <c>qelib1.inc</c> has gained since it was published, and
/// on whether a program may define those gates itself, so this uses the first gates only and defines none.
/// </summary>
internal static class OpenQasm2Writer
{
    /// <summary>The program, up to a global phase. Its bit <c>c[j]</c> is bit j of a bit string.</summary>
    public static string Write(ShotRequest request, CancellationToken cancellationToken)
    {
        var circuit = request.Unroll(cancellationToken);
        List<string> lines = ["OPENQASM 2.0;", "include \"qelib1.inc\";", Invariant($"qreg q[{request.Qubits}];")];
        if (request.Bits > 0)
        {
            lines.Add(Invariant($"creg c[{request.Bits}];"));
        }

        lines.AddRange(Statements(circuit.Before));
        if (circuit.Probed is { } probed)
        {
            // Only a whole register can be tested, and all its other bits are still 0.
            var lastBit = circuit.Read.Length;
            lines.Add(Measure(probed, lastBit));
            lines.Add(Invariant($"reset q[{probed}];"));
            lines.Add(Invariant($"if(c=={BigInteger.One << lastBit}) x q[{probed}];"));
        }

        lines.AddRange(Statements(circuit.After));
        lines.AddRange(circuit.Read.Select(Measure));
        return string.Join('\n', lines) + "\n";
    }

    private static IEnumerable<string> Statements(IEnumerable<NativeGate> gates) =>
        gates.SelectMany(InFirstGates).Select(gate => OpenQasmExport.Statement(gate, Real(gate.Angle)));

    /// <summary>
    /// CX turns X on its control into XX, and Z on its target into ZZ. CY turns Y on its control into YY.
    /// </summary>
    private static NativeGate[] InFirstGates(NativeGate gate) =>
        (gate.Name, gate.Qubits) switch
        {
            ("rxx", [var a, var b]) => [new("cx", [a, b]), new("rx", [a], gate.Angle), new("cx", [a, b])],
            ("ryy", [var a, var b]) => [new("cy", [a, b]), new("ry", [a], gate.Angle), new("cy", [a, b])],
            ("rzz", [var a, var b]) => [new("cx", [a, b]), new("rz", [b], gate.Angle), new("cx", [a, b])],
            ("swap", [var a, var b]) => [new("cx", [a, b]), new("cx", [b, a]), new("cx", [a, b])],
            _ => [gate],
        };

    /// <summary>In this language a number with an exponent must have a decimal point.</summary>
    private static string Real(double number)
    {
        var text = number.ToString("R", CultureInfo.InvariantCulture);
        return text.Replace("E", text.Contains('.', StringComparison.Ordinal) ? "e" : ".0e", StringComparison.Ordinal);
    }

    private static string Measure(int qubit, int bit) => Invariant($"measure q[{qubit}] -> c[{bit}];");
}
