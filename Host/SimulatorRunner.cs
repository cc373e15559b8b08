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
    private IBackend? _backend;

    public SimulatorRunner(Invocation call)
        : base(call)
    {
        call.Refuse("needs --backend azure to run there, or --dry-run to see the price", AzureOptions.Target);
        foreach (var flag in AzureOptions.Flags.Where(call.Has))
        {
            call.Note($"{flag.Name} has no effect on a simulator");
        }

        if (call.Has(RunOptions.Noise))
        {
            call.Note(
                "Error bars cover shot noise, not gate noise. Only --method decomposition gives exact derivatives of the noisy value."
            );
        }

        if (call.Get(RunOptions.Prefer) == Objective.Price)
        {
            call.Note("--prefer price has no prices to weigh without --target");
        }
    }

    public override IBackend Backend =>
        _backend ??=
            Call.Get(RunOptions.Backend) == BackendKind.Local
                ? new LocalSimulator(Call.Get(RunOptions.Threads))
                : QSharpBackend();

    /// <summary>The simulator sees one round at a time, so it would run a long pilot round before it refused the rest.</summary>
    protected override Task<(decimal Amount, string Currency)?> QuoteAsync(IEnumerable<(Plan Plan, long Times)> plans)
    {
        if (Call.Has(RunOptions.Noise) && !IsDryRun)
        {
            Limits.Check(
                plans.Sum(use => (double)use.Plan.Cost.Shots * use.Times),
                Limits.NoisyShots,
                "shots with noise"
            );
        }

        return base.QuoteAsync(plans);
    }

    // Kept out of line, so that a local run never loads the Q# assembly.
    [MethodImpl(MethodImplOptions.NoInlining)]
    [SuppressMessage(
        "Performance",
        "CA1859",
        Justification = "With the concrete type here, compiling the caller would load that assembly."
    )]
    private IBackend QSharpBackend()
    {
        try
        {
            return new QSharpSimulator(
                Call.Get(RunOptions.Noise) switch
                {
                    null => null,
                    [var chance] => PauliNoise.Depolarizing(chance),
                    [var x, var y, var z] => new(x, y, z),
                    var chances => throw new InputException(
                        Invariant($"found {chances.Length} numbers, expected one chance, or three for X, Y and Z")
                    ),
                }
            );
        }
        catch (InputException error)
        {
            throw error.At(RunOptions.Noise.Name);
        }
    }
}
