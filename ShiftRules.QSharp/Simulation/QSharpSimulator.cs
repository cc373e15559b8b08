using System.Numerics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.QSharp;

/// <summary>
/// Runs QuantumKernels on the QDK's sparse simulator, inside this process: the very gates that hardware would get.
/// It is far slower than the local simulator on dense states, but takes any width while the state stays sparse.
/// </summary>
/// <param name="noise">With noise, each shot is simulated by itself, and plans must have shots.</param>
public sealed class QSharpSimulator(PauliNoise? noise = null) : IExactBackend
{
    /// <summary>A batch is one call to the QDK, unless its Q# is longer than this: the compiler's memory grows with it.</summary>
    private const int CharactersPerCall = 400_000;

    /// <summary>Up to this width the kernels change to the measurement basis. Wider states might turn dense, so they are turned as they are sampled.</summary>
    private const int MostQubitsToTurn = 8;

    bool IExactBackend.AppliesGatesExactly => false;

    /// <inheritdoc/>
    public Task<IReadOnlyList<Counts>> SampleAsync(
        IReadOnlyList<ShotRequest> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    ) =>
        Task.Run<IReadOnlyList<Counts>>(
            () =>
                noise is null
                    ? Sample(batch, progress, cancellationToken)
                    : Shoot(batch, noise, progress, cancellationToken),
            cancellationToken
        );

    Task<IReadOnlyList<double[]>> IExactBackend.EvaluateAsync(
        IReadOnlyList<Evaluation> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    ) =>
        noise is null
            ? Task.Run<IReadOnlyList<double[]>>(() => Evaluate(batch, progress, cancellationToken), cancellationToken)
            : throw new InputException("noise is simulated shot by shot: give --shots or --precision");

    private static double[][] Evaluate(
        IReadOnlyList<Evaluation> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        var results = new List<double[]>();
        var asItIs = new Measurement(PauliWord.Identity);
        void Write(KernelSource source, Evaluation evaluation)
        {
            var arguments = source.Arguments(
                LoweredCircuit.Lower(evaluation.Experiment, evaluation.GateTolerance, cancellationToken)
            );
            source.Add(Invariant($"Dump({arguments}, {Width(evaluation.Experiment)}, [{source.Readout(asItIs)}]);"));
        }

        void Read(JsonElement dump)
        {
            var (state, (experiment, observables, _)) = (SparseState.Parse(dump), batch[results.Count]);
            results.Add(
                experiment.Protocol switch
                {
                    Protocol.Overlap => [Math.Pow(state[BigInteger.Zero].Magnitude, 2)],
                    Protocol.Projective =>
                    [
                        .. observables.Select(observable => state.Mean(observable * PauliSum.Z(experiment.Qubits))),
                    ],
                    _ => [.. observables.Select(state.Mean)],
                }
            );
            progress?.Report((double)results.Count / batch.Count);
        }

        Run(batch, Write, Read, null, cancellationToken);
        return [.. results];
    }

    /// <summary>Without noise, one simulation of an experiment serves all its measurements and all their shots.</summary>
    private static Counts[] Sample(
        IReadOnlyList<ShotRequest> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        // Each experiment has its views, and each view of its state the positions of the requests that are drawn from it.
        var experiments = Enumerable
            .Range(0, batch.Count)
            .GroupBy(i => (batch[i].Experiment, batch[i].GateTolerance))
            .Select(group =>
                group
                    .GroupBy(i =>
                        IsTurned(batch[i]) || !batch[i].Measurement.Cliffords.IsEmpty ? batch[i].Measurement : null
                    )
                    .ToList()
            )
            .ToList();
        var views = new Queue<IEnumerable<int>>(experiments.SelectMany(group => group));
        var (results, done) = (new Counts[batch.Count], 0.0);
        void Write(KernelSource source, IEnumerable<IEnumerable<int>> group)
        {
            var requests = group.Select(view => batch[view.First()]).ToList();
            var arguments = source.Arguments(
                LoweredCircuit.Lower(requests[0].Experiment, requests[0].GateTolerance, cancellationToken)
            );
            var readouts = KernelSource.Array(requests, request =>
                source.Readout(request.Measurement, IsTurned(request))
            );
            source.Add(Invariant($"Dump({arguments}, {Width(requests[0].Experiment)}, {readouts});"));
        }

        void Read(JsonElement dump)
        {
            var state = SparseState.Parse(dump);
            foreach (var i in views.Dequeue())
            {
                var request = batch[i];
                var basis = request
                    .Measurement.Basis.Factors()
                    .Select(factor => IsTurned(request) ? (factor.Qubit, Pauli.Z) : factor)
                    .Append((request.Qubits, Pauli.Z));
                results[i] = state.Sample(
                    [.. basis.Take(request.Bits)],
                    request.Shots,
                    new(request.Seed),
                    cancellationToken
                );
                progress?.Report(++done / batch.Count);
            }
        }

        Run(experiments, Write, Read, null, cancellationToken);
        return results;
    }

