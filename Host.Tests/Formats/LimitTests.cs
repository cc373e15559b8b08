using ShiftRules.Circuits;
using ShiftRules.Formats;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;

namespace ShiftRules.Tests.Formats;

/// <summary>
/// Short texts that stand for too much are refused, and long ones that are within the limits are read.
/// </summary>
public class LimitTests
{
    [Fact]
    public void DeepNestingIsRefusedByEveryGrammar()
    {
        static string Deep(string open) => string.Concat(Enumerable.Repeat(open, 100_000));
        Assert.All(["(", "[", "[[0,", "{\"a\":", "sqrt("], open =>
            Refusal.Says("nesting", () => Observables.Parse(Deep(open)))
        );
        Assert.All(["(", "-", "sin(", "2^"], open =>
            Refusal.Says("nesting", () => new AngleText([]).Parse(new Source(Deep(open), "angle")))
        );
        Assert.All(["{", "if (1) ", "for i in {1} "], open => Refusal.Says("nesting", () => Qasm(Deep(open))));
        Assert.All(["(", "-", "sin(", "2**", "q[", "measure ", "1+(", "int["], open =>
            Refusal.Says("nesting", () => Qasm($"rx({Deep(open)}"))
        );
        Refusal.Says("nested", () => Qasm($"h q{Deep("[0:0]")};"));
        Refusal.Says("nesting", () => Graphs.Parse(Deep("[")));
    }

    [Theory]
    [InlineData("for int i in [0:1000000000000] h q[0];", "gates")]
    [InlineData("for int i in [0:1000000000000] { }", "steps")]
    [InlineData("while (true) { }", "steps")]
    [InlineData("def f() { f(); } f();", "nested")]
    [InlineData("gate g a { h a; t a; } pow(1e15) @ g q[0];", "gates")]
    [InlineData("qubit[2000000000] r;", "qubits")]
    [InlineData("array[float, 100000, 100000] w;", "steps")]
    [InlineData("input float a; float t = a; for i in [0:99] t = t * t + a;", "operations in one angle")]
    [InlineData(
        "ctrl(20) @ x q[0], q[1], q[2], q[3], q[4], q[5], q[6], q[7], q[8], q[9], q[10], q[11], q[12], "
            + "q[13], q[14], q[15], q[16], q[17], q[18], q[19], q[20];",
        "20 controls"
    )]
    public void EndlessExpansionIsRefused(string program, string what) =>
        Refusal.Says($"f:1:|too many|{what}", () => Qasm(program));

    [Fact]
    public void DefinitionsThatDoubleAreRefused()
    {
        var definitions = Enumerable.Range(0, 60).Select(i => Invariant($"gate g{i + 1} a {{ g{i} a; g{i} a; }}"));
        Refusal.Says("too many gates", () => Qasm($"gate g0 a {{ h a; }} {string.Concat(definitions)} g60 q[0];"));
    }

    [Fact]
    public void AProductOfSumsIsRefusedBeforeItIsMultipliedOut()
    {
        var sum = $"({string.Join('+', Enumerable.Range(0, 2000).Select(q => Invariant($"Z{q}")))})";
        Refusal.Says("too many Pauli words", () => Observables.Parse(sum + sum));
    }

    [Fact]
    public void AnAngleMayAddUpTensOfThousandsOfParameters()
    {
        string[] names = [.. Enumerable.Range(0, 30_000).Select(k => Invariant($"t{k}"))];
        Assert.Equal(
            names.Length,
            new AngleText(names)
                .Parse(new Source(string.Join('+', names), "angle"))
                .Evaluate([.. names.Select(_ => 1.0)])
        );
    }

    private static Problem Qasm(string program) => OpenQasm.Parse("qubit[21] q; " + program, PauliSum.Z(0), "f");
}
