using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>What a loop over a tile does with its bundles.</summary>
internal enum LoopKind
{
    Rotations,
    Means,
}

/// <summary>
/// Divides a list of bundles into loops over a tile. A loop for one bundle would spend its time on loads and stores, so
/// each serves several. Single words go to an <see cref="OctetLoop{T}"/>, and the rest to a
/// <see cref="QuartetLoop{T}"/>.
/// </summary>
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
        var room = stackalloc T[OctetLoop<T>.Room];
        var missingFactor = 1.0;
        for (var number = 0; number == 0 || !bundles.IsEmpty; number++)
        {
            var count = NextLoop(Kind, bundles, tables, usesOctets, out var quartet);
            var places = route.OfLoop(Kind, number, isLast: count == bundles.Length);
            if (quartet is { } masks)
            {
                QuartetLoop<T>.Run(Kind, places, bundles[..count], tables, masks);
            }
            else
            {
                Unsafe.SkipInit(out OctetLoop<T> loop);
                missingFactor *= loop.Start(Kind, places, bundles[..count], tables, room);
                var octetsFollow = OctetCount(Kind, bundles[count..], tables[count..]) > 0;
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
        var room = stackalloc T[OctetLoop<T>.Room];
        var mean = 0.0;
        for (var number = 0; !bundles.IsEmpty; number++)
        {
            var count = NextLoop(Kind, bundles, tables, usesOctets, out var quartet);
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

    /// <summary>How many bundles the next loop serves, and its masks if it is one over quartets.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int NextLoop(
        LoopKind kind,
        ReadOnlySpan<WordBundle> bundles,
        ReadOnlySpan<BundleTable?> tables,
        bool usesOctets,
        out QuartetMasks? quartet
    )
    {
        quartet = null;
        var end = bundles.Length;
        if (usesOctets)
        {
            var singles = OctetCount(kind, bundles, tables);
            if (singles > 0)
            {
                return singles;
            }

            // The quartets stop where octets can take over.
            end = QuartetLoop<T>.Count(bundles, tables, out _);
            for (var k = 1; k < end; k++)
            {
                if (OctetCount(kind, bundles[k..], tables[k..]) > 0)
                {
                    end = k;
                }
            }
        }

        var count = QuartetLoop<T>.Count(bundles[..end], tables, out var masks);
        quartet = masks;
        return count;
    }

    /// <summary>
    /// How many of the first bundles a loop over octets serves, or 0 if it would have under two words.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int OctetCount(LoopKind kind, ReadOnlySpan<WordBundle> bundles, ReadOnlySpan<BundleTable?> tables)
    {
        var masks = new BitSpan(stackalloc ulong[OctetLoop<T>.MostWords]);
        var count = 0;
        for (; count < bundles.Length; count++)
        {
            if (tables[count] is null)
            {
                continue;
            }

            var bundle = bundles[count];
            if (bundle.Words.Length > 1)
            {
                break;
            }

            var rank = masks.Rank;
            masks.Add((ulong)OctetWord<T>.MaskOf(kind, bundle), OctetLoop<T>.MostWords);
            if (masks.Rank == rank)
            {
                break;
            }
        }

        return masks.Rank >= 2 ? count : 0;
    }
}
