using ShiftRules.Circuits;
using ShiftRules.Formats;
using ShiftRules.MaxCut;
using ShiftRules.Paulis;

namespace ShiftRules.Tests.Formats;

public class OpenQasmTests
{
    private const string Head = "OPENQASM 3; input float a; qubit[3] q; bit[3] c;\n";

    /// <summary>Programs after <see cref="Head"/>, and plain ones that must give the same gates.</summary>
    public static TheoryData<string, string> Unrolled =>
        new()
        {
            { "h q; cx q[0], q[1:2];", "h q[0]; h q[1]; h q[2]; cx q[0], q[1]; cx q[0], q[2];" },
            { "qubit r; qreg s[2]; cx s, q[{2, 0}]; H r;", "qubit[3] r; cx r[1], q[2]; cx r[2], q[0]; h r[0];" },
            { "let r = q[2] ++ q[:1]; x r[0]; y r[-1]; z q[2:-2:0][1];", "x q[2]; y q[1]; z q[0];" },
            {
                "const int n = 3; for uint i in [0:n-2] { rx((i+1)*a) q[i]; cx q[i], q[(i+2)%n]; }",
                "rx(a) q[0]; cx q[0], q[2]; rx(2*a) q[1]; cx q[1], q[0];"
            },
            {
                "for int i in [2:-2:0] x q[i]; for i in {1} y q[i]; for int i in [1:0] z q[0]; s q[3/2];",
                "x q[2]; x q[0]; y q[1]; s q[1];"
            },
            {
                "int i = 0; while (true) { i += 1; if (i == 1) continue; else if (i > 2 && !false) break; h q[i]; }",
                "h q[2];"
            },
            {
                "const array[float[64], 2, 2] w = {{1, 2}, {3, 0.5}};"
                    + " array[int, 2] k = {0, 0}; k[1] = 2; rz(w[1, 1]*a + w[0][1]) q[k[1]];",
                "rz(0.5*a + 2) q[2];"
            },
            {
                "gate g(θ) c, t { ry(θ/2) c; cx c, t; } gate k(a) x, y { g(-a) y, x; } k(4*a) q[0], q[1];",
                "ry(-2*a) q[1]; cx q[1], q[0];"
            },
            {
                "gate rzz(t) x, y { cx x, y; rz(t) y; cx x, y; } rzz(a) q[0], q[1];",
                "cx q[0], q[1]; rz(a) q[1]; cx q[0], q[1];"
            },
            {
                "def twice(float x) -> float { return 2*x; }"
                    + " def layer(qubit[2] r, float t) { rx(twice(t)) r; } layer(q[0:1], a);",
                "rx(2*a) q[0]; rx(2*a) q[1];"
            },
            {
                "ctrl @ x q[0], q[1]; ctrl(2) @ x q[2], q[1], q[0]; ctrl @ cx q[0], q[1], q[2];"
                    + " inv @ s q[0]; pow(3) @ inv @ rx(a) q[0];",
                "cx q[0], q[1]; ccx q[2], q[1], q[0]; ccx q[0], q[1], q[2]; sdg q[0]; rx(-3*a) q[0];"
            },
            {
                "reset q; /* c */ h q[0]; barrier q; delay[10ns] q; c[0] = measure q[0];\n#pragma x\n@note y\n"
                    + "box { x q[1]; } measure q -> c; bit d = measure q[1]; end; h q;",
                "h q[0]; x q[1];"
            },
            {
                "angle t = 4*π + 2**-1; rx(t + τ) q[0]; ry(-a**2) q[0];",
                "rx(4*pi + 0.5 + 2*pi) q[0]; ry(-(a^2)) q[0];"
            },
        };

    [Theory]
    [MemberData(nameof(Unrolled))]
    public void ProgramsUnrollToTheirPlainForm(string program, string plain) =>
        Assert.Equal(ProblemFile.Write(Parse(Head + plain)), ProblemFile.Write(Parse(Head + program)));

