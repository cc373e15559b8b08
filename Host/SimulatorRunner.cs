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
    private readonly GateNoise? _noise;
    private readonly ReadoutError? _readoutError;
    private readonly LocalSimulator _local;
    private IBackend? _backend;

    public SimulatorRunner(Invocation call, SimulatorSettings settings)
        : base(call)
    {
        _settings = settings;
        _noise = settings.ToGateNoise();
        _readoutError = settings.ToReadoutError();
        _local = new(settings.Threads) { Method = MethodOf(settings.Method) };
        call.Refuse("needs --backend azure to run there, or --dry-run to see the price", AzureOptions.Target);
        foreach (var flag in AzureOptions.Flags.Where(call.Has))
        {
            call.Note($"{flag.Name} has no effect on a simulator");
        }

        if (_noise is not null)
        {
            call.Note(
                "Error bars cover shot noise, not gate noise. "
                    + "Only --method decomposition gives exact derivatives of the noisy value."
            );
        }

        if (_readoutError is not null)
        {
            call.Note("Error bars do not cover readout error, and the result is not corrected for it.");
        }

        if (_readoutError?.ZeroToOne != _readoutError?.OneToZero)
        {
            call.Note("With two different readout errors, no method need give exact derivatives of the noisy value.");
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
        if (_backend is null || _settings.Backend != BackendKind.Local || RunsNothing)
        {
            return;
        }

        var usedChains = _local.UsedMethods.Contains(SimulationMethod.MatrixProductState);
        var usedDensity = _backend is NoisySimulator { UsedDensityMatrices: true };
        var otherKind = usedDensity ? "density" : Flag.NameOf(SimulatorKind.Statevector);
        var isMps = usedChains || _settings.Method == SimulatorKind.Mps;
        Call.Report["simulator"] = isMps ? Flag.NameOf(SimulatorKind.Mps) : otherKind;
        if (usedChains)
        {
            var isMixed = usedDensity || _local.UsedMethods.Contains(SimulationMethod.StateVector);
            Call.Report.Footer += $"\nSimulated {(isMixed ? "in part " : "")}as matrix product states.";
        }
    }

    /// <summary>
    /// The simulator sees one round at a time, so it would run a long pilot before it refused the rest.
    /// </summary>
    protected override Money? CheckAndPrice(IEnumerable<(Plan Plan, long Times)> plans)
    {
        if (_noise is null || RunsNothing)
        {
            return null;
        }

        if (_settings.Backend == BackendKind.Qsharp)
        {
            var shots = plans.Sum(use => (double)use.Plan.Cost.Shots * use.Times);
            Limits.Check(shots, Limits.NoisyShots, "shots with noise");
            return null;
        }

        var simulator = new NoisySimulator(_noise, _local);
        foreach (var plan in plans.Select(use => use.Plan).Where(plan => plan.Data is SampledPlanData))
        {
            try
            {
                simulator.CheckWork(plan.Sampled, Call.Cancellation);
            }
            catch (InputException) when (plan is { Data.UnmergedCost: not null, Origin: PlanRequest request })
            {
                // It may still run unmerged.
                var unmerged = request.Replan(request.Options with { Merge = false });
                simulator.CheckWork(unmerged.Sampled, Call.Cancellation);
            }
        }

        return null;
    }

    private static SimulationMethod MethodOf(SimulatorKind kind) =>
        kind switch
        {
            SimulatorKind.Statevector => SimulationMethod.StateVector,
            SimulatorKind.Mps => SimulationMethod.MatrixProductState,
            _ => SimulationMethod.Auto,
        };

    private IBackend LocalBackend() =>
        _noise is null && _readoutError is null
            ? _local
            : new NoisySimulator(_noise, _local) { ReadoutError = _readoutError };

    /// <summary>It is kept out of line, so that a local run never loads the Q# assembly.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    [SuppressMessage("Performance", "CA1859", Justification = "The concrete type would make the caller load it.")]
    private IBackend QSharpBackend()
    {
        var noise = _noise is null ? null : new PauliNoise(_noise.X, _noise.Y, _noise.Z);
        return new QSharpSimulator(noise) { ReadoutError = _readoutError };
    }
}
