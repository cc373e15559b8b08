using System.Numerics;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// Applies exp(i Time H), for a sum H whose words do not commute, in slices of time τ with ρ = τ Norm at most 3. A
/// slice is the Taylor series to rounding, by Horner's scheme: φₖ = ψ + iτH φₖ₊₁ / (k + 1), and φ₀ is the result. An
/// error in φₖ reaches φ₀ times at most ρᵏ / k!, so the inner terms can be cut coarsely and keep small bonds.
/// </summary>
/// <param name="Norm">A bound on the norm of H.</param>
/// <param name="Time">1, or -1 for the inverse.</param>
internal sealed record TaylorSeries(double Norm, double Time)
{
    private const double MostRadians = 3;

    /// <summary>A term of the series that is smaller than this is below rounding.</summary>
    private const double Negligible = 1e-16;

    /// <summary>How often H is applied.</summary>
    public double Products => (double)Slices * Weights().Count;

    private int Slices => (int)Math.Ceiling(Norm / MostRadians);

    /// <summary>Evolves a stretch of tensors, and leaves the centre at its first site.</summary>
    /// <param name="sum">H on those sites.</param>
    /// <param name="tensors">The stretch, which has the centre.</param>
    /// <param name="allowed">The error that each compression of a bond may add to the state.</param>
    /// <param name="watch">Sees every product.</param>
    /// <returns>A bound on the error that was added.</returns>
    public double Apply(OperatorTensor[] sum, Span<SiteTensor> tensors, double allowed, BondWatch watch)
    {
        var weights = Weights();
        var error = 0.0;
        for (var slice = 0; slice < Slices; slice++)
        {
            var start = tensors.ToArray();
            for (var k = weights.Count - 1; k >= 0; k--)
            {
                watch.Multiply(sum, tensors);
                AddTo(start, new Complex(0, Time / Slices / (k + 1)), tensors);
                var allowedInTerm = Math.Max(allowed, PivotedLq.Rounding) / weights[k];
                var discarded = Compression.Compress(tensors, allowedInTerm, endsAtLast: false, watch.Cancellation);
                error += allowed > PivotedLq.Rounding ? weights[k] * discarded : 0;
                watch.Record(tensors);
            }
        }

        return error;
    }

    /// <summary>
    /// φ becomes ψ + factor × φ: the tensors stand in blocks on a diagonal, and share the outer bonds.
    /// </summary>
    private static void AddTo(SiteTensor[] psi, Complex factor, Span<SiteTensor> phi)
    {
        for (var site = 0; site < psi.Length; site++)
        {
            var leftOffset = site == 0 ? 0 : psi[site].Left;
            var rightOffset = site == psi.Length - 1 ? 0 : psi[site].Right;
            var left = leftOffset + phi[site].Left;
            var right = rightOffset + phi[site].Right;
            var sum = new SiteTensor(left, right, new Complex[2 * left * right]);
            AddBlock(sum, 0, 0, 1, psi[site]);
            AddBlock(sum, leftOffset, rightOffset, site == 0 ? factor : 1, phi[site]);
            phi[site] = sum;
        }
    }

    private static void AddBlock(SiteTensor target, int leftOffset, int rightOffset, Complex factor, SiteTensor block)
    {
        for (var l = 0; l < block.Left; l++)
        {
            for (var s = 0; s < 2; s++)
            {
                var line = target.Line(leftOffset + l, s).Slice(rightOffset, block.Right);
                ComplexKernels.AddScaled(line, factor, block.Line(l, s));
            }
        }
    }

    /// <summary>ρᵏ / k! for k = 0, 1, ..., as long as the next is not negligible.</summary>
    private List<double> Weights()
    {
        var radians = Norm / Slices;
        List<double> weights = [1];
        while (weights[^1] * radians / weights.Count > Negligible)
        {
            weights.Add(weights[^1] * radians / weights.Count);
        }

        return weights;
    }
}
