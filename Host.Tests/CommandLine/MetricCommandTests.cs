namespace ShiftRules.Tests.CommandLine;

public class MetricCommandTests
{
    [Theory]
    [InlineData("auto", "local")]
    [InlineData("auto", "qsharp")]
    [InlineData("overlap", "qsharp")]
    [InlineData("hadamard", "qsharp")]
    [InlineData("lcu", "qsharp")]
    [InlineData("projective", "qsharp")]
    public async Task EachMethodMatchesTheReferenceOnTheKernels(string method, string backend)
    {
        var json = await Cli.JsonAsync(
            "metric",
            Paths.Reference("shared-across-layers.json"),
            "--method",
            method,
            "--backend",
            backend
        );
        Close.Equal(References.Load("shared-across-layers").Metric, json.Numbers("metric"), 1e-8);
    }

    [Fact]
    public async Task TheCovarianceMethodIsLabelledAndNeedsNoObservable()
    {
        using var scratch = new Scratch();
        var path = scratch.Write(
            "p.json",
            """
            {"qubits": 1, "parameters": {"a": 0.4, "b": 0.1},
             "gates": [{"gate": "ry", "qubits": [0], "angle": "a"}, {"gate": "rz", "qubits": [0], "angle": "b"}]}
            """
        );
        var json = await Cli.JsonAsync("metric", path, "--method", "covariance");
        Close.Equal([0.25, 0, 0, Math.Pow(Math.Sin(0.4), 2) / 4], json.Numbers("metric"), 1e-14);
        Close.Equal([0, 0.25, 0.25, 0], json.Numbers("biasBound"), 0);
        Assert.Contains("approximation", Assert.Single(json.Texts("notes")), StringComparison.Ordinal);
    }
}
