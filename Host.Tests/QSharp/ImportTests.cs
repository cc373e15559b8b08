using ShiftRules.QSharp;
using static ShiftRules.Tests.QSharp.QSharpText;

namespace ShiftRules.Tests.QSharp;

public class ImportTests
{
    private const string Spread = "Ry(0.7, q[0]); Ry(1.9, q[1]); Rx(-1.1, q[2]);";

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void RandomProgramsGiveTheStateThatTheQdkSimulates(int seed)
    {
        var random = new Random(seed);
        string Pick(params string[] choices) => random.GetItems(choices, 1)[0];
        string Parameter() => Invariant($"t[{random.Next(3)}]");
        string Angle() =>
            Pick(
                Parameter(),
                $"-2.5 * {Parameter()} + PI() / 3.0",
                $"{Parameter()} * Sin({Parameter()})",
                $"ArcTan2({Parameter()}, 2.0) - {Parameter()} / Cosh({Parameter()})",
                "0.4"
            );
        string Axis() => Pick("PauliX", "PauliY", "PauliZ");
        string Statement(int depth)
        {
            var q = Array.ConvertAll(random.Qubits(5, 5), qubit => Invariant($"q[{qubit}]"));
            var (gate, operands) = random.Next(7) switch
            {
                0 => (Pick("H", "X", "Y", "Z", "S", "T", "SX"), q[0]),
                1 => (Pick("CNOT", "CY", "CZ", "SWAP"), $"({q[0]}, {q[1]})"),
                2 => (Pick("Rx", "Ry", "Rz", "R1"), $"({Angle()}, {q[0]})"),
                3 => (Pick("Rxx", "Ryy", "Rzz"), $"({Angle()}, {q[0]}, {q[1]})"),
                4 => ("Exp", $"([{Axis()}, {Pick("PauliI", Axis())}, {Axis()}], {Angle()}, [{q[0]}, {q[1]}, {q[2]}])"),
                5 => ("R", $"({Pick("PauliI", Axis())}, {Angle()}, {q[0]})"),
                _ => ("CCNOT", $"({q[0]}, {q[1]}, {q[2]})"),
            };
            return random.Next(depth < 2 ? 9 : 6) switch
            {
                < 3 => $"{gate}({operands});",
                3 => $"Adjoint {gate}({operands});",
                4 => $"Controlled {gate}([{q[3]}], {operands});",
                5 => $"Controlled Adjoint {gate}([{q[3]}, {q[4]}], {operands});",
                6 => $"for _ in 1..2 {{ {Statement(depth + 1)} {Statement(depth + 1)} }}",
                7 => $"within {{ {Statement(depth + 1)} }} apply {{ {Statement(depth + 1)} }}",
                _ =>
                    $"{{ use a = Qubit(); within {{ {Pick("AND", "CCNOT")}({q[3]}, {q[4]}, a); }} apply {{ Controlled {gate}([a], {operands}); }} }}",
            };
        }

        var body =
            "ApplyToEach(Ry(0.9, _), q);\n" + string.Join('\n', Enumerable.Range(0, 60).Select(_ => Statement(0)));
        Assert.Empty(AssertSameState(Ansatz(body), 5, random.Uniform(7), random.Uniform(7), random.Uniform(7)).Notes);
    }

    [Fact]
    public void APhaseUnderSeveralControlsIsKept() =>
        AssertSameState(
            Ansatz(
                "ApplyToEach(H, q); Controlled R1(q[0..1], (t[0], q[2])); Controlled Exp(q[1..3], ([PauliI], t[1], [q[0]]));"
            ),
            4,
            0.8,
            1.7
        );

