using ShiftRules.Paulis;

namespace ShiftRules.Simulation.Compilation;

/// <summary>
/// Some readings, and the slots that can affect them at any angles. A reading is a set of words that must come from one state:
/// a single term of an observable, or all the bits of a shot.
/// </summary>
internal sealed class SimulatedCone
{
    /// <summary>Up to this rank a state is so small that compiling a second circuit costs more than it saves.</summary>
    private const int SmallRank = 13;

    /// <summary>A reading joins a cone of up to this many more qubits; beyond that, a simulation of its own is cheaper than its sweep.</summary>
    private const int JoiningGap = 3;

    private const int JoiningCandidates = 256;

    private SimulatedCone(RotationCircuit circuit, int[] slots, List<int> readings)
    {
        (Slots, Readings) = (slots, readings);
        Array.ForEach(slots, slot => Space.Add(circuit.Words[slot].Word));
    }

    /// <summary>Ascending.</summary>
    public int[] Slots { get; private set; }

    /// <summary>Positions in the list of readings.</summary>
    public List<int> Readings { get; }

    /// <summary>What the slots reach, and the readings too if they are sampled.</summary>
    public Subspace Space { get; } = new();

    /// <summary>In sweeps over one amplitude.</summary>
    public double Cost =>
        Math.ScaleB(Slots.Length + Readings.Count, Math.Clamp(Space.Rank, SmallRank - JoiningGap, 512));

    /// <summary>Every slot, for what depends on the whole state.</summary>
    public static SimulatedCone Whole(RotationCircuit circuit) =>
        new(circuit, [.. Enumerable.Range(0, circuit.Words.Length)], []);

    /// <summary>One cone for all the readings, or several narrow ones if that is less work.</summary>
    /// <param name="circuit">The slots.</param>
    /// <param name="readings">What is read after them.</param>
    /// <param name="runs">About how often each cone will be simulated.</param>
    /// <param name="sampled">Whether the state must make room for the readings' words. Otherwise a word that leaves it has the mean 0.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    public static List<SimulatedCone> Cover(
        RotationCircuit circuit,
        List<PhasedWord[]> readings,
        int runs,
        bool sampled,
        CancellationToken cancellationToken
    )
    {
        var all = Behind(circuit, readings, [.. Enumerable.Range(0, readings.Count)], sampled, cancellationToken);

        // Finding one reading's cone costs about as much as simulating it on 10 qubits.
        if (
            all.Space.Rank <= SmallRank
            || readings.Count < 2
            || Math.ScaleB(readings.Count, 12) > Math.ScaleB(runs, all.Space.Rank)
        )
        {
            return [all];
        }

        var singles = new List<SimulatedCone>();
        for (var r = 0; r < readings.Count; r++)
        {
            singles.Add(Behind(circuit, readings, [r], sampled, cancellationToken));
            StateMemory.Require(singles[r].Space.Rank, vectors: 1);
        }

        var cones = new List<SimulatedCone>();
        foreach (var single in singles.OrderByDescending(cone => cone.Space.Rank))
        {
            var widest = Math.Max(single.Space.Rank + JoiningGap, SmallRank - JoiningGap);
            if (
                cones
                    .TakeLast(JoiningCandidates)
                    .LastOrDefault(cone => cone.Space.Rank <= widest && cone.Space.Contains(single.Space)) is
                { } host
            )
            {
                host.Slots = [.. host.Slots.Union(single.Slots).Order()];
                host.Readings.AddRange(single.Readings);
            }
            else
            {
                cones.Add(single);
            }
        }

        return cones.Sum(cone => cone.Cost) < all.Cost || !StateMemory.Fits(all.Space.Rank, vectors: 1) ? cones : [all];
    }

    /// <summary>Walks back from the readings. A slot that commutes with them and with every slot kept so far cancels out.</summary>
    private static SimulatedCone Behind(
        RotationCircuit circuit,
        List<PhasedWord[]> readings,
        List<int> chosen,
        bool sampled,
        CancellationToken cancellationToken
    )
    {
        var reached = new Reached();
        foreach (var r in chosen)
        {
            foreach (var (word, _) in readings[r])
            {
                reached.Add(word);
            }
        }

        var kept = new List<int>();
        for (int end = circuit.Words.Length, first; end > 0; end = first)
        {
            cancellationToken.ThrowIfCancellationRequested();
            first = circuit.Blocks[end - 1] < 0 ? end - 1 : circuit.Blocks[end - 1];
            var matters = false;
            for (var slot = first; slot < end && !matters; slot++)
            {
                matters = !reached.CommutesWith(circuit.Words[slot].Word);
            }

            for (var slot = end - 1; slot >= first && matters; slot--)
            {
                reached.Add(circuit.Words[slot].Word);
                kept.Add(slot);
            }
        }

        kept.Reverse();
        var cone = new SimulatedCone(circuit, [.. kept], chosen);
        for (var k = 0; k < chosen.Count && sampled; k++)
        {
            Array.ForEach(readings[chosen[k]], word => cone.Space.Add(word.Word));
        }

        return cone;
    }

    /// <summary>The words met so far, and the qubits they touch. In a wide circuit most slots miss those qubits.</summary>
    private sealed class Reached
    {
        private readonly WordSpan _span = new();
        private readonly ulong[] _qubits = new ulong[(Limits.Qubits / 64) + 1];

        public void Add(PauliWord word)
        {
            _span.Add(word);
            for (var b = 0; b < word.Blocks; b++)
            {
                _qubits[b] |= word.X(b) | word.Z(b);
            }
        }

        public bool CommutesWith(PauliWord word)
        {
            ulong shared = 0;
            for (var b = 0; b < word.Blocks; b++)
            {
                shared |= _qubits[b] & (word.X(b) | word.Z(b));
            }

            var j = shared == 0 ? -1 : _span.Basis.Count - 1;
            while (j >= 0 && word.Commutes(_span.Basis[j]))
            {
                j--;
            }

            return j < 0;
        }
    }
}
