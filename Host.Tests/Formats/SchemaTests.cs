using System.Text.Json;
using Json.Schema;
using ShiftRules.Circuits;
using ShiftRules.Formats;

namespace ShiftRules.Tests.Formats;

public class SchemaTests
{
    private static readonly JsonSchema Schema = JsonSchema.FromText(
        File.ReadAllText(Paths.InRepository("schemas/problem.schema.json"))
    );

    [Fact]
    public void TheSamplesAndWhatIsWrittenAreValid()
    {
        Assert.All(References.Names, name => Assert.True(IsValid(File.ReadAllText(Paths.Reference($"{name}.json")))));
        Assert.True(IsValid(File.ReadAllText(Paths.InRepository("Host.Tests/Formats/problem-v1.json"))));
        Assert.True(IsValid(ProblemFile.Write(Samples.Random(1, hard: true))));
    }

    [Fact]
    public void TheSchemaAndTheReaderAgreeOnEveryShapeOfGate()
    {
        string[] qubits =
        [
            "",
            ", \"qubits\": [0, 0]",
            .. Enumerable
                .Range(0, 6)
                .Select(count => $", \"qubits\": [{string.Join(", ", Enumerable.Range(0, count))}]"),
        ];
        string[] rest = ["", ", \"angle\": 1", """, "terms": [{"generator": "X0", "angle": "pi"}]"""];
        var gates =
            from name in StandardGates.Names.Append("exp").Append("other")
            from operands in qubits
            from more in rest
            select $"{{\"gate\": \"{name}\"{operands}{more}}}";
        Assert.Equal(
            StandardGates.Names.Count() + 1,
            gates.Count(gate => Agree($"{{\"qubits\": 5, \"gates\": [{gate}]}}"))
        );
    }

    [Theory]
    [InlineData(
        "\"parameters\": {\"a\": 1, \"b\": \"pi/2\"}, \"maximize\": true, \"version\": 1, "
            + "\"$schema\": \"problem.schema.json\"",
        true
    )]
    [InlineData("\"parameters\": {\"a\": null}, \"observable\": {\"Z0\": 1}, \"description\": \"\"", true)]
    [InlineData("\"parameters\": [\"a\"], \"observable\": [[\"Z0\", 1]]", true)]
    [InlineData("\"parameters\": [\"a\", \"a\"]", false)]
    [InlineData("\"parameters\": [0.5]", false)]
    [InlineData("\"parameters\": {\"a\": null, \"b\": 1}", false)]
    [InlineData("\"observable\": \"\"", false)]
    [InlineData("\"observable\": []", false)]
    [InlineData("\"maximize\": 1", false)]
    [InlineData("\"version\": 2", false)]
    [InlineData("\"shots\": 2", false)]
    public void TheSchemaAndTheReaderAgreeOnTheFields(string fields, bool valid) =>
        Assert.Equal(valid, Agree($"{{\"qubits\": 1, \"gates\": [], {fields}}}"));

    [Theory]
    [InlineData(0, false)]
    [InlineData(Limits.Qubits, true)]
    [InlineData(Limits.Qubits + 1, false)]
    public void TheSchemaHasTheReadersLimit(int qubits, bool valid) =>
        Assert.Equal(valid, Agree(Invariant($"{{\"qubits\": {qubits}, \"gates\": []}}")));

    private static bool IsValid(string text)
    {
        using var document = JsonDocument.Parse(text);
        return Schema.Evaluate(document.RootElement).IsValid;
    }

    private static bool Agree(string text)
    {
        var error = Record.Exception(() => ProblemFile.Parse(text, options: new() { ObservableOptional = true }));
        Assert.True(IsValid(text) ? error is null : error is InputException, text);
        return error is null;
    }
}
