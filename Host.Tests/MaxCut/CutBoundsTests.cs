using ShiftRules.Circuits;
using ShiftRules.Spectra;

namespace ShiftRules.Tests.MaxCut;

public class CutBoundsTests
{
    [Fact]
    public void SmallGraphsAreSolvedAndEveryCutIsAMultipleOfTheSpacing()
    {
        for (var seed = 0; seed < 80; seed++)
        {
            var graph = TestGraphs.Random(seed, 1 + (seed % 13));
            var cuts = TestGraphs.AllCuts(graph).ToArray();
            Assert.InRange(CutBounds.Upper(graph), cuts.Max(), cuts.Max() + 1e-9);
            var spacing = CutBounds.Spacing(new(graph));
            var hasRealWeights = seed % 4 > 1;
            Assert.True(hasRealWeights || spacing == 0 || cuts.All(cut => cut % spacing == 0));
        }
    }

    [Fact]
    public void TheRelaxationNeverFallsBelowTheMaximumCutAtAnyScale()
    {
        for (var seed = 0; seed < 12; seed++)
        {
            var graph = TestGraphs.Scaled(TestGraphs.Random(seed, 22, 0.3), Math.Pow(1e100, (seed % 3) - 1));
            var adjacency = new Adjacency(graph);
            var cut = adjacency.Cut(ExactCut.Find(adjacency));
            Assert.InRange(CutBounds.Upper(graph), cut * (1 - 1e-14), 1.3 * cut);
        }
    }

    [Fact]
    public void ABoundIsCertifiedEvenWhenTheSolverIsGivenNoTime()
    {
        var petersen = new Adjacency(TestGraphs.Petersen);
        Assert.InRange(new Relaxation(petersen).Solve(gap: 0, work: 0, default).Certify(default), 12.5, 30);

        // The matrix [[0, 1], [1, 0]] has the eigenvalue -1, far from the guess.
        Assert.InRange(Certificate.Shift(2, (i, row) => row[0] = i, guess: 0, margin: 1e-9, default), 1, 8);
    }

    [Theory]
    [InlineData(101, 100)]
    [InlineData(100, 100)]
    [InlineData(5001, 5000)]
    public void CyclesAreExact(int vertices, double cut) =>
        Assert.Equal(cut, CutBounds.Upper(TestGraphs.Cycle(vertices)));

    [Fact]
    public void CompleteGraphsAreExactWithEitherSign()
    {
        Assert.Equal(25 * 26, CutBounds.Upper(Graph.Complete(51)));
        Assert.Equal(0, CutBounds.Upper(TestGraphs.Scaled(Graph.Complete(51), -1)));
    }
}
