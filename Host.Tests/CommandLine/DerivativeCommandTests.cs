using System.Text.Json;

namespace ShiftRules.Tests.CommandLine;

/// <summary>The JSON of value, grad, spectrum and hessian: the contract that scripts rely on.</summary>
public class DerivativeCommandTests
{
    private static readonly string H2 = Paths.InRepository("examples/h2.json");
    private static readonly string[] Petersen =
    [
        "--graph",
        Paths.InRepository("examples/petersen.txt"),
        "--layers",
        "1",
        "--at",
        "0.4,0.3",
    ];

    [Theory]
    [MemberData(nameof(References.All), MemberType = typeof(References))]
    public async Task ReferenceProblemsGiveTheirExactNumbers(string name)
    {
        var path = Paths.Reference($"{name}.json");
        var expected = References.Load(name);
        var value = await Cli.JsonAsync("value", path);
        var gradient = await Cli.JsonAsync("grad", path);
        Close.Equal([expected.Value], [value.Number("value")], 1e-9);
        Close.Equal(expected.Gradient, gradient.Numbers("gradient"), 1e-9);
        Assert.Equal(expected.Problem.Circuit.Parameters, gradient.Texts("parameters"));
        Assert.Equal(expected.Gradient.Length, gradient.Field("rules").GetArrayLength());
        Assert.False(gradient.TryGetProperty("standardError", out _) || gradient.TryGetProperty("value", out _));
        Assert.True(gradient.Number("seconds") > 0);
    }

    /// <summary>On a 3-regular graph with no triangle, each edge gives 1/2 + sin 4β sin γ cos² γ / 2.</summary>
    [Theory]
    [InlineData("auto")]
    [InlineData("general")]
    [InlineData("decomposition")]
    [InlineData("auxiliary")]
    [InlineData("stochastic")]
    [InlineData("bandwidth")]
    [InlineData("adjoint")]
    public async Task EveryMethodGivesTheClosedFormOfOneQaoaLayer(string method)
    {
        var (sin, cos) = Math.SinCos(0.4);
        double[] expected =
        [
            7.5 * Math.Sin(1.2) * cos * ((cos * cos) - (2 * sin * sin)),
            30 * Math.Cos(1.2) * sin * cos * cos,
        ];
        var run = await Cli.JsonAsync(["grad", .. Petersen, "--method", method]);
        var dry = await Cli.JsonAsync(["grad", .. Petersen, "--method", method, "--dry-run"]);
        Close.Equal(expected, run.Numbers("gradient"), 1e-9);
        Assert.Equal(
            run.Number("cost.evaluations"),
            run.Field("rules").EnumerateArray().Sum(rule => rule.Number("evaluations"))
        );
        Assert.Equal(
            (run.Field("cost").ToString(), run.Field("rules").ToString()),
            (dry.Field("cost").ToString(), dry.Field("rules").ToString())
        );
        Assert.False(dry.TryGetProperty("gradient", out _));
    }

    [Fact]
    public async Task ADryRunSetsThePlanBesideTheOtherMethodsOwnPlans()
    {
        var rows = (await Cli.JsonAsync(["grad", .. Petersen, "--dry-run", "--precision", "0.01"]))
            .Field("comparison")
            .EnumerateArray()
            .ToList();
        Assert.Equal(["auto", "general", "decomposition"], rows.Select(row => row.Field("method").GetString()));
        foreach (var row in rows)
        {
            var own = await Cli.JsonAsync([
                "grad",
                .. Petersen,
                "--dry-run",
                "--precision",
                "0.01",
                "--method",
                row.Field("method").GetString()!,
            ]);
            Assert.Equal(
                (own.Number("cost.circuits"), own.Number("cost.shots")),
                (row.Number("circuits"), row.Number("shots"))
            );
        }

        Assert.Equal(2 * (15 + 10), rows[2].Number("evaluations"));
    }

    [Fact]
    public async Task ADryRunNeedsNoValues() =>
        Assert.Equal(
            (await Cli.JsonAsync(["grad", .. Petersen])).Field("cost").ToString(),
            (await Cli.JsonAsync(["grad", .. Petersen[..^2], "--dry-run"])).Field("cost").ToString()
        );

