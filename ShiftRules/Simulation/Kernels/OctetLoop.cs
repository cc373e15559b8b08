using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// What a loop over the octets of one tile needs, for up to three single words with independent masks. For such words
/// it takes half the arithmetic of a loop over quartets, and two thirds of its loads. <see cref="OctetRotations{T}"/>
/// and <see cref="OctetMeans{T}"/> are the loops themselves.
/// </summary>
[SkipLocalsInit]
internal unsafe struct OctetLoop<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>
    /// The vectors that <see cref="Start"/> needs: factors, lane orders, and one lost in aligning them.
    /// </summary>
    public const int Room = (Entries * VectorsPerEntry) + VectorsPerOctet + 1;

    private const int MostWords = LoopDivider.MostOctetWords;
    private const int VectorsPerOctet = 8;
    private const int PairsPerWord = 4;

    /// <summary>There is an entry of factors for each choice of the words' signs at an octet's first vector.</summary>
    private const int Entries = 1 << MostWords;

    /// <summary>An entry has a vector for each pair of each word, and is padded to a power of two.</summary>
    private const int VectorsPerEntry = 16;

    public OctetAddresses<T> Source;
    public OctetAddresses<T> Target;
    public Prefetcher<T> Prefetcher;

    /// <summary>The first entry of the factors.</summary>
    public byte* Factors;

    /// <summary>The byte offset of each octet's entry.</summary>
    public XorIndex Entry;

    /// <summary>For each vector of an octet, the shuffle that brings all partners into the same lanes.</summary>
    public T* LaneOrders;

    /// <summary>The amplitudes of the tile, where the count ends.</summary>
    public int Size;

    /// <summary>The bits that are 0 in the number of each octet's first vector, which the count leaves out.</summary>
    public int Skipped;

    /// <summary>Whether the octets are written to another place than they are read from.</summary>
    public bool Moves;

    /// <summary>Whether the shuffles are needed.</summary>
    public bool FlipsLanes;

    /// <summary>Whether each word has one factor for all its four pairs in an octet.</summary>
    public bool PairsShareSigns;

    /// <summary>Prepares the loop for those of the bundles that have a table.</summary>
    /// <returns>For rotations, the product of their cosines, which the factors leave out.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Start(
        LoopKind kind,
        in LoopPlaces places,
        ReadOnlySpan<WordBundle> bundles,
        ReadOnlySpan<BundleTable?> tables,
        T* room
    )
    {
        Span<OctetWord<T>> words = stackalloc OctetWord<T>[MostWords];
        words.Clear();
        var masks = new BitSpan(stackalloc ulong[MostWords]);
        var cosines = 1.0;
        for (var k = 0; k < bundles.Length; k++)
        {
            if (tables[k] is { } table)
            {
                cosines *= words[masks.Rank].Set(kind, bundles[k], table, places.Origin);
                masks.Add((ulong)words[masks.Rank].Mask);
            }
        }

        // A place that no word takes has the factor 0, and the lowest mask that is independent of the others.
        for (var mask = OctetWord<T>.ImaginaryBit; masks.Rank < MostWords; mask *= 2)
        {
            words[masks.Rank].Mask = mask;
            masks.Add((ulong)mask);
        }

        var tileBits = places.Source.Axes.Length;
        Size = 1 << tileBits;
        Skipped = (int)masks.HighestBits() | (OctetWord<T>.ImaginaryBit - 1);
        Moves = !places.Source.IsSame(places.Target);
        Source.Start(places.Source, words, Skipped);
        Target.Start(places.Target, words, Skipped);
        Prefetcher.Start(places.Wanted, Skipped);
        Factors = (byte*)((nint)(room + 1) & -sizeof(T));
        LaneOrders = (T*)Factors + (Entries * VectorsPerEntry);
        FillFactors(words, tileBits);
        FillLaneOrders(words);
        return cosines;
    }

    /// <summary>Bit w of an entry's number is the parity s · J of word w at the octet's first vector J.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillFactors(Span<OctetWord<T>> words, int tileBits)
    {
        Span<int> entryOfBit = stackalloc int[tileBits];
        entryOfBit.Clear();
        var bySign = stackalloc T[2];
        PairsShareSigns = true;
        for (var w = 0; w < MostWords; w++)
        {
            for (var bit = 0; bit < tileBits; bit++)
            {
                entryOfBit[bit] |= ((words[w].SignMask >> bit) & 1) << w;
            }

            // The other two words' masks lead from this word's first pair to its other three.
            var acrossEarlier = words[w].SignChangeAcross(in words[w == 0 ? 1 : 0]);
            var acrossLater = words[w].SignChangeAcross(in words[w == 2 ? 1 : 2]);
            PairsShareSigns &= (acrossEarlier | acrossLater) == 0;
            bySign[0] = words[w].Factor;
            bySign[1] = -bySign[0];
            for (var entry = 0; entry < Entries; entry++)
            {
                var sign = (entry >> w) & 1;
                var pairs = (T*)Factors + (entry * VectorsPerEntry) + (w * PairsPerWord);
                pairs[0] = bySign[sign];
                pairs[1] = bySign[sign ^ acrossEarlier];
                pairs[2] = bySign[sign ^ acrossLater];
                pairs[3] = bySign[sign ^ acrossEarlier ^ acrossLater];
            }
        }

        Entry.Start(0, entryOfBit, VectorsPerEntry * sizeof(T), Skipped);
    }

    /// <summary>Vector k is shuffled by the lane flips of the words that lead to it from the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FillLaneOrders(Span<OctetWord<T>> words)
    {
        ReadOnlySpan<int> laneFlips = [words[0].LaneFlips, words[1].LaneFlips, words[2].LaneFlips];
        FlipsLanes = (laneFlips[0] | laneFlips[1] | laneFlips[2]) != 0;
        for (var k = 1; k < VectorsPerOctet; k++)
        {
            LaneOrders[k] = T.Order(XorIndex.Across(laneFlips, k));
        }
    }
}
