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
    /// <summary>The order of dense labels: <c>--qubit-order</c>.</summary>
    public QubitOrder? QubitOrder { get; init; }

    /// <summary>The name, or dotted path, of the operator to take from a file that holds several: <c>--observable-key</c>.</summary>
    public string? ObservableKey { get; init; }

    /// <summary>What to make of an edge listed twice, in either direction: <c>--repeated-edges</c>.</summary>
    public RepeatedEdges? RepeatedEdges { get; init; }

    /// <summary>Whether an edge list's first row is a header (counts, or the columns' names) and not an edge: <c>--graph-header</c>.</summary>
    public bool? GraphHeader { get; init; }

    /// <summary>Is told of input that is probably not meant, and of what a reader passed over.</summary>
    public Action<string>? Warn { get; init; }

    /// <summary>Is told what is mere information, such as a title row. By default that goes to <see cref="Warn"/>.</summary>
    internal Action<string>? Note
    {
        get => field ?? Warn;
        init;
    }

    /// <summary>Whether a problem file may have no observable, which is then zero.</summary>
    internal bool ObservableOptional { get; init; }

    /// <summary>The text of <c>--at</c>, if there is one. A problem file may then leave out its parameters.</summary>
    internal (string Text, string Name)? Values { get; init; }

    internal static ReadOptions Default { get; } = new();
}
