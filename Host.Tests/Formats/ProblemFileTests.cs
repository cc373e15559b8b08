using ShiftRules.Circuits;
using ShiftRules.Formats;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;

namespace ShiftRules.Tests.Formats;

public class ProblemFileTests
{
    private const string Head = """{"qubits": 2, "parameters": {"a": 0.3}, "observable": "Z0", "gates": """;

    [Theory]
    [InlineData("2*a + sin(b)", 0.6 - 0.644217687237691)]
    [InlineData("-a^2", -0.09)]
    [InlineData("abs(b) - abs(a)", 0.4)]
    [InlineData("2^3^2 / 2**-1", 1024)]
    [InlineData("1 - a - b", 1.4)]
    [InlineData("a / b / 2", -0.3 / 1.4)]
    [InlineData("log(exp(a)) + sqrt(4) * cos(0) - tan(PI/4) + 4*π", 1.3 + (4 * Math.PI))]
    [InlineData("θ[0] \u2212 `odd ``name`", -3)]
    public void AnglesFollowTheUsualPrecedence(string text, double expected) =>
        Assert.Equal(
            expected,
            new AngleText(["a", "b", "θ[0]", "odd `name"]).Parse(new Source(text, "angle")).Evaluate([0.3, -0.7, 2, 5]),
            1e-14
        );

    [Fact]
    public void TheObservableAndTheValuesMayComeFromElsewhere()
    {
        const string Text =
            """{"qubits": 1, "parameters": ["a"], "gates": [{"gate": "RY", "qubits": [0], "angle": "a"},]}""";
        Refusal.Says("the argument 'observable'", () => ProblemFile.Parse(Text));
        var problem = ProblemFile.Parse(Text, observable: PauliSum.X(0));
        Assert.Null(problem.Values);
        Assert.Equal(Math.Sin(0.4), Oracle.Value(problem, [0.4]), 1e-15);
        Assert.Equal("X1", ProblemFile.Parse(Head + "[]}", observable: PauliSum.X(1)).Observable.ToString());
    }

    [Theory]
    [InlineData("b", "a", "a=0.3,b=-0.7,c=1", "a b c", -0.7, 0.3)]
    [InlineData("t2", "t10", "0.3,-0.7", "t2 t10", 0.3, -0.7)]
    public async Task TheParametersMayBeLeftToTheValues(
        string first,
        string second,
        string at,
        string names,
        double x,
        double y
    )
    {
        using var scratch = new Scratch();
        var json = await Cli.JsonAsync("value", scratch.Write("problem", Undeclared(first, second)), "--at", at);
        Assert.Equal(names, string.Join(' ', json.Texts("parameters")));
        Assert.Equal(Math.Sin(x) + (2 * Math.Sin(y)), json.Number("value"), 1e-14);
    }

