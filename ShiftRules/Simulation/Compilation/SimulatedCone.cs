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

    private SimulatedCone(int[] slots, List<int> readings, Subspace space)
    {
        Slots = slots;
        Readings = readings;
        Space = space;
    }

    /// <summary>Ascending. A cone that is far too wide for any state has only its last ones.</summary>
    public int[] Slots { get; private set; }

    /// <summary>Positions in the list of readings.</summary>
    public List<int> Readings { get; }

    /// <summary>What the slots reach, and the readings too if they are sampled.</summary>
    public Subspace Space { get; }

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
    public static SimulatedCone Whole(RotationCircuit circuit)
    {
        var space = new Subspace();
        Array.ForEach(circuit.Words, word => space.Add(word.Word));
        return new([.. Enumerable.Range(0, circuit.Words.Length)], [], space);
    }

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
        var search = new ConeSearch(circuit, cancellationToken);
        var joint = Behind(search, readings, [.. Enumerable.Range(0, readings.Count)], sampled);

        // Finding one reading's cone costs about as much as a few simulations of it on 10 qubits.
        var searchCostsMore = Math.ScaleB(readings.Count, 12) > Math.ScaleB(runs, joint.Space.Rank);
        if (joint.Space.Rank <= SmallRank || readings.Count < 2 || searchCostsMore)
        {
            return [joint];
        }

        var singles = new List<SimulatedCone>();
        for (var r = 0; r < readings.Count; r++)
        {
            singles.Add(Behind(search, readings, [r], sampled));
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
        var conesByQubit = new Dictionary<int, List<SimulatedCone>>();
        foreach (var single in singles.OrderByDescending(cone => cone.Space.Rank))
        {
            // A host must flip every qubit that this cone flips, so any one of them narrows the search.
            var qubit = single.Space.FlippedQubits.FirstOrDefault();
            var candidates = single.Space.Rank == 0 ? cones : conesByQubit.GetOrAdd(qubit, _ => []);
            if (single.HostAmong(candidates) is not { } host)
            {
                cones.Add(single);
                foreach (var flipped in single.Space.FlippedQubits.Distinct())
                {
                    conesByQubit.GetOrAdd(flipped, _ => []).Add(single);
                }

                continue;
            }

            host.Slots = [.. host.Slots.Union(single.Slots).Order()];
            host.Readings.AddRange(single.Readings);
        }

        return cones;
    }

    private static SimulatedCone Behind(ConeSearch search, List<PhasedWord[]> readings, List<int> chosen, bool sampled)
    {
        var read = new List<PhasedWord>();
        chosen.ForEach(r => read.AddRange(readings[r]));
        var space = new Subspace();
        var slots = search.SlotsBehind(read, space);
        if (sampled)
        {
            read.ForEach(word => space.Add(word.Word));
        }

        return new(slots, chosen, space);
    }

    /// <summary>The latest of these cones that this one may join, or null.</summary>
    private SimulatedCone? HostAmong(List<SimulatedCone> cones)
    {
        var widest = Math.Max(Space.Rank + JoiningGap, SmallRank - JoiningGap);
        for (var k = cones.Count - 1; k >= Math.Max(0, cones.Count - JoiningCandidates); k--)
        {
            if (cones[k].Space.Rank <= widest && cones[k].Space.Contains(Space))
            {
                return cones[k];
            }
        }

        return null;
    }
}
