using System.Text.Json;

namespace ShiftRules.QSharp;

/// <summary>Why the QDK gave no answer.</summary>
internal enum QdkFault
{
    /// <summary>The program does not compile, or fails as it runs.</summary>
    Errors,

    /// <summary>Memory or stack ran out.</summary>
    Memory,

    /// <summary>The time allowed ran out.</summary>
    Time,

    /// <summary>The QDK itself crashed.</summary>
    Panic,
}

/// <summary>An error of the compiler or the simulator. Lines and columns count from 1.</summary>
internal sealed record Diagnostic(string Document, int Line, int Column, string Code, string Message)
{
    /// <summary>From the QDK's array of <c>IQSharpError</c>.</summary>
    public static ImmutableArray<Diagnostic> Parse(JsonElement errors) => [.. errors.EnumerateArray().Select(ParseOne)];

    private static Diagnostic ParseOne(JsonElement error)
    {
        var diagnostic = error.GetProperty("diagnostic");
        var start = diagnostic.GetProperty("range").GetProperty("start");
        var code = diagnostic.TryGetProperty("code", out var found) ? found.GetString() : null;
        return new(
            error.GetProperty("document").GetString()!,
            start.GetProperty("line").GetInt32() + 1,
            start.GetProperty("character").GetInt32() + 1,
            code ?? "",
            diagnostic.GetProperty("message").GetString()!
        );
    }
}

/// <summary>
/// A call to the QDK failed. Callers turn it into an input error or a failed run, as they know whose fault it is.
/// </summary>
internal sealed class QdkException(QdkFault fault, string message) : Exception(message)
{
    public QdkException(ImmutableArray<Diagnostic> errors)
        : this(QdkFault.Errors, Describe(errors)) => Errors = errors;

    public QdkFault Fault => fault;

    public ImmutableArray<Diagnostic> Errors { get; } = [];

    private static string Describe(ImmutableArray<Diagnostic> errors) =>
        string.Join(
            "; ",
            errors.Take(5).Select(error => Invariant($"{error.Document}:{error.Line}:{error.Column}: {error.Message}"))
        );
}
