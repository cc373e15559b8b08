using ShiftRules.Formats.Building;

namespace ShiftRules.Formats.Qasm;

/// <summary>The warnings and notes about a program. Each kind is said once, at its first place.</summary>
internal sealed class ProgramMessages(ReadOptions options)
{
    private readonly HashSet<string> _saidKinds = [];

    /// <summary>Without a <paramref name="kind"/>, each text is a kind of its own.</summary>
    public void Warn(SourcePlace place, string text, string? kind = null) => Say(options.Warn, place, text, kind);

    public void Note(SourcePlace place, string text, string? kind = null) => Say(options.Note, place, text, kind);

    private void Say(Action<string>? listener, SourcePlace place, string text, string? kind)
    {
        if (_saidKinds.Add(kind ?? text))
        {
            listener?.Invoke($"{place}: {text}");
        }
    }
}
