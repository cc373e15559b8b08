using ShiftRules.Paulis;

namespace ShiftRules.Spectra;

/// <summary>
/// Which terms of the observable each rotation can affect. Walking back from a term, a word counts only if it fails to
/// commute with the term or with a word that counted; any other cancels between U† and U. All terms walk at once, as
/// bits of a set. A long observable's neighbouring terms share a bit, which only widens their cones.
/// </summary>
internal sealed class LightCones
{
    /// <summary>Comparisons of words to spend. Past it, every earlier word counts for every term.</summary>
    private const long Budget = 50_000_000;

    private readonly int _terms;
    private readonly BitSet[] _cones;
    private readonly Dictionary<PauliWord, BitSet> _known = [];
    private readonly List<Reached> _reached = [];
    private readonly List<Reached>?[] _byQubit;
    private long _work;

    public LightCones(WordCircuit circuit, int qubits)
    {
        (_terms, _cones, _byQubit) = (
            circuit.Observable.Length,
            new BitSet[circuit.Words.Count],
            new List<Reached>[qubits]
        );
        Bits = Math.Min(_terms, Math.Clamp((1 << 27) / (1 + circuit.Words.Count), 64, 8192));
        (None, All) = (new(Bits), new(Bits));
        foreach (var (t, word) in circuit.Observable.Index().Where(term => !circuit.Vanishes(term.Item)))
        {
            Index(new(word, null, BitOf(t)));
            All.Add(BitOf(t));
        }

        for (var s = circuit.Steps.Count - 1; s >= 0; s--)
        {
            var (start, end, isCommuting) = circuit.Steps[s];
            for (var i = start; i < end; i++)
            {
                _cones[i] = _work > Budget ? All : Clashes(circuit.Words[i].Word);
            }

            if (!isCommuting && _work <= Budget)
            {
                Close(circuit, start, end);
            }

            for (var i = start; i < end; i++)
            {
                if (_work > Budget)
                {
                    _cones[i] = All;
                }
                else if (!_cones[i].IsEmpty)
                {
                    Reach(circuit.Words[i].Word).Add(_cones[i]);
                }
            }
        }

        (_known, _reached, _byQubit) = ([], [], []);
    }

    /// <summary>The capacity of the sets.</summary>
    public int Bits { get; }

    public BitSet None { get; }

    /// <summary>Every term whose mean is not always zero.</summary>
    public BitSet All { get; }

    /// <summary>The terms that the word at this position can affect.</summary>
    public BitSet this[int word] => _cones[word];

    public int BitOf(int term) => (int)((long)term * Bits / _terms);

    private BitSet Reach(PauliWord word) =>
        _known.TryGetValue(word, out var terms) ? terms : _known[word] = Index(new(word, new(Bits), 0)).Terms!;

    private Reached Index(Reached entry)
    {
        _reached.Add(entry);
        foreach (var (qubit, _) in entry.Word.Factors())
        {
            (_byQubit[qubit] ??= []).Add(entry);
            _work++;
        }

        return entry;
    }

    private BitSet Clashes(PauliWord word)
    {
        var near = Array.ConvertAll(word.Factors(), factor => _byQubit[factor.Qubit] ?? []);
        var terms = new BitSet(Bits);
        foreach (var list in near.Sum(list => (long)list.Count) < _reached.Count ? near : [_reached])
        {
            // The newest have the widest cones.
            for (var i = list.Count - 1; i >= 0; i--, _work += word.Blocks)
            {
                var (other, theirs, bit) = list[i];
                if (word.Commutes(other))
                {
                    continue;
                }

                if (theirs is null)
                {
                    terms.Add(bit);
                }
                else if (terms.Add(theirs).Equals(All))
                {
                    return All;
                }
            }
        }

        return terms.IsEmpty ? None
            : terms.Equals(All) ? All
            : terms;
    }

    /// <summary>Inside one exponential there is no order in time, so words linked by anticommutation share a cone.</summary>
    private void Close(WordCircuit circuit, int start, int end)
    {
        var (linked, joint) = (new DisjointSets(end - start), new BitSet?[end - start]);
        for (var i = start; i < end && _work <= Budget; _work += i++ - start)
        {
            for (var j = start; j < i; j++)
            {
                if (!circuit.Words[i].Word.Commutes(circuit.Words[j].Word))
                {
                    linked.Join(i - start, j - start);
                }
            }
        }

        for (var i = start; i < end; i++)
        {
            _cones[i] = (joint[linked.Find(i - start)] ??= new(Bits)).Add(_cones[i]);
        }
    }

    /// <summary>A rotation's word with the terms it can affect, or a word of the observable with its own bit.</summary>
    private sealed record Reached(PauliWord Word, BitSet? Terms, int Bit);
}
