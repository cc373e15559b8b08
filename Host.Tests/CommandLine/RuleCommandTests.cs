using System.Globalization;

namespace ShiftRules.Tests.CommandLine;

public class RuleCommandTests
{
    [Theory]
    [InlineData(3, "--frequencies", "1,3")]
    [InlineData(3, "--frequencies", "3,2,-3,0")]
    [InlineData(3, "--frequencies", "1,3", "--shifts", "0.3,0.9")]
    [InlineData(-27, "--frequencies", "1,2,3", "--order", "3")]
    [InlineData(3, "--bandwidth", "4")]
    [InlineData(3, "--bandwidth", "4", "--tolerance", "1e-4")]
    [InlineData(3, "--frequencies", "1,2,3,4,5,6,7,8", "--tolerance", "1e-2")]
    public async Task TheRuleDifferentiatesSin3X(double expected, params string[] args)
    {
        var json = await Cli.JsonAsync(["rule", .. args]);
        var bias = json.TryGetProperty("biasBound", out var bound) ? bound.GetDouble() : 0;
        var coefficients = json.Numbers("coefficients");
        var terms = json.Numbers("shifts").Zip(coefficients, (shift, coefficient) => coefficient * Math.Sin(3 * shift));
        Assert.Equal(expected, terms.Sum(), bias + 1e-12);
        Assert.Equal(coefficients.Sum(Math.Abs), json.Number("norm"), 1e-12);
        var allowedBias = args.Contains("--tolerance") ? double.Parse(args[^1], CultureInfo.InvariantCulture) : 4e-12;
        Assert.InRange(bias, 0, allowedBias);
    }

    [Theory]
    [InlineData("neither")]
    [InlineData("both", "--frequencies", "1", "--bandwidth", "2")]
    [InlineData("--shifts", "--bandwidth", "2", "--shifts", "1")]
    [InlineData("singular", "--frequencies", "2", "--shifts", "1.5707963267948966")]
    [InlineData("--order", "--frequencies", "2", "--order", "0")]
    public async Task ImpossibleRequestsAreRefused(string cause, params string[] args) =>
        Assert.Contains(cause, await Cli.RefusedAsync(["rule", .. args]), StringComparison.Ordinal);
}
