using ShiftRules.Azure;
using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.Tests.Azure.Rig;

/// <summary>A server, a scratch folder and a journal in it: what most tests of the back end need.</summary>
internal sealed class Bench(LoopbackServer server) : IAsyncDisposable
{
    public const string Free = "rigetti.sim.qvm";
    public const string Paid = "ionq.qpu.forte-1";
    public const string PaidInCredits = "quantinuum.qpu.h2-1";

    public LoopbackServer Server => server;

    public Provider Provider => server.Provider;

    public Scratch Scratch { get; } = new();

    public string Journal => Scratch.PathOf("run.jsonl");

    /// <summary>All the variables that the tool gets to see.</summary>
    public Dictionary<string, string> Environment =>
        new()
        {
            [AzureWorkspace.ConnectionStringVariable] = server.ConnectionString,
            ["SHIFTRULES_RUNS"] = Scratch.PathOf("runs"),
        };

    /// <summary>The name of the tool's one run.</summary>
    public string Run => Path.GetFileNameWithoutExtension(Assert.Single(Directory.GetFiles(Scratch.PathOf("runs"))));

    public static async Task<Bench> StartAsync(bool tls = false) => new(await LoopbackServer.StartAsync(tls));

    /// <summary>A circuit that always gives <paramref name="bits"/>, by rotations through π.</summary>
    public static ShotRequest Giving(string bits, long shots = 100) =>
        Rotated([.. bits.Select(bit => bit == '1' ? Math.PI : 0)], shots);

    /// <summary>Rx of each angle on its own qubit, and then all of them measured.</summary>
    public static ShotRequest Rotated(double[] angles, long shots = 100)
    {
        var gates = angles.Select((angle, q) => new BoundGate(-angle / 2 * PauliSum.X(q)));
        var experiment = new Experiment(new(angles.Length, [.. gates]));
        var measurement = new Measurement(PauliWord.Of([.. angles.Select((_, q) => (q, Pauli.Z))]));
        return new(experiment, measurement, shots, seed: 0);
    }

    /// <summary>Circuits that count in binary, so that a result in the wrong place shows.</summary>
    public static ShotRequest[] Counting(int circuits) =>
        [.. Enumerable.Range(1, circuits).Select(k => Giving(Binary(k)))];

    public static void AssertCounting(int circuits, IReadOnlyList<Counts> counts) =>
        Assert.Equal(Enumerable.Range(1, circuits).Select(k => $"{Binary(k)}: 100"), counts.Select(Text));

    public static string Text(Counts counts) =>
        string.Join(", ", counts.ByOutcome().Select(entry => Invariant($"{entry.Key}: {entry.Value}")));

    public AzureBackend Open(
        string target = Free,
        AzureBackendOptions? options = null,
        AzureWorkspace? workspace = null,
        int connections = 8
    )
    {
        options ??= new();
        var settings = server.Settings with { Connections = connections };
        return new(
            workspace ?? server.Workspace,
            AzureTarget.Find(target),
            Journal,
            options with
            {
                Client = settings,
            }
        );
    }

    /// <summary>Opens the journal, runs one batch and closes it again, as one process would.</summary>
    public async Task<IReadOnlyList<Counts>> RunAsync(
        ShotRequest[] batch,
        string target = Free,
        AzureBackendOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        await using var backend = Open(target, options);
        return await backend.SampleAsync(batch, null, cancellationToken);
    }

    /// <summary>
    /// Sends a whole batch and stops waiting for it. Its jobs then leave the queue unless
    /// <paramref name="staysQueued"/>.
    /// </summary>
    public async Task AbandonAsync(ShotRequest[] batch, bool staysQueued = false)
    {
        using var stop = new CancellationTokenSource();
        StopAtTheFirstPoll(stop);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            RunAsync(batch, Free, new() { SkipTrial = true }, stop.Token)
        );
        Provider.IsQueued = _ => staysQueued;
    }

    /// <summary>Keeps every job in the queue, and cancels as soon as the client asks after one.</summary>
    public void StopAtTheFirstPoll(CancellationTokenSource stop) =>
        Provider.IsQueued = _ =>
        {
            stop.Cancel();
            return true;
        };

    public Task<Cli> ToolAsync(params string[] args) => Cli.RunAsync(args, Environment);

    public async ValueTask DisposeAsync()
    {
        await server.DisposeAsync();
        Scratch.Dispose();
    }

    private static string Binary(int k) => Invariant($"{k % 8:B3}");
}