    [Fact]
    public void QaoaEqualsTheBuiltInOne()
    {
        var graph = Qaoa.MaxCut(Graph.Complete(4), 2);
        var read = OpenQasm.Parse(
            """
            OPENQASM 3.0;
            include "stdgates.inc";
            gate rzz(p0) _gate_q_0, _gate_q_1 { cx _gate_q_0, _gate_q_1; rz(p0) _gate_q_1; cx _gate_q_0, _gate_q_1; }
            qubit[4] q;
            h q;
            input array[float[64], 4] _θ_;
            for int l in [0:1] {
              for int i in [0:3] for int j in [i+1:3] rzz(-_θ_[2*l]) q[i], q[j];
              rx(2*_θ_[2*l+1]) q;
            }
            """,
            graph.Observable
        );
        Assert.Equal(["_θ_[0]", "_θ_[1]", "_θ_[2]", "_θ_[3]"], read.Circuit.Parameters.ToArray());
        Assert.Null(read.Values);
        Close.Equal(Oracle.Gradient(graph, [0.1, 0.4, 0.7, 0.2]), Oracle.Gradient(read, [0.1, 0.4, 0.7, 0.2]), 1e-10);
    }

    [Theory]
    [InlineData("h q; rx(pi/2) q[0]; cx q[0], q[1]; crz(7*pi) q[0], q[1];", new[] { Math.PI / 2, 7 * Math.PI })]
    [InlineData(
        "u3(1, 0, 3) q[0]; u2(4, 1/2) q[1]; u0(9) q[0]; gphase(9); ctrl @ gphase(2^3) q[0];",
        new[] { 1, 0, 3, 4, 0.5, 8 }
    )]
    [InlineData("qreg input[1]; ry(2) q;", new[] { 2.0, 2 })]
    [InlineData("gate g(t) a { rx(pi/2) a; rz(t) a; rz(t) a; } g(0.3) q[0];", new[] { 0.3 })]
    [InlineData("gate g(unused) a { rx(0.1) a; rz(0.2) a; } g(9) q[0]; g(9) q[1];", new[] { 0.1, 0.2, 0.1, 0.2 })]
    public void WithNoInputEachRotationAngleIsAParameter(string program, double[] values)
    {
        var problem = Parse("OPENQASM 2.0; include \"qelib1.inc\"; qreg q[2];" + program);
        Assert.Equal(values, problem.Values!);
        Assert.Equal("theta_0", problem.Circuit.Parameters[0]);
    }

    [Theory]
    [InlineData("0.6, -0.8j")]
    [InlineData("0.5+pi/4j, -1/(1*pi)j")]
    [InlineData("+, r")]
    [InlineData("XYZ, -")]
    public void APreparedStateIsItsGatesWhateverItsArguments(string arguments)
    {
        var program = $"gate initialize(s, t) k {{ reset k; x k; }} h q[1]; initialize({arguments}) q[0];";
        Assert.Equal(-1, Oracle.Value(Parse(Head + program), [0]), 1e-15);
    }

    [Fact]
    public void InputsHaveValuesOnlyIfAllHaveDefaults()
    {
        Assert.Equal([1, 2, 0.5], Parse("input array[float, 2] w = {1, 2}; input float b = 0.5; qubit q;").Values!);
        Assert.Null(Parse("input float a; input float b = 0.5; qubit q;").Values);
    }

    [Fact]
    public void CliffordGatesStayFixed() =>
        Assert.DoesNotContain(
            Parse(
                Head
                    + "h q; sx q; inv @ sx q; cy q[0], q[1]; iswap q[0], q[1]; ecr q[0], q[1];"
                    + " negctrl @ z q[0], q[1]; pow(2) @ s q[0];"
            ).Circuit.Gates,
            gate => gate.Kind == GateKind.Exp
        );

