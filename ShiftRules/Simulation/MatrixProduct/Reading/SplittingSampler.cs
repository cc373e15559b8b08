using ShiftRules.Plans;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// Divides the shots between the two values of each bit in turn, by an exact binomial draw. The time grows with the
/// distinct outcomes and not with the shots. Whether it is used depends on a trial of its own, whose draws are thrown
/// away: to give up on the real draws would favour counts with few outcomes.
/// </summary>
internal sealed class SplittingSampler(MeasuredChain chain, long shots, CancellationToken cancellationToken)
{
    /// <summary>
    /// A <see cref="LaneSampler"/> takes about this many shots past a site in the time of one branch.
    /// </summary>
    private const double ShotsPerBranch = 200;

    /// <summary>The trial follows this many single shots.</summary>
    private const int TrialShots = 16;

    /// <summary>The counts, or null if drawing shot by shot is faster.</summary>
    public Counts? TrySample(ulong seed)
    {
        if (shots < 4 * TrialShots * ShotsPerBranch)
        {
            return null;
        }

        var random = new SeededRandom(seed);
        var (branches, outcomes) = Forecast(random);
        var fitsOneByOne = (double)shots * chain.Limbs <= Limits.Outcomes;
        if (fitsOneByOne && branches * ShotsPerBranch > (double)shots * chain.Tensors.Length)
        {
            return null;
        }

        // The forecast is rough, so only a clear excess is refused beforehand.
        CheckOutcomes(outcomes / TrialShots);
        return Sample(random);
    }

    /// <summary>
    /// The rows F with F†F the state of the next bond, given the bits so far, for each value of this site's bit. The
    /// squared norm of F is the chance of those bits.
    /// </summary>
    private static (ComplexMatrix Zero, ComplexMatrix One) Measure(ComplexMatrix rows, SiteTensor tensor)
    {
        var both = tensor.After(rows);
        var zero = new ComplexMatrix(both.Left, both.Right);
        var one = new ComplexMatrix(both.Left, both.Right);
        for (var row = 0; row < both.Left; row++)
        {
            both.Line(row, 0).CopyTo(zero.Row(row));
            both.Line(row, 1).CopyTo(one.Row(row));
        }

        return (zero, one);
    }

    /// <summary>
    /// A site that is not measured keeps the rows of both values. Fᵀ = L Q, so Lᵀ serves as well as F.
    /// </summary>
    private static ComplexMatrix Skip(ComplexMatrix rows, SiteTensor tensor) =>
        PivotedLq.Of(tensor.After(rows).ByRight.Transposed()).Coefficients.Transposed();

    /// <summary>
    /// The work, in branches of one row, and the distinct outcomes that all shots would give. Bits of the chance p are
    /// met by about max(1, shots × p) shots, so each of those shots accounts for that fraction of their branch.
    /// </summary>
    private (double Branches, double Outcomes) Forecast(SeededRandom random)
    {
        var branches = 0.0;
        var outcomes = 0.0;
        for (var trial = 0; trial < TrialShots; trial++)
        {
            var branch = Root(1);
            var chance = 1.0;
            while (branch.Site < chain.Tensors.Length)
            {
                branches += branch.Rows.Rows * Math.Min(shots, 1 / chance) / TrialShots;
                branch = Children(branch, random)[0];
                chance *= branch.Chance;
            }

            outcomes += Math.Min(shots, 1 / chance) / TrialShots;
        }

        return (branches, outcomes);
    }

    private Counts Sample(SeededRandom random)
    {
        var bitStrings = new List<ulong>();
        var counts = new List<long>();
        var pending = new Stack<Branch>([Root(shots)]);
        while (pending.TryPop(out var branch))
        {
            if (branch.Site < chain.Tensors.Length)
            {
                Children(branch, random).ForEach(pending.Push);
                continue;
            }

            bitStrings.AddRange(branch.Bits);
            counts.Add(branch.Shots);
            CheckOutcomes(counts.Count);
        }

        return new(chain.Bits, [.. bitStrings], [.. counts]);
    }

    private Branch Root(long rootShots) => new(0, ComplexMatrix.Identity(1), 1, rootShots, new ulong[chain.Limbs]);

    /// <summary>The branches after the next site that get any shots.</summary>
    private List<Branch> Children(Branch branch, SeededRandom random)
    {
        cancellationToken.ThrowIfCancellationRequested();
        var tensor = chain.Tensors[branch.Site];
        var bit = chain.BitOf[branch.Site];
        if (bit == MeasuredChain.Unmeasured)
        {
            return [new(branch.Site + 1, Skip(branch.Rows, tensor), 1, branch.Shots, branch.Bits)];
        }

        var (zero, one) = Measure(branch.Rows, tensor);
        var total = zero.SquaredNorm() + one.SquaredNorm();
        var ones = Binomial.Draw(random, branch.Shots, one.SquaredNorm() / total);
        Branch Child(ComplexMatrix rows, long childShots, ulong[] bits)
        {
            var weight = rows.SquaredNorm();
            return new(branch.Site + 1, rows.Scaled(1 / Math.Sqrt(weight)), weight / total, childShots, bits);
        }

        var children = new List<Branch>(2);
        if (ones > 0)
        {
            ulong[] bits = [.. branch.Bits];
            bits[bit / 64] |= 1UL << (bit % 64);
            children.Add(Child(one, ones, bits));
        }

        if (ones < branch.Shots)
        {
            children.Add(Child(zero, branch.Shots - ones, branch.Bits));
        }

        return children;
    }

    private void CheckOutcomes(double outcomes) =>
        Limits.Check(outcomes * chain.Limbs, Limits.Outcomes, "distinct outcomes of one circuit");

    /// <summary>The shots that agree in their bits before a site, and the chance of the last of those bits.</summary>
    private sealed record Branch(int Site, ComplexMatrix Rows, double Chance, long Shots, ulong[] Bits);
}
