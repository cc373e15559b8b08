using System.Runtime.InteropServices;
using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Simulation.Compilation;

/// <summary>
/// The slots of a gate that some experiment shifts or splits. In order: what is inserted before it, the gate's own words,
/// what is inserted after or inside it, and, if it is ever cut, its own words again.
/// </summary>
internal sealed class GateSlots(BoundGate gate)
{
    public List<Section> Before { get; } = [];

    public Section Own { get; } = new(gate.Exponent);

    public List<Section> After { get; } = [];

    public bool IsCut { get; private set; }

    /// <summary>The first slot of the second copy of <see cref="Own"/>.</summary>
    public int Rest { get; set; }

    /// <summary>The section for an exponent inserted at this time, which is made if there is none yet.</summary>
    public Section Place(double time, PauliSum inserted)
    {
        IsCut |= time is not (0 or 1);
        var sections = time == 0 ? Before : After;
        if (sections.Find(section => section.Holds(inserted)) is not { } found)
        {
            sections.Add(found = new(inserted));
        }

        return found;
    }
}

/// <summary>The words of one exponential, each with a slot. A constant in the exponent is a global phase, and gets none.</summary>
internal sealed class Section
{
    private readonly PauliSum _exponent;
    private readonly List<PauliTerm> _terms = [];
    private readonly Dictionary<PauliWord, int> _positions = [];

    public Section(PauliSum exponent)
    {
        _exponent = exponent;
        foreach (var term in exponent.Terms)
        {
            _positions.Add(term.Word, _terms.Count);
            _terms.Add(term);
        }
    }

    public ReadOnlySpan<PauliTerm> Terms => CollectionsMarshal.AsSpan(_terms);

    public int Count => _terms.Count;

    /// <summary>The slot of the first word.</summary>
    public int First { get; set; }

    public bool IsCommuting =>
        Count < 2
        || (
            Count == _exponent.Terms.Length
                ? _exponent
                : PauliSum.Of(_terms.Select(term => term with { Coefficient = 1 }))
        ).IsCommuting;

    /// <summary>Adds the words that are missing, at the angle 0.</summary>
    public void Include(PauliSum generator)
    {
        foreach (var (_, word) in generator.Terms)
        {
            if (_positions.TryAdd(word, _terms.Count))
            {
                _terms.Add(new(0, word));
            }
        }
    }

    public bool Holds(PauliSum exponent) => exponent.Terms.All(term => _positions.ContainsKey(term.Word));

    public void AddChanges(PauliSum exponent, List<Change> changes)
    {
        foreach (var (amount, word) in exponent.Terms)
        {
            changes.Add(new(First + _positions[word], amount));
        }
    }
}