    [Fact]
    public void PhysicalQubitsKeepTheirNumbers() =>
        Assert.Equal(-1, Oracle.Value(OpenQasm.Parse("x $2;", PauliSum.Z(2))));

    [Fact]
    public void AFileBesideTheProgramCanBeIncluded()
    {
        using var scratch = new Scratch();
        scratch.Write("mine.inc", "include \"mine.inc\"; gate flip a { x a; }");
        Assert.Equal(
            -1,
            Oracle.Value(
                OpenQasm.Read(scratch.Write("a.qasm", "include \"mine.inc\"; qubit q; flip q;"), PauliSum.Z(0))
            )
        );
        Refusal.Says("b.qasm:1:1|cannot include", () =>
            OpenQasm.Read(scratch.Write("sub/b.qasm", "include \"../mine.inc\";"), PauliSum.Z(0))
        );
    }

    [Theory]
    [InlineData("c[0] = measure q[0];\nh q[0];", "f:3:1|q[0] after its measurement on line 2|not a unitary")]
    [InlineData("measure q[0] -> c[0];\nif (c == 1) x q[1];", "f:3:5|measurement|not a unitary")]
    [InlineData("h q[0];\nreset q[0];", "f:3:1|reset|not a unitary")]
    [InlineData("gate g x { measure x; } g q[0];", "inside a gate")]
    [InlineData("gate g x { reset x; } h q; g q[0];", "reset after a gate")]
    [InlineData("gate g x { reset x; } inv @ g q[0];", "reset|modifier")]
    [InlineData("rx(0.5j) q[0];", "f:2:4|complex")]
    [InlineData("gate g(t) x { rx(t) x; } g(1 + 2im) q[0];", "complex")]
    [InlineData("rx(-) q[0];", "lone sign")]
    [InlineData("input float b = a;", "constant default")]
    [InlineData("#pragma braket noise bit_flip(0.1) q[0]", "f:2:1|noise")]
    [InlineData("if (a > 0) x q[0];", "depends on an input")]
    [InlineData("input int n;", "expected float or angle")]
    [InlineData("foo q[0];", "f:2:1|unknown gate 'foo'")]
    [InlineData("gate g x { g x; }", "f:2:12|unknown gate 'g'")]
    [InlineData("opaque g x; g q[0];", "unknown gate 'g'")]
    [InlineData("h r[0];", "f:2:3|'r' is not declared")]
    [InlineData("h q[3];", "index 3|0 to 2")]
    [InlineData("h c[0];", "expected a qubit")]
    [InlineData("cx q[0], q[0];", "q[0] twice")]
    [InlineData("cx q, q[0:1];", "different sizes")]
    [InlineData("rx q[0];", "0 angle(s) and 1 qubit(s), expected 1 and 1")]
    [InlineData("h q[0]\nh q[1];", "f:3:1|';'")]
    [InlineData("rx(1/2) q[0];", "integer division")]
    [InlineData("rx(2^3) q[0];", "exclusive or")]
    [InlineData("rx(2a) q[0];", "'2a'")]
    [InlineData("rx(log(0)) q[0];", "f:2:1|infinite")]
    [InlineData("float t; rx(t) q[0];", "not been given a value")]
    [InlineData("a = 1;", "only a variable")]
    [InlineData("qubit q;", "declared twice")]
    [InlineData("x $0;", "physical")]
    [InlineData("gate g x { h x; t x; } pow(0.5) @ g q[0];", "not a constant integer")]
    [InlineData("for int i in [0:0:1] x q[0];", "step is 0")]
    [InlineData("for int i in [0:1] {", "never ends")]
    public void WhatIsFaultyOrNotUnitaryIsRefusedByLineAndCause(string program, string message) =>
        Refusal.Says(message, () => Parse(Head + program));

    private static Problem Parse(string text) => OpenQasm.Parse(text, PauliSum.Z(0), "f");
}
