using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation;
using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Execution;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Tests.Simulation;

/// <summary>
/// What the simulator does to save work on large states. Small tiles bring it about with a few qubits.
/// </summary>
public class ShortcutTests
{
    private static readonly int[] LaneCounts = [8, 4, 2];
    private static readonly KernelSet SmallTiles = KernelSet.Of(lanes: 4, tileBits: 6);

    [Fact]
    public async Task VariantsThatStartLateAndReadFewerTermsMatchTheSimpleKernel()
    {
        var problem = LayeredCircuits.Rings(10);
        var circuit = Compile(problem);
        Assert.Contains(Enumerable.Range(0, circuit.Slots.Length), slot =>
            LateStart.BestStart(circuit, [new(slot, 1)]) > circuit.InstructionOf[slot]
        );
        await AssertPlainAsync([
            .. ShiftsOfEachParameter(problem),
            .. Batches.Evaluations(new(1), problem, default, 15),
        ]);
    }

    [Theory]
    [InlineData("ry", "rz", 0.4)]
    [InlineData("rx", "rz", 0)]
    [InlineData("rx", "rz", 1e-170)]
    [InlineData("ry", "rx", Math.PI)]
    [InlineData("rz", "ry", 2.5)]
    public async Task ShiftsOfAFreshQubitsTwoRotationsMatchTheSimpleKernel(string first, string second, double angle)
    {
        const int Qubits = 8;
        var gates = new List<Gate> { Gate.Named("x", [1]), Gate.Named("h", [2]), Gate.Named("y", [5]) };
        for (var q = 0; q < Qubits; q++)
        {
            gates.Add(Gate.Named(first, [q], Angle.Parameter(2 * q)));
            gates.Add(Gate.Named(second, [q], Angle.Parameter((2 * q) + 1)));
        }

        // Fixed rotations about X or Z, one kind of which is diagonal in either basis, entangle the qubits.
        var entangler = first == "rx" ? "rxx" : "rzz";
        var pairs = Enumerable.Range(0, Qubits).SelectMany(q => Enumerable.Range(0, q).Select(p => new[] { p, q }));
        gates.AddRange(pairs.Select(pair => Gate.Named(entangler, [.. pair], 0.3 + pair[0])));
        double[] values = [.. Enumerable.Range(0, 2 * Qubits).Select(k => k % 4 == 0 ? angle : 0.2 * k)];
        var problem = Samples.Build(Qubits, new Random(5).Sum(Qubits, 20), values, gates);
        await AssertPlainAsync(ShiftsOfEachParameter(problem));
    }

