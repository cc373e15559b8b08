namespace ShiftRules.Tests.Simulation.MatrixProduct;

public class SimulatorFlagTests
{
    private static readonly string H2 = Paths.InRepository("examples/h2.json");

    [Theory]
    [InlineData("value", "statevector")]
    [InlineData("value --simulator statevector", "statevector")]
    [InlineData("value --simulator mps --shots 100", "mps")]
    [InlineData("grad --simulator mps --method adjoint", "mps")]
    [InlineData("hessian --simulator mps", "mps")]
    [InlineData("optimize --simulator mps --steps 1", "mps")]
    public async Task TheReportSaysWhichSimulatorRan(string line, string expected)
    {
        var report = await Cli.JsonAsync([.. line.Split(' '), H2]);
        Assert.Equal(expected, report.GetProperty("simulator").GetString());
    }

    [Theory]
    [InlineData("--simulator tensors", "expected one of auto, statevector, mps")]
    [InlineData("--simulator mps --backend qsharp", "--simulator applies only to --backend local")]
    public async Task AFaultyChoiceIsRefused(string options, string expected) =>
        Assert.Contains(
            expected,
            await Cli.RefusedAsync(["value", H2, .. options.Split(' ')]),
            StringComparison.Ordinal
        );
}
