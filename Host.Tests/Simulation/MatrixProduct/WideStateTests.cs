using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.MaxCut;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation;
using ShiftRules.Simulation.MatrixProduct;

namespace ShiftRules.Tests.Simulation.MatrixProduct;

/// <summary>States that no state vector holds, against closed forms, light cones and Qiskit Aer.</summary>
public class WideStateTests
{
    [Fact]
    public async Task TheStandardAnsatzOnAHundredQubitsMatchesAer()
    {
        var problem = Samples.Hea(100);
        var simulator = new LocalSimulator();
        Assert.Equal(5.090172968450, await simulator.ValueAsync(problem), 1e-10);
        var gradient = (await Gradient.Plan(problem).RunAsync(simulator)).Values;
        Close.Equal([-0.26674888253, -0.03035475022, 0.06964696206], [gradient[0], gradient[301], gradient[698]], 1e-9);
        Assert.Equal([SimulationMethod.MatrixProductState], simulator.UsedMethods);
    }

    /// <summary>One layer of QAOA gives each edge across a bond the factor 2.</summary>
    [Theory]
    [InlineData("ring", 4)]
    [InlineData("ladder", 64)]
    public void ARingOrALadderIsFoldedWhateverItsNumbering(string shape, int mostBond)
    {
        var graph = shape == "ring" ? Chains.Ring(100) : Samples.Ladder(100);
        foreach (var numbered in new[] { graph, Chains.Scrambled(graph, new(1)), Chains.Scrambled(graph, new(2)) })
        {
            var experiment = new Experiment(Qaoa.MaxCut(numbered, 1).Circuit.Bind([0.3, 0.2]));
            Assert.InRange(new ChainWork([experiment]).UncompressedBonds.Max(), 1, mostBond);
        }
    }

    [Theory]
    [InlineData(MetricMethod.Auto)]
    [InlineData(MetricMethod.Overlap)]
    [InlineData(MetricMethod.Projective)]
    public async Task TheMetricOfAWideRingMatchesItsClosedForm(MetricMethod method)
    {
        // The first parameter turns |+...+⟩ by the cut, a sum of 40 uncorrelated terms of variance 1/4.
        var ring = Qaoa.MaxCut(Chains.Scrambled(Chains.Ring(40), new(3)), 1);
        var metric = await Metric.Plan(ring, [0.6, 0.3], method).RunAsync(Chains.Simulator());
        Assert.Equal(10, metric.Values[0], 1e-8);
    }

    [Fact]
    public async Task AWideCatStateHasTwoOutcomesAtAnyNumberOfShots()
    {
        const int Qubits = 300;
        BoundGate[] gates =
        [
            new(0.5 * PauliSum.Y(0)),
            .. Enumerable.Range(1, Qubits - 1).Select(q => new BoundGate(GateKind.Cx, q / 2, q)),
        ];
        foreach (var shots in new[] { 5000, Limits.Shots })
        {
            var counts = (await SampleAllAsync(new(Qubits, [.. gates]), shots)).ByOutcome();
            Assert.Equal([new string('0', Qubits), new string('1', Qubits)], counts.Keys);
            Assert.Equal(Math.Pow(Math.Cos(0.5), 2), (double)counts.Values.First() / shots, 2 / Math.Sqrt(shots));
        }
    }

    [Fact]
    public async Task EachBitOfAWideProductStateHasItsOwnChance()
    {
        const int Shots = 20_000;
        var circuit = Product(1000);
        var counts = await SampleAllAsync(circuit, Shots);
        for (var q = 0; q < circuit.Qubits; q++)
        {
            var ones = 0L;
            for (var row = 0; row < counts.Rows; row++)
            {
                var bit = (counts.BitStrings[(row * counts.Stride) + (q / 64)] >> (q % 64)) & 1;
                ones += (long)bit * counts.RowCounts[row];
            }

            Assert.Equal(Math.Pow(Math.Sin(0.01 * q), 2), (double)ones / Shots, 2.5 / Math.Sqrt(Shots));
        }
    }

    [Fact]
    public async Task MoreDistinctOutcomesThanFitAreRefusedBeforeAnyIsDrawn()
    {
        var error = await Assert.ThrowsAsync<InputException>(() => SampleAllAsync(Product(200), Limits.Shots));
        Assert.Contains("distinct outcomes", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task ADeepWideCircuitMatchesItsLightCones()
    {
        var bricks = Chains.Bricks(new(4), qubits: 40, layers: 5, size: 2);
        var observable = (PauliSum.Z(3) * PauliSum.X(4)) + PauliSum.Y(20) + PauliSum.X(39);
        var problem = new Problem(bricks.Circuit, observable, bricks.Values);
        Close.Equal(Chains.Vectors.AdjointGradient(problem), Chains.Simulator().AdjointGradient(problem), 1e-11);
    }

    private static BoundCircuit Product(int qubits) =>
        new(qubits, [.. Enumerable.Range(0, qubits).Select(q => new BoundGate(0.01 * q * PauliSum.Y(q)))]);

    private static async Task<Counts> SampleAllAsync(BoundCircuit circuit, long shots)
    {
        var everyZ = PauliWord.Of([.. Enumerable.Range(0, circuit.Qubits).Select(qubit => (qubit, Pauli.Z))]);
        var request = new ShotRequest(new(circuit), new(everyZ), shots, seed: 7);
        return (await Chains.Simulator().SampleAsync([request], null, CancellationToken.None))[0];
    }
}
