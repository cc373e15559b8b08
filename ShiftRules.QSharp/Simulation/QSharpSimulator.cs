using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Json;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Plans.Merging;
using ShiftRules.Simulation;

namespace ShiftRules.QSharp;

/// <summary>
/// Runs QuantumKernels on the QDK's sparse simulator, inside this process: the operations that hardware's gates are
/// compiled from. It is far slower than the local simulator on dense states, but takes any width while the state stays
/// sparse.
/// </summary>
/// <param name="noise">With noise, each shot is simulated by itself, and plans must have shots.</param>
public sealed class QSharpSimulator(PauliNoise? noise = null) : IExactBackend, IUnmergingBackend
{
    /// <summary>
    /// A batch is one call to the QDK, unless its Q# is longer than this: the compiler's memory grows with it.
    /// </summary>
    private const int CharactersPerCall = 400_000;

    /// <summary>
    /// Up to this width the kernels change to the measurement basis. Wider states might turn dense, so they are turned
    /// as they are sampled.
    /// </summary>
    private const int MostQubitsToTurn = 8;

    /// <summary>Many shifts at once can turn a sparse state dense. Up to this width, that costs little.</summary>
    private const int MostMergedQubits = 14;

    /// <summary>The errors in recording the measured bits, if any. Plans must then have shots.</summary>
    public ReadoutError? ReadoutError { get; init; }

    bool IExactBackend.AppliesGatesExactly => false;

    /// <summary>The Q# that runs. Tests put wrong operations into it.</summary>
    internal QdkProgram Kernels { get; init; } = KernelSource.Kernels;

    /// <inheritdoc/>
    public Task<IReadOnlyList<Counts>> SampleAsync(
        IReadOnlyList<ShotRequest> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    ) =>
        Task.Run<IReadOnlyList<Counts>>(
            () =>
            {
                var measured = noise is null
                    ? SampleStates(batch, progress, cancellationToken)
                    : SimulateEachShot(batch, progress, cancellationToken);
                return ReadoutError?.Record(batch, measured, cancellationToken) ?? measured;
            },
            cancellationToken
        );

    Task<IReadOnlyList<double[]>> IExactBackend.EvaluateAsync(
        IReadOnlyList<Evaluation> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        if (noise is not null || ReadoutError is not null)
        {
            throw NoisySimulator.NeedsShots();
        }

        return Task.Run<IReadOnlyList<double[]>>(() => Evaluate(batch, progress, cancellationToken), cancellationToken);
    }

    bool IUnmergingBackend.PrefersUnmerged(RivalBatches rivals, CancellationToken cancellationToken) =>
        rivals.Merged.Any(batch => batch.Any(request => request.Qubits > MostMergedQubits));

    /// <summary>An evaluation's outcomes in its state. A probe's result is in one more qubit, the last.</summary>
    private static double[] Outcomes(Evaluation evaluation, SparseState state)
    {
        var experiment = evaluation.Experiment;
        if (experiment.Protocol == Protocol.Overlap)
        {
            return [Math.Pow(state[BigInteger.Zero].Magnitude, 2)];
        }

        var observables =
            experiment.Protocol == Protocol.Projective
                ? evaluation.Observables.Select(observable => observable * PauliSum.Z(experiment.Qubits))
                : evaluation.Observables;
        return [.. observables.Select(state.Mean)];
    }

    private static bool IsTurned(ShotRequest request) => request.Qubits <= MostQubitsToTurn;

    /// <summary>
    /// The measurement whose gates the state must have been through, or null if it can be read as it is.
    /// </summary>
    private static Measurement? ViewOf(ShotRequest request) =>
        IsTurned(request) || !request.Measurement.Cliffords.IsEmpty ? request.Measurement : null;

    /// <summary>Draws a request's shots from its view of the state.</summary>
    private static Counts Draw(ShotRequest request, SparseState state, CancellationToken cancellationToken)
    {
        var basis = request.Measurement.Basis.Factors().ToList();
        if (IsTurned(request))
        {
            basis = basis.ConvertAll(factor => (factor.Qubit, Pauli.Z));
        }

        if (request.Experiment.Protocol == Protocol.Projective)
        {
            basis.Add((request.Qubits, Pauli.Z));
        }

        return state.Sample([.. basis], request.Shots, new(request.Seed), cancellationToken);
    }

    /// <summary>The bits of a message such as "[One, Zero]".</summary>
    private static string BitsOf(JsonElement message)
    {
        var initials = message.GetProperty("message").GetString()!.Where(char.IsUpper);
        return string.Concat(initials.Select(letter => letter == 'O' ? '1' : '0'));
    }

    private double[][] Evaluate(
        IReadOnlyList<Evaluation> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        var results = new List<double[]>();
        var asItIs = new Measurement(PauliWord.Identity);
        void Write(KernelSource source, Evaluation evaluation)
        {
            var experiment = source.Experiment(evaluation.Experiment, evaluation.GateTolerance, cancellationToken);
            source.Add(Invariant($"Dump({experiment}, {evaluation.Experiment.Qubits}, [{source.Readout(asItIs)}]);"));
        }

        void Read(JsonElement dump)
        {
            results.Add(Outcomes(batch[results.Count], SparseState.Parse(dump)));
            progress?.Report((double)results.Count / batch.Count);
        }

        Run(batch, Write, Read, null, cancellationToken);
        return [.. results];
    }

