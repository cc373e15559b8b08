using System.Numerics;
using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>Which of a quartet's amplitudes a sweep pairs, and whether its words have an odd number of Ys.</summary>
[Flags]
internal enum Pairing
{
    Diagonal = 0,
    AcrossP = 1,
    AcrossQ = 2,
    AcrossLanes = 4,
    Odd = 8,
}

/// <summary>A sweep in a group, as the loops need it.</summary>
internal unsafe struct Member<T>
    where T : unmanaged
{
    public T Order;
    public byte* Table;
    public int Position;
    public Pairing Pairing;
    public Track Entry;
}

/// <summary>A count through a tile's quartets, with where each is read and, unless Target is null, where it is written.</summary>
internal unsafe struct Walk
{
    public byte* Source,
        Target;
    public int Skipped,
        Size;
    public Track From,
        To;
}

/// <summary>
/// One sweep alone is bound by its loads and stores. So a quartet of cells a, b = a ^ p, c = a ^ q and d = a ^ p ^ q stays in
/// registers for as many sweeps as keep to it. The first and the last such group also move the tile into and out of the cache.
/// </summary>
[SkipLocalsInit]
internal static unsafe class Quartets<T>
    where T : unmanaged, ILanes<T>
{
    private const int LongestGroup = 8;

    /// <summary>Runs the sweeps that have a table: as turns if there is a target, and otherwise as means, whose sum it gives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Run(
        Tile from,
        Tile work,
        Tile target,
        int origin,
        ReadOnlySpan<Sweep> sweeps,
        ReadOnlySpan<Table?> tables
    )
    {
        var members = stackalloc Member<T>[LongestGroup];
        int lanes = sizeof(T) / sizeof(double),
            end = 0;
        var (sum, turns) = (0.0, target.Data != null);
        Unsafe.SkipInit(out Walk walk);
        do
        {
            int first = end,
                p = 0,
                q = 0,
                count = 0;
            for (; end < sweeps.Length; end++)
            {
                var flips = tables[end] is null ? 0 : sweeps[end].Flips & -lanes;
                p = p == 0 ? flips : p;
                q = q == 0 && flips != p ? flips : q;
                if (tables[end] is not null && ((flips != 0 && flips != p && flips != q) || ++count > LongestGroup))
                {
                    break;
                }
            }

            p = p == 0 ? lanes : p;
            q =
                q != 0 ? q
                : p == lanes ? 2 * lanes
                : lanes;
            walk.Skipped =
                (1 << BitOperations.Log2((uint)p)) | (1 << BitOperations.Log2((uint)Math.Min(q, p ^ q))) | (lanes - 1);
            var member = members;
            for (var k = first; k < end; k++)
            {
                if (tables[k] is not null)
                {
                    var sweep = sweeps[k];
                    int cellFlips = sweep.Flips & -lanes,
                        laneFlips = sweep.Flips & (lanes - 1);
                    member->Entry.Start(
                        sweep.Entry(origin),
                        sweep.Columns,
                        turns ? sizeof(Complex) : sizeof(double),
                        walk.Skipped,
                        p,
                        q
                    );
                    member->Order = T.Order(laneFlips);
                    member->Position = k;
                    member++->Pairing =
                        (cellFlips == p ? Pairing.AcrossP : 0)
                        | (cellFlips == q ? Pairing.AcrossQ : 0)
                        | (laneFlips != 0 ? Pairing.AcrossLanes : 0)
                        | (sweep.IsOdd ? Pairing.Odd : 0);
                }
            }

            var to = end == sweeps.Length ? target : work;
            walk.From.Start(from.Start, from.Axes, sizeof(Complex), walk.Skipped, p, q);
            walk.To.Start(to.Start, to.Axes ?? [], sizeof(Complex), walk.Skipped, p, q);
            walk.Size = 1 << from.Axes.Length;
            walk.Source = (byte*)from.Data;
            walk.Target = !turns && from.IsSame(to) ? null : (byte*)to.Data;
            sum += member > members || !from.IsSame(to) ? Pinned(&walk, members, members, member, tables, turns) : 0;
            from = work;
        } while (end < sweeps.Length);
        return sum;
    }

    /// <summary>Pins the tables of the members from <paramref name="next"/> on, and runs the group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Pinned(
        Walk* walk,
        Member<T>* first,
        Member<T>* next,
        Member<T>* end,
        ReadOnlySpan<Table?> tables,
        bool turns
    )
    {
        if (next < end)
        {
            fixed (double* table = tables[next->Position])
            {
                next->Table = (byte*)table;
                return Pinned(walk, first, next + 1, end, tables, turns);
            }
        }

        if (!turns)
        {
            return QuartetMeans<T>.Run(walk, first, end);
        }

        QuartetTurns<T>.Run(walk, first, end);
        return 0;
    }
}
