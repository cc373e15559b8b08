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
        var shot = request.Unroll(cancellationToken);
        var used = shot.Before.Concat(shot.After).Select(step => step.Name).ToHashSet();
        return string.Join(
            '\n',
            (string[])
                [
                    "OPENQASM 3.0;",
                    "include \"stdgates.inc\";",
                    .. Definitions
                        .Where(gate => used.Contains(gate.Name))
                        .Select(gate => $"gate {gate.Name}(theta) a, b {{ {gate.Body} }}"),
                    Invariant($"qubit[{request.Qubits}] q;"),
                    .. request.Bits == 0 ? [] : new[] { Invariant($"bit[{request.Bits}] c;") },
                    .. shot.Before.Select(Statement),
                    .. shot.Probed is { } probed ? MeasureForReuse(probed, shot.Read.Length) : [],
                    .. shot.After.Select(Statement),
                    .. shot.Read.Select(Measure),
                    "",
                ]
        );
    }

    private static string Statement(NativeGate step) =>
        $"{step.Name}{(step.IsRotation ? Invariant($"({step.Angle:R})") : "")} {string.Join(", ", step.Qubits.Select(qubit => Invariant($"q[{qubit}]")))};";

    private static string[] MeasureForReuse(int qubit, int bit) =>
        [Measure(qubit, bit), Invariant($"reset q[{qubit}];"), Invariant($"if (c[{bit}]) x q[{qubit}];")];

    private static string Measure(int qubit, int bit) => Invariant($"c[{bit}] = measure q[{qubit}];");
}
