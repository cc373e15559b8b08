using BenchmarkDotNet.Attributes;
using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Simulation.Execution;
using ShiftRules.Simulation.Kernels;
using ShiftRules.Tests.Simulation;

namespace ShiftRules.Benchmarks;

/// <summary>Each kernel on one tile and one thread. A time is that of one bundle over 2^14 amplitudes.</summary>
public unsafe class KernelBenchmarks : IDisposable
{
    private const int Width = 14;
    private const int Bundles = 8;

    private readonly StateVector _state = new(Width);
    private readonly PlainState _plain = PlainState.Zero(Width);
    private KernelSet _kernels = KernelSet.Fastest;
    private TimedBundles _apart = null!;
    private TimedBundles _together = null!;
    private TimedBundles _diagonal = null!;

    [Params(8, 4, 2)]
    public int Lanes { get; set; }

    private TileRoute Route => TileRoute.InPlace(new(_state.Data, 0, Tile.ContiguousAxes(Width)), origin: 0);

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

    [Benchmark(OperationsPerInvoke = Bundles)]
    public void RotationsOfEightQubits() => _kernels.Rotate(Route, _apart.Bundles, _apart.Rotations);

    [Benchmark(OperationsPerInvoke = Bundles)]
    public void RotationsOfTwoQubits() => _kernels.Rotate(Route, _together.Bundles, _together.Rotations);

    [Benchmark(OperationsPerInvoke = Bundles)]
    public void DiagonalOfEightWords() => _kernels.Rotate(Route, _diagonal.Bundles, _diagonal.Rotations);

    [Benchmark(OperationsPerInvoke = Bundles)]
    public double Means() => _kernels.Mean(Route, _apart.Bundles, _apart.Weights);

    public void Dispose()
    {
        _state.Dispose();
        GC.SuppressFinalize(this);
    }

    private TimedBundles Layout(Func<int, MaskWord[]> words)
    {
        var bundles = Enumerable
            .Range(0, Bundles)
            .Select(k => new WordBundle(words(k), new(Width), _kernels.LaneBits))
            .ToArray();
        var rotations = Array.ConvertAll(bundles, bundle => _kernels.RotationTable(bundle, [0.3]));
        var weights = Array.ConvertAll(bundles, BundleTable? (bundle) => _kernels.WeightTable(bundle, [0.3]));
        return new(bundles, rotations, weights);
    }

    private sealed record TimedBundles(WordBundle[] Bundles, BundleTable?[] Rotations, BundleTable?[] Weights);
}
