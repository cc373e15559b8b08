using ShiftRules.Paulis;

namespace ShiftRules.Simulation.Compilation;

/// <summary>
/// Finds the slots that can affect some words, by walking back from them. A slot that commutes with those words and
/// with every slot kept so far cancels out. The walk meets only slots near the qubits that it has reached, so in a wide
/// circuit its time does not grow with the width.
/// </summary>
internal sealed class ConeSearch
{
    /// <summary>A search ends at this rank, far beyond any state that fits in memory.</summary>
    private const int HopelessRank = 64;

    private readonly RotationCircuit _circuit;
    private readonly CancellationToken _cancellationToken;

    /// <summary>For each limb of 64 qubits, the slots whose words act on it, ascending.</summary>
    private readonly List<int>?[] _slotsByLimb = new List<int>?[(Limits.Qubits / 64) + 1];

    public ConeSearch(RotationCircuit circuit, CancellationToken cancellationToken)
    {
        _circuit = circuit;
        _cancellationToken = cancellationToken;
        for (var slot = 0; slot < circuit.Words.Length; slot++)
        {
            var word = circuit.Words[slot].Word;
            for (var limb = 0; limb < word.Blocks; limb++)
            {
                if ((word.X(limb) | word.Z(limb)) != 0)
                {
                    _slotsByLimb[limb] ??= [];
                    _slotsByLimb[limb]!.Add(slot);
                }
            }
        }
    }

    /// <summary>
    /// The slots, ascending. If <paramref name="space"/> reaches a hopeless rank, they are only the last.
    /// </summary>
    /// <param name="read">The words.</param>
    /// <param name="space">Receives the slots' words.</param>
    public int[] SlotsBehind(List<PhasedWord> read, Subspace space)
    {
        var later = new LaterWords(_slotsByLimb);
        read.ForEach(word => later.Add(word.Word));
        var kept = new List<int>();
        var slot = later.LastSlotBefore(_circuit.Words.Length);
        while (slot >= 0 && space.Rank < HopelessRank)
        {
            _cancellationToken.ThrowIfCancellationRequested();
            if (!later.CommuteWith(_circuit.Words[slot].Word))
            {
                // A block is kept as a whole.
                var (first, end) = _circuit.ExponentialAround(slot);
                for (var member = end - 1; member >= first; member--)
                {
                    later.Add(_circuit.Words[member].Word);
                    space.Add(_circuit.Words[member].Word);
                    kept.Add(member);
                }

                slot = first;
            }

            slot = later.LastSlotBefore(slot);
        }

        kept.Reverse();
        return [.. kept];
    }

    /// <summary>The words met so far, and the qubits that they touch.</summary>
    private sealed class LaterWords(List<int>?[] slotsByLimb)
    {
        private readonly LimbMap _limbMap = new();

        /// <summary>The span of the words, on the limbs of <see cref="_limbMap"/>.</summary>
        private readonly WordSpan _span = new();

        /// <summary>In the order of <see cref="_limbMap"/>.</summary>
        private readonly List<ReachedLimb> _limbs = [];

        public void Add(PauliWord word)
        {
            _limbMap.Add(word);
            while (_limbs.Count < _limbMap.Count)
            {
                var number = _limbMap[_limbs.Count];
                _limbs.Add(new(number, slotsByLimb[number] ?? []));
            }

            _span.Add(_limbMap.Compact(word));
            foreach (var limb in _limbs)
            {
                limb.Qubits |= word.X(limb.Number) | word.Z(limb.Number);
            }
        }

        public bool CommuteWith(PauliWord word)
        {
            ulong shared = 0;
            foreach (var limb in _limbs)
            {
                shared |= limb.Qubits & (word.X(limb.Number) | word.Z(limb.Number));
            }

            if (shared == 0)
            {
                return true;
            }

            var compact = _limbMap.Compact(word);
            for (var j = _span.Basis.Count - 1; j >= 0; j--)
            {
                if (!compact.Commutes(_span.Basis[j]))
                {
                    return false;
                }
            }

            return true;
        }

        /// <summary>
        /// The last slot before <paramref name="end"/> on a limb that is reached, or -1. Ends must fall.
        /// </summary>
        public int LastSlotBefore(int end)
        {
            var last = -1;
            foreach (var limb in _limbs)
            {
                while (limb.Unseen > 0 && limb.Slots[limb.Unseen - 1] >= end)
                {
                    limb.Unseen--;
                }

                last = limb.Unseen > 0 ? Math.Max(last, limb.Slots[limb.Unseen - 1]) : last;
            }

            return last;
        }
    }

    /// <summary>A limb of 64 qubits that the walk has reached, with the slots that act on it.</summary>
    private sealed class ReachedLimb(int number, List<int> slots)
    {
        public int Number => number;

        public List<int> Slots { get; } = slots;

        /// <summary>Those of its qubits that the walk has reached.</summary>
        public ulong Qubits { get; set; }

        /// <summary>How many of the slots the walk has not passed yet.</summary>
        public int Unseen { get; set; } = slots.Count;
    }
}
