namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>Sizes of a chain's bonds that follow from its steps alone. Entry k is the bond before site k.</summary>
internal static class BondBounds
{
    /// <summary>The bonds if nothing is ever compressed: the product of those of the steps across each.</summary>
    public static double[] Uncompressed(int sites, IEnumerable<ChainStep> steps)
    {
        double[] bonds = [.. Enumerable.Repeat(1.0, sites + 1)];
        foreach (var step in steps)
        {
            for (var site = step.First; site < step.Last; site++)
            {
                bonds[site + 1] *= step.GrowthAfter(site);
            }
        }

        return bonds;
    }

    /// <summary>Bounds on the compressed bonds after some steps, by position in the stretch.</summary>
    public static double[] Compressed(ChainStretch start, IEnumerable<ChainStep> steps)
    {
        double[] bonds = [start.Tensors[0].Left, .. start.Tensors.Select(tensor => (double)tensor.Right)];
        foreach (var step in steps)
        {
            Grow(bonds, start.First, step);
        }

        return bonds;
    }

    /// <summary>
    /// Takes bounds on compressed bonds past a step. It multiplies those that it crosses, but no bond is more than
    /// twice its neighbour.
    /// </summary>
    private static void Grow(double[] bonds, int firstSite, ChainStep step)
    {
        var first = step.First - firstSite;
        var last = step.Last - firstSite;
        for (var k = first + 1; k <= last; k++)
        {
            bonds[k] = Math.Min(bonds[k] * step.GrowthAfter(firstSite + k - 1), 2 * bonds[k - 1]);
        }

        for (var k = last; k > first; k--)
        {
            bonds[k] = Math.Min(bonds[k], 2 * bonds[k + 1]);
        }
    }
}
