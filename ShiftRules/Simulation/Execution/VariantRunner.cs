using System.Numerics;
using ShiftRules.Simulation.Compilation;

namespace ShiftRules.Simulation.Execution;

/// <summary>
/// Prepares the final state of each of many variants of one circuit, with a few vectors in all. Variants run in the order of
/// their first change and start from the unshifted state there. Those that turn one and the same word need only one run, since
/// their states ψ(δ) = cos δ ψ(0) + sin δ ψ(π/2) lie in a plane.
/// </summary>
internal sealed class VariantRunner(CompiledCircuit circuit, SimulationContext job) : IDisposable
{
    /// <summary>A batch of fewer sweeps over one amplitude is over before a second thread has started.</summary>
    private const double ParallelWork = 1 << 19;

    /// <summary>The vectors that a large state may have at once, unless it cannot do with so few.</summary>
    private const int VectorBudget = 3;

    /// <summary>The workers' states together have at most this many amplitudes, so that more threads take little more memory.</summary>
    private const int WorkerAmplitudes = 1 << StateMemory.SmallWidth;

    private readonly List<Worker> _workers = [];

    /// <summary>Receives a variant's final state, which it must not change. Calls come from several threads.</summary>
    public delegate void Reader(int variant, StateVector state, Evolver evolver);

    /// <summary>The unshifted final state, where a reader has asked for it.</summary>
    public StateVector Unshifted { get; } = new(circuit.Width);

    /// <summary>Whether the reader uses <see cref="Unshifted"/>.</summary>
    public bool ReadsUnshifted { get; init; }

    /// <summary>Whether the reader uses <see cref="Evolver.Spare"/>.</summary>
    public bool WritesSpare { get; init; }

    public void Run(List<Change[]> variants, double share, Reader read)
    {
        var (steps, width) = (circuit.Steps, circuit.Width);
        var vectors =
            1
            + (ReadsUnshifted ? 1 : 0)
            + (
                circuit.HasBlocks ? 2
                : WritesSpare ? 1
                : 0
            );
        StateMemory.Require(width, vectors);
        bool Afford() =>
            width <= StateMemory.SmallWidth || (++vectors <= VectorBudget && StateMemory.Fits(width, vectors));

        var keepsPrefix = variants.Count > 1 && Afford();
        var families = Families(variants, linear: true);
        var saved = families.Sum(family => (family.Members.Count - 1.0) * (steps - family.First));
        var usesPlanes = ReadsUnshifted || (saved > steps && Afford());
        families = usesPlanes || saved == 0 ? families : Families(variants, linear: false);

        var work = families.Sum(family => (double)(keepsPrefix ? steps - family.First : steps) + family.Members.Count);
        job.Begin(share, work + (keepsPrefix ? steps : 0) + (usesPlanes ? steps : 0));
        if (usesPlanes)
        {
            using var evolver = new Evolver(circuit, job, job.Threads);
            evolver.Start(Unshifted);
            evolver.Run(Unshifted, Unshifted, 0, steps);
        }

        // Threads share the tiles of a large state. A small one has too few, so there each thread takes whole variants.
        var isSmall = width <= job.Kernels.TileBits + 3 + BitOperations.Log2((uint)job.Threads);
        var workers =
            isSmall && Math.ScaleB(work, width) > ParallelWork
                ? Math.Clamp(WorkerAmplitudes >> width, 1, Math.Min(job.Threads, families.Count))
                : 1;
        while (_workers.Count < workers)
        {
            _workers.Add(new(new(circuit, job, job.Threads / workers), new(width), new(width)));
        }

        job.For(workers, families.Count, (w, f) => Run(_workers[w], families[f], keepsPrefix, read));
    }

    public void Dispose()
    {
        Unshifted.Dispose();
        foreach (var worker in _workers)
        {
            worker.Evolver.Dispose();
            worker.Prefix.Dispose();
            worker.State.Dispose();
        }
    }

    private void Run(Worker worker, Family family, bool keepsPrefix, Reader read)
    {
        var (evolver, state) = (worker.Evolver, worker.State);
        var prefix = keepsPrefix ? worker.Prefix : state;
        if (worker.Position < 0 || !keepsPrefix)
        {
            evolver.Start(prefix);
            worker.Position = 0;
        }

        evolver.Run(prefix, prefix, worker.Position, family.First);
        worker.Position = family.First;
        if (family.Changes.Length == 0)
        {
            state = prefix;
        }
        else
        {
            evolver.RunChanged(prefix, state, family.First, family.Changes);
        }

        for (var m = 0; m < family.Members.Count; m++)
        {
            if (m > 0 && family.Members[m].Sin != 0)
            {
                // sin α ψ(β) = sin(α - β) ψ(0) + sin β ψ(α). The members come by falling |sin|, so rounding is not magnified.
                var (from, to) = (family.Members[m - 1], family.Members[m]);
                evolver.Engine.Mix(state, to.Cos - (to.Sin / from.Sin * from.Cos), Unshifted, to.Sin / from.Sin, state);
            }

            read(family.Members[m].Variant, state, evolver);
            job.Advance(1);
        }
    }

    private List<Family> Families(List<Change[]> variants, bool linear)
    {
        var (families, bySlot, unchanged) = (
            new List<Family>(),
            new Family?[circuit.Angles.Length],
            new Family(circuit.Steps)
        );
        for (var v = 0; v < variants.Count; v++)
        {
            var (changes, first) = (new List<Change>(), circuit.Steps);
            foreach (var change in variants[v])
            {
                if (circuit.StepOf[change.Slot] >= 0 && change.Amount != 0)
                {
                    changes.Add(change);
                    first = Math.Min(first, circuit.StepOf[change.Slot]);
                }
            }

            // The turn is what is left of the change once it has been added to the angle.
            var slot = linear && changes.Count == 1 && circuit.SweepAt(first) is not null ? changes[0].Slot : -1;
            var (sin, cos) =
                slot < 0 ? (0, 1) : Math.SinCos(circuit.Angles[slot] + changes[0].Amount - circuit.Angles[slot]);
            var family =
                changes.Count == 0 ? unchanged
                : sin != 0 ? bySlot[slot] ??= new(first)
                : new(first);
            family.Members.Add(new(v, sin, cos, [.. changes]));
            if (family.Members.Count == 1)
            {
                families.Add(family);
            }
        }

        foreach (var family in families)
        {
            family.Members.Sort((a, b) => Math.Abs(b.Sin).CompareTo(Math.Abs(a.Sin)));
        }

        families.Sort((a, b) => a.First - b.First);
        return families;
    }

    private sealed record Member(int Variant, double Sin, double Cos, Change[] Changes);

    /// <summary>Variants that need one run, from the step <paramref name="First"/> on.</summary>
    private sealed record Family(int First)
    {
        public List<Member> Members { get; } = [];

        public Change[] Changes => Members[0].Changes;
    }

    private sealed record Worker(Evolver Evolver, StateVector Prefix, StateVector State)
    {
        /// <summary>The steps that the prefix has been through, or -1 before it is made.</summary>
        public int Position { get; set; } = -1;
    }
}