    private static Counts[] Shoot(
        IReadOnlyList<ShotRequest> batch,
        PauliNoise noise,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        var total = batch.Sum(request => (double)request.Shots);
        Limits.Check(total, Limits.NoisyShots, "shots with noise, which are simulated one by one");
        var tallies = batch.Select(_ => new Dictionary<string, long>()).ToArray();
        var (current, taken, done) = (0, 0L, 0.0);
        var chances =
            $"({KernelSource.Number(noise.X)}, {KernelSource.Number(noise.Y)}, {KernelSource.Number(noise.Z)})";
        void Write(KernelSource source, ShotRequest request)
        {
            var arguments = source.Arguments(
                LoweredCircuit.Lower(request.Experiment, request.GateTolerance, cancellationToken)
            );
            source.Add(
                Invariant(
                    $"Shoot({arguments}, {request.Qubits}, {source.Readout(request.Measurement)}, {chances}, {request.Shots});"
                )
            );
        }

        void Read(JsonElement message)
        {
            while (taken == batch[current].Shots)
            {
                (current, taken) = (current + 1, 0);
            }

            // The message is such as "[One, Zero]".
            var bits = string.Concat(
                message
                    .GetProperty("message")
                    .GetString()!
                    .Where(char.IsUpper)
                    .Select(letter => letter == 'O' ? '1' : '0')
            );
            CollectionsMarshal.GetValueRefOrAddDefault(tallies[current], bits, out _)++;
            taken++;
            progress?.Report(++done / total);
        }

        Run(batch, Write, Read, request => request.Seed, cancellationToken);
        return [.. tallies.Select(tally => new Counts(tally))];
    }

    private static bool IsTurned(ShotRequest request) => request.Qubits <= MostQubitsToTurn;

    /// <summary>A state that is shown has one more qubit in place of a mid-circuit measurement.</summary>
    private static int Width(Experiment experiment) =>
        experiment.Qubits + (experiment.Protocol == Protocol.Projective ? 1 : 0);

    private static void Run<T>(
        IReadOnlyList<T> items,
        Action<KernelSource, T> write,
        Action<JsonElement> read,
        Func<T, ulong>? seedOf,
        CancellationToken cancellationToken
    )
    {
        for (var next = 0; next < items.Count; )
        {
            // The circuit comes with the first item. However long it is, it is worth compiling once for many.
            var (source, first) = (new KernelSource(), next);
            write(source, items[next++]);
            for (var room = source.Length + CharactersPerCall; next < items.Count && source.Length < room; next++)
            {
                write(source, items[next]);
            }

            var seed = seedOf is null
                ? null
                : SHA256.HashData(MemoryMarshal.AsBytes<ulong>([.. items.Take(first..next).Select(seedOf)]));
            try
            {
                QdkEngine.Shared.Run(source.ToProgram(), "Entry.Run()", read, seed, cancellationToken);
            }
            catch (QdkException error)
            {
                throw error.Fault == QdkFault.Memory
                    ? new InputException(
                        Invariant(
                            $"the circuit or its state is too large for the Q# simulator's {Limits.QSharpBytes >> 20} MB: use --backend local for dense states"
                        )
                    )
                    : new RunException($"the Q# simulator failed: {error.Message}", error);
            }
        }
    }
}
