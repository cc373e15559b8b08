using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>What a loop over a tile does with its bundles.</summary>
internal enum LoopKind
{
    Rotations,
    Means,
}

/// <summary>Runs the loops over one tile that a <see cref="LoopDivider"/> chooses.</summary>
[SkipLocalsInit]
internal static unsafe class TileLoops<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>
    /// Cosines that were left out are put back once their product is below this. No double's cosine is below 1e-19, so
    /// amplitudes stay far from overflow.
    /// </summary>
    private const double LeastMissingFactor = 1e-100;

    /// <summary>Implements <see cref="KernelSet.Rotate"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Rotate(
        in TileRoute route,
        ReadOnlySpan<WordBundle> bundles,
        ReadOnlySpan<BundleTable?> tables,
        bool usesOctets
    )
    {
        const LoopKind Kind = LoopKind.Rotations;
        var divider = new LoopDivider(Kind, sizeof(T) / sizeof(double), usesOctets);
        var room = stackalloc T[OctetLoop<T>.Room];
        var missingFactor = 1.0;
        for (var number = 0; number == 0 || !bundles.IsEmpty; number++)
        {
            var count = divider.NextLoop(bundles, tables, out var quartet);
            var places = route.OfLoop(Kind, number, isLast: count == bundles.Length);
            if (quartet is { } masks)
            {
                QuartetLoop<T>.Run(Kind, places, bundles[..count], tables, masks);
            }
            else
            {
                Unsafe.SkipInit(out OctetLoop<T> loop);
                missingFactor *= loop.Start(Kind, places, bundles[..count], tables, room);
                var octetsFollow = divider.OctetCount(bundles[count..], tables[count..]) > 0;
                var postpones = octetsFollow && Math.Abs(missingFactor) > LeastMissingFactor;
                OctetRotations<T>.Run(&loop, postpones ? 1 : missingFactor);
                missingFactor = postpones ? missingFactor : 1;
            }

            bundles = bundles[count..];
            tables = tables[count..];
        }
    }

    /// <summary>Implements <see cref="KernelSet.Mean"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Mean(
        in TileRoute route,
        ReadOnlySpan<WordBundle> bundles,
        ReadOnlySpan<BundleTable?> tables,
        bool usesOctets
    )
    {
        const LoopKind Kind = LoopKind.Means;
        var divider = new LoopDivider(Kind, sizeof(T) / sizeof(double), usesOctets);
        var room = stackalloc T[OctetLoop<T>.Room];
        var mean = 0.0;
        for (var number = 0; !bundles.IsEmpty; number++)
        {
            var count = divider.NextLoop(bundles, tables, out var quartet);
            var places = route.OfLoop(Kind, number, isLast: count == bundles.Length);
            if (quartet is { } masks)
            {
                mean += QuartetLoop<T>.Run(Kind, places, bundles[..count], tables, masks);
            }
            else
            {
                Unsafe.SkipInit(out OctetLoop<T> loop);
                loop.Start(Kind, places, bundles[..count], tables, room);
                mean += OctetMeans<T>.Run(&loop);
            }

            bundles = bundles[count..];
            tables = tables[count..];
        }

        return mean;
    }
}
