using ShiftRules.Circuits;

namespace ShiftRules.Formats;

/// <summary>Which end of a dense label such as <c>IXYZ</c> is qubit 0.</summary>
public enum QubitOrder
{
    /// <summary>The first letter is qubit 0, as in OpenFermion, PennyLane and Cirq.</summary>
    LeftToRight,

    /// <summary>The last letter is qubit 0, as in Qiskit.</summary>
    RightToLeft,
}

/// <summary>What an edge that is listed more than once means.</summary>
public enum RepeatedEdges
{
    /// <summary>It is one edge, and all its listings must give the same weight.</summary>
    Once,

    /// <summary>Its weights add up.</summary>
    Sum,
}

/// <summary>Answers to what a file may leave open. A reader that needs a missing answer refuses the file.</summary>
public sealed record ReadOptions
{
    /// <summary>The order of dense labels.</summary>
    public QubitOrder? QubitOrder { get; init; }

    /// <summary>The name, or dotted path, of the operator to take from a file that holds several.</summary>
    public string? ObservableKey { get; init; }

    /// <summary>
    /// The circuit that an observable is for. Names such as <c>q(0, 1)</c> are looked up among its qubits, and labels
    /// of another width than its own get a warning.
    /// </summary>
    public Circuit? Circuit { get; init; }

    /// <summary>What to make of an edge listed twice, in either direction.</summary>
    public RepeatedEdges? RepeatedEdges { get; init; }

    /// <summary>Whether an edge list's first row is a header (counts, or the columns' names) and not an edge.</summary>
    public bool? GraphHeader { get; init; }

    /// <summary>Is told of input that is probably not meant, and of what a reader passed over.</summary>
    public Action<string>? Warn { get; init; }

    /// <summary>
    /// Is told what is mere information, such as a title row. By default that goes to <see cref="Warn"/>.
    /// </summary>
    internal Action<string>? Note
    {
        get => field ?? Warn;
        init;
    }

    /// <summary>Whether a problem file may have no observable, which is then zero.</summary>
    internal bool ObservableOptional { get; init; }

    /// <summary>The text of the parameters' values, if any. A problem file may then leave out its parameters.</summary>
    internal (string Text, string Name)? Values { get; init; }

    internal static ReadOptions Default { get; } = new();
}
