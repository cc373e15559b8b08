using System.CommandLine;
using System.CommandLine.Parsing;
using System.Diagnostics;
using ShiftRules.Storage;

namespace ShiftRules.Host;

/// <summary>One call of a command: its options, its report, and the terminal.</summary>
internal sealed class Invocation
{
    private readonly ParseResult _parsed;
    private readonly List<string> _notes = [];
    private readonly List<string> _warnings = [];
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private bool _isForwarded;

    public Invocation(ParseResult parsed, Terminal terminal, CancellationToken cancellationToken)
    {
        _parsed = parsed;
        Terminal = terminal;
        Cancellation = cancellationToken;
        foreach (var flag in GivenFlags)
        {
            flag.Check(TextsOf(flag));
            if (flag.Hidden)
            {
                Note($"{flag.Name} has no effect on {Command.Name}");
            }
        }

        // A drawn seed is small enough to retype, and to survive a JSON reader that has only doubles.
        Seed = Get(RunOptions.Seed) ?? Random.Shared.Next();
    }

    public ToolCommand Command => (ToolCommand)_parsed.CommandResult.Command;

    public Terminal Terminal { get; }

    public CancellationToken Cancellation { get; }

    public Report Report { get; } = new();

    /// <summary>The value of <c>--seed</c>, or else one drawn for this call.</summary>
    public long Seed { get; }

    /// <summary>The positional argument. Null only where it is optional.</summary>
    public string? Operand => CommandParser.OperandOf(_parsed);

    /// <summary>Where journals and checkpoints go unless the user names a place.</summary>
    public string RunsFolder =>
        Terminal.Variable("SHIFTRULES_RUNS") is { Length: > 0 } folder ? folder : Path.Combine(".shiftrules", "runs");

    /// <summary>The notes so far.</summary>
    public ImmutableArray<string> Notes => [.. _notes];

    /// <summary>The warnings so far.</summary>
    public ImmutableArray<string> Warnings => [.. _warnings];

    private IEnumerable<Flag> GivenFlags =>
        _parsed
            .CommandResult.Children.OfType<OptionResult>()
            .Where(result => !result.Implicit)
            .Select(result => result.Option)
            .OfType<Flag>();

    public bool Has(Flag flag) => _parsed.GetResult(flag) is { Implicit: false };

    /// <summary>The option's value, or the default of its type when it is absent.</summary>
    public T Get<T>(Flag<T> flag) => Has(flag) ? flag.Read(TextsOf(flag)) : default!;

    /// <summary>
    /// Refuses the first of <paramref name="flags"/> that is given. <paramref name="reason"/> follows its name.
    /// </summary>
    public void Refuse(string reason, params IEnumerable<Flag> flags)
    {
        if (flags.FirstOrDefault(Has) is { } flag)
        {
            throw new InputException($"{flag.Name} {reason}");
        }
    }

    /// <summary>Gives information: now on standard error, and again in the JSON field <c>notes</c>.</summary>
    public void Note(string sentence) => SayOnce(_notes, "note", FlagWording.Of(sentence));

    /// <summary>
    /// Says that the result is probably other than the user meant: now on standard error, and again in the JSON field
    /// <c>warnings</c>.
    /// </summary>
    public void Warn(string sentence) => SayOnce(_warnings, "warning", FlagWording.Of(sentence));

    public void Note(IEnumerable<string> sentences) => sentences.ToList().ForEach(Note);

    public void Warn(IEnumerable<string> sentences) => sentences.ToList().ForEach(Warn);

    /// <summary>Says again what the call that stored a plan or a run had said of its input.</summary>
    public void Repeat(StoredReport? report)
    {
        Note(report?.Notes ?? []);
        Warn(report?.Warnings ?? []);
    }

    /// <summary>Whether a person answered yes. False where there is nobody to ask.</summary>
    public bool Confirm(string question) =>
        Terminal.Ask($"{question} [y/N] ")?.Trim().ToUpperInvariant() is "Y" or "YES";

    /// <summary>Shows progress on standard error if the work turns out long, until it is disposed.</summary>
    public ProgressBar Progress(string label) => new(Terminal, label, Cancellation);

    /// <summary>
    /// Does work that cannot tell how far it is, and says so if it turns out long. Ctrl-C abandons it at once.
    /// </summary>
    public T While<T>(string label, Func<T> work)
    {
        using var progress = Progress(label);
        var task = Task.Factory.StartNew(work, Cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        Task.WaitAny([task], Cancellation);
        return task.GetAwaiter().GetResult();
    }

    /// <summary>Starts <c>seconds</c> afresh, once the input is read.</summary>
    public void StartClock() => _clock.Restart();

    /// <summary>Ends <c>seconds</c> before work that is no part of the result.</summary>
    public void StopClock() => _clock.Stop();

    /// <summary>The options of this call that have an effect, as they were typed.</summary>
    public IEnumerable<string> OwnOptions() =>
        GivenFlags.Where(flag => !flag.Hidden).SelectMany(flag => TextsOf(flag).Prepend(flag.Name));

    /// <summary>
    /// Runs another command line in place of this one. This call's <c>--json</c> decides how it prints.
    /// </summary>
    public Task ForwardAsync(IEnumerable<string> args)
    {
        _isForwarded = true;
        var forwarded = args.Where(arg => arg != ToolCommand.Json.Name).ToList();
        if (Has(ToolCommand.Json))
        {
            forwarded.Add(ToolCommand.Json.Name);
        }

        return Tool.ExecuteAsync(forwarded, Terminal, Cancellation);
    }

    /// <summary>Prints the report.</summary>
    public void Finish()
    {
        if (_isForwarded)
        {
            return;
        }

        Report["seconds"] = _clock.Elapsed.TotalSeconds;
        Report["warnings"] = _warnings;
        if (_notes.Count > 0)
        {
            Report["notes"] = _notes;
        }

        if (Has(ToolCommand.Json))
        {
            Terminal.PrintBytes(Report.WriteJson);
        }
        else
        {
            Terminal.Print(Report.WriteText);
        }
    }

    private void SayOnce(List<string> said, string label, string sentence)
    {
        lock (said)
        {
            if (!said.Contains(sentence))
            {
                said.Add(sentence);
                Terminal.Say($"{label}: {sentence}");
            }
        }
    }

    private string[] TextsOf(Flag flag) => [.. _parsed.GetResult(flag)!.Tokens.Select(token => token.Value)];
}
