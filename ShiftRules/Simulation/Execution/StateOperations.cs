using System.Numerics;
using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Execution;

/// <summary>
/// Runs kernels over whole states, tile by tile and on several threads. Tiles do not depend on the number of threads,
/// and their sums are added in order, so neither does any result.
/// </summary>
internal sealed unsafe class StateOperations(SimulationContext context, int threads) : IDisposable
{
    private readonly KernelSet _kernels = context.Kernels;

    /// <summary>Room for two contiguous tiles for each thread.</summary>
    private readonly StateVector?[] _tileBuffers = new StateVector?[2 * threads];

    /// <summary>Works on the tile with the number <paramref name="tile"/> of each of two states.</summary>
    public delegate void TilePairWork(Tile first, Tile second, int origin, int tile);

    /// <summary>Works on the <paramref name="size"/> amplitudes from the index <paramref name="start"/> on.</summary>
    public delegate void ChunkWork(long start, long size, int chunk);

    public KernelSet Kernels => _kernels;

    /// <summary>
    /// Shows each tile of two states to <paramref name="work"/>, as contiguous tiles. It may change the first, and the
    /// second too if <paramref name="changesBoth"/> is set.
    /// </summary>
    public void ForTilePairs(Tiling tiling, StateVector first, StateVector second, bool changesBoth, TilePairWork work)
    {
        var firstData = first.Data;
        var secondData = second.Data;
        context.For(threads, tiling.Tiles, (worker, tile) =>
        {
            var origin = tiling.Origin(tile);
            var firstTile = new Tile(firstData, origin, tiling.Axes);
            var secondTile = new Tile(secondData, origin, tiling.Axes);
            var firstCopy = Workplace(tiling, firstTile, 2 * worker);
            var secondCopy = Workplace(tiling, secondTile, (2 * worker) + 1);
            Copy(firstTile, firstCopy);
            Copy(secondTile, secondCopy);
            work(firstCopy, secondCopy, origin, tile);
            Copy(firstCopy, firstTile);
            if (changesBoth)
            {
                Copy(secondCopy, secondTile);
            }
        });
    }

    /// <summary>Splits 2^<paramref name="width"/> amplitudes into chunks, which are contiguous tiles.</summary>
    public void ForChunks(int width, ChunkWork work)
    {
        var size = 1L << Math.Min(width, _kernels.TileBits);
        context.For(threads, Chunks(width), (_, chunk) => work(chunk * size, size, chunk));
    }

    public int Chunks(int width) => 1 << Math.Max(0, width - _kernels.TileBits);

    /// <summary>Applies exp(iH) for the pass's bundles from <paramref name="first"/> on, one for each table.</summary>
    public void Rotate(
        TilePass pass,
        int first,
        ArraySegment<BundleTable?> tables,
        StateVector source,
        StateVector target
    )
    {
        target.Width = pass.Tiling.Width;
        ForRoutes(pass.Tiling, source, target, (route, _) =>
            _kernels.Rotate(route, pass.Bundles.AsSpan(first, tables.Count), tables)
        );
    }

    /// <summary>⟨ψ|H|ψ⟩.</summary>
    public double Mean(WeightedSum sum, StateVector state)
    {
        var mean = 0.0;
        for (var p = 0; p < sum.Passes.Count; p++)
        {
            var (tiling, bundles) = sum.Passes[p];
            var weights = sum.Weights[p];
            var tileMeans = new double[tiling.Tiles];
            ForRoutes(tiling, state, state, (route, tile) => tileMeans[tile] = _kernels.Mean(route, bundles, weights));
            mean += tileMeans.Sum();
        }

        return mean;
    }

    /// <summary>Adds <paramref name="factor"/> × iH|ket⟩ to <paramref name="target"/>.</summary>
    public void AddProduct(StateVector target, double factor, WeightedSum sum, StateVector ket)
    {
        for (var p = 0; p < sum.Passes.Count; p++)
        {
            var (tiling, bundles) = sum.Passes[p];
            var weights = sum.Weights[p];
            ForTilePairs(tiling, target, ket, changesBoth: false, (to, from, origin, _) =>
            {
                for (var k = 0; k < bundles.Length; k++)
                {
                    _kernels.AddProduct(to.First, factor, from.First, origin, bundles[k], weights[k]);
                }
            });
        }
    }

