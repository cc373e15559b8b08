using MathNet.Numerics.Integration;
using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.Simulation;

/// <summary>The state-vector simulator, in double precision. Its results do not depend on the number of threads.</summary>
/// <param name="threads">How many threads to use; by default, one for each processor.</param>
public sealed class LocalSimulator(int? threads = null) : IExactBackend
{
    private readonly int _threads = threads is null or > 0 ? threads ?? Environment.ProcessorCount
        : throw new InputException(Invariant($"found {threads} threads, expected at least 1"));

    bool IExactBackend.AppliesGatesExactly => true;

    /// <inheritdoc/>
    public Task<IReadOnlyList<Counts>> SampleAsync(IReadOnlyList<ShotRequest> batch, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        var results = new Counts[batch.Count];
        PlainState[] branches = [];
        for (var i = 0; i < batch.Count; i++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            branches = i > 0 && batch[i].Experiment == batch[i - 1].Experiment ? branches : Prepare(batch[i].Experiment);
            results[i] = Sample(branches, batch[i]);
            progress?.Report((i + 1.0) / batch.Count);
        }

        return Task.FromResult<IReadOnlyList<Counts>>(results);
    }

    /// <summary>The exact gradient from one sweep forward and one back. It is no shift rule, and no hardware can run it.</summary>
    /// <param name="problem">The circuit and the observable.</param>
    /// <param name="at">The parameter values; by default the problem's own.</param>
    /// <param name="progress">Receives the fraction that is done.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public ImmutableArray<double> AdjointGradient(
        Problem problem, IReadOnlyList<double>? at = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        _ = _threads;
        var point = problem.Point(at);
        var gates = problem.Circuit.Bind(point).Gates;
        var ket = PlainState.Zero(problem.Circuit.Qubits).Apply(gates);
        var bra = ket.Times(problem.Observable.WithoutConstant());
        var gradient = new double[point.Length];
        for (var g = gates.Length - 1; g >= 0; g--)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var exponent = gates[g].Exponent;
            foreach (var (angle, generator) in problem.Circuit.Gates[g].Terms.Where(term => !term.Angle.IsConstant))
            {
                double Rate(double t) =>
                    -2 * bra.Copy().Apply([new(-t * exponent)]).Inner(ket.Copy().Apply([new(-t * exponent)]).Times(generator)).Imaginary;

                var rate = Commutation.Commute(exponent, generator) ? Rate(0) : GaussLegendreRule.Integrate(Rate, 0, 1, 16 + (int)exponent.Norm);
                foreach (var k in angle.Parameters)
                {
                    var slope = angle.Slope(point, k);
                    gradient[k] += double.IsFinite(slope) ? slope * rate
                        : throw new InputException(Circuit.PlaceOf(g), $"its angle has no derivative by '{problem.Circuit.Parameters[k]}' at these parameter values");
                }
            }

            ket.Apply([gates[g].Inverse()]);
            bra.Apply([gates[g].Inverse()]);
            progress?.Report(1 - ((double)g / gates.Length));
        }

        return [.. gradient];
    }

    Task<IReadOnlyList<double[]>> IExactBackend.EvaluateAsync(IReadOnlyList<Evaluation> batch, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        var results = new double[batch.Count][];
        for (var i = 0; i < batch.Count; i++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var branches = Prepare(batch[i].Experiment);
            results[i] = batch[i].Experiment.Protocol == Protocol.Overlap
                ? [Math.Pow(branches[0].Amplitudes[0].Magnitude, 2)]
                : [.. batch[i].Observables.Select(sum => branches.Select((state, bit) => (1 - (2 * bit)) * state.Inner(state.Times(sum)).Real).Sum())];
            progress?.Report((i + 1.0) / batch.Count);
        }

        return Task.FromResult<IReadOnlyList<double[]>>(results);
    }

    private static PlainState[] Prepare(Experiment experiment)
    {
        var (gates, probeAt) = experiment.Lower();
        if (probeAt < 0)
        {
            return [PlainState.Zero(experiment.Qubits).Apply(gates)];
        }

        var before = PlainState.Zero(experiment.Qubits).Apply(gates[..probeAt]);
        var word = PauliSum.Of(1, experiment.Split!.Inserted.Terms[0].Word);
        return [before.Times(word).Mix(0.5, 0.5, before).Apply(gates[probeAt..]), before.Times(word).Mix(-0.5, 0.5, before).Apply(gates[probeAt..])];
    }

    private static Counts Sample(PlainState[] branches, ShotRequest request)
    {
        var factors = request.Measurement.Basis.Factors();
        var chances = new double[1 << request.Bits];
        foreach (var (bit, branch) in branches.Index())
        {
            var state = branch.Copy().Apply(request.Measurement.Cliffords)
                .Apply(factors.Where(f => f.Pauli != Pauli.Z).Select(f => new BoundGate(f.Pauli == Pauli.X ? GateKind.H : GateKind.Sx, f.Qubit)));
            for (var i = 0; i < state.Amplitudes.Length; i++)
            {
                var outcome = bit << factors.Length;
                for (var j = 0; j < factors.Length; j++)
                {
                    outcome |= ((i >> factors[j].Qubit) & 1) << j;
                }

                chances[outcome] += (state.Amplitudes[i].Real * state.Amplitudes[i].Real) + (state.Amplitudes[i].Imaginary * state.Amplitudes[i].Imaginary);
            }
        }

        var (random, outcomes, counts) = (new SeededRandom(request.Seed), new List<ulong>(), new List<long>());
        void Split(int first, int size, long shots)
        {
            if (shots > 0 && size == 1)
            {
                outcomes.Add((ulong)first);
                counts.Add(shots);
            }
            else if (shots > 0)
            {
                double low = new ArraySegment<double>(chances, first, size / 2).Sum(), high = new ArraySegment<double>(chances, first + (size / 2), size / 2).Sum();
                var below = Binomial.Draw(random, shots, low / (low + high));
                Split(first, size / 2, below);
                Split(first + (size / 2), size / 2, shots - below);
            }
        }

        Split(0, chances.Length, request.Shots);
        return new(request.Bits, request.Bits == 0 ? [] : [.. outcomes], [.. counts]);
    }
}
