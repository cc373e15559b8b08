using MathNet.Numerics.Integration;
using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Execution;

/// <summary>
/// Runs a circuit forward to ψ, sets λ = iBψ, and takes both back step by step. A rotation exp(ixG) then adds -2 Re ⟨λ|G|ψ⟩ to
/// the derivative by x.
/// </summary>
/// <param name="circuit">The circuit.</param>
/// <param name="rates">For each slot, how its angle grows with the parameters.</param>
/// <param name="gradient">Receives the derivatives, added to what it holds.</param>
/// <param name="job">The call.</param>
internal sealed class AdjointSweep(
    CompiledCircuit circuit,
    List<AdjointSweep.Rate>?[] rates,
    double[] gradient,
    SimulationContext job
) : IDisposable
{
    /// <summary>The sweeps of one visit to the tiles, which bounds its tables.</summary>
    private const int Stride = 64;

    /// <summary>Gauss-Legendre's 12 nodes integrate to rounding over a time in which the exponent's norm turns by 2 radians.</summary>
    private const int Nodes = 12;

    private readonly Evolver _evolver = new(circuit, job, job.Threads);
    private readonly StateVector _ket = new(circuit.Width);
    private readonly StateVector _bra = new(circuit.Width);
    private readonly double[] _coefficients = new double[circuit.Angles.Length];

    public void Run(WeightedSum observable, double share)
    {
        StateMemory.Require(circuit.Width, circuit.HasBlocks ? 4 : 2);
        job.Begin(share, 4.0 * circuit.Steps);
        _evolver.Start(_ket);
        _evolver.Run(_ket, _ket, 0, circuit.Steps);
        _evolver.Engine.Mix(_bra, 0, _ket, 0, _ket);
        _evolver.Engine.Add(_bra, 1, observable, _ket);
        var backward = Array.ConvertAll(circuit.Angles, angle => -angle);
        for (var s = circuit.Stages.Count - 1; s >= 0; s--)
        {
            var stage = circuit.Stages[s];
            Narrow(stage.Width);
            if (stage.Block is not null)
            {
                UndoBlock(stage);
                continue;
            }

            for (var end = stage.End - stage.First; end > 0; end -= Stride)
            {
                var sweeps = stage.Passes[0].Sweeps[Math.Max(0, end - Stride)..end];
                Array.Reverse(sweeps);
                Undo(
                    stage.Passes[0].Tiling,
                    sweeps,
                    Array.ConvertAll(sweeps, sweep => job.Kernels.Turns(sweep, backward))
                );
            }
        }
    }

    public void Dispose()
    {
        _evolver.Dispose();
        _ket.Dispose();
        _bra.Dispose();
    }

    /// <summary>Drops the qubits that the state does not have yet. In ψ they are |0⟩ or uniform, and λ is projected onto that.</summary>
    private unsafe void Narrow(int width)
    {
        while (_bra.Width > width && circuit.IsUniform)
        {
            var low = _bra.Data;
            var high = low + _bra.Size;
            _evolver.Engine.ForChunks(--_bra.Width, (start, size, _) =>
                job.Kernels.Mix(low + (2 * start), 1, low + (2 * start), 1, high + (2 * start), size)
            );
        }

        _bra.Width = _ket.Width = width;
    }

    private unsafe void Undo(Tiling tiling, Sweep[] sweeps, Table?[] turns)
    {
        var kernels = job.Kernels;
        var probes = new List<Probe>();
        for (var k = 0; k < sweeps.Length; k++)
        {
            ForGenerators(sweeps[k].Words, parameter =>
                probes.Add(new(k, parameter, kernels.Weights(sweeps[k], _coefficients), new double[tiling.Tiles]))
            );
        }

        _evolver.Engine.Visit(tiling, _bra, _ket, changesBoth: true, (bra, ket, origin, tile) =>
        {
            // A generator commutes with its own sweep, so it may be read before or after it. That lets sweeps be undone in pairs.
            for (int done = 0, p = 0; done < sweeps.Length + 2; done += 2)
            {
                for (; p < probes.Count && probes[p].Sweep <= done; p++)
                {
                    probes[p].Parts[tile] = kernels.Element(
                        bra.First,
                        ket.First,
                        origin,
                        sweeps[probes[p].Sweep],
                        probes[p].Weights
                    );
                }

                if (Math.Min(2, sweeps.Length - done) is var count and > 0)
                {
                    kernels.Turn(bra, bra, bra, origin, sweeps.AsSpan(done, count), turns.AsSpan(done, count));
                    kernels.Turn(ket, ket, ket, origin, sweeps.AsSpan(done, count), turns.AsSpan(done, count));
                }
            }
        });
        probes.ForEach(probe => gradient[probe.Parameter] -= 2 * probe.Parts.Sum());
        job.Advance(3.0 * sweeps.Length);
    }

    /// <summary>Where G does not commute with the exponent H, the derivative is the mean of -2 Re ⟨λ|G|ψ⟩ over the time of exp(iH).</summary>
    private void UndoBlock(Stage block)
    {
        var generators = new List<(int Parameter, WeightedSum Sum)>();
        ForGenerators(block.Block!, parameter =>
            generators.Add((parameter, new(block.Passes, _coefficients, job.Kernels)))
        );
        var panels = generators.Count == 0 ? 0 : 1 + (int)(_evolver.Norm(block) / 2);
        var (rule, now) = (new GaussLegendreRule(0, 1, Nodes), 0.0);
        void Rewind(double to)
        {
            _evolver.Evolve(block, now - to, _bra);
            _evolver.Evolve(block, now - to, _ket);
            now = to;
        }

        for (var node = 0; node < panels * Nodes; node++)
        {
            Rewind(((node / Nodes) + rule.GetAbscissa(node % Nodes)) / panels);
            foreach (var (parameter, sum) in generators)
            {
                gradient[parameter] -= 2 * rule.GetWeight(node % Nodes) / panels * Element(sum);
            }
        }

        Rewind(1);
        job.Advance(3);
    }

    /// <summary>Re ⟨λ|G|ψ⟩ = Im ⟨λ|iG|ψ⟩.</summary>
    private double Element(WeightedSum generator)
    {
        var (engine, product) = (_evolver.Engine, _evolver.Spare);
        engine.Mix(product, 0, _ket, 0, _ket);
        engine.Add(product, 1, generator, _ket);
        return engine.Inner(_bra, product).Sum(part => part.Imaginary);
    }

    /// <summary>Calls <paramref name="use"/> for each parameter that moves these words, with its generator in the coefficients.</summary>
    private void ForGenerators(MaskWord[] words, Action<int> use)
    {
        var found = new List<Rate>();
        foreach (var word in words)
        {
            found.AddRange(rates[word.Slot] ?? []);
        }

        found.Sort((a, b) => a.Parameter - b.Parameter);
        for (int first = 0, end = 0; first < found.Count; first = end)
        {
            for (; end < found.Count && found[end].Parameter == found[first].Parameter; end++)
            {
                _coefficients[found[end].Slot] = found[end].Slope;
            }

            use(found[first].Parameter);
            for (var k = first; k < end; k++)
            {
                _coefficients[found[k].Slot] = 0;
            }
        }
    }

    /// <summary>The derivative of a slot's angle by a parameter.</summary>
    public sealed record Rate(int Parameter, int Slot, double Slope);

    /// <summary>One parameter's generator in one sweep, and each tile's part of its mean.</summary>
    private sealed record Probe(int Sweep, int Parameter, Table Weights, double[] Parts);
}
