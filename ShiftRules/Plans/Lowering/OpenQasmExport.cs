using ShiftRules.Circuits;

namespace ShiftRules.Plans;

/// <summary>Hands circuits to back ends of your own.</summary>
public static class OpenQasmExport
{
    /// <summary>The two-qubit rotations, which stdgates.inc lacks, by the names that most tools give them.</summary>
    private static readonly (string Name, string Body)[] Definitions =
    [
        ("rxx", "cx a, b; rx(theta) a; cx a, b;"),
        ("ryy", "cy a, b; ry(theta) a; cy a, b;"),
        ("rzz", "cx a, b; rz(theta) b; cx a, b;"),
    ];

    /// <summary>
    /// The circuit as an OpenQASM 3 program, up to a global phase. Its bit <c>c[j]</c> is bit j of an outcome in
    /// <see cref="Counts"/>, where bit 0 is written first; Qiskit writes it last.
    /// </summary>
    /// <param name="request">The circuit.</param>
    /// <param name="cancellationToken">Stops the synthesis of gates whose terms do not commute.</param>
    public static string ToOpenQasm(this ShotRequest request, CancellationToken cancellationToken = default)
    {
        var circuit = request.Unroll(cancellationToken);
        var used = circuit.Before.Concat(circuit.After).Select(gate => gate.Name).ToHashSet();
        var definitions = Definitions.Where(gate => used.Contains(gate.Name));
        List<string> lines = ["OPENQASM 3.0;", "include \"stdgates.inc\";"];
        lines.AddRange(definitions.Select(gate => $"gate {gate.Name}(theta) a, b {{ {gate.Body} }}"));
        lines.Add(Invariant($"qubit[{request.Qubits}] q;"));
        if (request.Bits > 0)
        {
            lines.Add(Invariant($"bit[{request.Bits}] c;"));
        }

        lines.AddRange(circuit.Before.Select(Statement));
        if (circuit.Probed is { } probed)
        {
            var lastBit = circuit.Read.Length;
            lines.Add(Measure(probed, lastBit));
            lines.Add(Invariant($"reset q[{probed}];"));
            lines.Add(Invariant($"if (c[{lastBit}]) x q[{probed}];"));
        }

        lines.AddRange(circuit.After.Select(Statement));
        lines.AddRange(circuit.Read.Select(Measure));
        return string.Join('\n', lines) + "\n";
    }

    /// <summary>A gate as both versions of the language write it, given its angle as text.</summary>
    internal static string Statement(NativeGate gate, string angle)
    {
        var operands = string.Join(", ", gate.Qubits.Select(qubit => Invariant($"q[{qubit}]")));
        return gate.IsRotation ? $"{gate.Name}({angle}) {operands};" : $"{gate.Name} {operands};";
    }

    private static string Statement(NativeGate gate) => Statement(gate, Invariant($"{gate.Angle:R}"));

    private static string Measure(int qubit, int bit) => Invariant($"c[{bit}] = measure q[{qubit}];");
}