    /// <summary>target = x a + y b.</summary>
    public void Combine(StateVector target, Complex x, StateVector a, Complex y, StateVector b)
    {
        var to = target.Data;
        var first = a.Data;
        var second = b.Data;
        target.Width = a.Width;
        ForChunks(a.Width, (start, size, _) =>
        {
            if (x.Imaginary == 0 && y.Imaginary == 0)
            {
                _kernels.Combine(to + (2 * start), x.Real, first + (2 * start), y.Real, second + (2 * start), size);
            }
            else
            {
                _kernels.Combine(to + (2 * start), x, first + (2 * start), y, second + (2 * start), size);
            }
        });
    }

    /// <summary>Makes <paramref name="target"/> the zero vector of the size of <paramref name="model"/>.</summary>
    public void Clear(StateVector target, StateVector model) => Combine(target, 0, model, 0, model);

    /// <summary>Each chunk's part of ⟨bra|ket⟩.</summary>
    public Complex[] InnerByChunk(StateVector bra, StateVector ket)
    {
        var parts = new Complex[Chunks(ket.Width)];
        ForChunks(ket.Width, (start, size, chunk) =>
            parts[chunk] = _kernels.Inner(bra.Data + (2 * start), ket.Data + (2 * start), size)
        );
        return parts;
    }

    /// <summary>
    /// Copies a state into more qubits. Its amplitudes repeat if the new qubits are <paramref name="uniform"/>, and
    /// otherwise zeros follow them. The target may be the source.
    /// </summary>
    public void Widen(StateVector source, StateVector target, int width, bool uniform)
    {
        var from = source.Data;
        var to = target.Data;
        var oldSize = source.Size;
        target.Width = width;
        ForChunks(width, (start, size, _) =>
        {
            var run = Math.Min(size, oldSize);
            var bytes = run * sizeof(Complex);
            for (var index = start; index < start + size; index += run)
            {
                var isNew = index >= oldSize;
                if (isNew && !uniform)
                {
                    new Span<double>(to + (2 * index), (int)(2 * run)).Clear();
                }
                else if (isNew || from != to)
                {
                    Buffer.MemoryCopy(from + (2 * (index & (oldSize - 1))), to + (2 * index), bytes, bytes);
                }
            }
        });
    }

    public void Dispose() => Array.ForEach(_tileBuffers, buffer => buffer?.Dispose());

    /// <summary>
    /// A contiguous tile is worked on where it lies. Scattered runs would evict each other from the cache.
    /// </summary>
    private Tile Workplace(Tiling tiling, Tile tile, int buffer)
    {
        if (tiling.IsContiguous)
        {
            return tile;
        }

        _tileBuffers[buffer] ??= new(_kernels.TileBits);
        return new(_tileBuffers[buffer]!.Data, 0, Tile.ContiguousAxes(_kernels.TileBits));
    }

    private void Copy(Tile source, Tile target) => _kernels.Rotate(new(source, target, target, Origin: 0), [], []);

    /// <summary>
    /// Calls <paramref name="work"/> with the route of each tile from one state to another, and its number.
    /// </summary>
    private void ForRoutes(Tiling tiling, StateVector source, StateVector target, Action<TileRoute, int> work)
    {
        var sourceData = source.Data;
        var targetData = target.Data;
        context.ForWithNext(threads, tiling.Tiles, (worker, tile, nextTile) =>
        {
            var origin = tiling.Origin(tile);
            var from = new Tile(sourceData, origin, tiling.Axes);
            var to = new Tile(targetData, origin, tiling.Axes);
            Tile? next = nextTile < tiling.Tiles ? new(sourceData, tiling.Origin(nextTile), tiling.Axes) : null;
            work(new(from, Workplace(tiling, to, 2 * worker), to, origin, next), tile);
        });
    }
}