    /// <summary>
    /// Without noise, one simulation of an experiment serves all its measurements and all their shots.
    /// </summary>
    private Counts[] SampleStates(
        IReadOnlyList<ShotRequest> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        // Each experiment has views of its state, and each view the positions of the requests that are drawn from it.
        var experiments = Enumerable
            .Range(0, batch.Count)
            .GroupBy(position => (batch[position].Experiment, batch[position].GateTolerance))
            .Select(positions => positions.GroupBy(position => ViewOf(batch[position])).ToList())
            .ToList();
        void Write(KernelSource source, IEnumerable<IEnumerable<int>> views)
        {
            var requests = views.Select(view => batch[view.First()]).ToList();
            var experiment = source.Experiment(requests[0].Experiment, requests[0].GateTolerance, cancellationToken);
            var readouts = KernelSource.Array(requests, request =>
                source.Readout(request.Measurement, withBasis: IsTurned(request))
            );
            source.Add(Invariant($"Dump({experiment}, {requests[0].Qubits}, {readouts});"));
        }

        var awaitedViews = new Queue<IEnumerable<int>>(experiments.SelectMany(views => views));
        var results = new Counts[batch.Count];
        var done = 0;
        void Read(JsonElement dump)
        {
            var state = SparseState.Parse(dump);
            foreach (var position in awaitedViews.Dequeue())
            {
                results[position] = Draw(batch[position], state, cancellationToken);
                done++;
                progress?.Report((double)done / batch.Count);
            }
        }

        Run(experiments, Write, Read, null, cancellationToken);
        return results;
    }

    private Counts[] SimulateEachShot(
        IReadOnlyList<ShotRequest> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        var totalShots = batch.Sum(request => (double)request.Shots);
        Limits.Check(totalShots, Limits.NoisyShots, "shots with noise, which are simulated one by one");
        void Write(KernelSource source, ShotRequest request)
        {
            var experiment = source.Experiment(request.Experiment, request.GateTolerance, cancellationToken);
            var readout = source.Readout(request.Measurement);
            source.Add(Invariant($"Shoot({experiment}, {request.Qubits}, {readout}, {request.Shots});"));
        }

        var tallies = batch.Select(_ => new Dictionary<string, long>()).ToArray();
        var current = 0;
        var shotsOfCurrent = 0L;
        var shotsDone = 0L;
        void Read(JsonElement message)
        {
            while (shotsOfCurrent == batch[current].Shots)
            {
                current++;
                shotsOfCurrent = 0;
            }

            CollectionsMarshal.GetValueRefOrAddDefault(tallies[current], BitsOf(message), out _)++;
            shotsOfCurrent++;
            shotsDone++;
            progress?.Report(shotsDone / totalShots);
        }

        Run(batch, Write, Read, request => request.Seed, cancellationToken);
        return [.. tallies.Select(tally => new Counts(tally))];
    }

    /// <summary>
    /// Writes the items as Q#, runs that in as few calls as fit, and hands what it prints to <paramref name="read"/>.
    /// </summary>
    private void Run<T>(
        IReadOnlyList<T> items,
        Action<KernelSource, T> write,
        Action<JsonElement> read,
        Func<T, ulong>? seedOf,
        CancellationToken cancellationToken
    )
    {
        var next = 0;
        while (next < items.Count)
        {
            // The circuit comes with the first item. However long it is, it is worth compiling once for many.
            var first = next;
            var source = new KernelSource(noise);
            write(source, items[first]);
            next++;
            var mostCharacters = source.Length + CharactersPerCall;
            while (next < items.Count && source.Length < mostCharacters)
            {
                write(source, items[next]);
                next++;
            }

            var seed = seedOf is null
                ? null
                : MemoryMarshal.AsBytes<ulong>([.. items.Take(first..next).Select(seedOf)]).ToArray();
            Simulate(source, read, seed, cancellationToken);
        }
    }

    private void Simulate(
        KernelSource source,
        Action<JsonElement> read,
        byte[]? seed,
        CancellationToken cancellationToken
    )
    {
        try
        {
            QdkEngine.Shared.Run(Kernels.With(source.ToEntry()), "Entry.Run()", read, seed, cancellationToken);
        }
        catch (QdkException error) when (error.Fault == QdkFault.Memory)
        {
            var memory = Invariant($"{Limits.QSharpBytes >> 20} MB");
            throw new InputException(
                $"the circuit or its state is too large for the Q# simulator's {memory}: "
                    + "use the LocalSimulator for dense states"
            )
            {
                IsOutOfRoom = true,
            };
        }
        catch (QdkException error)
        {
            throw new RunException($"the Q# simulator failed: {error.Message}", error);
        }
    }
}
