namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// Where a kernel finds the amplitudes of one tile, keeps them, and leaves them. The places may be the same.
/// </summary>
/// <param name="Source">Where they are read.</param>
/// <param name="Work">Where they are between two loops.</param>
/// <param name="Target">Where they are written. A mean writes nothing there.</param>
/// <param name="Origin">The index of the tile's first amplitude in the whole state.</param>
/// <param name="Next">The tile that this thread will read next, if that is known and not yet in the cache.</param>
internal readonly record struct TileRoute(Tile Source, Tile Work, Tile Target, int Origin, Tile? Next = null)
{
    /// <summary>Work on a contiguous tile where it lies.</summary>
    public static TileRoute InPlace(Tile tile, int origin) => new(tile, tile, tile, origin);

    /// <summary>
    /// The first loop fetches the tile, and the last returns it. The first of a mean copies it for the others.
    /// </summary>
    public LoopPlaces OfLoop(LoopKind kind, int number, bool isLast)
    {
        var source = number == 0 ? Source : Work;
        var finalPlace = kind == LoopKind.Rotations ? Target : source;
        return new(source, isLast ? finalPlace : Work, Origin, WantedDuring(number));
    }

    /// <summary>Two loops ask for a target that is not in the cache, and the next two for the next tile.</summary>
    private TileHalf? WantedDuring(int loop)
    {
        if (Next is not { } next)
        {
            return null;
        }

        var targetIsCold = !Target.IsSame(Source) && !Target.IsSame(Work);
        var loopsForTarget = targetIsCold ? 2 : 0;
        if (loop >= loopsForTarget + 2)
        {
            return null;
        }

        return new(loop < loopsForTarget ? Target : next, loop % 2);
    }
}

/// <summary>
/// Where one loop reads and writes a tile, the tile's origin, and what to ask the memory for meanwhile.
/// </summary>
internal readonly record struct LoopPlaces(Tile Source, Tile Target, int Origin, TileHalf? Wanted);
