using ShiftRules.Paulis;

namespace ShiftRules.Simulation.Compilation;

/// <summary>
/// Some readings, and the slots that can affect them at any angles. A reading is a set of words that must come from one
/// state: a single term of an observable, or all the bits of a shot.
/// </summary>
internal sealed class SimulatedCone
{
    /// <summary>Up to this rank a state is so small that compiling a second circuit costs more than it saves.</summary>
    private const int SmallRank = 13;

    /// <summary>
    /// A reading joins a cone of up to this many more qubits. Beyond that, its own simulation is cheaper.
    /// </summary>
    private const int JoiningGap = 3;

    /// <summary>How many of the latest cones a reading tries to join.</summary>
    private const int JoiningCandidates = 256;

    private SimulatedCone(RotationCircuit circuit, int[] slots, List<int> readings)
    {
        Slots = slots;
        Readings = readings;
        Array.ForEach(slots, slot => Space.Add(circuit.Words[slot].Word));
    }

    /// <summary>Ascending.</summary>
    public int[] Slots { get; private set; }

    /// <summary>Positions in the list of readings.</summary>
    public List<int> Readings { get; }

    /// <summary>What the slots reach, and the readings too if they are sampled.</summary>
    public Subspace Space { get; } = new();

    /// <summary>The work of one simulation, in units of one word on one amplitude.</summary>
    public double Cost =>
        Math.ScaleB(Slots.Length + Readings.Count, Math.Clamp(Space.Rank, SmallRank - JoiningGap, 512));

    /// <summary>About how many nanoseconds it takes one core to run a batch of experiments on these cones.</summary>
    public static double Quote(List<SimulatedCone> cones, int runs)
    {
        // Most experiments leave one cone among many as it is, or do not read it.
        const double NanosecondsPerUnit = 0.03;
        return NanosecondsPerUnit
            * cones.Sum(cone => cone.Cost * (cones.Count == 1 ? runs : Math.Min(runs, cone.Slots.Length)));
    }

    /// <summary>Every slot, for what depends on the whole state.</summary>
    public static SimulatedCone Whole(RotationCircuit circuit) =>
        new(circuit, [.. Enumerable.Range(0, circuit.Words.Length)], []);

    /// <summary>One cone for all the readings, or several narrow ones if that is less work.</summary>
    /// <param name="circuit">The slots.</param>
    /// <param name="readings">What is read after them.</param>
    /// <param name="runs">About how often each cone will be simulated.</param>
    /// <param name="sampled">
    /// Whether the state must make room for the readings' words. Otherwise a word that leaves it has the mean 0.
    /// </param>
    /// <param name="cancellationToken">Stops the search.</param>
    public static List<SimulatedCone> Cover(
        RotationCircuit circuit,
        List<PhasedWord[]> readings,
        int runs,
        bool sampled,
        CancellationToken cancellationToken
    )
    {
        var joint = Behind(circuit, readings, [.. Enumerable.Range(0, readings.Count)], sampled, cancellationToken);

        // Finding one reading's cone costs about as much as a few simulations of it on 10 qubits.
        var searchCostsMore = Math.ScaleB(readings.Count, 12) > Math.ScaleB(runs, joint.Space.Rank);
        if (joint.Space.Rank <= SmallRank || readings.Count < 2 || searchCostsMore)
        {
            return [joint];
        }

        var singles = new List<SimulatedCone>();
        for (var r = 0; r < readings.Count; r++)
        {
            singles.Add(Behind(circuit, readings, [r], sampled, cancellationToken));
            StateMemory.Require(singles[r].Space.Rank, vectors: 1);
        }

        var cones = JoinNested(singles);
        var apartIsCheaper = cones.Sum(cone => cone.Cost) < joint.Cost;
        return apartIsCheaper || !StateMemory.Fits(joint.Space.Rank, vectors: 1) ? cones : [joint];
    }

    /// <summary>Lets each cone join one that is a little wider and contains its states.</summary>
    private static List<SimulatedCone> JoinNested(List<SimulatedCone> singles)
    {
        var cones = new List<SimulatedCone>();
        foreach (var single in singles.OrderByDescending(cone => cone.Space.Rank))
        {
            var widest = Math.Max(single.Space.Rank + JoiningGap, SmallRank - JoiningGap);
            var host = cones
                .TakeLast(JoiningCandidates)
                .LastOrDefault(cone => cone.Space.Rank <= widest && cone.Space.Contains(single.Space));
            if (host is null)
            {
                cones.Add(single);
                continue;
            }

            host.Slots = [.. host.Slots.Union(single.Slots).Order()];
            host.Readings.AddRange(single.Readings);
        }

        return cones;
    }

    /// <summary>
    /// Walks back from the readings. A slot that commutes with them and with all slots kept cancels out.
    /// </summary>
    private static SimulatedCone Behind(
        RotationCircuit circuit,
        List<PhasedWord[]> readings,
        List<int> chosen,
        bool sampled,
        CancellationToken cancellationToken
    )
    {
        var readWords = new List<PhasedWord>();
        chosen.ForEach(r => readWords.AddRange(readings[r]));
        var later = new LaterWords();
        readWords.ForEach(read => later.Add(read.Word));

        var kept = new List<int>();
        var end = circuit.Words.Length;
        while (end > 0)
        {
            // A block is kept or dropped as a whole.
            cancellationToken.ThrowIfCancellationRequested();
            var first = circuit.Blocks[end - 1] == RotationCircuit.NoBlock ? end - 1 : circuit.Blocks[end - 1];
            var matters = false;
            for (var slot = first; slot < end && !matters; slot++)
            {
                matters = !later.CommuteWith(circuit.Words[slot].Word);
            }

            for (var slot = end - 1; slot >= first && matters; slot--)
            {
                later.Add(circuit.Words[slot].Word);
                kept.Add(slot);
            }

            end = first;
        }

        kept.Reverse();
        var cone = new SimulatedCone(circuit, [.. kept], chosen);
        if (sampled)
        {
            readWords.ForEach(read => cone.Space.Add(read.Word));
        }

        return cone;
    }

    /// <summary>
    /// The words met so far, and the qubits they touch. In a wide circuit most slots miss those qubits.
    /// </summary>
    private sealed class LaterWords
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

        public bool CommuteWith(PauliWord word)
        {
            ulong shared = 0;
            for (var b = 0; b < word.Blocks; b++)
            {
                shared |= _qubits[b] & (word.X(b) | word.Z(b));
            }

            for (var j = _span.Basis.Count - 1; j >= 0 && shared != 0; j--)
            {
                if (!word.Commutes(_span.Basis[j]))
                {
                    return false;
                }
            }

            return true;
        }
    }
}
