namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// Moves the centre of a stretch of tensors, and cuts its bonds. With left-canonical tensors before the centre and
/// right-canonical ones after it, the state has the centre's norm, so what is dropped from the centre is exactly what
/// is dropped from the state.
/// </summary>
internal static class Compression
{
    /// <summary>Makes the bonds inside a stretch as small as they may be.</summary>
    /// <param name="tensors">The stretch, in any form. The chain before and after it is canonical.</param>
    /// <param name="allowed">The norm that may be dropped at each bond.</param>
    /// <param name="endsAtLast">Whether the centre is left at the last site, or else at the first.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <returns>The sum of the norms that were dropped.</returns>
    public static double Compress(
        Span<SiteTensor> tensors,
        double allowed,
        bool endsAtLast,
        CancellationToken cancellationToken
    )
    {
        if (endsAtLast)
        {
            Mirror(tensors);
        }

        for (var site = 0; site < tensors.Length - 1; site++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            MoveRight(tensors, site);
        }

        var discarded = 0.0;
        for (var site = tensors.Length - 1; site > 0; site--)
        {
            cancellationToken.ThrowIfCancellationRequested();
            discarded += MoveLeft(tensors, site, allowed);
        }

        if (endsAtLast)
        {
            Mirror(tensors);
        }

        return discarded;
    }

    /// <summary>Makes a tensor right-canonical, and gives the norm that was dropped from its left bond.</summary>
    public static double MoveLeft(Span<SiteTensor> tensors, int site, double allowed = 0)
    {
        var (bond, basis, discarded) = PivotedLq.Of(tensors[site].ByLeft, allowed);
        tensors[site] = SiteTensor.FromByLeft(basis);
        tensors[site - 1] = tensors[site - 1].Before(bond);
        return discarded;
    }

    /// <summary>Makes a tensor left-canonical. Only rounding is dropped.</summary>
    public static void MoveRight(Span<SiteTensor> tensors, int site)
    {
        var matrix = tensors[site].ByRight;
        if (matrix.Rows <= matrix.Columns)
        {
            // A = 1 A needs no decomposition, and the bond does not grow.
            tensors[site] = SiteTensor.FromByRight(ComplexMatrix.Identity(matrix.Rows));
            tensors[site + 1] = tensors[site + 1].After(matrix);
            return;
        }

        var (bond, basis, _) = PivotedLq.Of(matrix.Transposed());
        tensors[site] = SiteTensor.FromByRight(basis.Transposed());
        tensors[site + 1] = tensors[site + 1].After(bond.Transposed());
    }

    private static void Mirror(Span<SiteTensor> tensors)
    {
        tensors.Reverse();
        foreach (ref var tensor in tensors)
        {
            tensor = tensor.Mirrored();
        }
    }
}
