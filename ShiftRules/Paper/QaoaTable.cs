using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.MaxCut;

namespace ShiftRules.Paper;

/// <summary>
/// The paper's Table 3: the evaluations for QAOA. The regular graphs are bipartite, so that every bound of the table is
/// attained and the plan must meet its count.
/// </summary>
internal static class QaoaTable
{
    private const int N = 10;

    private const string Setting =
        "MaxCut on 10 vertices with 6 parameters. "
        + "Each graph attains its bound on the maximum cut; the general one is Petersen's.";

    public static CountTable Compute()
    {
        // R is the maximum cut, or half of it where every degree is even.
        IEnumerable<CountRow> rows =
        [
            .. Rows("general", SampleGraphs.Petersen, frequencies: 12),
            .. Rows("complete", Graph.Complete(N), frequencies: N * N / 4),
            .. Rows("4-regular", SampleGraphs.Circulant(N, 1, 3), frequencies: 2 * N / 2),
            .. Rows("3-regular", SampleGraphs.Circulant(N, 1, 5), frequencies: 3 * N / 2),
        ];
        return new("QAOA", Setting, CountTable.ByQuantity(rows));
    }

    private static CountRow[] Rows(string family, Graph graph, int frequencies)
    {
        var problem = QaoaFigure.ProblemOn(graph);
        CountRow[] RowsOf(string name, GradientMethod first, HessianMethod second, QaoaCounts? printed)
        {
            var gradient = Gradient.Plan(problem, method: first, options: new() { Merge = false });
            var both = Hessian.Plan(
                problem,
                hessian: new() { Method = second, WithGradient = true },
                options: new() { Merge = false }
            );
            return
            [
                new($"{family}: gradient", name, (long?)printed?.Gradient, gradient.Cost.Evaluations),
                new($"{family}: gradient and Hessian", name, (long?)printed?.WithHessian, both.Cost.Evaluations),
            ];
        }

        var decomposed = QaoaCounts.Decomposition(graph, QaoaFigure.Layers);
        var general = QaoaCounts.General(frequencies, graph.Vertices, QaoaFigure.Layers);
        return
        [
            .. RowsOf("decomposition", GradientMethod.Decomposition, HessianMethod.Decomposition, decomposed),
            .. RowsOf("general", GradientMethod.General, HessianMethod.General, general),
            .. RowsOf("auto", GradientMethod.Auto, HessianMethod.Auto, printed: null),
        ];
    }
}
