using ShiftRules.Simulation.Compilation;

namespace ShiftRules.Simulation.Execution;

/// <summary>Runs variants of a circuit one after another, in the order of their first changes.</summary>
internal sealed class VariantWorker(CompiledCircuit circuit, SimulationContext context, int threads) : IDisposable
{
    private readonly StateVector _prefix = new(circuit.Width);
    private readonly StateVector _state = new(circuit.Width);

    /// <summary>The instructions that the prefix has been through, or null before it is made.</summary>
    private int? _prefixLength;

    public Evolver Evolver { get; } = new(circuit, context, threads);

    /// <summary>The final state of a variant. It is valid until the next call.</summary>
    /// <param name="firstChange">
    /// The first instruction that it changes, and no earlier one than in the last call.
    /// </param>
    /// <param name="changes">Its changes.</param>
    /// <param name="keepsPrefix">Whether a second vector keeps the unshifted state for the next call.</param>
    public StateVector Run(int firstChange, AngleChange[] changes, bool keepsPrefix)
    {
        var prefix = keepsPrefix ? _prefix : _state;
        if (_prefixLength is null || !keepsPrefix)
        {
            Evolver.Start(prefix);
            _prefixLength = 0;
        }

        Evolver.Run(prefix, prefix, _prefixLength.Value, firstChange);
        _prefixLength = firstChange;
        if (changes.Length == 0)
        {
            return prefix;
        }

        Evolver.RunChanged(prefix, _state, firstChange, changes);
        return _state;
    }

    public void Dispose()
    {
        Evolver.Dispose();
        _prefix.Dispose();
        _state.Dispose();
    }
}
