using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Formats;
using ShiftRules.Paulis;

namespace ShiftRules.Tests.Formats;

/// <summary>
/// Input that is legal but probably not meant gets a warning, and its well-meant neighbour gets none.
/// </summary>
public class InputWarningTests
{
    private const string Head = "OPENQASM 3; input float a; input float b; qubit[3] q; bit[3] c;\n";
    private const string NoChange = "no parameter can change";

    [Theory]
    [InlineData("ZZ", "2 qubit(s) and the circuit has 3")]
    [InlineData("IIZII", "5 qubit(s) and the circuit has 3")]
    [InlineData("<SparseObservable with 1 term on 2 qubits: (1+0j)(Z_0)>", "2 qubit(s) and the circuit has 3")]
    [InlineData("""{"n_qubits": 2, "Z0": 1}""", "2 qubit(s) and the circuit has 3")]
    [InlineData("ZZZ", null)]
    [InlineData("""{"paulis": ["ZZZ"], "coeffs": [1], "qubits": 3, "tapered_qubits": 2}""", null)]
    [InlineData("""{"paulis": ["ZZZ"], "coeffs": [1], "wires": [4, 5, 6]}""", "'wires'")]
    [InlineData("""["X0", "Z0"]""", "2 operators of this list")]
    [InlineData("PauliList(['XXX', '-ZZZ'])", "2 operators of this list")]
    [InlineData("SparsePauliOp(['XXX', 'ZZZ'])", null)]
    [InlineData("X0\nZ0", "added up")]
    [InlineData("0.5 [Z0] +\n1 [Z1]\n-0.5 [X0] +\n1 [X1]", "no sign joins")]
    [InlineData("0.5 Z0\n-1 Z1\n2 X0", null)]
    [InlineData("""{"hamiltonian": {"Z0": 1}, "offset": 2}""", "'offset'")]
    [InlineData("""{"hamiltonian": {"terms": {"Z0": 1}, "scale": 2}}""", "'scale'")]
    [InlineData("""{"Z0": 1, "nuclear_repulsion_energy": 0.7}""", "'nuclear_repulsion_energy'")]
    [InlineData("""{"terms": {"Z0": 1}, "more": {"Z1": 1}}""", "'more'")]
    [InlineData("""{"hamiltonian": {"Z0": 1}, "spin": {"Z1": 1}, "basis": "sto-3g", "charge": 0}""", null)]
    [InlineData("""[{"pauli": "Z0", "coeff": 1, "sign": -1}]""", "'sign'")]
    [InlineData("distance,pauli,coeff\n1,Z0,1\n2,Z0,2", "'distance'")]
    [InlineData(",pauli,coeff,comment\n0,Z0,1,field", null)]
    [InlineData("""{"hamiltonian": {"Z0": 1}, "penalty": {"Z0 Z1": 5}}""", "'penalty'")]
    [InlineData("""{"hamiltonian": {"Z0": 1}, "constraints": {"one_hot": {"Z0 Z1": 5}}}""", "constraints")]
    [InlineData("[('Z01', 1.0)]", "projectors")]
    [InlineData("pauli,coeff\nZ01,1", "projectors")]
    [InlineData("""{"X00": 1, "Z01": 2}""", "projectors")]
    [InlineData("""{"Z00Z01": 1, "X00 X01": 2}""", null)]
    [InlineData("offset 0.5\n1 Z0\n2 Z1", "for a title")]
    [InlineData("0.333*Z(q(0))+1.000*Z(q(1))", "three decimals")]
    [InlineData("0.500*Z(q(0))+1.000*Z(q(1))", null)]
    public void Observable(string text, string? warning) =>
        AssertWarns(warning, options => Observables.Parse(text, options: options with { Circuit = new(3, [], []) }));

    [Theory]
    [InlineData("gate g(a, b) k { rx(a) k; ry(b) k; } g(b, a) q[0];", "another order")]
    [InlineData("gate g(a, b) k { rx(a) k; ry(b) k; } g(a, b) q[0]; g(a, 2*a) q[1];", null)]
    [InlineData("gate g(a) _gate_q_0 { rx(2*a) _gate_q_0; } g(2*a) q[0];", "other values")]
    [InlineData("gate g(p0) _gate_q_0 { rx(p0) _gate_q_0; } g(2*a) q[0];", null)]
    [InlineData("gate g(t) k { rx(0.1) k; } g(a) q[0];", "does not use its argument 't'")]
    [InlineData("gate g(t) k { rx(0.1) k; } g(0.1) q[0]; g(0.2) q[1];", "different values")]
    [InlineData("gate g(t) k { rx(0.1) k; } g(0.1) q;", null)]
    [InlineData("opaque v k; v q[0];", "opaque gate 'v'")]
    [InlineData("opaque delay(t) k; delay(10) q[0];", null)]
    [InlineData("ctrl @ U(a, 0, 0) q[0], q[1];", "tools differ")]
    [InlineData("pow(0.5) @ rx(a) q[0];", "principal power")]
    [InlineData("// Qubits: [q(1), q(2)]", "names are not used")]
    public void Program(string program, string? warning) =>
        AssertWarns(warning, options => OpenQasm.Parse(Head + program, PauliSum.Z(0), options: options));

