using ShiftRules.QSharp;
using static ShiftRules.Tests.QSharp.QSharpText;

namespace ShiftRules.Tests.QSharp;

public class ImportProjectTests
{
    [Fact]
    public void AFileMayBeNamedAfterAKeywordAndSpareValuesAreNoted()
    {
        using var scratch = new Scratch();
        var imported = QSharpProgram.Import(scratch.Write("controlled.qs", Ansatz("Rx(t[0], q[0]);")), "Ansatz", 1, 2);
        Assert.Equal("No gate of Main.Ansatz depends on 'theta_1'.", Assert.Single(imported.Notes));
    }

    [Fact]
    public void ProjectsBringTheirDependenciesAndNamesStayText()
    {
        using var scratch = new Scratch();
        scratch.Write("lib {\"x\"}/qsharp.json", "{}");
        scratch.Write(
            "lib {\"x\"}/src/Main.qs",
            "operation Turn(x : Double, q : Qubit) : Unit { Ry(2.0 * x, q); } export Turn;"
        );
        scratch.Write("app/qsharp.json", """{ "dependencies": { "Lib": { "path": "../lib {\"x\"}" } } }""");
        scratch.Write(
            "app/src/Other.qs",
            "namespace My.Space { operation Ansatz(t : Double[], q : Qubit[]) : Unit { X(q[0]); } "
                + "operation Odd(q : Qubit) : Unit {} }"
        );
        var file = scratch.Write(
            "app/src/Deep/Layers.qs",
            "operation Ansatz(t : Double[], q : Qubit[]) : Unit { Lib.Turn(t[0], q[0]); }"
        );
        string Refusal(string? name) =>
            Assert.Throws<InputException>(() => QSharpProgram.Import(scratch.PathOf("app"), name, 1, 1)).Message;

        var state = Oracle.State(QSharpProgram.Import(file, "Layers.Ansatz", 1, 1).Circuit, [0.3]);
        Close.Equal([Math.Cos(0.3), Math.Sin(0.3)], state.Select(amplitude => amplitude.Real), 1e-15);
        Assert.Matches(@"in full of these:\s+Deep.Layers.Ansatz .*\s+My.Space.Ansatz ", Refusal("Ansatz"));
        Assert.Contains("found 1 parameter value(s), expected 0", Refusal("Odd"), StringComparison.Ordinal);
        Assert.Contains(
            "found no operation",
            Refusal("Space.Ansatz([], qubits); X(qubits[0]); Space.Ansatz"),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("""{ "dependencies": { "Me": { "path": "." } } }""", "depends on itself")]
    [InlineData(
        """{ "dependencies": { "Far": { "github": { "owner": "a", "repo": "b", "ref": "c" } } } }""",
        "Nothing is fetched"
    )]
    [InlineData("""{ "dependencies": { "Gone": { "path": "gone" } } }""", "found no qsharp.json")]
    [InlineData("""{ "dependencies": [] }""", "expected a JSON object")]
    [InlineData("{\n?", "qsharp.json:2:1")]
    public void AFaultyManifestIsRefused(string manifest, string message)
    {
        using var scratch = new Scratch();
        scratch.Write("src/Main.qs", "");
        var error = Assert.Throws<InputException>(() =>
            QSharpProgram.Import(scratch.Write("qsharp.json", manifest), null, 1, 0)
        );
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ADependencysStructsAndArithmeticAreFollowed()
    {
        using var scratch = new Scratch();
        scratch.Write("lib/qsharp.json", "{}");
        scratch.Write(
            "lib/src/Terms.qs",
            """
            struct Term { Amplitude : Complex, Target : Int }
            struct Cluster { Terms : Term[] }
            operation Turn(term : Term, q : Qubit[]) : Unit {
                Ry(term.Amplitude.Real * term.Amplitude.Imag, q[term.Target]);
            }
            export Term, Cluster, Turn;
            """
        );
        scratch.Write("app/qsharp.json", """{ "dependencies": { "Lib": { "path": "../lib" } } }""");
        scratch.Write(
            "app/src/Main.qs",
            "import Lib.Terms.Cluster; operation A(c : Cluster, q : Qubit[]) : Unit { Lib.Terms.Turn(c.Terms[0], q); }"
        );
        var options = new QSharpOptions
        {
            Qubits = 1,
            Arguments = new Dictionary<string, string> { ["c.Terms[0].Target"] = "0" },
        };

        var circuit = QSharpProgram.Read(scratch.PathOf("app"), options).Circuit;

        Assert.Equal(["c.Terms[0].Amplitude.Real", "c.Terms[0].Amplitude.Imag"], circuit.Parameters.ToArray());
        var state = Oracle.State(circuit, [0.3, 4]);
        Close.Equal([Math.Cos(0.6), Math.Sin(0.6)], state.Select(amplitude => amplitude.Real), 1e-15);
    }
}