    [Fact]
    public void CommonHabitsNeedNoFallback()
    {
        var body = $$"""
            ResetAll(q); Fact(Length(t) == 2, "two"); Message("𝜃 é"); {{Spread}}
            use a = Qubit[2];
            H(a[0]); CZ(q[0], a[0]); H(a[0]); Rzz(Sqrt(t[0]), a[0], q[1]); CNOT(q[0], a[0]); Reset(a[0]); let unread = MResetZ(a[1]);
            Relabel(q, q[1...] + q[...0]); Turn(Log(t[1]) * 2.0^3.0, q[0]); Std.Arithmetic.IncByI(3, q);
            """;
        const string Rest = """
            @SimulatableIntrinsic() operation Turn(x : Double, q : Qubit) : Unit { Rx(x, q); }
            import Std.Random.DrawRandomDouble;
            @EntryPoint() operation Main() : Double { DrawRandomDouble(0.0, 1.0) }
            """;
        Assert.Empty(AssertSameState(Ansatz(body, Rest), 3, 0.8, 1.7).Notes);
    }

    [Theory]
    [InlineData(
        "rewritten",
        "// é 𝜃\nfor (i, (x, target)) in Enumerated(Zipped(t, q)) { Exp([PauliX, PauliY], Sin(x)^2.0 * (-1.0)^IntAsDouble(i), [target, q[i + 1]]); } "
            + "Rx(-(t[0] + 1.0)^(t[1])^2.0 + E()^t[1], q[0]);"
    )]
    [InlineData(
        "rewritten",
        "Fact(t[0] > 0.35, \"large\"); for (t, q) in Zipped(Mapped(x -> x^0.5, t), q) { Rx(t, q); }"
    )]
    [InlineData("fixed values", "ApplyToEach(Ry, Zipped(Mapped(x -> 0.3 - 1.7 * x, t), q));")]
    [InlineData("fixed values", "for (axis, x) in [(PauliX, t[0] - 0.1 * t[1]), (PauliZ, t[1])] { R(axis, x, q[1]); }")]
    public void WhatTheCompilerRefusesGoesThroughTheFallbackWhichSaysSo(string way, string body) =>
        Assert.Matches(
            $"fallback.*{way}.*verified",
            Assert.Single(AssertSameState(Ansatz(Spread + body), 3, 0.8, 1.7).Notes)
        );

    [Theory]
    [InlineData("Rx(t[0], q[0]);\nRx(t[0] q[0]);", @"user\.qs:4:\d+: syntax error")]
    [InlineData("Rxy(t[0], q[0]);", @"user\.qs:3:1: name error: `Rxy` not found")]
    [InlineData("Exp([PauliX], t[0], q);", @"user\.qs:2:1: program failed: .*same length")]
    [InlineData("Rx(t[2], q[0]);", @"user\.qs:3:\d+: index out of range: 2 .*--at")]
    [InlineData("H(q[0]);\nif t[0] > 100.0 { X(q[0]); }", @"user\.qs:4:\d+: user\.Ansatz branches on a parameter")]
    [InlineData("Rx(t[0] % 1.0, q[0]);", "branches on a parameter, or rounds one")]
    [InlineData("for _ in 1..Floor(t[0]) { H(q[0]); }", @"user\.qs:3:13: .*branches on a parameter")]
    [InlineData("ApplyToEach((x, target) => Rx(AbsD(x), target), Zipped(t, q));", "no angles that match")]
    [InlineData("H(q[0]);\nlet r = M(q[0]); H(q[0]);", @"user\.qs:4:9: .* measurement of qubit 0 after 1 gate")]
    [InlineData("use a = Qubit(); H(a); if MResetZ(a) == One { X(q[0]); }", "branches on a measurement")]
    [InlineData("use a = Qubit(); Rx(t[0], q[0]); CNOT(q[0], a); Reset(a);", "reset of an ancilla that is not")]
    [InlineData("use a = Qubit(); Rx(t[0], a);", "releases an ancilla that is not")]
    [InlineData(
        "H(q[0]);\nRx(Std.Random.DrawRandomDouble(0.0, 1.0), q[0]);",
        @"user\.qs:4:\d+: .*only a simulator has Std\.Random\.DrawRandomDouble"
    )]
    [InlineData("let huge = [0, size = 1000000000]; Rx(t[huge[5]], q[0]);", "out of memory")]
    public void WhatIsNoUnitaryAnsatzIsRefusedWithItsPlaceAndCause(string body, string message) =>
        Assert.Matches(message, Assert.Throws<InputException>(() => Import(Ansatz(body), 2, [0.1, 0.2])).Message);

