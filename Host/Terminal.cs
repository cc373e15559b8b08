using System.Text;

namespace ShiftRules.Host;

/// <summary>The outside of the process: its three streams and its environment. Tests make their own.</summary>
/// <param name="output">Standard output, for the result alone.</param>
/// <param name="error">Standard error, for everything else.</param>
/// <param name="variable">Looks up an environment variable.</param>
internal sealed class Terminal(Stream output, TextWriter error, Func<string, string?> variable)
{
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);
    private readonly Lock _screen = new();
    private int _waitingMessages;

    /// <summary>Reads a line that a person types. Null where there is nobody to ask.</summary>
    public Func<string?>? ReadLine { get; init; }

    /// <summary>Whether standard error is a screen on which a progress bar can be redrawn.</summary>
    public bool CanAnimate { get; init; }

    /// <summary>Whether a message or a question is waiting for an animation to make way.</summary>
    public bool HasWaitingMessage => Volatile.Read(ref _waitingMessages) > 0;

    public static Terminal OfProcess() =>
        new(
            Console.OpenStandardOutput(),
            new StreamWriter(Console.OpenStandardError(), Utf8) { AutoFlush = true },
            Environment.GetEnvironmentVariable
        )
        {
            ReadLine = Console.IsInputRedirected || Console.IsErrorRedirected ? null : Console.ReadLine,
            CanAnimate = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb",
        };

    public string? Variable(string name) => variable(name);

    /// <summary>Writes a line to standard error.</summary>
    public void Say(string message)
    {
        var lines = message.Split('\n').Select(Cells.Plain);
        WriteError(string.Join('\n', lines) + "\n", readAnswer: null);
    }

    /// <summary>The line typed in answer, or null.</summary>
    public string? Ask(string question) => ReadLine is null ? null : WriteError(Cells.Plain(question), ReadLine);

    /// <summary>
    /// Lends standard error to <paramref name="draw"/>, which must return soon once <see cref="HasWaitingMessage"/> is
    /// true.
    /// </summary>
    public void Animate(Action<TextWriter> draw)
    {
        lock (_screen)
        {
            draw(error);
        }
    }

    /// <summary>Writes text to standard output.</summary>
    public void Print(Action<TextWriter> write) =>
        PrintBytes(stream =>
        {
            using var writer = new StreamWriter(stream, Utf8, leaveOpen: true) { NewLine = "\n" };
            write(writer);
        });

    /// <summary>Writes to standard output. The runtime ignores a closed pipe, so <c>| head</c> ends quietly.</summary>
    public void PrintBytes(Action<Stream> write)
    {
        try
        {
            write(output);
            output.Flush();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new RunException($"cannot write to standard output: {fault.GetBaseException().Message}", fault);
        }
    }

    /// <summary>
    /// Writes to standard error once an animation has made way, and reads an answer if one is wanted.
    /// </summary>
    private string? WriteError(string text, Func<string?>? readAnswer)
    {
        Interlocked.Increment(ref _waitingMessages);
        try
        {
            lock (_screen)
            {
                error.Write(text);
                return readAnswer?.Invoke();
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // With standard error gone, the result and the exit code still count.
            return null;
        }
        finally
        {
            Interlocked.Decrement(ref _waitingMessages);
        }
    }
}
