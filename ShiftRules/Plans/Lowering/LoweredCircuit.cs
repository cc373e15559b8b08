using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Plans;

/// <summary>
/// A circuit as steps, lowered once for all the experiments on it. Of the error allowed to synthesis, its own gates get
/// a quarter, since an overlap runs them twice, and the gates that an experiment changes get half.
/// </summary>
internal sealed class LoweredCircuit
{
    private const int MostRecentSteps = 200_000;
    private static readonly ConditionalWeakTable<BoundCircuit, LoweredCircuit> Known = [];
    private readonly double _tolerance;

    /// <summary>The position of each gate's first step, and then the number of steps.</summary>
    private readonly List<int> _starts = [0];

    /// <summary>Recent experiments. Each comes again for every measurement, and again when it is sent after being priced.</summary>
    private readonly ConcurrentDictionary<Experiment, LoweredExperiment> _recent = [];

    private int _recentSteps;

    private LoweredCircuit(BoundCircuit circuit, double tolerance, CancellationToken cancellationToken)
    {
        _tolerance = tolerance;
        var share = Share(tolerance / 4, circuit.Gates);
        var steps = new List<NativeGate>();
        foreach (var (position, gate) in circuit.Gates.Index())
        {
            Append(steps, gate, position, share, cancellationToken);
            _starts.Add(steps.Count);
        }

        Steps = [.. steps];
    }

    public ImmutableArray<NativeGate> Steps { get; }

    /// <summary>An experiment as steps, within <paramref name="tolerance"/> of it in operator norm.</summary>
    public static LoweredExperiment Lower(Experiment experiment, double tolerance, CancellationToken cancellationToken)
    {
        if (!Known.TryGetValue(experiment.Circuit, out var circuit) || circuit._tolerance != tolerance)
        {
            Known.AddOrUpdate(experiment.Circuit, circuit = new(experiment.Circuit, tolerance, cancellationToken));
        }

        if (!circuit._recent.TryGetValue(experiment, out var lowered))
        {
            lowered = circuit.Vary(experiment, cancellationToken);
            if (
                Interlocked.Add(ref circuit._recentSteps, lowered.Changes.Sum(change => change.Steps.Length) + 1)
                > MostRecentSteps
            )
            {
                circuit._recent.Clear();
                circuit._recentSteps = 0;
            }

            circuit._recent[experiment] = lowered;
        }

        return lowered;
    }

    private static double Share(double tolerance, IEnumerable<BoundGate> gates) =>
        tolerance / Math.Max(1, gates.Count(gate => !Synthesis.IsExact(gate.Exponent)));

    private static void Append(
        List<NativeGate> steps,
        BoundGate gate,
        int position,
        double tolerance,
        CancellationToken cancellationToken
    )
    {
        try
        {
            cancellationToken.ThrowIfCancellationRequested();
            foreach (var step in Synthesis.Lower(gate, tolerance, cancellationToken))
            {
                steps.Add(step);
                Limits.Check(steps.Count, Limits.Steps, "one- and two-qubit gates in one circuit");
            }
        }
        catch (InputException error)
        {
            throw error.At(Circuit.PlaceOf(position));
        }
    }

    private LoweredExperiment Vary(Experiment experiment, CancellationToken cancellationToken)
    {
        var split = experiment.Split?.Gate ?? int.MaxValue;
        var shifted = experiment.Shifts.SelectMany(shift => shift.Direction.Parts.Select(part => part.Gate));
        int[] changed = [.. (experiment.Split is null ? shifted : shifted.Append(split)).Distinct().Order()];

        // In V†V' the gates after the last change cancel. The kernels apply V†, and a Hadamard test's H, themselves.
        var variant =
            experiment.Protocol == Protocol.Overlap
                ? experiment with
                {
                    Protocol = Protocol.Expectation,
                    Length = changed.LastOrDefault(-1) + 1,
                }
                : experiment;
        var (gates, probeAt) = variant.Lower();
        if (experiment.Protocol == Protocol.HadamardTest)
        {
            gates.RemoveAt(0);
        }

        var extra = gates.Count - variant.Length;
        var share = Share(_tolerance / 2, gates);
        var (changes, probeStep, growth) = (new List<Replacement>(), 0, 0);
        foreach (var g in changed)
        {
            var parts = gates.GetRange(g > split ? g + extra : g, g == split ? extra + 1 : 1);
            bool CommutesWithAll(BoundGate part) =>
                part.Kind == GateKind.Exp
                && parts.TrueForAll(other => Commutation.Wordwise(part.Exponent, other.Exponent));
            if (probeAt < 0 && parts.Count > 1 && parts.TrueForAll(CommutesWithAll))
            {
                parts = [new(PauliSum.Combine([.. parts.Select(part => (1.0, part.Exponent))]))];
            }

            var steps = new List<NativeGate>();
            for (var i = 0; i <= parts.Count; i++)
            {
                probeStep = g == split && g + i == probeAt ? _starts[g] + growth + steps.Count : probeStep;
                if (i < parts.Count)
                {
                    Append(steps, parts[i], g, share, cancellationToken);
                }
            }

            changes.Add(new(_starts[g], _starts[g + 1], [.. steps]));
            growth += steps.Count - (_starts[g + 1] - _starts[g]);
        }

        return new(experiment, this, _starts[variant.Length], [.. changes], probeStep);
    }
}
