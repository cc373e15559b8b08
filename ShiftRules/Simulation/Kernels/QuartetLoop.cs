using System.Numerics;
using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// Sets up a loop that holds a quartet of cells in registers, and serves consecutive bundles that pair those four cells
/// with each other. <see cref="QuartetRotations{T}"/> and <see cref="QuartetMeans{T}"/> are the loops themselves.
/// </summary>
[SkipLocalsInit]
internal static unsafe class QuartetLoop<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>
    /// Runs one loop for those of the bundles that have a table, and gives their mean if it is asked for.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Run(
        LoopKind kind,
        in LoopPlaces places,
        ReadOnlySpan<WordBundle> bundles,
        ReadOnlySpan<BundleTable?> tables,
        QuartetMasks masks
    )
    {
        var bytesPerLane = kind == LoopKind.Rotations ? sizeof(Complex) : sizeof(double);
        var active = stackalloc QuartetBundle<T>[LoopDivider.MostQuartetBundles];
        var end = active;
        for (var k = 0; k < bundles.Length; k++)
        {
            if (tables[k] is not null)
            {
                end->Start(bundles[k], places.Origin, bytesPerLane, masks);
                end->Position = k;
                end++;
            }
        }

        if (end == active && places.Source.IsSame(places.Target))
        {
            return 0;
        }

        Unsafe.SkipInit(out QuartetCursor<T> cursor);
        cursor.Start(places, masks);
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
