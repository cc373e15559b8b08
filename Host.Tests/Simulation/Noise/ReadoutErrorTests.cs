using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.QSharp;
using ShiftRules.Simulation;
using ShiftRules.Tests.QSharp;
using static ShiftRules.Tests.Simulation.Noise.NoisySimulatorTests;

namespace ShiftRules.Tests.Simulation.Noise;

public class ReadoutErrorTests
{
    [Theory]
    [InlineData(false, 5000)]
    [InlineData(false, 1_000_000_000_000)]
    [InlineData(true, 1_000_000_000_000)]
    public async Task EachBitOfABellPairIsMisreadByItself(bool onQSharp, long shots)
    {
        var error = new ReadoutError(zeroToOne: 0.1, oneToZero: 0.3);
        IBackend backend = onQSharp
            ? new QSharpSimulator { ReadoutError = error }
            : new NoisySimulator { ReadoutError = error };
        var bell = new BoundCircuit(2, [new(GateKind.H, 0), new(GateKind.Cx, 0, 1)]);
        var counts = await Sample(backend, new(new(bell), EveryZ(2), shots, 1));
        var expected = new Dictionary<string, double>
        {
            ["00"] = ((0.9 * 0.9) + (0.3 * 0.3)) / 2,
            ["01"] = ((0.9 * 0.1) + (0.3 * 0.7)) / 2,
            ["10"] = ((0.1 * 0.9) + (0.7 * 0.3)) / 2,
            ["11"] = ((0.1 * 0.1) + (0.7 * 0.7)) / 2,
        };
        Assert.Equal(shots, counts.Shots);
        RandomExperiments.AssertFollows(expected, counts);
    }

    [Fact]
    public async Task AMisreadProbeLeavesItsQubitAsItWas()
    {
        var probed = new Experiment(new(1, [new(Math.PI / 2 * PauliSum.X(0))]))
        {
            Protocol = Protocol.Projective,
            Split = new(0, 1, PauliSum.Z(0)),
        };
        var counts = await Sample(new NoisySimulator { ReadoutError = new(0, 0.5) }, new(probed, EveryZ(1), 10_000, 1));
        string[] outcomes = ["00", "01", "10", "11"];
        RandomExperiments.AssertFollows(outcomes.ToDictionary(bits => bits, _ => 0.25), counts);
    }

    [Fact]
    public async Task BitsBeyondTheFirst64AreMisreadToo()
    {
        var request = new ShotRequest(new(new(70, [new(GateKind.X, 68)])), EveryZ(70), 100, 1);
        var counts = await Sample(new NoisySimulator { ReadoutError = new(1) }, request);
        Assert.Equal(new string('1', 68) + "01", Assert.Single(counts.ByOutcome()).Key);
    }
}
