namespace ShiftRules.Simulation.Execution;

/// <summary>exp(iH) to rounding, for a sum H whose words do not commute.</summary>
internal static class Chebyshev
{
    /// <summary>
    /// With ρ at least the norm of H, exp(iH) = J₀(ρ) + 2 Σ Jₖ(ρ) Uₖ, where Uₖ = iᵏ Tₖ(H / ρ) obeys Uₖ₊₁ = Uₖ₋₁ + 2i (H
    /// / ρ) Uₖ. That takes little more than ρ products with H.
    /// </summary>
    /// <param name="operations">What runs it.</param>
    /// <param name="sum">H, before it is multiplied by <paramref name="time"/>.</param>
    /// <param name="norm">A bound on the norm of that sum.</param>
    /// <param name="time">Its factor.</param>
    /// <param name="state">The state, changed in place.</param>
    /// <param name="older">A spare vector.</param>
    /// <param name="newer">Another.</param>
    public static void Evolve(
        StateOperations operations,
        WeightedSum sum,
        double norm,
        double time,
        StateVector state,
        StateVector older,
        StateVector newer
    )
    {
        var radius = norm * Math.Abs(time);
        Limits.Check(radius, Limits.Radians, "radians in a gate whose terms do not commute");
        if (radius < 1e-30)
        {
            return;
        }

        var bessel = Bessel(radius);
        operations.Clear(older, state);
        operations.Combine(newer, 1, state, 0, state);
        for (var k = 1; k < bessel.Length; k++)
        {
            // The first round makes U₁ = i (H / ρ) U₀, and gives the state its factor J₀.
            operations.AddProduct(older, (k == 1 ? 1 : 2) * time / radius, sum, newer);
            operations.Combine(state, k == 1 ? bessel[0] : 1, state, 2 * bessel[k], older);
            (older, newer) = (newer, older);
        }
    }

    /// <summary>
    /// J₀(x), J₁(x), ... until they are below rounding, by Miller's downward recurrence and J₀ + 2 Σ J₂ₖ = 1.
    /// </summary>
    private static double[] Bessel(double x)
    {
        // For x under 1 the start is where (x/2)^k is still far above underflow, so the recurrence cannot overflow.
        var top = x < 1 ? (int)Math.Min(24, 2 + (100 / -Math.Log10(x / 2))) : (int)(x + (16 * Math.Cbrt(x)) + 16);
        var values = new double[top + 2];
        values[top] = 1;
        var sum = 0.0;
        for (var k = top; k > 0; k--)
        {
            values[k - 1] = (2 * k / x * values[k]) - values[k + 1];
            sum += k % 2 == 0 ? 2 * values[k] : 0;
        }

        sum += values[0];
        var negligible = 1e-18 * Math.Min(1, x) * Math.Abs(sum);
        var last = Array.FindLastIndex(values, value => Math.Abs(value) > negligible);
        return Array.ConvertAll(values[..(last + 1)], value => value / sum);
    }
}
