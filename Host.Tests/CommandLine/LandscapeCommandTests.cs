namespace ShiftRules.Tests.CommandLine;

public class LandscapeCommandTests
{
    /// <summary>cos a cos 2b.</summary>
    private const string Product = """
        {"qubits": 2, "parameters": {"a": 0.4, "b": 0}, "observable": "Z0 Z1",
         "gates": [{"gate": "ry", "qubits": [0], "angle": "a"}, {"gate": "rx", "qubits": [1], "angle": "2*b"}]}
        """;

    [Fact]
    public async Task OneParameterGivesItsSeriesAndExtrema()
    {
        using var scratch = new Scratch();
        var json = await Cli.JsonAsync(
            "landscape",
            scratch.Write("p.json", Product),
            "--parameter",
            "a",
            "--order",
            "3"
        );
        var (sin, cos) = Math.SinCos(0.4);
        Close.Equal(
            [1, 0, cos, -sin],
            [
                json.Numbers("frequencies")[0],
                json.Number("constant"),
                json.Numbers("cosines")[0],
                json.Numbers("sines")[0],
            ],
            1e-14
        );
        Close.Equal([cos, -sin, -cos, sin], json.Numbers("derivatives"), 1e-14);
        Close.Equal(
            [Math.PI, -1, 3],
            [json.Number("minimum.at"), json.Number("minimum.value"), json.Number("cost.evaluations")],
            1e-13
        );
    }

    [Fact]
    public async Task TwoParametersGiveAMatrixOfCoefficients()
    {
        using var scratch = new Scratch();
        var json = await Cli.JsonAsync(
            "landscape",
            scratch.Write("p.json", Product),
            "--parameter",
            "a",
            "--parameter",
            "b"
        );
        Close.Equal([0, 0, 0, 0, Math.Cos(0.4), 0, 0, -Math.Sin(0.4), 0], json.Numbers("coefficients"), 1e-14);
        var at = json.Numbers("minimum.at");
        Close.Equal([-1, -1], [json.Number("minimum.value"), Math.Cos(at[0]) * Math.Cos(2 * at[1])], 1e-12);
    }

    [Theory]
    [InlineData("95 % band", "--parameter", "a", "--shots", "3000")]
    [InlineData("odd part", "--parameter", "a", "--parameter", "b", "--part", "odd")]
    public async Task APlotIsDrawn(string label, params string[] args)
    {
        using var scratch = new Scratch();
        var run = await Cli.RunAsync([
            "landscape",
            scratch.Write("p.json", Product),
            "--plot",
            scratch.PathOf("l.svg"),
            .. args,
        ]);
        Assert.Contains("The minimum is", run.Output, StringComparison.Ordinal);
        Assert.Contains(label, await File.ReadAllTextAsync(scratch.PathOf("l.svg")), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("one of a, b")]
    [InlineData("found 'c'", "--parameter", "c")]
    [InlineData("twice", "--parameter", "a", "--parameter", "a")]
    [InlineData("at least 3", "--parameter", "a", "--shifts", "0,1")]
    [InlineData("window", "--parameter", "a", "--window", "1e9")]
    public async Task ImpossibleRequestsAreRefused(string cause, params string[] args)
    {
        using var scratch = new Scratch();
        Assert.Contains(
            cause,
            await Cli.RefusedAsync(["landscape", scratch.Write("p.json", Product), .. args]),
            StringComparison.Ordinal
        );
    }
}
