using ShiftRules.Circuits;
using ShiftRules.Formats.Building;
using ShiftRules.Paulis;
using static ShiftRules.Circuits.GateKind;
using static ShiftRules.Formats.Building.GateOperation;

namespace ShiftRules.Formats.Qasm;

/// <summary>
/// The gates that a program can name: its own, then those of stdgates.inc, qelib1.inc, Qiskit and Braket, in any letter
/// case. In the definitions, a holds a gate's angles and q its qubits.
/// </summary>
internal sealed class GateLibrary(double version)
{
    private readonly Dictionary<string, UserGate> _defined = [];
    private readonly Dictionary<string, LibraryGate?> _standard = [];

    /// <summary>The names of the subroutines so far. A call of one looks like a call of a gate.</summary>
    public HashSet<string> Subroutines { get; } = [];

    /// <summary>The gates that the program declares with no definition.</summary>
    public HashSet<string> OpaqueNames { get; } = [];

    /// <summary>Whether, under control, tools and the specification give this gate different phases.</summary>
    public bool HasDisputedPhase(QasmGateCall call) =>
        version is >= 3 and < 3.1 && call is { Gate: LibraryGate, Name: "U" or "u2" or "u3" };

    public bool TryDefine(string name, UserGate gate) => _defined.TryAdd(name, gate);

    public QasmGate? Find(string name) =>
        _defined.TryGetValue(name, out var own) ? own : _standard.GetOrAdd(name, Standard);

    private static LibraryGate Controlled(int controls, GateKind kind, int targets = 1) =>
        new(0, controls + targets, (_, q) => [Fixed(kind, [.. q[controls..]]).If(q[..controls])]);

    private static LibraryGate Rotating(string name, int qubits) =>
        new(1, qubits, (a, q) => [Rotation(name, a[0], [.. q])]);

    private static GateOperation Cnot(int control, int target) => Fixed(X, target).If(control);

    private LibraryGate? Standard(string name) =>
        (name == "U" ? name : name.ToLowerInvariant()) switch
        {
            "id" or "i" => new(0, 1, (_, _) => []),
            "u0" or "delay" => new(1, 1, (_, _) => []),
            "gphase" => new(1, 0, (a, _) => [Phase(a[0])]),
            "h" => Controlled(0, H),
            "x" => Controlled(0, X),
            "y" => Controlled(0, Y),
            "z" => Controlled(0, Z),
            "s" => Controlled(0, S),
            "sdg" or "si" => Controlled(0, Sdg),
            "t" => Controlled(0, T),
            "tdg" or "ti" => Controlled(0, Tdg),
            "sx" or "v" => Controlled(0, Sx),
            "sxdg" or "vi" => Controlled(0, Sxdg),
            "swap" => Controlled(0, Swap, targets: 2),
            "cx" or "cnot" => Controlled(1, X),
            "cy" => Controlled(1, Y),
            "cz" => Controlled(1, Z),
            "ch" => Controlled(1, H),
            "cs" => Controlled(1, S),
            "csdg" => Controlled(1, Sdg),
            "csx" => Controlled(1, Sx),
            "cswap" => Controlled(1, Swap, targets: 2),
            "ccx" or "ccnot" => Controlled(2, X),
            "ccz" => Controlled(2, Z),
            "c3x" => Controlled(3, X),
            "c3sqrtx" => Controlled(3, Sx),
            "c4x" => Controlled(4, X),
            "rx" or "ry" or "rz" => Rotating(name.ToLowerInvariant(), 1),
            "p" or "phase" or "u1" or "phaseshift" => Rotating("p", 1),
            "rxx" or "ryy" or "rzz" or "crx" or "cry" or "crz" => Rotating(name.ToLowerInvariant(), 2),
            "xx" or "yy" or "zz" => Rotating("r" + name.ToLowerInvariant(), 2),
            "cp" or "cphase" or "cu1" or "cphaseshift" => Rotating("cp", 2),
            "rzx" => new(1, 2, (a, q) => [GateOperation.Exp(a[0], -0.5 * (PauliSum.Z(q[0]) * PauliSum.X(q[1])))]),
            "r" => new(2, 1, (a, q) =>
                [Rotation("rz", -a[1], q[0]), Rotation("rx", a[0], q[0]), Rotation("rz", a[1], q[0])]
            ),

            // OpenQASM 3.1 puts the phase θ/2 on U, and makes u2 and u3 special unitary.
            "U" when version >= 3.1 => new(3, 1, (a, q) => U(a[0], a[1], a[2], a[0] / 2, q[0])),
            "u3" when version >= 3.1 => new(3, 1, (a, q) => U(a[0], a[1], a[2], (a[1] + a[2]) / -2, q[0])),
            "u2" => new(2, 1, (a, q) => U(Math.PI / 2, a[0], a[1], version >= 3.1 ? (a[0] + a[1]) / -2 : 0, q[0])),
            "U" or "u" or "u3" => new(3, 1, (a, q) => U(a[0], a[1], a[2], 0, q[0])),
            "cu3" => new(3, 2, (a, q) => Array.ConvertAll(U(a[0], a[1], a[2], 0, q[1]), part => part.If(q[0]))),
            "cu" => new(4, 2, (a, q) => Array.ConvertAll(U(a[0], a[1], a[2], a[3], q[1]), part => part.If(q[0]))),
            "dcx" => new(0, 2, (_, q) => [Cnot(q[0], q[1]), Cnot(q[1], q[0])]),
            "iswap" => new(0, 2, (_, q) =>
                [Fixed(S, q[0]), Fixed(S, q[1]), Fixed(Z, q[1]).If(q[0]), Fixed(Swap, q[0], q[1])]
            ),
            "ecr" => new(0, 2, (_, q) =>
                [Fixed(S, q[0]), Fixed(Sx, q[1]), Cnot(q[0], q[1]), Fixed(X, q[0]), Phase(-Math.PI / 4)]
            ),

            // The Toffoli gates up to relative phases: Y on the target if all controls are 1, and Z if all but the
            // last are. In rc3x both have the factor i.
            "rccx" => new(0, 3, (_, q) =>
                [Fixed(Z, q[2]).If(q[0]), Fixed(X, q[2]).If(q[0], q[1]), Fixed(S, q[1]).If(q[0])]
            ),
            "rc3x" => new(0, 4, (_, q) =>
                [
                    Fixed(Z, q[3]).If(q[0], q[1]),
                    Fixed(S, q[1]).If(q[0]),
                    Fixed(X, q[3]).If(q[0], q[1], q[2]),
                    Fixed(S, q[2]).If(q[0], q[1]),
                ]
            ),
            _ => null,
        };
}
