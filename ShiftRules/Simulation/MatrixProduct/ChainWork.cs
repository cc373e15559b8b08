using ShiftRules.Plans;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// Estimates what a batch costs on matrix product states, in about nanoseconds on one core. It counts operations and
/// reads no clock, so the choices that rest on it always come out the same.
/// </summary>
internal sealed class ChainWork
{
    /// <summary>Bonds up to this size cost less than it takes to compress them.</summary>
    public const int ShallowBond = 16;

    private const int MostUncompressedBond = 256;

    /// <summary>This many experiments stand for all.</summary>
    private const int SampleSize = 8;

    /// <summary>Reading a site takes about six transfers, each of 4 χ³ complex products.</summary>
    private const double ReadingPerCube = 10;

    /// <summary>Compressing a bond decomposes a matrix of the size 2χ × 2χ, and moves the centre.</summary>
    private const double CompressingPerCube = 20;

    /// <summary>Allocation and calls, which are all that counts at the smallest bonds.</summary>
    private const double Overhead = 3000;

    private readonly List<List<OperationEdit>> _sample;
    private readonly List<ChainOperation> _joinedOperations;

    /// <summary>Bounds on the unshifted state's compressed bonds.</summary>
    private readonly double[] _bounds;

    /// <summary>The number of experiments that each one in the sample stands for.</summary>
    private readonly double _weight;

    /// <param name="experiments">Distinct experiments that share their circuit, length and protocol.</param>
    /// <param name="repeats">How many experiments like it each one stands for.</param>
    public ChainWork(IReadOnlyList<Experiment> experiments, double repeats = 1)
    {
        Circuit = new(experiments[0]);
        UncompressedBonds = BondBounds.Uncompressed(Circuit.Sites, Circuit.Operations);
        _joinedOperations = FanOuts.Join(Circuit.Operations);
        _bounds = BondBounds.Compressed(ChainStretch.Zero(Circuit.Sites), _joinedOperations);
        HasEdits = experiments.Count > 1 || experiments[0].Split is not null || !experiments[0].Shifts.IsEmpty;
        var size = Math.Min(SampleSize, experiments.Count);
        var chosen = Enumerable.Range(0, size).Select(k => experiments[((2 * k) + 1) * experiments.Count / (2 * size)]);
        _sample = chosen.Select(Circuit.EditsOf).Where(edits => edits.Count > 0).ToList();
        _weight = repeats * experiments.Count / size;
    }

    public ChainCircuit Circuit { get; }

    /// <inheritdoc cref="BondBounds.Uncompressed"/>
    public double[] UncompressedBonds { get; }

    /// <summary>Whether any experiment may differ from the unshifted circuit.</summary>
    public bool HasEdits { get; }

    /// <summary>A bound on every compressed bond of the unshifted state.</summary>
    public double LargestBond => _bounds.Max();

    public bool IsShallow => UncompressedBonds.Max() <= ShallowBond;

    /// <summary>The work to undo and redo a cone, as a share of that to run the whole circuit.</summary>
    public static double ConeShare(EditCone cone, double circuitCompressions) =>
        cone.Unshifted.Concat(cone.Edited).Sum(operation => operation.Compressions) / Math.Max(1, circuitCompressions);

    /// <summary>Whether the experiments are cheaper with no compression, once the compressed bonds are known.</summary>
    public bool PrefersUncompressed(double[] compressedBonds) =>
        Uncompressed() < Compressed(compressedBonds, mostBond: double.PositiveInfinity);

    /// <summary>The whole batch, if no compressed bond is larger than <paramref name="mostBond"/>.</summary>
    public double Total(double mostBond)
    {
        if (IsShallow)
        {
            return Uncompressed();
        }

        return Running(_joinedOperations, _bounds, mostBond) + Math.Min(Uncompressed(), Compressed(_bounds, mostBond));
    }

    /// <summary>Drawing shots from such states: 2 χ² complex products for each site, on four shots at once.</summary>
    public double Shots(double shots, double mostBond) =>
        shots * _bounds.Sum(bond => 2 + (0.4 * Math.Pow(Math.Min(bond, mostBond), 2)));

    private static double Reading(ReadOnlySpan<double> bonds, double mostBond)
    {
        var work = 0.0;
        for (var k = 1; k < bonds.Length; k++)
        {
            var bond = Math.Min(mostBond, Math.Max(bonds[k - 1], bonds[k]));
            work += Overhead + (ReadingPerCube * Math.Pow(bond, 3));
        }

        return work;
    }

    /// <summary>Running operations, as if the bonds had their final sizes throughout.</summary>
    private static double Running(IEnumerable<ChainOperation> operations, double[] bonds, double mostBond)
    {
        var work = 0.0;
        foreach (var operation in operations)
        {
            for (var site = operation.First; site < operation.Last; site++)
            {
                // A long operator widens both bonds of a tensor.
                var widening =
                    operation.Tensors[site - operation.First].Left
                    * operation.Tensors[site - operation.First].Right
                    / 2.0;
                var cube = Math.Pow(Math.Min(mostBond, bonds[site + 1]), 3);
                work += (operation.Series?.Products ?? 1) * (Overhead + (CompressingPerCube * widening * cube));
            }
        }

        return work;
    }

    private double Uncompressed()
    {
        var bonds = UncompressedBonds;
        if (bonds.Max() > MostUncompressedBond || bonds.Sum(bond => 2 * bond * bond) > BondLimits.MostEntries)
        {
            return double.PositiveInfinity;
        }

        var work = Reading(bonds, MostUncompressedBond);
        foreach (var edits in _sample)
        {
            var (first, last) = UncompressedChain.SitesUnder(Circuit.Operations, edits);
            work += _weight * Reading(bonds.AsSpan(first..(last + 2)), MostUncompressedBond);
        }

        return work;
    }

    /// <summary>The experiments, once the unshifted state has been made.</summary>
    private double Compressed(double[] bonds, double mostBond)
    {
        var wholeReading = Reading(bonds, mostBond);
        var wholeRun = Running(_joinedOperations, bonds, mostBond) + wholeReading;
        var work = wholeReading;
        foreach (var edits in _sample)
        {
            var cone = new EditCone(Circuit, edits);
            var running = Running(FanOuts.Join(cone.Unshifted).Concat(FanOuts.Join(cone.Edited)), bonds, mostBond);
            var reading = Reading(bonds.AsSpan(cone.First..(cone.Last + 2)), mostBond);
            work += _weight * Math.Min(running + reading, wholeRun);
        }

        return work;
    }
}
