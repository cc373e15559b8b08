using ShiftRules.Host.Azure;
using ShiftRules.Plans;
using ShiftRules.Simulation;

namespace ShiftRules.Host;

/// <summary>Runs plans on this machine.</summary>
internal sealed class SimulatorRunner : Runner
{
    private IBackend? _backend;

    public SimulatorRunner(Invocation call) : base(call)
    {
        call.Refuse("needs --backend azure to run there, or --dry-run to see the price", AzureOptions.Target);
        foreach (var flag in AzureOptions.Flags.Where(call.Has))
        {
            call.Warn($"{flag.Name} has no effect on a simulator");
        }
    }

    public override IBackend Backend => _backend ??= Call.Get(RunOptions.Backend) == BackendKind.Local
        ? new LocalSimulator(Call.Get(RunOptions.Threads))
        : throw new InputException("--backend qsharp is not available yet");
}
