using System.Text;
using System.Xml.Linq;
using ShiftRules.Host;
using ShiftRules.Host.Output;

namespace ShiftRules.Tests.CommandLine;

public class OutputTests
{
    private const string Hostile = "[red]<b>&\u001b[2J\"θ";

    [Fact]
    public void JsonKeepsEveryBitAndEveryName()
    {
        double[] numbers = [0.1 + 0.2, -1e-300, double.MaxValue, double.Epsilon];
        using var stream = new MemoryStream();
        new Fields
        {
            ["numbers"] = numbers,
            ["inner"] = new Fields { ["name"] = Hostile, ["infinite"] = double.PositiveInfinity },
        }.WriteJson(stream);
        var json = System.Text.Json.JsonElement.Parse(stream.ToArray());
        Assert.Equal(numbers, json.Numbers("numbers"));
        Assert.Equal(Hostile, json.Field("inner.name").GetString());
        Assert.Equal("null", json.Field("inner.infinite").GetRawText());
    }

    [Theory]
    [InlineData(37266387.11, "37266387.11")]
    [InlineData(-999999999.7, "-999999999.7")]
    [InlineData(123456.123456789, "123456.123456789")]
    public void ALargeNumberShowsNoRoundingError(double number, string text) =>
        Assert.Equal(text, Cells.Number(number));

    [Fact]
    public void ATableAlignsItsNumbersAndKeepsNamesAsText()
    {
        using var writer = new StringWriter { NewLine = "\n" };
        Cells.WriteTable(
            writer,
            ["name", "x", "n"],
            [
                ["[b]\u001b", -1.5, 1200],
                ["y", 0.125, 3],
                ["z", 2e-12, null],
                ["w", -0.0, 0],
            ]
        );
        Assert.Equal(
            """
            name            x      n
            ---------  ------  -----
            [b]\u001b  -1.500  1,200
            y           0.125      3
            z           2e-12
            w           0.000      0

            """,
            writer.ToString()
        );
    }

    [Fact]
    public void APlotKeepsNamesAsText()
    {
        using var scratch = new Scratch();
        using var plot = Plots.New(Hostile, "x", "y");
        Plots.Save(plot, scratch.PathOf("a.svg"));
        Plots.Save(plot, scratch.PathOf("a.png"));
        Assert.Contains(
            Cells.Plain(Hostile),
            XDocument.Load(scratch.PathOf("a.svg")).Root!.Value,
            StringComparison.Ordinal
        );
        Assert.Equal("PNG"u8, File.ReadAllBytes(scratch.PathOf("a.png")).AsSpan(1, 3));
        Assert.Throws<InputException>(() => Plots.Save(plot, scratch.PathOf("a.pdf")));
        Assert.Equal(2, Directory.GetFiles(scratch.Folder).Length);
    }

    [Fact]
    public async Task TheBarShowsItsLabelAsTextAndMakesWayForAQuestion()
    {
        using var screen = new WatchedScreen("40%");
        var terminal = new Terminal(Stream.Null, screen, _ => null) { CanAnimate = true, ReadLine = () => "yes" };
        using (var bar = new ProgressBar(terminal, "[/]θ[", CancellationToken.None))
        {
            bar.Report(0.4);
            await screen.Seen.Task.WaitAsync(TimeSpan.FromMinutes(2));
            Assert.Equal("yes", terminal.Ask("Pay?"));
        }

        Assert.Contains("[/]θ[", screen.Text.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task AnInterruptedRunPrintsNoResult()
    {
        var run = await Cli.RunAsync(
            ["value", Paths.InRepository("examples/h2.json"), "--json"],
            new Dictionary<string, string>(),
            null,
            new CancellationToken(canceled: true)
        );
        Assert.Equal(new(130, "", "interrupted\n"), run);
    }

    private sealed class WatchedScreen(string awaited) : TextWriter
    {
        public StringBuilder Text { get; } = new();

        public TaskCompletionSource Seen { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value)
        {
            if (Text.Append(value).ToString().EndsWith(awaited, StringComparison.Ordinal))
            {
                Seen.TrySetResult();
            }
        }
    }
}
