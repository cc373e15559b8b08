using ShiftRules.Simulation.Compilation;

namespace ShiftRules.Simulation.Execution;

/// <summary>Runs some of a list of families one after another, in the order of their starts.</summary>
/// <param name="circuit">The circuit.</param>
/// <param name="families">All the families, by ascending start.</param>
/// <param name="context">The call.</param>
/// <param name="threads">The threads that share this worker's states.</param>
internal sealed class VariantWorker(
    CompiledCircuit circuit,
    List<VariantFamily> families,
    SimulationContext context,
    int threads
) : IDisposable
{
    private readonly StateVector _prefix = new(circuit.Width);
    private readonly StateVector _state = new(circuit.Width);

    /// <summary>The family at whose start the prefix stands, or -1 before it is made.</summary>
    private int _prefixFamily = -1;

    public Evolver Evolver { get; } = new(circuit, context, threads);

    /// <summary>The final state of a family's first variant. It is valid until the next call.</summary>
    /// <param name="number">The family's position, which is later than in the last call.</param>
    /// <param name="keepsPrefix">Whether a second vector keeps the unshifted state for the next call.</param>
    public StateVector Run(int number, bool keepsPrefix)
    {
        var family = families[number];
        var changes = family.Variants[0].Changes;
        var prefix = keepsPrefix ? _prefix : _state;
        if (keepsPrefix)
        {
            AdvancePrefix(number);
        }
        else
        {
            Evolver.Start(prefix);
            Evolver.Run(prefix, prefix, 0, family.Start);
        }

        if (changes.Length == 0)
        {
            return prefix;
        }

        if (family.Start == family.FirstChange)
        {
            Evolver.RunChanged(prefix, _state, family.Start, changes);
        }
        else
        {
            LateStart.Correct(circuit, changes, family.Start, Evolver.Operations, prefix, _state);
            Evolver.Run(_state, _state, family.Start, circuit.Length);
        }

        return _state;
    }

    public void Dispose()
    {
        Evolver.Dispose();
        _prefix.Dispose();
        _state.Dispose();
    }

    /// <summary>
    /// Rounding depends on where a run is cut. So the prefix stops at every family's start, also where another worker
    /// runs that family, and no bit depends on how the families are shared out.
    /// </summary>
    private void AdvancePrefix(int number)
    {
        if (_prefixFamily < 0)
        {
            Evolver.Start(_prefix);
        }

        for (; _prefixFamily < number; _prefixFamily++)
        {
            var first = _prefixFamily < 0 ? 0 : families[_prefixFamily].Start;
            Evolver.Run(_prefix, _prefix, first, families[_prefixFamily + 1].Start);
        }
    }
}
