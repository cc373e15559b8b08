using System.Numerics;
using ShiftRules.Spectra;

namespace ShiftRules.Plans.Merging;

/// <summary>Asks for some colours that no other request has if it shares a term with this one.</summary>
/// <param name="Terms">A light cone.</param>
/// <param name="Count">How many colours.</param>
internal readonly record struct ColourRequest(BitSet Terms, int Count);

/// <summary>
/// Colours for light cones, such that no term lies in two cones of one colour. It is the colouring by which sparse
/// Jacobians are compressed (Curtis, Powell and Reid, 1974). Immutable.
/// </summary>
internal sealed class Colouring
{
    /// <summary>The operations on 64 colours that all the passes together may take.</summary>
    private const double MostWork = 5e8;

    /// <summary>How often the best colouring is done again, class by class.</summary>
    private const int Repeats = 6;

    private readonly int[][] _colours;

    private Colouring(int[][] colours)
    {
        _colours = colours;
        Count = colours.Select(own => own[^1] + 1).DefaultIfEmpty().Max();
    }

    /// <summary>How many colours there are.</summary>
    public int Count { get; }

    /// <summary>The colours of the request at this position, ascending.</summary>
    public IReadOnlyList<int> this[int request] => _colours[request];

    /// <summary>
    /// The best of a few greedy colourings, or null if even one would be too much work. That takes very many cones
    /// that overlap widely, and so have little to gain.
    /// </summary>
    public static Colouring? Of(ImmutableArray<ColourRequest> requests, int terms)
    {
        int[][] cones = [.. requests.Select(request => request.Terms.Members().ToArray())];
        var loads = new long[terms];
        foreach (var (cone, request) in cones.Zip(requests))
        {
            Array.ForEach(cone, term => loads[term] += request.Count);
        }

        // No colouring has fewer colours than one term sees.
        var fewest = loads.DefaultIfEmpty().Max();
        var workOfAPass = loads.Sum() + (cones.Sum(cone => (double)cone.Length) * (1 + (fewest / 64)));
        var passesLeft = Math.Floor(MostWork / Math.Max(1, workOfAPass));
        Colouring? best = null;
        void Try(IEnumerable<int> order)
        {
            if (passesLeft > 0 && (best is null || best.Count > fewest))
            {
                passesLeft--;
                var candidate = Greedy(order, requests, cones, terms);
                best = best is null || candidate.Count < best.Count ? candidate : best;
            }
        }

        // Wide cones first puts like cones together, which need like shots. Going along the terms suits a chain.
        var all = Enumerable.Range(0, cones.Length);
        Try(all.OrderByDescending(request => cones[request].Length));
        Try(all);
        Try(all.OrderBy(request => cones[request].FirstOrDefault()));
        Try(all.OrderByDescending(request => cones[request].LastOrDefault()));

        // Taking whole classes in another order often frees a colour.
        for (var repeat = 0; repeat < Repeats && best is { } previous; repeat++)
        {
            var seed = (ulong)repeat;
            Try(all.OrderBy(request => SeededRandom.Derive(seed, previous[request][0])));
        }

        return best;
    }

    /// <summary>Gives each request in turn the lowest colours that none of its terms has seen.</summary>
    private static Colouring Greedy(
        IEnumerable<int> order,
        ImmutableArray<ColourRequest> requests,
        int[][] cones,
        int terms
    )
    {
        // Block b has, for each term, a bit for each of the colours 64b to 64b + 63 that it has seen.
        var blocks = new List<ulong[]>();
        var colours = new int[cones.Length][];
        foreach (var request in order)
        {
            var own = new int[requests[request].Count];
            var found = 0;
            for (var b = 0; found < own.Length; b++)
            {
                if (b == blocks.Count)
                {
                    blocks.Add(new ulong[terms]);
                }

                var seen = blocks[b];
                var free = ulong.MaxValue;
                foreach (var term in cones[request])
                {
                    free &= ~seen[term];
                }

                var taken = 0UL;
                while (free != 0 && found < own.Length)
                {
                    var lowest = BitOperations.TrailingZeroCount(free);
                    own[found] = (64 * b) + lowest;
                    found++;
                    taken |= 1UL << lowest;
                    free &= free - 1;
                }

                foreach (var term in cones[request])
                {
                    seen[term] |= taken;
                }
            }

            colours[request] = own;
        }

        return new(colours);
    }
}
