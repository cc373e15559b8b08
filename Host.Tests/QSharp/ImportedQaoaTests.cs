using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Simulation;

namespace ShiftRules.Tests.QSharp;

public class ImportedQaoaTests
{
    [Fact]
    public async Task APlainLoopCostsWhatTheGraphDoesAndHasItsGradient()
    {
        var graph = Samples.Ladder(12);
        var native = Samples.Qaoa3(graph);
        var edges = string.Join(", ", graph.Edges.Select(edge => (edge.From, edge.To)));
        var text = QSharpText.Ansatz(
            $$"""
            ApplyToEach(H, q);
            for layer in 0..2..Length(t) - 1 {
                for (u, v) in [{{edges}}] { Rzz(-t[layer], q[u], q[v]); }
                for qubit in q { Rx(2.0 * t[layer + 1], qubit); }
            }
            """
        );
        var imported = new Problem(
            QSharpText.Read(text, QSharpText.ForAnsatz(12, [.. native.Values!])).Circuit,
            native.Observable,
            native.Values
        );

        foreach (var method in new[] { GradientMethod.Auto, GradientMethod.General, GradientMethod.Decomposition })
        {
            Assert.Equal(Gradient.Plan(native, method: method).Cost, Gradient.Plan(imported, method: method).Cost);
        }

        Close.Equal(
            new LocalSimulator(1).AdjointGradient(native),
            (await Gradient.Plan(imported).RunAsync(new LocalSimulator(1))).Values,
            1e-9
        );
    }
}
