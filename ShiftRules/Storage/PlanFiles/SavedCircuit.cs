namespace ShiftRules.Storage;

/// <summary>One circuit of a saved plan. Immutable.</summary>
public sealed class SavedCircuit
{
    internal SavedCircuit(StoredCircuit stored)
    {
        File = stored.File!;
        Shots = stored.Shots;
        Bits = stored.Bits;
    }

    /// <summary>Its file, relative to the plan's folder.</summary>
    public string File { get; }

    /// <summary>How often to run it.</summary>
    public long Shots { get; }

    /// <summary>The length of its bit strings.</summary>
    public int Bits { get; }
}
