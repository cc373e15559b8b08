using ShiftRules.QSharp;
using static ShiftRules.Tests.QSharp.QSharpText;

namespace ShiftRules.Tests.QSharp;

/// <summary>The gates and angles of an import, against the QDK's simulation of the same text.</summary>
public class ImportTests
{
    private const string Spread = "Ry(0.7, q[0]); Ry(1.9, q[1]); Rx(-1.1, q[2]);";

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void RandomProgramsGiveTheStateThatTheQdkSimulates(int seed)
    {
        var random = new Random(seed);
        var statements = Enumerable.Range(0, 60).Select(_ => RandomStatement(random, depth: 0));
        var body = "ApplyToEach(Ry(0.9, _), q);\n" + string.Join('\n', statements);
        Assert.Empty(AssertSameState(Ansatz(body), 5, random.Uniform(7), random.Uniform(7), random.Uniform(7)).Notes);
    }

    [Fact]
    public void APhaseUnderSeveralControlsIsKept() =>
        AssertSameState(
            Ansatz(
                "ApplyToEach(H, q); Controlled R1(q[0..1], (t[0], q[2]));"
                    + "Controlled Exp(q[1..3], ([PauliI], t[1], [q[0]]));"
            ),
            4,
            0.8,
            1.7
        );

    [Fact]
    public void CommonHabitsNeedNoNote()
    {
        var body = $$"""
            ResetAll(q); Fact(Length(t) == 2, "two"); Message("𝜃 é"); {{Spread}}
            use a = Qubit[2];
            H(a[0]); CZ(q[0], a[0]); H(a[0]); Rzz(Sqrt(t[0]), a[0], q[1]); CNOT(q[0], a[0]);
            Reset(a[0]); let unread = MResetZ(a[1]);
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
        """
            // é 𝜃
            for (i, (x, target)) in Enumerated(Zipped(t, q)) {
                Exp([PauliX, PauliY], Sin(x)^2.0 * (-1.0)^IntAsDouble(i), [target, q[i + 1]]);
            }
            Rx(-(t[0] + 1.0)^(t[1])^2.0 + E()^t[1], q[0]);
            """
    )]
    [InlineData("""Fact(t[0] > 0.35, "large"); for (t, q) in Zipped(Mapped(x -> x^0.5, t), q) { Rx(t, q); }""")]
    [InlineData(
        """
            ApplyToEach(Ry, Zipped(Mapped(x -> 0.3 - 1.7 * x, t), q));
            for (axis, x) in [(PauliX, t[0] - 0.1 * t[1]), (PauliZ, t[1])] { R(axis, x, q[1]); }
            for turn in [Ry(Lg(t[0]), _), Rx(t[0] * t[1], _), R1(SquaredNorm(Mapped(Cos, t)), _)] { turn(q[2]); }
            """
    )]
    [InlineData(
        """
            mutable (x, sums) = (t[0], [0.5]);
            set x*=t[1]+1.0; x -= (t[0]) // a * comment
                / 3.0; sums[0] += x; x ^= 2.0;
            let z = Complex(t[0], t[1]); Rz(((z * z - z) / (z + (1.0 + 2.0i))).Imag, q[1]);
            Rx(x, q[0]); Ry(sums[0], q[1]); Message($"{AbsD(x * x)}");
            if AbsD(x) > 1e6 { fail "large"; }
            for _ in 1..Ceiling(2.0 * t[0] / t[0]) { Rx(t[1] * 1.0, q[2]); }
            """
    )]
    [InlineData(
        """
            mutable (sum, shifted) = (0.0, 1.0);
            for weight in [0.1, 0.2, -0.3] { sum += weight * t[0]; shifted += weight * t[1]; }
            Rx(sum + t[1], q[0]); Ry(shifted * t[0], q[1]); Rx(1.0, q[2]);
            Rz((t[0] + t[1]) * t[1] - t[0] * t[1] - t[1] * t[1], q[0]);
            """
    )]
    public void ParametersAreFollowedThroughTuplesCallablesAndArithmetic(string body) =>
        Assert.Empty(AssertSameState(Ansatz(Spread + body), 3, 0.8, 1.7).Notes);

    [Fact]
    public void GenericCodeAndAProgramsOwnIntrinsicsAreFollowed()
    {
        const string Rest = """
            function Square<'T : Mul>(x : 'T) : 'T { x * x }
            operation EachTerm<'T>(count : Int, term : (Int, Double, 'T) => Unit is Adj, dt : Double, on : 'T)
                : Unit is Adj {
                for k in 0..count - 1 { term(k, dt / 2.0, on); }
            }
            function Stepper<'T>(term : (Int, Double, 'T) => Unit is Adj) : (Double, 'T) => Unit is Adj {
                EachTerm(Square(2) - 1, term, _, _)
            }
            @Config(Unrestricted) operation Turn(q : Qubit) : Unit { S(q); }
            @Config(not Unrestricted) operation Turn(q : Qubit) : Unit { T(q); }
            """;
        const string Body = """
            Adjoint (Stepper((k, dt, on) => Rx(dt * t[0], on[k])))(Square(t[1]), q); Turn(q[0]);
            DumpOperation(1, qs => H(qs[0])); DumpRegister(q); Fact(CheckAllZero([]), "none");
            operation __quantum__qis__rz__body(x : Double, target : Qubit) : Unit { body intrinsic; }
            __quantum__qis__rz__body(t[0], q[1]);
            """;
        AssertSameState(Ansatz(Spread + Body, Rest), 3, 0.8, 1.7);
    }

    /// <summary>Each of these angles equals a simpler function between 0 and 1, where an import looks first.</summary>
    [Theory]
    [InlineData("Rx(Sqrt(t[0] * t[0]), q[0]); Ry(t[0], q[0]);", -0.9)]
    [InlineData("Rx(Sqrt(t[0] * t[0]) - t[0], q[0]);", -0.9)]
    [InlineData("Rx(Tanh(400.0 * t[0]), q[0]); Ry(1.0, q[0]);", 0.001)]
    [InlineData("Rx(Log(t[0] - 3.0), q[0]);", 9.0)]
    public void AnAngleIsRightFarFromWhereItWasTraced(string body, double far)
    {
        using var scratch = new Scratch();
        var circuit = QSharpProgram.Import(scratch.Write("user.qs", Ansatz(body)), null, 1, 1).Circuit;
        AssertSameState(circuit, [far], Ansatz(body), 1, $"user.Ansatz([{KernelSource.Number(far)}], q);");
    }

    [Theory]
    [InlineData("Rx(t[0], q[0]);\nRx(t[0] q[0]);", @"user\.qs:4:\d+: syntax error")]
    [InlineData("Rx(2.0 * t[0], q[0]); Rxy(t[0], q[0]);", @"user\.qs:3:23: name error: `Rxy` not found")]
    [InlineData("Exp([PauliX], t[0], q);", @"user\.qs:3:1: program failed: .*same length")]
    [InlineData("""Fact(t[0] > 0.15, "too small");""", @"user\.qs:3:1: program failed: too small")]
    [InlineData("Rx(t[2], q[0]);", @"user\.qs:3:\d+: index out of range: 2 .*QSharpOptions.Values")]
    [InlineData("CNOT(q[0], q[0]);", @"user\.qs:2:1: .*(twice|distinct|different)")]
    [InlineData("H(q[0]);\nif t[0] > 100.0 { X(q[0]); }", @"user\.qs:4:\d+: user\.Ansatz branches on a parameter")]
    [InlineData("Rx(t[1] % 1.0, q[0]);", @"branches on a parameter, or rounds one.*'t\[1\]'")]
    [InlineData("for _ in 1..Floor(t[0]) { H(q[0]); }", @"user\.qs:3:13: .*branches on a parameter")]
    [InlineData("ApplyToEach((x, target) => Rx(AbsD(x), target), Zipped(t, q));", "branches on a parameter")]
    [InlineData("let f = () => { if t[0] > 9.0 { X(q[0]); } 1 }; Message($\"{f()}\");", "branches on a parameter")]
    [InlineData("if t == [0.0, 0.0] { X(q[0]); }", "branches on a parameter")]
    [InlineData("if Complex(t[0], 0.0) == Complex(0.5, 0.0) { X(q[0]); }", "branches on a parameter")]
    [InlineData("let z = Complex(t[0], t[1]); Rx((z^z).Real, q[0]);", "could not be followed")]
    [InlineData("H(q[0]);\nRx(Std.Random.DrawRandomDouble(0.0, 1.0), q[0]);", @"user\.qs:4:\d+: .*DrawRandomDouble")]
    [InlineData("H(q[0]); if CheckZero(q[0]) { X(q[1]); }", "only a simulator has CheckZero")]
    [InlineData("PostSelectZ(Zero, q[0]);", @"user\.qs:3:1: .*only a simulator has PostSelectZ")]
    [InlineData("let huge = [0, size = 1000000000]; Rx(t[huge[5]], q[0]);", "out of memory")]
    public void WhatIsNoFixedCircuitIsRefusedWithItsPlaceAndCause(string body, string message) =>
        Assert.Matches(message, Refusal(Ansatz(body), ForAnsatz(2, 0.1, 0.2)));

    [Fact]
    public void AnEndlessLoopIsStopped()
    {
        var text = Ansatz("mutable i = 0; while i >= 0 { i = 1 - i; } H(q[i]);");
        Assert.Matches("endless loop", Refusal(text, ForAnsatz(1) with { Patience = TimeSpan.FromSeconds(0.7) }));
    }

    [Fact]
    public void NoiseThatAProgramSetsIsWarnedOf()
    {
        var imported = Read(Ansatz("ConfigurePauliNoise(0.1, 0.0, 0.0); Rx(t[0], q[0]);"), ForAnsatz(1, 0.3));
        Assert.Matches("noise", Assert.Single(imported.Warnings));
    }

    [Fact]
    public void APanicOfTheQdkIsNotQuoted()
    {
        using var scratch = new Scratch();
        var wording = new QdkErrorWording(new(scratch.Write("user.qs", "")), TimeSpan.Zero);
        var error = wording.Explain(new(QdkFault.Panic, "Wasm panic occurred: panicked at lib.rs:1:1"));
        Assert.Matches(@"user\.qs: .*a fault of its own", error.Message);
        Assert.DoesNotMatch("panic", error.Message);
    }

    [Fact]
    public void AWideCircuitsAncillasAreProvenCleanWithoutSimulation()
    {
        var source = Ansatz(
            "ApplyToEach(H, q); use a = Qubit(); within { Controlled X(Most(q), a); } "
                + "apply { Controlled Ry([a], (t[0], Tail(q))); } Reset(a);"
        );
        var imported = Read(source, ForAnsatz(40, 0.3));
        Assert.Empty(imported.Notes);
        Assert.InRange(imported.Circuit.Qubits, 41, 80);
    }

    private static string Pick(Random random, params string[] choices) => random.GetItems(choices, 1)[0];

    private static string RandomAngle(Random random)
    {
        string Parameter() => Invariant($"t[{random.Next(3)}]");
        return Pick(
            random,
            Parameter(),
            $"-2.5 * {Parameter()} + PI() / 3.0",
            $"{Parameter()} * Sin({Parameter()})",
            $"ArcTan2({Parameter()}, 2.0) - {Parameter()} / Cosh({Parameter()})",
            "0.4"
        );
    }

    /// <summary>A gate on the first three of the qubits, or fewer.</summary>
    private static (string Name, string Operands) RandomGate(Random random, string[] q)
    {
        string Axis() => Pick(random, "PauliX", "PauliY", "PauliZ");
        string AxisOrNone() => Pick(random, "PauliI", Axis());
        string Angle() => RandomAngle(random);
        return random.Next(7) switch
        {
            0 => (Pick(random, "H", "X", "Y", "Z", "S", "T", "SX"), q[0]),
            1 => (Pick(random, "CNOT", "CY", "CZ", "SWAP"), $"({q[0]}, {q[1]})"),
            2 => (Pick(random, "Rx", "Ry", "Rz", "R1"), $"({Angle()}, {q[0]})"),
            3 => (Pick(random, "Rxx", "Ryy", "Rzz"), $"({Angle()}, {q[0]}, {q[1]})"),
            4 => ("Exp", $"([{Axis()}, {AxisOrNone()}, {Axis()}], {Angle()}, [{q[0]}, {q[1]}, {q[2]}])"),
            5 => ("R", $"({AxisOrNone()}, {Angle()}, {q[0]})"),
            _ => ("CCNOT", $"({q[0]}, {q[1]}, {q[2]})"),
        };
    }

    private static string RandomStatement(Random random, int depth)
    {
        var q = Array.ConvertAll(random.Qubits(5, 5), qubit => Invariant($"q[{qubit}]"));
        var (gate, operands) = RandomGate(random, q);
        string Inner() => RandomStatement(random, depth + 1);
        return random.Next(depth < 2 ? 9 : 6) switch
        {
            < 3 => $"{gate}({operands});",
            3 => $"Adjoint {gate}({operands});",
            4 => $"Controlled {gate}([{q[3]}], {operands});",
            5 => $"Controlled Adjoint {gate}([{q[3]}, {q[4]}], {operands});",
            6 => $"for _ in 1..2 {{ {Inner()} {Inner()} }}",
            7 => $"within {{ {Inner()} }} apply {{ {Inner()} }}",
            _ => $"{{ use a = Qubit(); within {{ {Pick(random, "AND", "CCNOT")}({q[3]}, {q[4]}, a); }} "
                + $"apply {{ Controlled {gate}([a], {operands}); }} }}",
        };
    }
}
