using ShiftRules.Circuits;
using ShiftRules.Formats;
using ShiftRules.MaxCut;

namespace ShiftRules.Tests.Formats;

/// <summary>The examples of docs/formats.md and docs/data-files.md.</summary>
public class ManualTests
{
    private static readonly string[] Sections =
    [
        .. File.ReadAllText(Paths.InRepository("docs/formats.md")).Split("\n## "),
        .. File.ReadAllText(Paths.InRepository("docs/data-files.md")).Split("\n## "),
    ];

    [Fact]
    public void TheProblemFileIsRead() =>
        Assert.Equal(3, ProblemFile.Parse(Listing("Problem files")).Circuit.Gates.Length);

    [Fact]
    public void TheProgramIsQaoaOnASquare()
    {
        var square = Qaoa.MaxCut(Graphs.Parse("0 1\n1 2\n2 3\n3 0"), 1);
        Assert.Equal(
            Oracle.Value(square, [0.3, 0.2]),
            Oracle.Value(OpenQasm.Parse(Listing("OpenQASM"), square.Observable), [0.3, 0.2]),
            1e-13
        );
    }

    [Fact]
    public void TheObservablesAreRead() => Assert.All(Examples("Observables"), text =>
        {
            ReadOptions? options = text.Contains("Pauli", StringComparison.Ordinal)
                ? null
                : new() { QubitOrder = QubitOrder.LeftToRight };
            Assert.Contains(
                Observables.Parse(text, options: options).Terms[^1].Word.ToString(),
                "X1 Y2|Z0 Z1".Split('|')
            );
        });

    [Fact]
    public void TheGraphsArePaths() =>
        Assert.All(
            Examples("Graphs").Select(text => Graphs.Parse(text.Replace(" / ", "\n", StringComparison.Ordinal))),
            graph => Assert.Equal((3, 2), (graph.Vertices, graph.Edges.Length))
        );

    [Fact]
    public void TheValuesAreRead() =>
        Assert.All(Examples("Parameter values"), text =>
            Assert.Equal(0.1, ParameterValues.Parse(text, new Circuit(1, ["a", "b"], []))[0])
        );

    private static string Section(string title) =>
        Sections.Single(section => section.StartsWith(title, StringComparison.Ordinal));

    private static string Listing(string title) => Section(title).Split("```")[1].Split('\n', 2)[1];

    private static string[] Examples(string title)
    {
        string[] examples =
        [
            .. Section(title)
                .Split('\n')
                .Where(line => line.EndsWith("` |", StringComparison.Ordinal))
                .Select(line => line.Split('`')[^2]),
        ];
        Assert.NotEmpty(examples);
        return examples;
    }
}