    [Fact]
    public async Task ASampledGradientHasErrorsInItsOwnShape()
    {
        var exact = await Cli.JsonAsync("grad", H2);
        var sampled = await Cli.JsonAsync("grad", H2, "--shots", "100000", "--seed", "1");
        Assert.Equal(3, sampled.Numbers("standardError").Length);
        Close.Equal(exact.Numbers("gradient"), sampled.Numbers("gradient"), 4 * sampled.Numbers("standardError").Max());
        Assert.InRange(sampled.Number("cost.shots"), 90_000, 100_000);
    }

    [Theory]
    [InlineData("--method", "auto")]
    [InlineData("--method", "decomposition")]
    [InlineData("--method", "general", "--scheme", "two-diagonal")]
    public async Task AHessianIsAListOfRows(params string[] options)
    {
        var expected = References.Load("controlled-rotations");
        string[] args = ["hessian", Paths.Reference("controlled-rotations.json"), "--with-gradient", .. options];
        var run = await Cli.JsonAsync(args);
        var dry = await Cli.JsonAsync([.. args, "--dry-run"]);
        Close.Equal(expected.Hessian, run.Numbers("hessian"), 1e-9);
        Close.Equal(expected.Gradient, run.Numbers("gradient"), 1e-9);
        Assert.Equal(expected.Gradient.Length, run.Field("hessian").GetArrayLength());
        Assert.Equal(run.Number("cost.circuits"), dry.Field("comparison")[0].Number("circuits"));
    }

    [Fact]
    public async Task TheDiagonalAloneKeepsTheShapeOfAMatrixAndSaysSo()
    {
        var whole = await Cli.JsonAsync("hessian", H2);
        var part = await Cli.JsonAsync(
            "hessian",
            H2,
            "--diagonal-only",
            "--with-gradient",
            "--shots",
            "1e8",
            "--seed",
            "1"
        );
        Close.Equal(
            whole.Numbers("hessian").Select((entry, i) => i % 4 == 0 ? entry : 0),
            part.Numbers("hessian"),
            1e-3
        );
        Assert.Equal(
            (9, 3, 3),
            (
                part.Numbers("standardError").Length,
                part.Numbers("diagonal").Length,
                part.Numbers("gradientStandardError").Length
            )
        );
        Assert.Contains(part.Texts("notes"), note => note!.StartsWith("Only the diagonal", StringComparison.Ordinal));
    }

    [Fact]
    public async Task AToleranceIsReportedAsABiasBound()
    {
        var exact = await Cli.JsonAsync(["grad", .. Petersen]);
        var rough = await Cli.JsonAsync(["grad", .. Petersen, "--method", "bandwidth", "--tolerance", "0.01"]);
        Assert.All(rough.Numbers("biasBound"), bound => Assert.InRange(bound, 1e-6, 0.01));
        Close.Equal(exact.Numbers("gradient"), rough.Numbers("gradient"), rough.Numbers("biasBound").Max());
    }

