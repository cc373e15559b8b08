namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// Lays the qubits out on a chain, so that few gates cross any bond. It takes the best of the circuit's own order and
/// two that follow its gates. Those fold a ring, and go along a ladder rung by rung, whatever the qubits' numbers.
/// </summary>
internal static class QubitOrdering
{
    /// <summary>The site of each qubit.</summary>
    /// <param name="qubits">How many there are.</param>
    /// <param name="gates">The qubits of each gate that has at least two.</param>
    public static int[] Sites(int qubits, List<int[]> gates)
    {
        int[] best = [.. Enumerable.Range(0, qubits)];
        if (gates.TrueForAll(gate => gate.Max() - gate.Min() < gate.Length))
        {
            return best;
        }

        var neighbours = Neighbours(qubits, gates);
        var byDistance = new List<int>();
        var bySmallestCut = new List<int>();
        var isPlaced = new bool[qubits];
        for (var qubit = 0; qubit < qubits; qubit++)
        {
            if (!isPlaced[qubit])
            {
                // The qubit farthest from any other is at an end of its connected part.
                var end = BreadthFirst(neighbours, qubit)[^1];
                byDistance.AddRange(BreadthFirst(neighbours, end));
                GrowBySmallestCut(neighbours, end, bySmallestCut, isPlaced);
            }
        }

        int[][] candidates = [best, Positions(byDistance), Positions(bySmallestCut)];
        return candidates.MinBy(siteOf => Cost(siteOf, gates))!;
    }

    /// <summary>For each qubit, how many gates join it to each other. A long word joins its qubits in a line.</summary>
    private static Dictionary<int, int>[] Neighbours(int qubits, List<int[]> gates)
    {
        Dictionary<int, int>[] neighbours = [.. Enumerable.Range(0, qubits).Select(_ => new Dictionary<int, int>())];
        foreach (var gate in gates)
        {
            for (var k = 1; k < gate.Length; k++)
            {
                var joining = neighbours[gate[k]].GetValueOrDefault(gate[k - 1]) + 1;
                neighbours[gate[k]][gate[k - 1]] = joining;
                neighbours[gate[k - 1]][gate[k]] = joining;
            }
        }

        return neighbours;
    }

    /// <summary>The Cuthill-McKee order: by distance from the start, and those with few neighbours first.</summary>
    private static List<int> BreadthFirst(Dictionary<int, int>[] neighbours, int start)
    {
        List<int> order = [start];
        HashSet<int> seen = [start];
        for (var next = 0; next < order.Count; next++)
        {
            var ranked = neighbours[order[next]].Keys.Order().OrderBy(qubit => neighbours[qubit].Count);
            order.AddRange(ranked.Where(seen.Add));
        }

        return order;
    }

    /// <summary>
    /// Always places the neighbour that leaves the fewest gates across the cut; of equals, the oldest.
    /// </summary>
    private static void GrowBySmallestCut(
        Dictionary<int, int>[] neighbours,
        int start,
        List<int> order,
        bool[] isPlaced
    )
    {
        List<int> frontier = [start];
        var cutChanges = new Dictionary<int, int> { [start] = 0 };
        while (frontier.Count > 0)
        {
            var placed = frontier.MinBy(qubit => cutChanges[qubit]);
            frontier.Remove(placed);
            order.Add(placed);
            isPlaced[placed] = true;
            foreach (var qubit in neighbours[placed].Keys.Where(qubit => !isPlaced[qubit]).Order())
            {
                if (!cutChanges.TryGetValue(qubit, out var change))
                {
                    change = neighbours[qubit].Values.Sum();
                    frontier.Add(qubit);
                }

                cutChanges[qubit] = change - (2 * neighbours[placed][qubit]);
            }
        }
    }

    private static int[] Positions(List<int> order)
    {
        var siteOf = new int[order.Count];
        for (var site = 0; site < order.Count; site++)
        {
            siteOf[order[site]] = site;
        }

        return siteOf;
    }

    /// <summary>
    /// First log₂ Σ χ³ over the bonds, to the nearest whole, where each gate across a bond doubles its size χ. Then
    /// Σ length² over the gates, since a shift costs more the longer its gate is.
    /// </summary>
    private static (double Work, double Lengths) Cost(int[] siteOf, List<int[]> gates)
    {
        var crossingChanges = new int[siteOf.Length];
        var lengths = 0.0;
        foreach (var gate in gates)
        {
            var first = gate.Min(qubit => siteOf[qubit]);
            var last = gate.Max(qubit => siteOf[qubit]);
            crossingChanges[first]++;
            crossingChanges[last]--;
            lengths += Math.Pow(last - first, 2);
        }

        var crossings = new int[siteOf.Length];
        for (var site = 0; site < crossings.Length; site++)
        {
            crossings[site] = crossingChanges[site] + (site == 0 ? 0 : crossings[site - 1]);
        }

        var most = crossings.Max();
        var relativeWork = crossings.Sum(count => Math.ScaleB(1, 3 * (count - most)));
        return (Math.Round((3 * most) + Math.Log2(relativeWork)), lengths);
    }
}
