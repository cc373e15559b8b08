namespace ShiftRules;

/// <summary>The input is faulty, ambiguous or over a limit. The message names the place and the cause.</summary>
public sealed class InputException : Exception
{
    /// <summary>An error that belongs to no particular place in a file.</summary>
    public InputException(string message)
        : base(message) => Cause = message;

    /// <summary>An error at <paramref name="place"/>, such as <c>ansatz.qasm:12:5</c>.</summary>
    public InputException(string place, string cause)
        : base($"{place}: {cause}")
    {
        Place = place;
        Cause = cause;
    }

    /// <summary>The file and position, where known.</summary>
    public string? Place { get; }

    /// <summary>What was found and what was expected, without the place.</summary>
    public string Cause { get; }

    /// <summary>Whether an engine of the simulator has no room for a state, which another engine may have.</summary>
    internal bool IsOutOfRoom { get; init; }

    /// <summary>This error, at <paramref name="place"/> unless it already has a place.</summary>
    internal InputException At(string place) => Place is null ? new InputException(place, Cause) : this;
}