    [Fact]
    public void AFileMayBeNamedAfterAKeywordAndSpareValuesAreNoted()
    {
        using var scratch = new Scratch();
        var imported = QSharpProgram.Import(scratch.Write("controlled.qs", Ansatz("Rx(t[0], q[0]);")), "Ansatz", 1, 2);
        Assert.Equal("No gate of Main.Ansatz depends on 'theta_1'.", Assert.Single(imported.Notes));
    }

    [Fact]
    public void AProgramThatCompilesToOtherGatesThanItSimulatesIsRefused()
    {
        const string Rest =
            "@Config(Unrestricted) operation Turn(q : Qubit) : Unit { S(q); } @Config(not Unrestricted) operation Turn(q : Qubit) : Unit { T(q); }";
        var error = Assert.Throws<InputException>(() => Import(Ansatz("Rx(t[0], q[0]); Turn(q[0]);", Rest), 2, [0]));
        Assert.Contains("another when compiled", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AnEndlessLoopIsStopped() =>
        Assert.Contains(
            "endless loop",
            Assert
                .Throws<InputException>(() =>
                    Import(Ansatz("mutable i = 0; while i >= 0 { i = 1 - i; } H(q[i]);"), 1, [], seconds: 0.7)
                )
                .Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void AWideCircuitsAncillasAreProvenCleanWithoutSimulation()
    {
        var source = Ansatz(
            "ApplyToEach(H, q); use a = Qubit(); within { Controlled X(Most(q), a); } apply { Controlled Ry([a], (t[0], Tail(q))); } Reset(a);"
        );
        var imported = Import(source, 40, [0.3]);
        Assert.Empty(imported.Notes);
        Assert.InRange(imported.Circuit.Qubits, 41, 80);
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
            "namespace My.Space { operation Ansatz(t : Double[], q : Qubit[]) : Unit { X(q[0]); } operation Odd(q : Qubit) : Unit {} }"
        );
        var file = scratch.Write(
            "app/src/Deep/Layers.qs",
            "operation Ansatz(t : Double[], q : Qubit[]) : Unit { Lib.Turn(t[0], q[0]); }"
        );
        string Refusal(string? name) =>
            Assert.Throws<InputException>(() => QSharpProgram.Import(scratch.PathOf("app"), name, 1, 1)).Message;

        var state = Oracle.State(QSharpProgram.Import(file, "Layers.Ansatz", 1, 1).Circuit, [0.3]);
        Close.Equal([Math.Cos(0.3), Math.Sin(0.3)], state.Select(amplitude => amplitude.Real), 1e-15);
        Assert.Contains("'Deep.Layers.Ansatz', 'My.Space.Ansatz'", Refusal("Ansatz"), StringComparison.Ordinal);
        Assert.Contains("another type", Refusal("Odd"), StringComparison.Ordinal);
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
    public void MutatedQirGivesATraceOrARefusal()
    {
        using var scratch = new Scratch();
        var path = scratch.Write(
            "a b\".qs",
            Ansatz(
                "use a = Qubit(); within { AND(q[0], q[1], a); } apply { Rz(ArcTan2(t[0], 2.0) / t[1] - 1.0, a); } Relabel(q, q[...-1...]); let r = M(a);"
            )
        );
        var qir = new UserOperation(new(path), null, 2, TimeSpan.FromSeconds(Limits.QSharpSeconds), default).Compile([
            UserOperation.Unknowns(2),
        ]);
        var accepted = Mutator.Fuzz([qir], 3000, text =>
        {
            try
            {
                Assert.All(QirReader.Read(text), trace =>
                    Assert.All(trace.Instructions.SelectMany(instruction => instruction.Qubits), qubit =>
                        Assert.InRange(qubit, 0, trace.Qubits - 1)
                    )
                );
            }
            catch (BranchException)
            {
                throw new InputException("branches");
            }
        });
        Assert.InRange(accepted, 1, 2999);
    }
}
