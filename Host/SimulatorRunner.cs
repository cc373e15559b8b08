using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using ShiftRules.Host.Azure;
using ShiftRules.Plans;
using ShiftRules.QSharp;
using ShiftRules.Simulation;

namespace ShiftRules.Host;

/// <summary>Runs plans on this machine.</summary>
internal sealed class SimulatorRunner : Runner
{
    private readonly SimulatorSettings _settings;
    private IBackend? _backend;

    public SimulatorRunner(Invocation call, SimulatorSettings settings)
        : base(call)
    {
        _settings = settings;
        call.Refuse("needs --backend azure to run there, or --dry-run to see the price", AzureOptions.Target);
        foreach (var flag in AzureOptions.Flags.Where(call.Has))
        {
            call.Note($"{flag.Name} has no effect on a simulator");
        }

        if (settings.Noise is not null)
        {
            call.Note(
                "Error bars cover shot noise, not gate noise. "
                    + "Only --method decomposition gives exact derivatives of the noisy value."
            );
        }

        if (call.Get(RunOptions.Prefer) == Objective.Price)
        {
            call.Note("--prefer price has no prices to weigh without --target");
        }
    }

    public override Task<T> WithBackendAsync<T>(Func<IBackend, Task<T>> work)
    {
        _backend ??= _settings.Backend == BackendKind.Local ? LocalBackend() : QSharpBackend();
        return work(_backend);
    }

    /// <summary>It also says how the local simulator held the states, if it has run.</summary>
    public override void ReportSpent(Cost cost, long seed)
    {
        base.ReportSpent(cost, seed);
        if (_backend is not LocalSimulator simulator || RunsNothing)
        {
            return;
        }

        var usedChains = simulator.UsedMethods.Contains(SimulationMethod.MatrixProductState);
        var kind = usedChains || _settings.Method == SimulatorKind.Mps ? SimulatorKind.Mps : SimulatorKind.Statevector;
        Call.Report["simulator"] = Flag.NameOf(kind);
        if (usedChains)
        {
            var isMixed = simulator.UsedMethods.Contains(SimulationMethod.StateVector);
            Call.Report.Footer += $"\nSimulated {(isMixed ? "in part " : "")}as matrix product states.";
        }
    }

    /// <summary>
    /// The simulator sees one round at a time, so it would run a long pilot before it refused the rest.
    /// </summary>
    protected override Money? CheckAndPrice(IEnumerable<(Plan Plan, long Times)> plans)
    {
        if (_settings.Noise is not null && !RunsNothing)
        {
            var shots = plans.Sum(use => (double)use.Plan.Cost.Shots * use.Times);
            Limits.Check(shots, Limits.NoisyShots, "shots with noise");
        }

        return null;
    }

    private LocalSimulator LocalBackend() =>
        new(_settings.Threads)
        {
            Method = _settings.Method switch
            {
                SimulatorKind.Statevector => SimulationMethod.StateVector,
                SimulatorKind.Mps => SimulationMethod.MatrixProductState,
                _ => SimulationMethod.Auto,
            },
        };

    /// <summary>It is kept out of line, so that a local run never loads the Q# assembly.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    [SuppressMessage("Performance", "CA1859", Justification = "The concrete type would make the caller load it.")]
    private IBackend QSharpBackend()
    {
        try
        {
            var noise = _settings.Noise switch
            {
                null => null,
                [var chance] => PauliNoise.Depolarizing(chance),
                [var x, var y, var z] => new PauliNoise(x, y, z),
                var chances => throw new InputException(
                    Invariant($"found {chances.Length} numbers, expected one chance, or three for X, Y and Z")
                ),
            };
            return new QSharpSimulator(noise);
        }
        catch (InputException error)
        {
            throw error.At(RunOptions.Noise.Name);
        }
    }
}
