using BenchmarkDotNet.Attributes;
using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Simulation;
using ShiftRules.Simulation.Execution;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Benchmarks;

/// <summary>Each kernel on one tile and one thread. A time is that of one sweep over 2^14 amplitudes.</summary>
public unsafe class KernelBenchmarks : IDisposable
{
    private const int Width = 14;
    private const int Sweeps = 8;

    private readonly StateVector _state = new(Width);
    private readonly PlainState _plain = PlainState.Zero(Width);
    private KernelSet _kernels = KernelSet.Fastest;
    private (Sweep[] Sweeps, Table?[] Turns, Table?[] Weights) _apart,
        _together,
        _diagonal;

    [Params(8, 4, 2)]
    public int Lanes { get; set; }

    private Tile Tile => new(_state.Data, 0, Tile.Contiguous(Width));

    [GlobalSetup]
    public void Prepare()
    {
        _kernels = KernelSet.Of(Lanes);
        new Span<double>(_state.Data, 2 << Width).Fill(Math.Sqrt(Math.ScaleB(0.5, -Width)));
        _apart = Layout(k => [new(8 << k, 0, 1, 0)]);
        _together = Layout(k => [new(8 << (k % 2), 0, 1, 0)]);
        _diagonal = Layout(_ => [.. Enumerable.Range(0, 8).Select(qubit => new MaskWord(0, 3 << qubit, 1, 0))]);
    }

    [Benchmark(Baseline = true)]
    public void PlainRotation() => _plain.Apply([new BoundGate(0.3 * PauliSum.X(5))]);

    [Benchmark(OperationsPerInvoke = Sweeps)]
    public void RotationsOfEightQubits() => _kernels.Turn(Tile, Tile, Tile, 0, _apart.Sweeps, _apart.Turns);

    [Benchmark(OperationsPerInvoke = Sweeps)]
    public void RotationsOfTwoQubits() => _kernels.Turn(Tile, Tile, Tile, 0, _together.Sweeps, _together.Turns);

    [Benchmark(OperationsPerInvoke = Sweeps)]
    public void DiagonalOfEightWords() => _kernels.Turn(Tile, Tile, Tile, 0, _diagonal.Sweeps, _diagonal.Turns);

    [Benchmark(OperationsPerInvoke = Sweeps)]
    public double Means() => _kernels.Mean(Tile, Tile, 0, _apart.Sweeps, _apart.Weights);

    public void Dispose()
    {
        _state.Dispose();
        GC.SuppressFinalize(this);
    }

    private (Sweep[], Table?[], Table?[]) Layout(Func<int, MaskWord[]> words)
    {
        var sweeps = Enumerable
            .Range(0, Sweeps)
            .Select(k => new Sweep(words(k), new(Width), _kernels.LaneBits))
            .ToArray();
        var turns = Array.ConvertAll(sweeps, sweep => _kernels.Turns(sweep, [0.3]));
        var weights = Array.ConvertAll(sweeps, Table? (sweep) => _kernels.Weights(sweep, [0.3]));
        return (sweeps, turns, weights);
    }
}