    [Fact]
    public async Task TheQSharpBackEndAgreesAndTakesNoise()
    {
        Close.Equal(
            (await Cli.JsonAsync("grad", H2)).Numbers("gradient"),
            (await Cli.JsonAsync("grad", H2, "--backend", "qsharp")).Numbers("gradient"),
            1e-9
        );
        using var scratch = new Scratch();
        var idle = scratch.Write("idle.json", """{"qubits": 1, "observable": "Z0", "gates": []}""");
        Assert.Equal(
            -1,
            (await Cli.JsonAsync("value", idle, "--backend", "qsharp", "--noise", "1,0,0", "--shots", "20")).Number(
                "value"
            )
        );
        var refusal = await Cli.RefusedAsync(
            "value",
            idle,
            "--backend",
            "qsharp",
            "--noise",
            "0.1,0.1",
            "--shots",
            "20"
        );
        Assert.Contains("--noise: found 2 numbers", refusal, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--shots", "100")]
    [InlineData("--backend", "qsharp")]
    [InlineData("--backend", "azure")]
    public async Task TheAdjointMethodIsExactAndLocal(string option, string value) =>
        Assert.Contains(
            "does not apply to --method adjoint",
            await Cli.RefusedAsync("grad", H2, "--method", "adjoint", option, value),
            StringComparison.Ordinal
        );

    [Fact]
    public async Task ACircuitWithNoGatesOrParametersHasAnEmptyGradient()
    {
        using var scratch = new Scratch();
        var path = scratch.Write("empty.json", """{"qubits": 2, "observable": "0.5 + Z1", "gates": []}""");
        Assert.Equal(1.5, (await Cli.JsonAsync("value", path)).Number("value"));
        Assert.Empty((await Cli.JsonAsync("grad", path, "--shots", "10")).Numbers("gradient"));
        Assert.Empty((await Cli.JsonAsync("grad", path, "--method", "adjoint")).Numbers("gradient"));
        Assert.Equal(0, (await Cli.RunAsync("grad", path, "--dry-run", "--shots", "10")).ExitCode);
    }

    [Fact]
    public async Task ASpectrumNeedsNeitherValuesNorAnObservable()
    {
        using var scratch = new Scratch();
        var path = scratch.Write(
            "no-ending",
            "OPENQASM 3; input float a; input float b; input float c; qubit[2] q; "
                + "rx(a) q[0]; rx(3 * a) q[1]; ry(b * b) q[0];"
        );
        var any = await Cli.JsonAsync("spectrum", path);
        var one = await Cli.JsonAsync("spectrum", path, "--observable", "Z1", "--threads", "1", "--dry-run");
        Assert.Equal("[[1,2,3,4],null,[]]", any.Field("frequencies").GetRawText());
        Assert.Equal("[[3],[],[]]", one.Field("frequencies").GetRawText());
        Assert.Equal(JsonValueKind.Null, any.Field("bandwidths")[1].ValueKind);
        Assert.Contains("--threads has no effect on spectrum", one.Texts("notes"));
        Assert.Contains(
            "give one with --observable",
            await Cli.RefusedAsync("grad", path, "--at", "1,2,3"),
            StringComparison.Ordinal
        );
        Assert.Contains("--at", await Cli.RefusedAsync("grad", path, "--observable", "Z0"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("0.3,0.2,0.5,0.4", "theta_0")]
    [InlineData("theta_1=0.2,theta_0=0.3,theta_3=0.4,theta_2=0.5", "theta_0")]
    [InlineData("zz_1=0.3,x_1=0.2,zz_2=0.5,x_2=0.4", "zz_1")]
    public async Task AQSharpProjectGivesTheGradientOfItsOpenQasmTwin(string at, string first)
    {
        string[] ring = ["--observable", Paths.InRepository("examples/ising.txt")];
        var qasm = await Cli.JsonAsync([
            "grad",
            Paths.InRepository("examples/ising.qasm"),
            .. ring,
            "--at",
            "0.3,0.2,0.5,0.4",
        ]);
        var qsharp = await Cli.JsonAsync([
            "grad",
            Paths.InRepository("examples/qsharp-ansatz"),
            "--operation",
            "Ansatz",
            "--qubits",
            "6",
            .. ring,
            "--at",
            at,
        ]);
        Close.Equal(qasm.Numbers("gradient"), qsharp.Numbers("gradient"), 1e-10);
        Assert.Equal(
            (first, qasm.Number("cost.evaluations")),
            (qsharp.Texts("parameters")[0], qsharp.Number("cost.evaluations"))
        );
    }

    [Theory]
    [InlineData("--observable Z0 --at 1,2", "needs --qubits")]
    [InlineData("--qubits 2 --at 1,2", "give one with --observable")]
    [InlineData("--qubits 2 --observable Z0", "needs --at")]
    [InlineData("--qubits 2 --observable Z2 --at 1,2", "--qubits gives 0 to 1")]
    [InlineData("--qubits 2 --observable Z0 --at theta_0=1,theta_2=2", "have a gap")]
    public async Task AQSharpProblemSaysWhatItLacks(string options, string expected) =>
        Assert.Contains(
            expected,
            await Cli.RefusedAsync([
                "grad",
                Paths.InRepository("examples/qsharp-ansatz/src/Ising.qs"),
                .. options.Split(' '),
            ]),
            StringComparison.Ordinal
        );

    [Fact]
    public async Task AnOptionOfAnotherCommandSaysWhereItBelongs() =>
        Assert.Contains(
            "--method does not apply to value, only to grad,",
            await Cli.RefusedAsync("value", H2, "--method", "general"),
            StringComparison.Ordinal
        );
}
