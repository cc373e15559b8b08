using System.Numerics;

namespace ShiftRules.Paulis;

/// <summary>The span over GF(2) of some Pauli words, signs ignored, kept in echelon form.</summary>
internal sealed class WordSpan
{
    private readonly Dictionary<int, int> _rowByPivot = [];
    private readonly List<PauliWord> _basis = [];

    /// <summary>Independent words that span the same space. They are products of the words added.</summary>
    public IReadOnlyList<PauliWord> Basis => _basis;

    public static WordSpan Of(IEnumerable<PauliWord> words)
    {
        var span = new WordSpan();
        foreach (var word in words)
        {
            span.Add(word);
        }

        return span;
    }

    /// <summary>Adds a word, and tells whether the span grew.</summary>
    public bool Add(PauliWord word)
    {
        var rest = Reduce(word, null);
        if (rest.IsIdentity)
        {
            return false;
        }

        _rowByPivot[Pivot(rest)] = _basis.Count;
        _basis.Add(rest);
        return true;
    }

    public bool Contains(PauliWord word) => Reduce(word, null).IsIdentity;

    /// <summary>The positions in <see cref="Basis"/> whose product is, up to a phase, a word of the span.</summary>
    public List<int> Coordinates(PauliWord word)
    {
        var rows = new List<int>();
        return Reduce(word, rows).IsIdentity
            ? rows
            : throw new ArgumentException("The word is not in the span.", nameof(word));
    }

    /// <summary>
    /// The number of a word's highest bit, where each block has its 64 Z bits and then its 64 X bits.
    /// </summary>
    private static int Pivot(PauliWord word)
    {
        var last = word.Blocks - 1;
        var withinBlock = word.X(last) != 0 ? 64 + BitOperations.Log2(word.X(last)) : BitOperations.Log2(word.Z(last));
        return (128 * last) + withinBlock;
    }

    /// <summary>
    /// Multiplies a word by basis words until its pivot is a new one, or it is the identity. Notes which.
    /// </summary>
    private PauliWord Reduce(PauliWord word, List<int>? rows)
    {
        while (!word.IsIdentity && _rowByPivot.TryGetValue(Pivot(word), out var row))
        {
            word = word.Times(_basis[row]).Word;
            rows?.Add(row);
        }

        return word;
    }
}
