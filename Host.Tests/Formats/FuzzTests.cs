using ShiftRules.Formats;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;

namespace ShiftRules.Tests.Formats;

/// <summary>
/// Every mutation gives a result or an input error. Some must still be read, or the mutations test only the first
/// token.
/// </summary>
public class FuzzTests
{
    private const int Rounds = 3000;

    [Fact]
    public void Observables() =>
        Fuzz([.. ObservableTests.Indexed, .. ObservableTests.Dense], text =>
            ShiftRules.Formats.Observables.Parse(
                text,
                options: new() { QubitOrder = text.Length % 3 == 0 ? null : QubitOrder.RightToLeft }
            )
        );

    [Fact]
    public void Angles() =>
        Fuzz(["2*a + sin(b)", "-a^2/(1 + exp(-b))**0.5", "atan2(θ[0], `b`) - pi/4e0"], text =>
            new AngleText(["a", "b", "θ[0]"]).Parse(new Source(text, "angle")).Evaluate([1, 2, 3])
        );

    [Fact]
    public void ProblemFiles() =>
        Fuzz(
            [
                File.ReadAllText(Paths.InRepository("Host.Tests/Formats/problem-v1.json")),
                ProblemFile.Write(Samples.Random(1, gates: 2, hard: true)),
            ],
            text =>
            {
                var written = ProblemFile.Write(ProblemFile.Parse(text));
                Assert.Null(Record.Exception(() => ProblemFile.Parse(written)));
            }
        );

    [Fact]
    public void Programs() =>
        Fuzz(
            [
                .. OpenQasmTests.Unrolled.Select(row =>
                    $"input float a; qubit[3] q; bit[3] c; {row[0]}".Replace(
                        "while (true)",
                        "for k in [0:9]",
                        StringComparison.Ordinal
                    )
                ),
            ],
            text => OpenQasm.Parse(text, PauliSum.Z(0))
        );

    [Fact]
    public void CirqCircuits() => Fuzz([CirqTests.NestedCircuit], text => CirqJson.Parse(text));

    [Fact]
    public void EdgeLists() =>
        Fuzz([.. GraphTests.Weighted, .. GraphExportTests.Squares], text =>
            Graphs.Parse(
                text,
                options: new()
                {
                    GraphHeader = text.Length % 5 < 2 ? text.Length % 5 == 0 : null,
                    Warn = Assert.NotEmpty,
                }
            )
        );

    [Fact]
    public void Values() =>
        Fuzz([.. ParameterValueTests.Forms, .. ValueExportTests.Forms], text =>
            ParameterValues.Parse(text, ParameterValueTests.Two)
        );

    private static void Fuzz(string[] samples, Action<string> read) =>
        Assert.InRange(Mutator.Fuzz(samples, Rounds, read), Rounds / 100, Rounds - 1);
}
