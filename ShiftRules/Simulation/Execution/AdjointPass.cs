using MathNet.Numerics.Integration;
using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Execution;

/// <summary>The derivative of a slot's angle by a parameter.</summary>
internal sealed record AngleSlope(int Parameter, int Slot, double Slope);

/// <summary>
/// Runs a circuit forward to the ket ψ, sets the bra λ = Bψ for the observable B, and takes both back instruction by
/// instruction. There a rotation exp(ixG) adds 2 Re ⟨λ|iG|ψ⟩ to the derivative by x. The bra is stored as iλ, which
/// makes that -2 Re ⟨bra|G|ψ⟩.
/// </summary>
/// <param name="circuit">The circuit.</param>
/// <param name="slopes">
/// For each slot of the <see cref="RotationCircuit"/>, how its angle grows with the parameters.
/// </param>
/// <param name="gradient">Receives the derivatives, added to what it holds.</param>
/// <param name="context">The call.</param>
internal sealed class AdjointPass(
    CompiledCircuit circuit,
    List<AngleSlope>?[] slopes,
    double[] gradient,
    SimulationContext context
) : IDisposable
{
    /// <summary>The bundles of one visit to the tiles, which bounds its tables.</summary>
    private const int BundlesPerVisit = 64;

    /// <summary>
    /// Twelve Gauss-Legendre nodes integrate to rounding while the exponent's norm turns by 2 radians.
    /// </summary>
    private const int Nodes = 12;

    private readonly Evolver _evolver = new(circuit, context, context.Threads);
    private readonly StateVector _ket = new(circuit.Width);
    private readonly StateVector _bra = new(circuit.Width);

    /// <summary>By slot, the coefficients of the generator that is being read, and otherwise 0.</summary>
    private readonly double[] _generator = new double[circuit.Angles.Length];

    public void Run(WeightedSum observable, double share)
    {
        StateMemory.Require(circuit.Width, vectors: circuit.HasBlocks ? 4 : 2);
        context.Begin(share, 4.0 * circuit.Length);
        _evolver.Start(_ket);
        _evolver.Run(_ket, _ket, 0, circuit.Length);
        _evolver.Operations.Clear(_bra, _ket);
        _evolver.Operations.AddProduct(_bra, 1, observable, _ket);

        var negatedAngles = Array.ConvertAll(circuit.Angles, angle => -angle);
        for (var s = circuit.Stages.Count - 1; s >= 0; s--)
        {
            var stage = circuit.Stages[s];
            Narrow(stage.Width);
            if (stage.Block is null)
            {
                UndoPass(stage.Passes[0], negatedAngles);
            }
            else
            {
                UndoBlock(stage);
            }
        }
    }

    public void Dispose()
    {
        _evolver.Dispose();
        _ket.Dispose();
        _bra.Dispose();
    }

    /// <summary>
    /// Drops the qubits that the state does not have yet. In ψ they are |0⟩, and the bra is projected onto that. In
    /// the Hadamard basis, where |0⟩ is uniform, the projection adds the bra's two halves.
    /// </summary>
    private unsafe void Narrow(int width)
    {
        while (_bra.Width > width && circuit.InHadamardBasis)
        {
            _bra.Width--;
            var low = _bra.Data;
            var high = low + (2 * _bra.Size);
            _evolver.Operations.ForChunks(_bra.Width, (start, size, _) =>
                context.Kernels.Combine(low + (2 * start), 1, low + (2 * start), 1, high + (2 * start), size)
            );
        }

        _bra.Width = width;
        _ket.Width = width;
    }

    private void UndoPass(TilePass pass, double[] negatedAngles)
    {
        for (var end = pass.Bundles.Length; end > 0; end -= BundlesPerVisit)
        {
            var bundles = pass.Bundles[Math.Max(0, end - BundlesPerVisit)..end];
            Array.Reverse(bundles);
            var inverses = Array.ConvertAll(bundles, bundle => context.Kernels.RotationTable(bundle, negatedAngles));
            var readings = GeneratorReadings(bundles, pass.Tiling.Tiles);
            _evolver.Operations.ForTilePairs(pass.Tiling, _bra, _ket, changesBoth: true, (bra, ket, origin, tile) =>
                UndoInTile(bra, ket, origin, tile, bundles, inverses, readings)
            );
            readings.ForEach(reading => gradient[reading.Parameter] -= 2 * reading.ByTile.Sum());
            context.Advance(3.0 * bundles.Length);
        }
    }

    private List<GeneratorReading> GeneratorReadings(WordBundle[] bundles, int tiles)
    {
        var readings = new List<GeneratorReading>();
        for (var k = 0; k < bundles.Length; k++)
        {
            ForGenerators(bundles[k].Words, parameter =>
                readings.Add(new(k, parameter, context.Kernels.WeightTable(bundles[k], _generator), new double[tiles]))
            );
        }

        return readings;
    }

    /// <summary>
    /// A generator commutes with its own bundle, so it may be read before or after that is undone. Each stop therefore
    /// serves the bundles on both its sides, and they are undone two at a time.
    /// </summary>
    private unsafe void UndoInTile(
        Tile bra,
        Tile ket,
        int origin,
        int tile,
        WordBundle[] bundles,
        BundleTable?[] inverses,
        List<GeneratorReading> readings
    )
    {
        var kernels = context.Kernels;
        var next = 0;
        for (var undone = 0; undone < bundles.Length + 2; undone += 2)
        {
            for (; next < readings.Count && readings[next].Bundle <= undone; next++)
            {
                var (bundle, _, weights, byTile) = readings[next];
                byTile[tile] = kernels.MatrixElement(bra.First, ket.First, origin, bundles[bundle], weights);
            }

            var count = Math.Min(2, bundles.Length - undone);
            if (count > 0)
            {
                kernels.Rotate(
                    TileRoute.InPlace(bra, origin),
                    bundles.AsSpan(undone, count),
                    inverses.AsSpan(undone, count)
                );
                kernels.Rotate(
                    TileRoute.InPlace(ket, origin),
                    bundles.AsSpan(undone, count),
                    inverses.AsSpan(undone, count)
                );
            }
        }
    }

    /// <summary>
    /// Where G does not commute with the exponent H, the derivative is the mean of -2 Re ⟨bra|G|ψ⟩ over the time of
    /// exp(iH). That time is cut into panels, each with its own Gauss-Legendre nodes.
    /// </summary>
    private void UndoBlock(CompiledStage block)
    {
        var generators = new List<(int Parameter, WeightedSum Sum)>();
        ForGenerators(block.Block!, parameter =>
            generators.Add((parameter, new(block.Passes, _generator, context.Kernels)))
        );
        var panels = generators.Count == 0 ? 0 : 1 + (int)(_evolver.Norm(block) / 2);
        var rule = new GaussLegendreRule(0, 1, Nodes);
        var undoneFraction = 0.0;
        void UndoUpTo(double fraction)
        {
            _evolver.ApplyBlock(block, undoneFraction - fraction, _bra);
            _evolver.ApplyBlock(block, undoneFraction - fraction, _ket);
            undoneFraction = fraction;
        }

        for (var panel = 0; panel < panels; panel++)
        {
            for (var node = 0; node < Nodes; node++)
            {
                UndoUpTo((panel + rule.GetAbscissa(node)) / panels);
                foreach (var (parameter, sum) in generators)
                {
                    gradient[parameter] -= 2 * rule.GetWeight(node) / panels * MatrixElement(sum);
                }
            }
        }

        UndoUpTo(1);
        context.Advance(3);
    }

    /// <summary>Re ⟨bra|G|ψ⟩ = Im ⟨bra|iG|ψ⟩.</summary>
    private double MatrixElement(WeightedSum generator)
    {
        var operations = _evolver.Operations;
        var product = _evolver.Spare;
        operations.Clear(product, _ket);
        operations.AddProduct(product, 1, generator, _ket);
        return operations.InnerByChunk(_bra, product).Sum(part => part.Imaginary);
    }

    /// <summary>
    /// Calls <paramref name="use"/> for each parameter that moves these words, with its generator set.
    /// </summary>
    private void ForGenerators(MaskWord[] words, Action<int> use)
    {
        var found = new List<AngleSlope>();
        foreach (var word in words)
        {
            foreach (var slope in slopes[circuit.Slots[word.Slot]] ?? [])
            {
                found.Add(slope with { Slot = word.Slot });
            }
        }

        found.Sort((a, b) => a.Parameter - b.Parameter);
        var first = 0;
        while (first < found.Count)
        {
            var parameter = found[first].Parameter;
            var end = first;
            for (; end < found.Count && found[end].Parameter == parameter; end++)
            {
                _generator[found[end].Slot] = found[end].Slope;
            }

            use(parameter);
            for (; first < end; first++)
            {
                _generator[found[first].Slot] = 0;
            }
        }
    }

    /// <summary>One parameter's generator G in one bundle, and each tile's part of Re ⟨bra|G|ψ⟩.</summary>
    private sealed record GeneratorReading(int Bundle, int Parameter, BundleTable Weights, double[] ByTile);
}
