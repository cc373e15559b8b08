using System.Globalization;

namespace ShiftRules.Tests.CommandLine;

public class OptionTests
{
    private static readonly string H2 = Paths.InRepository("examples/h2.json");

    [Theory]
    [InlineData("--shot 10", "unknown option '--shot'")]
    [InlineData("-x", "unknown option '-x'")]
    [InlineData("extra", "extra argument 'extra'")]
    [InlineData("--shots", "--shots: found no value")]
    [InlineData("--shots --json", "--shots: found no value")]
    [InlineData("--shots 10 --shots 20", "--shots is given more than once")]
    [InlineData("--dry-run=false", "--dry-run takes no value")]
    [InlineData("--shots 0", "--shots: found '0', expected a whole number from 1")]
    [InlineData("--shots -5", "--shots: found '-5'")]
    [InlineData("--shots 1.5", "--shots: found '1.5'")]
    [InlineData("--shots 1,000", "--shots: found '1,000'")]
    [InlineData("--shots 1e40", "--shots: found '1e40'")]
    [InlineData("--threads 0", "--threads: found '0'")]
    [InlineData("--precision NaN", "--precision: found 'NaN', expected a finite number")]
    [InlineData("--precision Infinity", "--precision: found 'Infinity'")]
    [InlineData("--precision 1e999", "--precision: found '1e999'")]
    [InlineData("--precision 0,01", "--precision: found '0,01'")]
    [InlineData("--tolerance -1e-3", "--tolerance: found '-1e-3', expected a number above 0")]
    [InlineData("--backend 1", "--backend: found '1', expected one of local, qsharp, azure")]
    [InlineData("--at NaN,0,0", "--at")]
    [InlineData("--at 0.1,0.2", "expected 3")]
    [InlineData("--layers 2", "--layers applies only with --graph")]
    [InlineData("--qubits 2", "--qubits applies only to a Q# program")]
    [InlineData("--graph g.txt --layers 1", "and --graph, expected one of them")]
    [InlineData("--noise 0.1 --shots 1e9 --backend qsharp", "too many shots with noise")]
    [InlineData("--target ionq.simulator --shots 100", "--target needs --backend azure")]
    public async Task AFaultyOptionIsRefusedByName(string options, string expected) =>
        Assert.Contains(
            expected,
            await Cli.RefusedAsync(["value", H2, .. options.Split(' ')]),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("", "found no command")]
    [InlineData("gradient", "found 'gradient', expected one of")]
    [InlineData("value", "found no PROBLEM")]
    [InlineData("value --jsno", "unknown option '--jsno'")]
    [InlineData("--json value", "--json is out of place")]
    [InlineData("value @absent.json", "@absent.json: no such file")]
    [InlineData("value --graph g.txt", "--graph needs --layers")]
    public async Task AFaultyCommandLineIsRefused(string line, string expected) =>
        Assert.Contains(
            expected,
            await Cli.RefusedAsync(line.Split(' ', StringSplitOptions.RemoveEmptyEntries)),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("--at", "-0.3,0,0", "--observable", "-Z0")]
    [InlineData("--at=-0.3,0,0", "--observable=-Z0")]
    [InlineData("--at", "double=-0.3,single_up=0,single_down=0", "--observable", "- 1.0 Z0")]
    public async Task ValuesMayStartWithAMinus(params string[] options) =>
        Assert.Equal(Math.Cos(0.3), (await Cli.JsonAsync(["value", H2, .. options])).Number("value"), 12);

    [Fact]
    public async Task ANumberMayBeAnExpression() =>
        Close.Equal(
            [Math.Sqrt(0.5)],
            [
                (await Cli.JsonAsync("rule", "--frequencies", "sqrt(1)", "--shifts", "pi/4"))
                    .Numbers("coefficients")
                    .Max(),
            ],
            1e-12
        );

    [Fact]
    public async Task TheLocaleChangesNothing()
    {
        string[] args = ["value", H2, "--at", "-0.25,1.5,1e-3", "--precision", "0.0005", "--seed", "-7"];
        var plain = await Cli.RunAsync(args);
        var odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        odd.NumberFormat.NumberDecimalSeparator = ",";
        odd.NumberFormat.NumberGroupSeparator = ".";
        odd.NumberFormat.NegativeSign = "~";
        CultureInfo.CurrentCulture = odd;
        Assert.Equal(0, plain.ExitCode);
        Assert.Equal(plain, await Cli.RunAsync(args));
    }

    [Fact]
    public async Task ASampledRunReportsTheSeedThatRepeatsIt()
    {
        var first = await Cli.JsonAsync("value", H2, "--shots", "1e4");
        var second = await Cli.JsonAsync("value", H2, "--shots", "10000", "--seed", first.Field("seed").GetRawText());
        Assert.Equal(first.Number("value"), second.Number("value"));
        Assert.InRange(first.Number("cost.shots"), 1, 10_000);
    }
}
