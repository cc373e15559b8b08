using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Circuits;
using ShiftRules.Spectra;

namespace ShiftRules.Optimizers;

/// <summary>
/// The parameters that can change the cost function, each measured in the angle it turns the circuit by. In these
/// coordinates one step size suits rx(1000 a) and rx(b / 1000) alike.
/// </summary>
/// <param name="active">The parameters' positions, ascending.</param>
/// <param name="scales">For each of them, the angle for a change of 1.</param>
internal sealed class Coordinates(int[] active, double[] scales)
{
    public int Count => active.Length;

    public IReadOnlyList<int> Active => active;

    public IReadOnlyList<double> Scales => scales;

    /// <summary>
    /// The parameters whose spectrum is not empty, scaled at this point. One with one or two frequencies gets at least
    /// its bandwidth as its scale. Its words may have small coefficients only because the gate leaves most states
    /// alone, as an excitation does.
    /// </summary>
    public static Coordinates Of(Circuit circuit, ImmutableArray<double> start, ImmutableArray<Spectrum?> spectra)
    {
        int[] active = [.. Enumerable.Range(0, start.Length).Where(k => spectra[k] is not { IsEmpty: true })];
        double LeastScale(int k) => spectra[k] is { Frequencies.Length: 1 or 2 } few ? few.Bandwidth : 0;
        var byWords = Of(circuit, start, active).Scales;
        return new(active, [.. byWords.Zip(active, (scale, k) => Math.Max(scale, LeastScale(k)))]);
    }

    /// <summary>
    /// The given parameters. The scale of each is √Σ (2 c × slope)² over the terms c P that it turns, which is 1 for a
    /// Pauli rotation.
    /// </summary>
    public static Coordinates Of(Circuit circuit, ImmutableArray<double> start, int[] active)
    {
        var squares = new double[start.Length];
        foreach (var (angle, generator) in circuit.Gates.SelectMany(gate => gate.Terms))
        {
            var size = generator.Terms.Sum(term => 4 * term.Coefficient * term.Coefficient);
            var slopes = angle.IsAffine
                ? angle.Slopes
                : angle
                    .Parameters.Where(k => Array.BinarySearch(active, k) >= 0)
                    .Select(k => (k, Steepness(angle, start, k)));
            foreach (var (k, slope) in slopes)
            {
                squares[k] += size * slope * slope;
            }
        }

        return new(active, [.. active.Select(k => double.IsNormal(squares[k]) ? Math.Sqrt(squares[k]) : 1)]);
    }

    /// <summary>The same parameters in their own units.</summary>
    public Coordinates Unscaled() => new(active, [.. active.Select(_ => 1.0)]);

    /// <summary>These coordinates without some parameters.</summary>
    public Coordinates Without(IReadOnlySet<int> parameters)
    {
        int[] kept = [.. Enumerable.Range(0, Count).Where(i => !parameters.Contains(active[i]))];
        return new([.. kept.Select(i => active[i])], [.. kept.Select(i => scales[i])]);
    }

    /// <summary>The parameter values after a step in these coordinates.</summary>
    public ImmutableArray<double> Moved(ImmutableArray<double> values, double[] step)
    {
        var moved = values.ToBuilder();
        for (var i = 0; i < active.Length; i++)
        {
            moved[active[i]] += step[i] / scales[i];
        }

        return moved.ToImmutable();
    }

    /// <summary>The step between two sets of parameter values.</summary>
    public double[] Step(ImmutableArray<double> from, ImmutableArray<double> to) =>
        [.. active.Select((k, i) => (to[k] - from[k]) * scales[i])];

    /// <summary>A gradient, from its entries in the parameters' own units.</summary>
    public double[] Gradient(IReadOnlyList<double> gradient) => [.. active.Select((k, i) => gradient[k] / scales[i])];

    /// <summary>A Hessian or metric, from its entries row by row.</summary>
    public Matrix<double> Tensor(ImmutableArray<double> entries)
    {
        var size = (int)Math.Round(Math.Sqrt(entries.Length));
        return Matrix<double>.Build.Dense(Count, Count, (i, j) =>
            entries[(active[i] * size) + active[j]] / scales[i] / scales[j]
        );
    }

    /// <summary>
    /// About how far noise with these standard errors moves a matrix's eigenvalues: the root mean square length of a
    /// row.
    /// </summary>
    public double Noise(ImmutableArray<double> standardErrors) =>
        standardErrors.IsEmpty ? 0 : Tensor(standardErrors).FrobeniusNorm() / Math.Sqrt(Count);

    /// <summary>
    /// The steepest chord of an angle, counting changes up to 1. Unlike the slope, it does not vanish for t² at 0.
    /// </summary>
    private static double Steepness(Angle angle, ImmutableArray<double> start, int k)
    {
        var here = angle.Evaluate(start);
        var chords =
            from exponent in Enumerable.Range(-20, 45)
            from sign in (int[])[-1, 1]
            let distance = Math.ScaleB(1, exponent)
            let change = Math.Abs(angle.Evaluate(start.SetItem(k, start[k] + (sign * distance))) - here)
            select double.IsFinite(change) ? Math.Min(change, 1) / distance : 0;
        var steepest = chords.Max();
        return steepest > 0 ? steepest : 1;
    }
}