    [Theory]
    [InlineData("#pragma braket verbatim", "passed over '#pragma braket verbatim'")]
    [InlineData("@reversible\nh q;", "annotation")]
    [InlineData("c[0] = measure q[2];", "q[2] is measured into bit 0")]
    [InlineData("input float d = 1;", "only some inputs")]
    public void WhatAProgramLeavesUnusedIsNoted(string program, string note)
    {
        var notes = new List<string>();
        OpenQasm.Parse(Head + program, PauliSum.Z(0), options: new() { Note = notes.Add, Warn = Assert.Fail });
        Assert.Contains(note, Assert.Single(notes), StringComparison.Ordinal);
    }

    [Fact]
    public void ValuesInPlaceOfAnObservableGetAWarning() =>
        AssertWarns("coordinates", options => Observables.Parse("""{"x": 0.3, "y": 0.1}""", options: options));

    [Fact]
    public void AGeneratorsLabelIsCheckedToo() =>
        AssertWarns("2 qubit(s) and the circuit has 3", options =>
            ProblemFile.Parse(
                """{"qubits": 3, "gates": [{"gate": "exp", "terms": [{"generator": "XX", "angle": 1}]}]}""",
                observable: PauliSum.Z(0),
                options: options
            )
        );

    [Theory]
    [InlineData("grad", "ry(a) q[0]; h q[1];", "X0 X1", null)]
    [InlineData("grad", "ry(a) q[0]; h q[1];", "X1", NoChange)]
    [InlineData("value", "ry(a) q[0]; h q[1];", "X1", null)]
    [InlineData("metric", "ry(a) q[0]; h q[1];", "X1", null)]
    [InlineData("hessian", "h q[0]; rz(a) q[0];", "Z0", NoChange)]
    [InlineData("grad", "rz(a) q[0]; ry(1) q[0];", "Z0", NoChange)]
    [InlineData("value", "ry(a) q[0];", "0.5", "the constant 0.5")]
    [InlineData("value", "ry(a) q[1]; cx q[1], q[2];", "Z0 Z1", "no gate touches ('0')")]
    [InlineData("value", "ry(a) q[1];", "Z0 Z1", null)]
    public async Task CircuitAndObservable(string command, string program, string observable, string? warning)
    {
        using var scratch = new Scratch();
        var path = scratch.Write("c.qasm", Head + program);
        var result = await Cli.JsonAsync(command, path, "--observable", observable, "--at", "0.3,0.4");
        AssertOnly(warning, result.Texts("warnings"));
    }

    [Theory]
    [InlineData("Z0 Z1", null)]
    [InlineData("Z0", NoChange)]
    public async Task AGraphsObservableIsCheckedToo(string observable, string? warning)
    {
        using var scratch = new Scratch();
        var graph = scratch.Write("g.txt", "a b\nb c\nc a");
        string[] problem = ["--graph", graph, "--layers", "1", "--at", "0.3,0.4", "--observable", observable];
        AssertOnly(warning, (await Cli.JsonAsync(["grad", .. problem])).Texts("warnings"));
    }

    [Theory]
    [InlineData("ZZ", null)]
    [InlineData("Z", "1 qubit(s) and the circuit has 2")]
    [InlineData("Z1", NoChange)]
    public async Task AQSharpObservableIsCheckedAgainstTheRegister(string observable, string? warning)
    {
        using var scratch = new Scratch();
        var program = scratch.Write(
            "Program.qs",
            """
            operation Ansatz(x : Double[], qs : Qubit[]) : Unit {
                use helper = Qubit();
                Ry(x[0], qs[0]);
                within { CNOT(qs[0], helper); } apply { CZ(helper, qs[1]); }
            }
            """
        );
        var result = await Cli.JsonAsync("grad", program, "--qubits", "2", "--at", "0.3", "--observable", observable);
        AssertOnly(warning, result.Texts("warnings"));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public void ALargeCircuitIsJudgedByItsConnectedQubits(int observed, bool warns)
    {
        var fixedGates = Enumerable.Repeat(Gate.Named("cx", [0, 1]), 3001);
        var circuit = new Circuit(3, ["a"], [Gate.Named("ry", [0], Angle.Parameter(0)), .. fixedGates]);
        Assert.Equal(warns, ProblemDoubts.AboutTheParameters(new(circuit, PauliSum.Z(observed))) is not null);
    }

    [Fact]
    public async Task TheObservableIsAFileOrTheTextItselfAndMessagesNameFlags()
    {
        using var scratch = new Scratch();
        string[] command = ["value", scratch.Write("c.qasm", "qubit[2] q; x q[1];"), "--observable"];
        Assert.Equal(-1, (await Cli.JsonAsync([.. command, scratch.Write("Z0", "Z1")])).Number("value"));
        Assert.Equal(0.5, (await Cli.JsonAsync([.. command, "1/2 Z0"])).Number("value"));
        AssertOnly("a file that exists", [await Cli.RefusedAsync([.. command, "hamiltonian"])]);
        AssertOnly("h2.json: no such file", [await Cli.RefusedAsync([.. command, "h2.json"])]);
        AssertOnly("--qubit-order right-to-left", [await Cli.RefusedAsync([.. command, "ZI"])]);
    }

    private static void AssertWarns(string? expected, Func<ReadOptions, object> read)
    {
        var warnings = new List<string>();
        read(new() { Warn = warnings.Add, Note = Assert.NotEmpty });
        AssertOnly(expected, warnings);
    }

    private static void AssertOnly(string? expected, IEnumerable<string?> messages)
    {
        if (expected is null)
        {
            Assert.Empty(messages);
        }
        else
        {
            Assert.Contains(expected, Assert.Single(messages), StringComparison.Ordinal);
        }
    }
}
