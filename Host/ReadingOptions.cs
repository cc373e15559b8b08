using ShiftRules.Formats;

namespace ShiftRules.Host;

/// <summary>The options that settle what a file leaves ambiguous.</summary>
internal static class ReadingOptions
{
    private static readonly Flag<string?> Key = Flag.Text(
        "--observable-key",
        "NAME",
        "Which operator to take from a file that holds several."
    );
    private static readonly Flag<RepeatedEdges> Repeats = Flag.Choice<RepeatedEdges>(
        "--repeated-edges",
        "What an edge that is listed twice counts for."
    );
    private static readonly Flag<bool?> Header = Flag.Of<bool?>(
        "--graph-header",
        "yes|no",
        "Whether a graph file's first row is a header, and no edge.",
        text => Flag.ParseChoice(text, "yes", "no") == 0
    );

    public static Flag<QubitOrder> Order { get; } =
        Flag.Choice<QubitOrder>(
            "--qubit-order",
            "Which way labels such as IXYZ run from qubit 0. Qiskit's run right to left."
        );

    public static IEnumerable<Flag> ForObservables => [Order, Key];

    public static IEnumerable<Flag> ForGraphs => [Repeats, Header];

    public static ReadOptions Of(Invocation call) =>
        new()
        {
            QubitOrder = call.Has(Order) ? call.Get(Order) : null,
            ObservableKey = call.Get(Key),
            RepeatedEdges = call.Has(Repeats) ? call.Get(Repeats) : null,
            GraphHeader = call.Get(Header),
            Warn = call.Warn,
            Note = call.Note,
        };
}
