namespace ShiftRules.QSharp;

/// <summary>Words what went wrong in the QDK for the author of a program.</summary>
/// <param name="project">The program.</param>
/// <param name="patience">How long the QDK was given.</param>
/// <param name="operation">The operation that was being imported, once it is found.</param>
/// <param name="entry">The operation of ours that calls it, once that exists.</param>
internal sealed class QdkErrorWording(
    QSharpProject project,
    TimeSpan patience,
    UserOperation? operation = null,
    EntryPoint? entry = null
)
{
    private const int MostErrors = 5;
    private const int LongestCause = 500;

    public InputException Explain(QdkException error)
    {
        if (error.Errors is [var first, ..])
        {
            var others = error.Errors.Take(MostErrors).Skip(1).Select(next => $"\n{PlaceOf(next)}: {CauseOf(next)}");
            return new(PlaceOf(first), CauseOf(first) + string.Concat(others));
        }

        var cause = error.Fault switch
        {
            QdkFault.Time => Invariant($"running the program took over {patience.TotalSeconds} s: it has an endless ")
                + "loop or too many gates, or it loops over shots or until a measurement succeeds",
            QdkFault.Memory => Invariant($"the program ran out of memory or stack ({Limits.QSharpBytes >> 20} MB): ")
                + "it has an endless loop or recursion, or is too large",

            // The text of a panic tells of the QDK's own source, and of nothing that the user wrote.
            _ => "Microsoft's Q# compiler or simulator stopped on this program with a fault of its own. "
                + "Look for a part of it that does not run in the QDK either, and write that another way",
        };
        return new(project.Name, cause);
    }

    /// <summary>The place of an error in the user's own text, or else that of the operation.</summary>
    private string PlaceOf(Diagnostic error) =>
        project.PathOf(error.Document) is { } path && entry?.SubjectOf(error) is null
            ? Invariant($"{path}:{error.Line}:{error.Column}")
            : operation?.Place ?? project.Name;

    private string CauseOf(Diagnostic error)
    {
        var message = error
            .Message.Replace("runtime error: ", "", StringComparison.Ordinal)
            .Replace("\n\nhelp: ", ": ", StringComparison.Ordinal)
            .ReplaceLineEndings(" ");
        var cause = string.Concat(message.Take(LongestCause).Select(c => char.IsControl(c) ? '?' : c));
        if (entry?.SubjectOf(error) is { } subject)
        {
            return $"in {subject}: {cause}";
        }

        return cause.StartsWith("index out of range", StringComparison.Ordinal)
            ? $"{cause} (does the operation need more QSharpOptions.Values, or more QSharpOptions.Qubits?)"
            : cause;
    }
}
