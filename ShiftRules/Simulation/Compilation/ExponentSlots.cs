using System.Runtime.InteropServices;
using ShiftRules.Paulis;

namespace ShiftRules.Simulation.Compilation;

/// <summary>
/// The words of one exponent, in consecutive slots. Its constant is a global phase, and gets no slot.
/// </summary>
internal sealed class ExponentSlots
{
    private readonly PauliSum _exponent;
    private readonly List<PauliTerm> _terms = [];
    private readonly Dictionary<PauliWord, int> _positions = [];

    public ExponentSlots(PauliSum exponent)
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
    public int FirstSlot { get; set; }

    public bool IsCommuting
    {
        get
        {
            if (Count < 2)
            {
                return true;
            }

            var hasAddedWords = Count > _exponent.Terms.Length;
            var words = hasAddedWords ? PauliSum.Of(_terms.Select(term => term with { Coefficient = 1 })) : _exponent;
            return words.IsCommuting;
        }
    }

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

    /// <summary>Lists the changes that add <paramref name="exponent"/> to this one.</summary>
    public void AddChanges(PauliSum exponent, List<AngleChange> changes)
    {
        foreach (var (amount, word) in exponent.Terms)
        {
            changes.Add(new(FirstSlot + _positions[word], amount));
        }
    }
}