    [Fact]
    public void AnRzAfterAnRyOnAFreshQubitSharesItsRun()
    {
        var circuit = Compile(LayeredCircuits.Rings(10));
        List<AngleChange[]> variants = [.. circuit.Slots.Select(AngleChange[] (_, slot) => [new(slot, 1)])];
        Assert.Equal(variants.Count - 10, VariantFamily.Of(circuit, variants, SmallTiles).Count);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task AFoldedTailMatchesTheSimpleKernel(bool inHadamardBasis)
    {
        var problem = Staircase(seed: 1, inHadamardBasis);
        var circuit = Compile(problem);
        Assert.Equal(inHadamardBasis, circuit.InHadamardBasis);
        Assert.NotNull(FoldedTail.Find(circuit, variants: 40, reads: 40, problem.Observable.Terms.Length, SmallTiles));
        await AssertPlainAsync(ShiftsOfEachParameter(problem));
    }

    [Fact]
    public async Task EveryKindOfExperimentOnAStaircaseMatchesTheSimpleKernel()
    {
        for (var seed = 0; seed < 8; seed++)
        {
            var problem = Staircase(seed, inHadamardBasis: seed >= 4);
            await AssertPlainAsync(Batches.Evaluations(new(seed), problem, (Protocol)(seed % 4), 12));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-9)]
    public async Task ManyCosinesNearZeroNeitherOverflowNorLoseDigits(double offset)
    {
        // The angles are too large to count as Clifford angles, and the product of their cosines is below 1e-1000.
        var random = new Random(3);
        var start = Samples.Hea(6, layers: 1);
        var rotations = Enumerable
            .Range(0, 150)
            .Select(_ => Gate.Exp(((10.5 * Math.PI) + offset, PauliSum.Of(1, random.Word(6, weight: 6)))));
        var problem = Samples.Build(6, random.Sum(6, 30), [.. start.Values!], [.. start.Circuit.Gates, .. rotations]);
        await AssertPlainAsync(ShiftsOfEachParameter(problem));
    }

    [Fact]
    public async Task NoBitDependsOnTheThreadCount()
    {
        foreach (var problem in new[] { LayeredCircuits.Rings(10), LayeredCircuits.Rings(12), Samples.Hea(12) })
        {
            var batch = ShiftsOfEachParameter(problem);
            var single = await Batches.Tiled(lanes: 4, threads: 1).EvaluateAsync(batch);
            Assert.Equal(single, await Batches.Tiled(lanes: 4, threads: 2).EvaluateAsync(batch));
            Assert.Equal(single, await Batches.Tiled(lanes: 4, threads: 3).EvaluateAsync(batch));
        }
    }

    [Theory]
    [InlineData(16)]
    [InlineData(20)]
    public async Task ShiftsAtTheFullTileSizeGiveTheAdjointGradient(int qubits)
    {
        var problem = qubits == 16 ? LayeredCircuits.Rings(qubits) : Samples.Hea(qubits);
        await AssertAdjointAsync(problem);
    }

    [Fact]
    public async Task ShiftsInAWideCircuitGiveTheAdjointGradient()
    {
        // The value is Qiskit Aer's, from a matrix product state that it truncates a little.
        Assert.Equal(19.889379651, await Batches.Tiled(tileBits: 14).ValueAsync(LayeredCircuits.Brick(100)), 1e-9);
        await AssertAdjointAsync(LayeredCircuits.Brick(140));
    }

    /// <summary>
    /// Qubits join one by one, through random rotations of neighbours. Most words are like X, or like Z.
    /// </summary>
    private static Problem Staircase(int seed, bool inHadamardBasis)
    {
        const int Qubits = 12;
        var random = new Random(seed);
        var gates = new List<Gate>();
        void AddRotation(PauliSum word) => gates.Add(Gate.Exp((0.5 * Angle.Parameter(gates.Count), word)));
        for (var q = 1; q < Qubits; q++)
        {
            AddRotation(PauliSum.X(q - 1));
            AddRotation(inHadamardBasis ? PauliSum.X(q - 1) * PauliSum.X(q) : PauliSum.Z(q - 1));
            AddRotation(inHadamardBasis ? PauliSum.X(q) : PauliSum.Z(q - 1) * PauliSum.Z(q));
            AddRotation((inHadamardBasis ? PauliSum.Z(q - 1) : PauliSum.X(q - 1)) * PauliSum.Y(q));
        }

        var common = Enumerable.Range(0, Qubits).Select(q => (1.0, inHadamardBasis ? PauliSum.X(q) : PauliSum.Z(q)));
        var observable = PauliSum.Combine([.. common]) + random.Sum(Qubits, 6);
        return Samples.Build(Qubits, observable, [.. gates.Select(_ => random.Uniform(3))], gates);
    }

    private static CompiledCircuit Compile(Problem problem)
    {
        var circuit = new RotationCircuit([new(Batches.Bound(problem))]);
        var read = problem.Observable.Terms.Select(term => circuit.Image(term.Word)).ToList();
        return new(circuit, SimulatedCone.Whole(circuit), read, sampled: false, SmallTiles);
    }

    /// <summary>The shifts by π/2 and -π/2 of each parameter, which moves one rotation.</summary>
    private static List<Evaluation> ShiftsOfEachParameter(Problem problem)
    {
        var circuit = Batches.Bound(problem);
        var directions = AdjointRun.ParameterDirections(problem.Circuit, problem.Point(null));
        var shifts = directions.SelectMany(direction =>
            new Shift[] { new(direction, Math.PI / 2), new(direction, -Math.PI / 2) }
        );
        return [.. shifts.Select(shift => new Evaluation(new(circuit, shift), [problem.Observable]))];
    }

    private static async Task AssertAdjointAsync(Problem problem)
    {
        var simulator = Batches.Tiled(1 << KernelSet.Fastest.LaneBits, tileBits: KernelSet.DefaultTileBits);
        var outcomes = await simulator.EvaluateAsync(ShiftsOfEachParameter(problem));
        var gradient = outcomes.Chunk(2).Select(pair => (pair[0][0] - pair[1][0]) / 2);
        Close.Equal(simulator.AdjointGradient(problem), gradient, 1e-12);
    }

    private static async Task AssertPlainAsync(List<Evaluation> batch)
    {
        var expected = batch.SelectMany(Plainly.Outcomes).ToList();
        foreach (var lanes in LaneCounts)
        {
            var found = await Batches.Tiled(lanes).EvaluateAsync(batch);
            Close.Equal(expected, found.SelectMany(outcomes => outcomes), 1e-12, Invariant($"{lanes} lanes"));
        }
    }
}
