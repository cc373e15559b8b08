using System.Numerics;
using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// Divides a list of bundles into loops over a tile. A loop for one bundle would spend its time on loads and stores.
/// So a loop holds a quartet of cells in registers, and serves as many consecutive bundles as pair those four cells
/// with each other. <see cref="QuartetRotations{T}"/> and <see cref="QuartetMeans{T}"/> are the loops themselves.
/// </summary>
[SkipLocalsInit]
internal static unsafe class QuartetLoops<T>
    where T : unmanaged, ILanes<T>
{
    private const int MostBundlesPerLoop = 8;

    private enum LoopKind
    {
        Rotations,
        Means,
    }

    private static int Lanes => sizeof(T) / sizeof(double);

    /// <summary>
    /// Implements <see cref="KernelSet.Rotate"/>. The first loop fetches the tile, and the last returns it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Rotate(
        Tile source,
        Tile work,
        Tile target,
        int origin,
        ReadOnlySpan<WordBundle> bundles,
        ReadOnlySpan<BundleTable?> tables
    )
    {
        do
        {
            var count = NextLoop(bundles, tables, out var masks);
            var destination = count == bundles.Length ? target : work;
            RunLoop(LoopKind.Rotations, source, destination, origin, bundles[..count], tables, masks);
            source = work;
            bundles = bundles[count..];
            tables = tables[count..];
        } while (!bundles.IsEmpty);
    }

    /// <summary>
    /// Implements <see cref="KernelSet.Mean"/>. The first loop also copies the tile, if others follow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Mean(
        Tile source,
        Tile work,
        int origin,
        ReadOnlySpan<WordBundle> bundles,
        ReadOnlySpan<BundleTable?> tables
    )
    {
        var mean = 0.0;
        while (!bundles.IsEmpty)
        {
            var count = NextLoop(bundles, tables, out var masks);
            var destination = count == bundles.Length ? source : work;
            mean += RunLoop(LoopKind.Means, source, destination, origin, bundles[..count], tables, masks);
            source = work;
            bundles = bundles[count..];
            tables = tables[count..];
        }

        return mean;
    }

    /// <summary>How many of the first bundles share a loop: those with at most two X masks, lane bits aside.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int NextLoop(
        ReadOnlySpan<WordBundle> bundles,
        ReadOnlySpan<BundleTable?> tables,
        out QuartetMasks masks
    )
    {
        var p = 0;
        var q = 0;
        var active = 0;
        var count = 0;
        for (; count < bundles.Length; count++)
        {
            if (tables[count] is null)
            {
                continue;
            }

            var cellFlips = bundles[count].Flips & -Lanes;
            if (p == 0)
            {
                p = cellFlips;
            }
            else if (q == 0 && cellFlips != p)
            {
                q = cellFlips;
            }

            var staysInQuartet = cellFlips == 0 || cellFlips == p || cellFlips == q;
            if (!staysInQuartet || active == MostBundlesPerLoop)
            {
                break;
            }

            active++;
        }

        // A mask that no bundle asks for joins neighbouring cells.
        if (p == 0)
        {
            p = Lanes;
        }

        if (q == 0)
        {
            q = p == Lanes ? 2 * Lanes : Lanes;
        }

        masks = new(p, q, Lanes);
        return count;
    }

    /// <summary>
    /// Runs one loop for those of the bundles that have a table, and gives their mean if it is asked for.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double RunLoop(
        LoopKind kind,
        Tile source,
        Tile target,
        int origin,
        ReadOnlySpan<WordBundle> bundles,
        ReadOnlySpan<BundleTable?> tables,
        QuartetMasks masks
    )
    {
        var bytesPerLane = kind == LoopKind.Rotations ? sizeof(Complex) : sizeof(double);
        var active = stackalloc QuartetBundle<T>[MostBundlesPerLoop];
        var end = active;
        for (var k = 0; k < bundles.Length; k++)
        {
            if (tables[k] is not null)
            {
                end->Start(bundles[k], origin, bytesPerLane, masks);
                end->Position = k;
                end++;
            }
        }

        if (end == active && source.IsSame(target))
        {
            return 0;
        }

        Unsafe.SkipInit(out QuartetCursor<T> cursor);
        cursor.Start(source, target, masks);
        return PinTablesAndRun(kind, &cursor, active, active, end, tables);
    }

    /// <summary>
    /// A <c>fixed</c> statement pins one table, so this calls itself for each bundle from the next on.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double PinTablesAndRun(
        LoopKind kind,
        QuartetCursor<T>* cursor,
        QuartetBundle<T>* first,
        QuartetBundle<T>* next,
        QuartetBundle<T>* end,
        ReadOnlySpan<BundleTable?> tables
    )
    {
        if (next < end)
        {
            fixed (double* table = tables[next->Position])
            {
                next->Table = (byte*)table;
                return PinTablesAndRun(kind, cursor, first, next + 1, end, tables);
            }
        }

        if (kind == LoopKind.Means)
        {
            return QuartetMeans<T>.Run(cursor, first, end);
        }

        QuartetRotations<T>.Run(cursor, first, end);
        return 0;
    }
}