    [Theory]
    [InlineData("grad")]
    [InlineData("grad --method adjoint")]
    [InlineData("hessian")]
    [InlineData("metric")]
    public async Task ADerivativeAtTheKinkOfAbsIsRefused(string command)
    {
        using var scratch = new Scratch();
        var path = scratch.Write("p.json", Head + """[{"gate": "ry", "qubits": [0], "angle": "1 + abs(a)"}]}""");
        Assert.Equal(Math.Cos(1), (await Cli.JsonAsync("value", path, "--at", "0")).Number("value"), 1e-14);
        var message = await Cli.RefusedAsync([.. command.Split(' '), path, "--at", "0"]);
        Assert.Contains("derivative", message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("0.3,-0.7", "order of 'b', 'a' is open|the argument 'at'")]
    [InlineData("b=1,c=2", "unknown name 'a'")]
    public void ParametersThatAreLeftOutAreNotGuessed(string at, string message) =>
        Refusal.Says(message, () => ProblemFile.Parse(Undeclared("b", "a"), options: new() { Values = (at, "--at") }));

    [Theory]
    [InlineData("", "p:1:1|the end of the text")]
    [InlineData("[]", "expected a problem")]
    [InlineData("""{"gates": []}""", "\"qubits\" is missing")]
    [InlineData("""{"qubits": 0, "gates": []}""", "at least 1 qubit")]
    [InlineData("""{"qubits": 1.5, "gates": []}""", "p:1:12|'1.5'")]
    [InlineData("""{"qubits": 1, "qubits": 2}""", "given twice")]
    [InlineData("""{"qubits": 1, "gate": []}""", "p:1:15|unknown field 'gate'")]
    [InlineData("""{"version": 2, "layers": []}""", "version 1")]
    [InlineData("""{"qubits": 1, "parameters": {"a": 1, "a": 2}}""", "two parameters are named 'a'")]
    [InlineData("""{"qubits": 1, "parameters": {"a": 1, "b": null}}""", "'b' has no value")]
    [InlineData("""{"qubits": 1, "parameters": {"a": NaN}}""", "finite")]
    [InlineData("""{"qubits": 1, "gates": [], "observable": "Z1"}""", "p:1:42|qubit 1")]
    [InlineData("""{"qubits": 2, "gates": [], "observable": "ZI"}""", "ReadOptions.QubitOrder")]
    [InlineData(Head + "[]} x", "the end of the text")]
    [InlineData(Head + "[\n{\"gate\": \"h\", \"qubits\": [0]}\n{", "p:3:1|',' or ']'")]
    [InlineData(Head + """[{"gate": "hh", "qubits": [0]}]}""", "gate 1: unknown gate 'hh'|cx|exp")]
    [InlineData(Head + """[{"gate": "h", "qubits": [2]}]}""", "qubit 2|0 to 1")]
    [InlineData(Head + """[{"gate": "h", "qubits": [-1]}]}""", "'-1'")]
    [InlineData(Head + """[{"gate": "cx", "qubits": [1, 1]}]}""", "twice")]
    [InlineData(Head + """[{"gate": "h", "qubits": [0], "angle": 1}]}""", "takes no angle")]
    [InlineData(Head + """[{"gate": "rx", "qubits": [0]}]}""", "needs an angle")]
    [InlineData(Head + "[\n{\"gate\": \"rx\", \"qubits\": [0], \"angle\": \"2*b\"}]}", "p:2:43|unknown name 'b'|'a'")]
    [InlineData(Head + """[{"gate": "rx", "qubits": [0], "angle": "2a"}]}""", "found 'a'")]
    [InlineData(Head + """[{"gate": "rx", "qubits": [0], "angle": "a//2"}]}""", "found '/'")]
    [InlineData(Head + """[{"gate": "rx", "qubits": [0], "angle": "a/0"}]}""", "divided by zero")]
    [InlineData(Head + """[{"gate": "exp", "qubits": [0], "terms": []}]}""", "only \"terms\"")]
    [InlineData(Head + """[{"gate": "exp", "terms": [{"generator": "X0"}]}]}""", "\"angle\" is missing")]
    [InlineData(Head + """[{"gate": "exp", "terms": [{"generator": "1j X0", "angle": 1}]}]}""", "not Hermitian")]
    public void FaultsAreNamedWithTheirPlace(string text, string message) =>
        Refusal.Says(message, () => ProblemFile.Parse(text, "p"));

    [Fact]
    public void AnyProblemReadsBackBitForBit()
    {
        string[] names = ["pi", "sin", "θ[0]", "a \"b\" `c`\n\\", "", "x\u2212y#", "\uD83D"];
        for (var seed = 0; seed < 100; seed++)
        {
            var sample = Samples.Random(seed, parameters: names.Length, hard: true);
            var circuit = new Circuit(
                4,
                names,
                [
                    .. sample.Circuit.Gates,
                    Gate.Exp(),
                    Gate.Exp((RandomAngle(new(seed), names.Length, depth: 3), PauliSum.Zero)),
                ]
            );
            var problem = new Problem(circuit, sample.Observable, seed % 2 == 0 ? sample.Values : null)
            {
                Maximize = seed % 3 == 0,
            };
            var back = ProblemFile.Parse(ProblemFile.Write(problem));
            Assert.Equal(names, back.Circuit.Parameters);
            Assert.Equal(
                (problem.Maximize, problem.Observable.ToString()),
                (back.Maximize, back.Observable.ToString())
            );
            Assert.Equal(problem.Values?.ToArray(), back.Values?.ToArray());
            Assert.Equal(circuit.Gates.Select(Describe), back.Circuit.Gates.Select(Describe));
        }
    }

    [Fact]
    public void TheDeepestAngleReadsBack()
    {
        var angle = Enumerable
            .Range(1, (5 * Limits.Nesting) - 1)
            .Aggregate(-Angle.Parameter(0), (inner, _) => Angle.Parameter(0) / inner);
        var problem = Samples.Build(1, PauliSum.Z(0), [0.5], Gate.Named("rx", [0], angle));
        Assert.Equal(Oracle.Value(problem), Oracle.Value(ProblemFile.Parse(ProblemFile.Write(problem))));
    }

    /// <summary>The sample is frozen: later releases must read it as it is.</summary>
    [Fact]
    public void AFileOfVersion1KeepsItsMeaning()
    {
        var problem = ProblemFile.Read(Paths.InRepository("Host.Tests/Formats/problem-v1.json"));
        Assert.Equal(["a", "θ[0]", "b c"], problem.Circuit.Parameters.ToArray());
        Assert.True(problem.Maximize);

        // Qubit 0 turns by 2a + sin θ and is copied to qubit 1; exp(i b Y) turns qubit 2 by -2b.
        Assert.Equal(0.5 + Math.Cos(0.6 + Math.Sin(-0.7)) - (1.2 * Math.Sin(-2 * 0.25)), Oracle.Value(problem), 1e-14);
    }

    /// <summary>
    /// An expression that may use every operation. Its operands are never constant, so none is folded.
    /// </summary>
    private static Angle RandomAngle(Random random, int parameters, int depth)
    {
        if (depth == 0)
        {
            var offset = random.Next(2) * random.Uniform(2);
            return offset + (random.Next(-1, 3) * Angle.Parameter(random.Next(parameters)));
        }

        Angle Operand() => RandomAngle(random, parameters, depth - 1);
        var operation = (AngleOperation)random.Next(1, Enum.GetValues<AngleOperation>().Length);
        return operation is <= AngleOperation.Power or AngleOperation.ArcTan2
            ? Angle.Apply(operation, Angle.Parameter(0) + Operand(), Operand() - Angle.Parameter(1))
            : Angle.Apply(operation, Operand() + (7 * Angle.Parameter(2)));
    }

    private static string Describe(Gate gate)
    {
        var terms = gate.Terms.Select(term => $"{term.Generator} {Describe(term.Angle)}");
        return $"{gate.Kind} {string.Join(',', gate.Qubits)} {string.Join(',', terms)}";
    }

    private static string Describe(Angle? angle)
    {
        if (angle is null)
        {
            return "";
        }

        // Adding zero turns -0 into 0.
        var affinePart = Invariant($"{angle.Offset + 0.0:R} {string.Join(',', angle.Slopes)}");
        return $"{angle.Operation}({affinePart} {Describe(angle.Left)} {Describe(angle.Right)})";
    }

    private static string Undeclared(string first, string second) =>
        $$"""{"qubits": 2, "observable": "X0 + 2 X1", "gates": [{"gate": "ry", "qubits": [0], """
        + $$""" "angle": "{{first}}"}, """
        + $$"""{"gate": "ry", "qubits": [1], "angle": "{{second}}"}]}""";
}
