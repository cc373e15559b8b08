namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// The unshifted final state, in two forms that can be joined at any bond k: ψ = A₀ ... Aₖ₋₁ Cₖ Bₖ ... The A are the
/// tensors as they were made, and the B are right-canonical. A shifted state is then a short
/// <see cref="ChainStretch"/> of its own, with the A before it and the B after it.
/// </summary>
internal sealed class UnshiftedChain
{
    /// <summary>The matrices C, which obey Aₖ Cₖ₊₁ = Cₖ Bₖ.</summary>
    private readonly ComplexMatrix[] _joints;

    public UnshiftedChain(ChainStretch whole)
    {
        Left = whole.Tensors;
        Error = whole.Error;
        Right = new SiteTensor[Left.Length];
        _joints = new ComplexMatrix[Left.Length + 1];
        _joints[^1] = ComplexMatrix.Identity(1);
        for (var site = Left.Length - 1; site >= 0; site--)
        {
            var (joint, basis, _) = PivotedLq.Of(Left[site].Before(_joints[site + 1]).ByLeft);
            _joints[site] = joint;
            Right[site] = SiteTensor.FromByLeft(basis);
        }
    }

    /// <summary>The tensors A.</summary>
    public SiteTensor[] Left { get; }

    /// <summary>The tensors B.</summary>
    public SiteTensor[] Right { get; }

    /// <inheritdoc cref="ChainStretch.Error"/>
    public double Error { get; }

    /// <summary>The unshifted state's own stretch. If the A are left-canonical, its last site is the centre.</summary>
    public ChainStretch Stretch(int first, int last) => Joined(first, Left[first..(last + 1)]);

    /// <summary>The stretch for tensors that stand in the place of some A. It takes over the array.</summary>
    public ChainStretch Joined(int first, SiteTensor[] tensors)
    {
        tensors[^1] = tensors[^1].Before(_joints[first + tensors.Length]);
        return new(first, tensors, Error);
    }

    /// <summary>
    /// The whole state that has this stretch, normalised and right-canonical. Outside the light cone of its shifts its
    /// matrix C is the unshifted one again, to rounding, and from there on so are its tensors.
    /// </summary>
    public ChainStretch RightCanonical(ChainStretch stretch)
    {
        SiteTensor[] tensors = [.. Right];
        var joint = ComplexMatrix.Identity(stretch.Tensors[^1].Right);
        for (var site = stretch.Last; site >= 0; site--)
        {
            var tensor = site >= stretch.First ? stretch.Tensors[site - stretch.First] : Left[site];
            var factors = PivotedLq.Of(tensor.Before(joint).ByLeft);
            joint = factors.Coefficients;
            tensors[site] = SiteTensor.FromByLeft(factors.Basis);
            if (site <= stretch.First && AreEqualToRounding(joint, _joints[site]))
            {
                break;
            }
        }

        return new(0, tensors, stretch.Error);
    }

    private static bool AreEqualToRounding(ComplexMatrix left, ComplexMatrix right) =>
        left.Columns == right.Columns
        && Math.Sqrt(left.Plus(-1, right).SquaredNorm() / right.SquaredNorm()) <= PivotedLq.Rounding;
}
