using System.Text;
using ShiftRules.Azure;
using ShiftRules.Tests.Azure.Rig;

namespace ShiftRules.Tests.Azure;

public sealed class JobOutputTests
{
    [SharedTheory]
    [InlineData("v1-rigetti", 3, 100, "000: 52, 111: 48")]
    [InlineData("v2-ionq-sim-992-of-1000", 1, 1000, "0: 496, 1: 496")]
    [InlineData("v2-qsharp-tuple-one-shot", 2, 1, "11: 1")]
    [InlineData("v2-quantinuum-emulator", 3, 100, "000: 48, 111: 52")]
    [InlineData("v2-quantinuum-syntax-checker-zeros", 3, 500, "000: 500")]
    [InlineData("v2-rigetti-tuple-of-arrays", 9, 100, "000000001: 100")]
    public async Task RecordedOutputsAreRead(string name, int bits, long shots, string counts) =>
        Assert.Equal(counts, await TextAsync(Recorded(name), bits, shots));

    [SharedTheory]
    [InlineData("native-ionq")]
    [InlineData("native-quantinuum")]
    [InlineData("native-rigetti-substitutions")]
    public Task AProvidersOwnFormatIsNotGuessedAt(string name) =>
        AssertError.SaysAsync<InvalidDataException>("bit order", () => TextAsync(Recorded(name), 3, 100));

    [Theory]
    [InlineData("""{"Item2": [1, 0], "Item1": 0}""")]
    [InlineData("""["Zero", "One", false]""")]
    [InlineData("\"([0], [1, 0])\"")]
    public async Task NestedOutcomesAreReadLeftToRight(string outcome) =>
        Assert.Equal(
            "010: 5",
            await TextAsync($$"""{"Results": [{"Histogram": [{"Outcome": {{outcome}}, "Count": 5}]}]}""", 3, 5)
        );

    [Theory]
    [InlineData("")]
    [InlineData("null")]
    [InlineData("""{"Results": []}""")]
    [InlineData("""{"Results": [{"Histogram": [{"Outcome": [0], "Count": 5}]}]}""")]
    [InlineData("""{"Results": [{"Histogram": [{"Outcome": [0, 3], "Count": 5}]}]}""")]
    [InlineData("""{"Results": [{"Histogram": [{"Outcome": [0, 1], "Count": 0.5}]}]}""")]
    [InlineData("""{"Results": [{"Histogram": [{"Count": 5}]}]}""")]
    [InlineData("""{"Histogram": ["[0, 1]", 52, "[1, 1]", 48]}""")]
    [InlineData("""{"Histogram": ["[0, 1]"]}""")]
    [InlineData("""{"DataFormat": "microsoft.quantum-results.v3", "Results": [{"Histogram": []}]}""")]
    public Task AnythingElseIsRefused(string blob) =>
        Assert.ThrowsAsync<InvalidDataException>(() => TextAsync(blob, 2, 100));

    [Fact]
    public async Task LostQubitsAndFailedShotsAreLeftOutAndNoted()
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.Output = (_, _) =>
            Provider.V2([
                (new object[] { 1, 0 }, 80),
                (new object[] { 1, "-" }, 5),
                (new object[] { 2, 0 }, 5),
                (new object[] { "Loss", 0 }, 5),
                (new { Error = new { Code = "0x20" } }, 5),
            ]);
        await using var backend = bench.Open();
        Assert.Equal("10: 80", Bench.Text((await backend.SampleAsync([Bench.Giving("10")], null, default))[0]));
        Assert.StartsWith("20 of 100 shots failed or lost a qubit", Assert.Single(backend.Notes));
    }

    internal static async Task<string> TextAsync(string blob, int bits, long shots)
    {
        using var stream = new MemoryStream(Encoding.UTF8.GetBytes(blob));
        return Bench.Text(new((await JobOutput.ReadAsync(stream, bits, shots, default)).Counts));
    }

    private static string Recorded(string name) =>
        File.ReadAllText(Paths.Shared($"azure/data/recorded/results/{name}.json"));
}
