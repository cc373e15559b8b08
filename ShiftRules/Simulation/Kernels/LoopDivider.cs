namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// Divides a list of bundles into loops over a tile. A loop for one bundle would spend its time on loads and stores, so
/// each serves several. Single words go to a loop over octets, and the rest to one over quartets. Bundles without a
/// table do nothing, and go along with any loop.
/// </summary>
/// <param name="kind">What the loops do.</param>
/// <param name="lanes">The amplitudes of a cell.</param>
/// <param name="usesOctets">Whether the tile is large enough for loops over octets.</param>
internal readonly struct LoopDivider(LoopKind kind, int lanes, bool usesOctets)
{
    public const int MostOctetWords = 3;
    public const int MostQuartetBundles = 8;

    /// <summary>How many bundles the next loop serves, and its masks if it is one over quartets.</summary>
    public int NextLoop(ReadOnlySpan<WordBundle> bundles, ReadOnlySpan<BundleTable?> tables, out QuartetMasks? quartet)
    {
        quartet = null;
        var end = bundles.Length;
        if (usesOctets)
        {
            var singles = OctetCount(bundles, tables);
            if (singles > 0)
            {
                return singles;
            }

            // The quartets stop where octets can take over.
            end = QuartetCount(bundles, tables, out _);
            for (var k = 1; k < end; k++)
            {
                if (OctetCount(bundles[k..], tables[k..]) > 0)
                {
                    end = k;
                }
            }
        }

        var count = QuartetCount(bundles[..end], tables, out var masks);
        quartet = masks;
        return count;
    }

    /// <summary>
    /// How many of the first bundles a loop over octets serves, or 0 if it would have under two words.
    /// </summary>
    public int OctetCount(ReadOnlySpan<WordBundle> bundles, ReadOnlySpan<BundleTable?> tables)
    {
        var masks = new BitSpan(stackalloc ulong[MostOctetWords]);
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
            masks.Add((ulong)bundle.VectorMask(kind), MostOctetWords);
            if (masks.Rank == rank)
            {
                break;
            }
        }

        return masks.Rank >= 2 ? count : 0;
    }

    /// <summary>How many of the first bundles share a loop: those with at most two X masks, lane bits aside.</summary>
    private int QuartetCount(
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

            var cellFlips = bundles[count].Flips & -lanes;
            if (p == 0)
            {
                p = cellFlips;
            }
            else if (q == 0 && cellFlips != p)
            {
                q = cellFlips;
            }

            var staysInQuartet = cellFlips == 0 || cellFlips == p || cellFlips == q;
            if (!staysInQuartet || active == MostQuartetBundles)
            {
                break;
            }

            active++;
        }

        // A mask that no bundle asks for joins neighbouring cells.
        if (p == 0)
        {
            p = lanes;
        }

        if (q == 0)
        {
            q = p == lanes ? 2 * lanes : lanes;
        }

        masks = new(p, q, lanes);
        return count;
    }
}
