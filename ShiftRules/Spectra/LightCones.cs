using ShiftRules.Paulis;

namespace ShiftRules.Spectra;

/// <summary>
/// Which terms of the observable each rotation can affect. Walk back from a term. A word counts only if it fails to
/// commute with the term or with a word that counted; any other cancels between U† and U. All terms walk at once, as
/// bits of a set. A long observable's neighbouring terms share a bit, which only widens their cones.
/// </summary>
internal sealed class LightCones
{
    private readonly int _terms;
    private readonly BitSet[] _cones;

    /// <param name="circuit">The words.</param>
    /// <param name="qubits">The circuit's width.</param>
    /// <param name="linked">The positions of exponentials whose words all get one cone.</param>
    public LightCones(WordCircuit circuit, int qubits, IReadOnlySet<int>? linked = null)
    {
        // The sets of all the words together take about 2²⁷ bits at most.
        _terms = circuit.Observable.Length;
        Bits = Math.Min(_terms, Math.Clamp((1 << 27) / (1 + circuit.Words.Count), 64, 8192));
        None = new(Bits);
        All = new(Bits);

        var walk = new BackwardWalk(this, circuit, qubits);
        foreach (var (term, word) in circuit.Observable.Index().Where(entry => !circuit.Vanishes(entry.Item)))
        {
            All.Add(BitOf(term));
            walk.StartFrom(word, BitOf(term));
        }

        _cones = walk.Run(linked);
    }

    /// <summary>The capacity of the sets.</summary>
    public int Bits { get; }

    public BitSet None { get; }

    /// <summary>Every term whose mean is not always zero.</summary>
    public BitSet All { get; }

    /// <summary>The terms that the word at this position of <see cref="WordCircuit.Words"/> can affect.</summary>
    public BitSet this[int word] => _cones[word];

    /// <summary>The bit of the term at this position of the observable.</summary>
    public int BitOf(int term) => (int)((long)term * Bits / _terms);

    /// <summary>The positions of the terms whose bits are in a set, ascending.</summary>
    public IEnumerable<int> TermsOf(BitSet bits) =>
        bits.Members().SelectMany(bit => Enumerable.Range(FirstTermOf(bit), FirstTermOf(bit + 1) - FirstTermOf(bit)));

    private int FirstTermOf(int bit) => (int)((((long)bit * _terms) + Bits - 1) / Bits);

    /// <summary>A rotation's word with the terms it counts for, or a word of the observable with its own bit.</summary>
    private sealed record CountedWord(PauliWord Word, BitSet? Terms, int Bit);

    /// <summary>The walk from the observable back to the start of the circuit.</summary>
    private sealed class BackwardWalk(LightCones owner, WordCircuit circuit, int qubits)
    {
        /// <summary>Past this many comparisons of words, every earlier word counts for every term.</summary>
        private const long MaxWork = 50_000_000;

        private readonly BitSet[] _cones = new BitSet[circuit.Words.Count];

        // The words that have counted so far: all of them, those on each qubit, and the terms of each rotation's word.
        private readonly List<CountedWord> _counted = [];
        private readonly List<CountedWord>?[] _countedOnQubit = new List<CountedWord>?[qubits];
        private readonly Dictionary<PauliWord, BitSet> _termsOfWord = [];
        private long _work;

        private bool IsExhausted => _work > MaxWork;

        public void StartFrom(PauliWord term, int bit) => Remember(new(term, null, bit));

        /// <summary>The cone of each word.</summary>
        public BitSet[] Run(IReadOnlySet<int>? linked)
        {
            for (var position = circuit.Exponentials.Count - 1; position >= 0; position--)
            {
                Pass(circuit.Exponentials[position], isLinked: linked?.Contains(position) == true);
            }

            return _cones;
        }

        private void Pass(WordRange exponential, bool isLinked)
        {
            var (start, end, isCommuting) = exponential;
            for (var index = start; index < end; index++)
            {
                _cones[index] = IsExhausted ? owner.All : ConeOf(circuit.Words[index].Word);
            }

            if (isLinked)
            {
                var shared = _cones[start..end].Aggregate(new BitSet(owner.Bits), (all, cone) => all.Add(cone));
                _cones.AsSpan(start..end).Fill(shared);
            }
            else if (!isCommuting && !IsExhausted)
            {
                ShareAmongLinkedWords(start, end);
            }

            for (var index = start; index < end; index++)
            {
                if (IsExhausted)
                {
                    _cones[index] = owner.All;
                }
                else if (!_cones[index].IsEmpty)
                {
                    Count(circuit.Words[index].Word, _cones[index]);
                }
            }
        }

        /// <summary>The terms of all the counted words that a word anticommutes with.</summary>
        private BitSet ConeOf(PauliWord word)
        {
            // Only words that share a qubit can anticommute. Their lists overlap, so the one full list may be shorter.
            var onOwnQubits = Array.ConvertAll(word.Factors(), factor => _countedOnQubit[factor.Qubit] ?? []);
            var lists = onOwnQubits.Sum(list => (long)list.Count) < _counted.Count ? onOwnQubits : [_counted];
            var cone = new BitSet(owner.Bits);
            foreach (var list in lists)
            {
                // The newest have the widest cones, and so end the search soonest.
                for (var i = list.Count - 1; i >= 0; i--)
                {
                    var other = list[i];
                    if (!word.Commutes(other.Word))
                    {
                        if (other.Terms is null)
                        {
                            cone.Add(other.Bit);
                        }
                        else if (cone.Add(other.Terms).Equals(owner.All))
                        {
                            return owner.All;
                        }
                    }

                    _work += word.Blocks;
                }
            }

            // The two commonest sets are shared, to save memory.
            if (cone.IsEmpty)
            {
                return owner.None;
            }

            return cone.Equals(owner.All) ? owner.All : cone;
        }

        /// <summary>
        /// Inside one exponential there is no order in time, so words linked by anticommutation share a cone.
        /// </summary>
        private void ShareAmongLinkedWords(int start, int end)
        {
            var count = end - start;
            var linked = new DisjointSets(count);
            for (var i = 0; i < count && !IsExhausted; i++)
            {
                for (var j = 0; j < i; j++)
                {
                    if (!circuit.Words[start + i].Word.Commutes(circuit.Words[start + j].Word))
                    {
                        linked.Join(i, j);
                    }
                }

                _work += i;
            }

            var shared = new BitSet?[count];
            for (var i = 0; i < count; i++)
            {
                var root = linked.Find(i);
                shared[root] ??= new(owner.Bits);
                _cones[start + i] = shared[root]!.Add(_cones[start + i]);
            }
        }

        /// <summary>Notes that a rotation's word counts for these terms.</summary>
        private void Count(PauliWord word, BitSet terms)
        {
            if (!_termsOfWord.TryGetValue(word, out var known))
            {
                known = new(owner.Bits);
                _termsOfWord[word] = known;
                Remember(new(word, known, 0));
            }

            known.Add(terms);
        }

        private void Remember(CountedWord counted)
        {
            _counted.Add(counted);
            foreach (var (qubit, _) in counted.Word.Factors())
            {
                _countedOnQubit[qubit] ??= [];
                _countedOnQubit[qubit]!.Add(counted);
                _work++;
            }
        }
    }
}
