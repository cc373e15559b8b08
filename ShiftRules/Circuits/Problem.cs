using ShiftRules.Paulis;

namespace ShiftRules.Circuits;

/// <summary>The cost function E(x) = ⟨0|U(x)† B U(x)|0⟩ of a circuit U and an observable B. Immutable.</summary>
public sealed class Problem
{
    private object? _analysis;

    /// <summary>A problem, with the parameter values to use where a call gives none.</summary>
    public Problem(Circuit circuit, PauliSum observable, IReadOnlyList<double>? values = null)
    {
        if (observable.Qubits > circuit.Qubits)
        {
            throw new InputException(
                Invariant($"the observable acts on qubit {observable.Qubits - 1}, ")
                    + Invariant($"but the circuit's qubits are 0 to {circuit.Qubits - 1}")
            );
        }

        Circuit = circuit;
        Observable = observable;

        // A circuit without parameters has just one point.
        if (values is not null || circuit.Parameters.IsEmpty)
        {
            Values = circuit.CheckValues(values ?? []);
        }
    }

    /// <summary>The circuit U.</summary>
    public Circuit Circuit { get; }

    /// <summary>The observable B.</summary>
    public PauliSum Observable { get; }

    /// <summary>The problem's own parameter values, if it has any.</summary>
    public IReadOnlyList<double>? Values { get; }

    /// <summary>Whether optimisers look for the maximum, as in MaxCut, and not the minimum.</summary>
    public bool Maximize { get; init; }

    /// <summary>
    /// What planners have found out about this problem, made on first use. Its type lies in a folder that this one may
    /// not use, so the caller names it: see <c>ProblemAnalysis.Of</c>.
    /// </summary>
    internal TAnalysis Analysis<TAnalysis>(Func<Problem, TAnalysis> create)
        where TAnalysis : class => (TAnalysis)LazyInitializer.EnsureInitialized(ref _analysis, () => create(this));

    /// <summary>The checked point <paramref name="at"/>, or else the problem's own.</summary>
    internal ImmutableArray<double> Point(IReadOnlyList<double>? at) =>
        Circuit.CheckValues(
            at ?? Values ?? throw new InputException("the parameters have no values: give them with the argument 'at'")
        );
}
