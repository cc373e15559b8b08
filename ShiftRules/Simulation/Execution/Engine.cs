using System.Numerics;
using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Execution;

/// <summary>A sum of words, laid out in passes, with the table of each sweep.</summary>
internal sealed class WeightedSum
{
    public WeightedSum(List<Pass> passes, double[] coefficients, KernelSet kernels) =>
        (Passes, Weights) = (
            passes,
            passes.ConvertAll(pass => Array.ConvertAll(pass.Sweeps, sweep => kernels.Weights(sweep, coefficients)))
        );

    public List<Pass> Passes { get; }

    public List<Table[]> Weights { get; }
}

/// <summary>
/// Runs kernels over whole states, tile by tile and on several threads. Tiles do not depend on the number of threads, and
/// their sums are added in order, so neither does any result.
/// </summary>
internal sealed unsafe class Engine(SimulationContext job, int threads) : IDisposable
{
    private readonly KernelSet _kernels = job.Kernels;
    private readonly StateVector?[] _tiles = new StateVector?[2 * threads];

    public delegate void PairWork(Tile first, Tile second, int origin, int tile);

    public delegate void ChunkWork(long start, long size, int chunk);

    public SimulationContext Job => job;

    /// <summary>Shows each tile of two states, in one piece, to <paramref name="work"/>. It may change the first, and the second if it says so.</summary>
    public void Visit(Tiling tiling, StateVector first, StateVector second, bool changesBoth, PairWork work) =>
        job.For(threads, tiling.Tiles, (worker, tile) =>
        {
            var origin = tiling.Origin(tile);
            Tile a = new(first.Data, origin, tiling.Axes),
                b = new(second.Data, origin, tiling.Axes);
            Tile one = Workplace(tiling, a, 2 * worker),
                two = Workplace(tiling, b, (2 * worker) + 1);
            Copy(a, one);
            Copy(b, two);
            work(one, two, origin, tile);
            Copy(one, a);
            Copy(changesBoth ? two : b, b);
        });

    /// <summary>Splits 2^<paramref name="width"/> amplitudes into neighbouring chunks.</summary>
    public void ForChunks(int width, ChunkWork work)
    {
        var size = 1L << Math.Min(width, _kernels.TileBits);
        job.For(threads, Chunks(width), (_, chunk) => work(chunk * size, size, chunk));
    }

    public int Chunks(int width) => 1 << Math.Max(0, width - _kernels.TileBits);

    /// <summary>Applies exp(iH) for the pass's sweeps from <paramref name="first"/> on, one for each table.</summary>
    public void Turn(Pass pass, int first, ArraySegment<Table?> turns, StateVector source, StateVector target)
    {
        var tiling = pass.Tiling;
        double* from = source.Data,
            to = target.Data;
        target.Width = tiling.Width;
        job.For(threads, tiling.Tiles, (worker, tile) =>
        {
            var origin = tiling.Origin(tile);
            var result = new Tile(to, origin, tiling.Axes);
            _kernels.Turn(
                new(from, origin, tiling.Axes),
                Workplace(tiling, result, 2 * worker),
                result,
                origin,
                pass.Sweeps.AsSpan(first, turns.Count),
                turns
            );
        });
    }

    /// <summary>⟨ψ|H|ψ⟩.</summary>
    public double Mean(WeightedSum sum, StateVector state)
    {
        var mean = 0.0;
        for (var p = 0; p < sum.Passes.Count; p++)
        {
            var ((tiling, sweeps), weights) = (sum.Passes[p], sum.Weights[p]);
            var parts = new double[tiling.Tiles];
            job.For(threads, parts.Length, (worker, tile) =>
            {
                var source = new Tile(state.Data, tiling.Origin(tile), tiling.Axes);
                parts[tile] = _kernels.Mean(
                    source,
                    Workplace(tiling, source, 2 * worker),
                    source.Start,
                    sweeps,
                    weights
                );
            });
            mean += parts.Sum();
        }

        return mean;
    }

    /// <summary>Adds <paramref name="factor"/> × iH|ket⟩ to <paramref name="target"/>.</summary>
    public void Add(StateVector target, double factor, WeightedSum sum, StateVector ket)
    {
        for (var p = 0; p < sum.Passes.Count; p++)
        {
            var ((tiling, sweeps), weights) = (sum.Passes[p], sum.Weights[p]);
            Visit(tiling, target, ket, changesBoth: false, (to, from, origin, _) =>
            {
                for (var k = 0; k < sweeps.Length; k++)
                {
                    _kernels.Add(to.First, factor, from.First, origin, sweeps[k], weights[k]);
                }
            });
        }
    }

    /// <summary>target = x a + y b.</summary>
    public void Mix(StateVector target, double x, StateVector a, double y, StateVector b)
    {
        double* to = target.Data,
            first = a.Data,
            second = b.Data;
        ForChunks(target.Width = a.Width, (start, size, _) =>
            _kernels.Mix(to + (2 * start), x, first + (2 * start), y, second + (2 * start), size)
        );
    }

    /// <summary>Each chunk's part of ⟨bra|ket⟩.</summary>
    public Complex[] Inner(StateVector bra, StateVector ket)
    {
        var parts = new Complex[Chunks(ket.Width)];
        ForChunks(ket.Width, (start, size, chunk) =>
            parts[chunk] = _kernels.Inner(bra.Data + (2 * start), ket.Data + (2 * start), size)
        );
        return parts;
    }

    /// <summary>Copies a state into more qubits. Its amplitudes repeat if the new ones are <paramref name="uniform"/>; else zeros follow.</summary>
    public void Widen(StateVector source, StateVector target, int width, bool uniform)
    {
        double* from = source.Data,
            to = target.Data;
        var known = source.Size;
        ForChunks(target.Width = width, (start, size, _) =>
        {
            for (long at = start, run = Math.Min(size, known); at < start + size; at += run)
            {
                if (at >= known && !uniform)
                {
                    new Span<double>(to + (2 * at), (int)(2 * run)).Clear();
                }
                else if (at >= known || from != to)
                {
                    Buffer.MemoryCopy(from + (2 * (at & (known - 1))), to + (2 * at), 16 * run, 16 * run);
                }
            }
        });
    }

    public void Dispose() => Array.ForEach(_tiles, tile => tile?.Dispose());

    /// <summary>A tile in one piece is worked on where it lies. Scattered runs would evict each other from the cache.</summary>
    private Tile Workplace(Tiling tiling, Tile tile, int buffer) =>
        tiling.IsOneRun
            ? tile
            : new((_tiles[buffer] ??= new(_kernels.TileBits)).Data, 0, Tile.Contiguous(_kernels.TileBits));

    private void Copy(Tile source, Tile target) => _kernels.Turn(source, target, target, 0, [], []);
}
