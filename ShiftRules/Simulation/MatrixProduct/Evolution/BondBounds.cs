namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// Sizes of a chain's bonds that follow from its operations alone. Entry k is the bond before site k.
/// </summary>
internal static class BondBounds
{
    /// <summary>The bonds if nothing is ever compressed: the product of those of the operations across each.</summary>
    public static double[] Uncompressed(int sites, IEnumerable<ChainOperation> operations)
    {
        double[] bonds = [.. Enumerable.Repeat(1.0, sites + 1)];
        foreach (var operation in operations)
        {
            for (var site = operation.First; site < operation.Last; site++)
            {
                bonds[site + 1] *= operation.GrowthAfter(site);
            }
        }

        return bonds;
    }

    /// <summary>Bounds on the compressed bonds after some operations, by position in the stretch.</summary>
    public static double[] Compressed(ChainStretch start, IEnumerable<ChainOperation> operations)
    {
        double[] bonds = [start.Tensors[0].Left, .. start.Tensors.Select(tensor => (double)tensor.Right)];
        foreach (var operation in operations)
        {
            Grow(bonds, start.First, operation);
        }

        return bonds;
    }

    /// <summary>
    /// Takes bounds on compressed bonds past an operation. It multiplies those that it crosses, but no bond is more
    /// than twice its neighbour.
    /// </summary>
    private static void Grow(double[] bonds, int firstSite, ChainOperation operation)
    {
        var first = operation.First - firstSite;
        var last = operation.Last - firstSite;
        for (var k = first + 1; k <= last; k++)
        {
            bonds[k] = Math.Min(bonds[k] * operation.GrowthAfter(firstSite + k - 1), 2 * bonds[k - 1]);
        }

        for (var k = last; k > first; k--)
        {
            bonds[k] = Math.Min(bonds[k], 2 * bonds[k + 1]);
        }
    }
}
