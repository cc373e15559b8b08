namespace ShiftRules.Tests.Simulation.Noise;

public class NoiseOptionTests
{
    private static readonly string H2 = Paths.InRepository("examples/h2.json");

    [Theory]
    [InlineData("--noise 0.1,0,0", 0.64, "density")]
    [InlineData("--noise 0.1,0,0 --simulator statevector", 0.64, "statevector")]
    [InlineData("--noise 0.1,0,0 --simulator mps", 0.64, "mps")]
    [InlineData("--noise 0", 1, "statevector")]
    [InlineData("--readout-error 0.1", 0.8, "statevector")]
    [InlineData("--readout-error 0.05,0.4", 0.9, "statevector")]
    [InlineData("--readout-error 0.05,0.4 --backend qsharp", 0.9, null)]
    [InlineData("--readout-error 0.1 --noise 0.1,0,0", 0.8 * 0.64, "density")]
    public async Task TheOptionsDampAValueAsTheModelSays(string options, double expected, string? simulator)
    {
        using var scratch = new Scratch();
        var problem = scratch.Write(
            "z.json",
            """{"qubits": 1, "observable": "Z0", "gates": [{"gate": "z", "qubits": [0]}]}"""
        );
        var result = await Cli.JsonAsync(["value", problem, "--shots", "1e5", "--seed", "1", .. options.Split(' ')]);
        Close.Equal([expected], [result.Number("value")], 0.01);
        Assert.Equal(simulator, result.TryGetProperty("simulator", out var name) ? name.GetString() : null);
    }

    [Theory]
    [InlineData("value --noise 0.1", "only with shots: set --shots or --precision")]
    [InlineData("value --readout-error 0.1", "only with shots")]
    [InlineData("value --readout-error 0.1 --backend qsharp", "only with shots")]
    [InlineData("optimize --readout-error 0.1", "only with shots")]
    [InlineData("grad --method adjoint --noise 0.1", "--noise does not apply to --method adjoint")]
    [InlineData("grad --method adjoint --readout-error 0.1", "--readout-error does not apply to --method adjoint")]
    [InlineData("value --shots 100 --backend azure --noise 0.1", "--noise applies only to --backend local or qsharp")]
    [InlineData("value --shots 100 --backend azure --readout-error 0.1", "--readout-error applies only to")]
    [InlineData("value --shots 100 --save-plan unused --readout-error 0.1", "--readout-error does not apply with")]
    [InlineData("value --shots 100 --readout-error 2", "--readout-error: found the readout error 2, expected")]
    [InlineData("value --shots 100 --readout-error 0.1,-0.1", "found the readout error -0.1")]
    [InlineData("value --shots 100 --readout-error 0,0,0", "--readout-error: found 3 numbers")]
    [InlineData("value --shots 100 --noise 0.5,0.5,0.5 --dry-run", "--noise: found the noise 0.5, 0.5, 0.5")]
    public async Task NoiseIsRefusedWhereItCannotApply(string line, string expected) =>
        Assert.Contains(expected, await Cli.RefusedAsync([.. line.Split(' '), H2]), StringComparison.Ordinal);

    [Fact]
    public async Task ACheckpointKeepsItsReadoutError()
    {
        using var scratch = new Scratch();
        var path = scratch.PathOf("run.jsonl");
        string[] options = ["--steps", "2", "--shots", "1e5", "--seed", "1", "--noise", "0.01", "--checkpoint", path];
        string[] command = ["optimize", H2, .. options];
        var first = await Cli.JsonAsync([.. command, "--readout-error", "0.1"]);
        Assert.Equal(first.Number("value"), (await Cli.JsonAsync("resume", path)).Number("value"));

        Assert.Contains("other noise", await Cli.RefusedAsync(command), StringComparison.Ordinal);
        var refusal = await Cli.RefusedAsync([.. command, "--readout-error", "0.1,0.2"]);
        Assert.Contains("other noise", refusal, StringComparison.Ordinal);
        var respelled = await Cli.JsonAsync([.. command, "--readout-error", "0.1,0.1"]);
        Assert.Equal(first.Number("value"), respelled.Number("value"));
    }
}
