namespace ShiftRules.Host;

/// <summary>Runs one command line, and turns whatever happens into an exit code and a message.</summary>
internal static class Tool
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int Refused = 2;
    public const int Interrupted = 130;

    public static async Task<int> RunAsync(
        IReadOnlyList<string> args,
        Terminal terminal,
        CancellationToken cancellationToken
    )
    {
        try
        {
            await ExecuteAsync(args, terminal, cancellationToken);
            return Done;
        }
        catch (Exception error)
        {
            var (code, message) = Explain(error, cancellationToken.IsCancellationRequested);
            message = FlagWording.Of(message);
            terminal.Say(terminal.Variable("SHIFTRULES_DEBUG") is "1" ? $"{message}\n{error}" : message);
            return code;
        }
    }

    /// <summary>Parses, runs and prints. Standard output gets nothing unless the command succeeds.</summary>
    public static async Task ExecuteAsync(
        IReadOnlyList<string> args,
        Terminal terminal,
        CancellationToken cancellationToken
    )
    {
        var parsed = CommandParser.Parse(args);
        if (parsed.Action is not null)
        {
            // Help, the version or shell completions.
            terminal.Print(writer => parsed.Invoke(new() { Output = writer, EnableDefaultExceptionHandler = false }));
            return;
        }

        var call = new Invocation(parsed, terminal, cancellationToken);
        await call.Command.RunAsync(call);
        call.Finish();
    }

    private static (int Code, string Message) Explain(Exception error, bool isInterrupted) =>
        error switch
        {
            AggregateException { InnerException: { } inner } => Explain(inner, isInterrupted),
            OperationCanceledException when isInterrupted => (Interrupted, "interrupted"),
            InputException => (Refused, $"error: {error.Message}"),
            RunException or IOException or UnauthorizedAccessException => (
                isInterrupted ? Interrupted : Failed,
                $"error: {error.Message}"
            ),
            OutOfMemoryException => (Failed, "error: the machine ran out of memory"),
            _ => (
                Failed,
                $"error: a fault in shiftrules ({error.GetType().Name}: {error.Message}). "
                    + "Set SHIFTRULES_DEBUG=1 for the details."
            ),
        };
}
