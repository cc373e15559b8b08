using ShiftRules.Circuits;
using ShiftRules.MaxCut;
using ShiftRules.Spectra;

namespace ShiftRules.Tests.MaxCut;

public class CutReportTests
{
    [Fact]
    public void TheRelaxationsHaveTheirKnownValuesAndApproachThemFromAbove()
    {
        (Graph Graph, double Cut, double Sdp, double Tight)[] known =
        [
            (TestGraphs.Cycle(5), 4, (25 + (5 * Math.Sqrt(5))) / 8, 4),
            (TestGraphs.Petersen, 12, 12.5, 12),
            (Graph.Complete(5), 6, 6.25, 6.25),
            (Graph.Complete(6), 9, 9, 9),
        ];
        foreach (var (graph, cut, sdp, tight) in known)
        {
            var report = CutReport.Of(graph);
            Assert.Equal((cut, cut, true), (report.BestCut, report.Upper, report.IsOptimal));
            Assert.InRange(report.Sdp!.Value, sdp, sdp + 1e-8);
            Assert.InRange(report.TightSdp!.Value, tight, tight + 1e-6);
        }
    }

    [Fact]
    public void NoBoundFallsBelowTheMaximumCut()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var graph = TestGraphs.Scaled(
                TestGraphs.Random(seed, 1 + (seed % 11), seed % 5 == 0 ? 0.2 : 0.6),
                Math.Pow(2, 300 * ((seed % 3) - 1))
            );
            var report = CutReport.Of(graph);
            var cut = TestGraphs.AllCuts(graph).Max();
            Assert.Equal(cut, report.BestCut, 1e-14 * cut);
            var crossing = graph.Edges.Where(edge => report.Sides[edge.From] != report.Sides[edge.To]);
            Assert.Equal(report.BestCut, crossing.Sum(edge => edge.Weight), 1e-14 * cut);
            Assert.All([report.Edges, report.Complete, report.Parity, report.Upper], bound =>
                Assert.True(bound >= cut * (1 - 1e-15))
            );
            Assert.InRange(report.TightSdp!.Value, cut, report.Sdp!.Value);
            Assert.True(report.Laplacian >= cut);
        }
    }

    [Fact]
    public void TheLaplacianBoundCanExceedTheEdges()
    {
        var star = CutReport.Of(new Graph(6, Enumerable.Range(1, 5).Select(leaf => (0, leaf, 1.0))));
        Assert.InRange(star.Laplacian!.Value, 9, 9 + 1e-9);
        Assert.Equal(5, star.Upper);
    }

    [Fact]
    public void TheSearchFindsTheMaximumOfGraphsTooLargeToEnumerate()
    {
        for (var seed = 0; seed < 4; seed++)
        {
            var graph = new Adjacency(TestGraphs.Random(seed, 20));
            var relaxation = new Relaxation(graph);
            relaxation.Improve(iterations: 100, work: 1e9, default);
            Assert.Equal(
                graph.Cut(ExactCut.Find(graph)),
                graph.Cut(CutSearch.Find(graph, relaxation.Vectors, new(1), default)),
                1e-12
            );
        }

        var cycle = CutReport.Of(TestGraphs.Cycle(101));
        Assert.Equal((100, true, null), (cycle.BestCut, cycle.IsOptimal, cycle.TightSdp));
    }

    [Fact]
    public void CountsFollowTheSpacingBetweenCuts()
    {
        Assert.Equal(new(2, 42, 238), QaoaCounts.Implied(TestGraphs.Cycle(5), layers: 3)!(5));
        Assert.Equal(2, QaoaCounts.Implied(TestGraphs.Scaled(TestGraphs.Cycle(5), 0.1), layers: 3)!(0.4).Frequencies);
        Assert.Equal(7939, QaoaCounts.Decomposition(Graph.Complete(6), layers: 3).WithHessian);
        Assert.Null(QaoaCounts.Implied(TestGraphs.Random(2, 6), layers: 1));

        var signed = TestGraphs.Random(1, 8);
        var cuts = TestGraphs.AllCuts(signed).ToArray();
        Assert.Equal(cuts.Max() - cuts.Min(), QaoaCounts.Implied(signed, layers: 1)!(cuts.Max()).Frequencies);
    }
}
