using System.Numerics;
using ShiftRules.Simulation.Compilation;

namespace ShiftRules.Simulation.Execution;

/// <summary>
/// Prepares the final state of each of many variants of one circuit, with a few vectors in all. Where memory allows,
/// it saves work in two ways. It keeps a prefix: the unshifted state, run as far as the next variant's start.
/// And it keeps the unshifted final state, so that each <see cref="VariantFamily"/> needs only one run.
/// </summary>
internal sealed class VariantRunner(CompiledCircuit circuit, SimulationContext context) : IDisposable
{
    /// <summary>With fewer instructions times amplitudes, a batch is over before a second thread has started.</summary>
    private const double LeastParallelWork = 1 << 19;

    /// <summary>The vectors that a large state may have at once, unless it cannot do with so few.</summary>
    private const int MostLargeVectors = 3;

    /// <summary>
    /// The workers' states together have at most this many amplitudes, so threads take little memory.
    /// </summary>
    private const int MostWorkerAmplitudes = 1 << StateMemory.SmallWidth;

    private readonly List<VariantWorker> _workers = [];

    /// <summary>Receives a variant's final state, which it must not change. Calls come from several threads.</summary>
    public delegate void Reader(int variant, StateVector state, Evolver evolver);

    /// <summary>The unshifted final state, if <see cref="KeepsUnshifted"/> is set.</summary>
    public StateVector Unshifted { get; } = new(circuit.Width);

    /// <summary>Whether the current run has made <see cref="Unshifted"/>.</summary>
    public bool KeepsUnshifted { get; private set; }

    /// <summary>Whether the reader needs <see cref="Unshifted"/>.</summary>
    public bool ReadsUnshifted { get; init; }

    /// <summary>Whether the reader uses <see cref="Evolver.Spare"/>.</summary>
    public bool WritesSpare { get; init; }

    /// <summary>Shows the final state of each variant to <paramref name="read"/>.</summary>
    /// <param name="variants">Each variant's changes to the compiled circuit's slots.</param>
    /// <param name="share">This work's share of the call's progress.</param>
    /// <param name="read">What is done with each state.</param>
    public void Run(List<AngleChange[]> variants, double share, Reader read)
    {
        var (families, keepsPrefix, keepsUnshifted) = ChooseSavings(variants);
        KeepsUnshifted = keepsUnshifted;
        OrderByStart(families, keepsPrefix);
        var length = circuit.Length;
        var work = families.Sum(family =>
            (double)(keepsPrefix ? length - family.Start : length) + family.Variants.Count
        );
        context.Begin(share, work + (keepsPrefix ? length : 0) + (keepsUnshifted ? length : 0));
        if (keepsUnshifted)
        {
            using var evolver = new Evolver(circuit, context, context.Threads);
            evolver.Start(Unshifted);
            evolver.Run(Unshifted, Unshifted, 0, length);
        }

        var workers = WorkerCount(work, families.Count);
        while (_workers.Count < workers)
        {
            _workers.Add(new(circuit, families, context, context.Threads / workers));
        }

        context.For(workers, families.Count, (w, f) =>
            ReadFamily(families[f], _workers[w].Run(f, keepsPrefix), _workers[w].Evolver, read)
        );
    }

    public void Dispose()
    {
        Unshifted.Dispose();
        _workers.ForEach(worker => worker.Dispose());
    }

    /// <summary>Spends the memory that there is first on a prefix, and then on the unshifted final state.</summary>
    private Savings ChooseSavings(List<AngleChange[]> variants)
    {
        var vectors = NeededVectors();
        StateMemory.Require(circuit.Width, vectors);
        var keepsPrefix = variants.Count > 1 && Affords(vectors + 1);
        if (variants.Count > 1)
        {
            vectors++;
        }

        var families = VariantFamily.Of(circuit, variants, context.Kernels);
        var savedInstructions = families.Sum(family =>
            (family.Variants.Count - 1.0) * (circuit.Length - family.FirstChange)
        );
        var keepsUnshifted = ReadsUnshifted || (savedInstructions > circuit.Length && Affords(vectors + 1));
        if (!keepsUnshifted && savedInstructions > 0)
        {
            families = VariantFamily.Apart(families);
        }

        return new(families, keepsPrefix, keepsUnshifted);
    }

    private void OrderByStart(List<VariantFamily> families, bool keepsPrefix)
    {
        if (keepsPrefix && circuit.TakesShortcuts(context.Kernels))
        {
            foreach (var family in families.Where(family => family.FirstChange < circuit.Length))
            {
                family.Start = LateStart.BestStart(circuit, family.Variants[0].Changes);
            }
        }

        families.Sort((a, b) => a.Start - b.Start);
    }

    /// <summary>The state, and what the reader and the blocks cannot do without.</summary>
    private int NeededVectors()
    {
        var spares = WritesSpare ? 1 : 0;
        if (circuit.HasBlocks)
        {
            spares = 2;
        }

        return 1 + spares + (ReadsUnshifted ? 1 : 0);
    }

    private bool Affords(int vectors) =>
        circuit.Width <= StateMemory.SmallWidth
        || (vectors <= MostLargeVectors && StateMemory.Fits(circuit.Width, vectors));

    /// <summary>
    /// Threads share the tiles of a large state. A small one has too few, so each thread takes families.
    /// </summary>
    private int WorkerCount(double instructions, int families)
    {
        // Threads that share a state should have more than eight tiles each.
        var hasFewTiles = circuit.Width <= context.Kernels.TileBits + 3 + BitOperations.Log2((uint)context.Threads);
        if (!hasFewTiles || Math.ScaleB(instructions, circuit.Width) <= LeastParallelWork)
        {
            return 1;
        }

        return Math.Clamp(MostWorkerAmplitudes >> circuit.Width, 1, Math.Min(context.Threads, families));
    }

    /// <summary>Shows the first variant's state to the reader, and turns it into each of the others in turn.</summary>
    private void ReadFamily(VariantFamily family, StateVector state, Evolver evolver, Reader read)
    {
        for (var k = 0; k < family.Variants.Count; k++)
        {
            var variant = family.Variants[k];
            if (k > 0 && variant.Changes.Length > 0)
            {
                // The state is x ψ + y φ, and x' ψ + y' φ = (x' - r x) ψ + r (x ψ + y φ) with r = y' / y. The variants
                // come by falling |y|, so rounding is not magnified.
                var previous = family.Variants[k - 1];
                var ratio = variant.Turned / previous.Turned;
                evolver.Operations.Combine(
                    state,
                    variant.Unshifted - (ratio * previous.Unshifted),
                    Unshifted,
                    ratio,
                    state
                );
            }

            read(variant.Number, state, evolver);
            context.Advance(1);
        }
    }

    private sealed record Savings(List<VariantFamily> Families, bool KeepsPrefix, bool KeepsUnshifted);
}
