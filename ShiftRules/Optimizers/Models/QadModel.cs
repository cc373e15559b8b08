using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Optimizers;

/// <summary>
/// A classical model of the cost function around a point, for quantum analytic descent. For a displacement x it is
/// <c>offset + A(x) [E + Σ a_i t_i + Σ_{i&lt;j} C_ij t_i t_j]</c>, where the t_i run over sin(Ωx_k) / c_k and
/// (1 - cos(Ωx_k)) / c_k for each frequency Ω of each parameter k, and A = Π c_k. For the single-frequency models
/// c_k = cos²(Ωx_k / 2), so that the t_i are 2 tan(Ωx_k / 2) and 2 tan²(Ωx_k / 2); for the interpolation c_k = 1. Immutable.
/// </summary>
public sealed class QadModel
{
    private readonly ImmutableArray<double> _centre;
    private readonly ImmutableArray<(int Parameter, double Frequency)> _waves;
    private readonly Estimate _value;
    private readonly double? _offset;
    private readonly double[] _linear;
    private readonly double[][] _pairs;

    /// <param name="centre">The point x0.</param>
    /// <param name="waves">Each frequency with its parameter. Wave w has the terms 2w (odd) and 2w + 1 (even).</param>
    /// <param name="value">E(x0), with the cost of the whole plan.</param>
    /// <param name="offset">For a single-frequency model, the part of E(x0) that no gate can change; null for the interpolation.</param>
    /// <param name="linear">The a_i.</param>
    /// <param name="pairs">Row j holds C_ij for the terms i of earlier parameters.</param>
    internal QadModel(
        ImmutableArray<double> centre,
        ImmutableArray<(int Parameter, double Frequency)> waves,
        Estimate value,
        double? offset,
        double[] linear,
        double[][] pairs
    ) => (_centre, _waves, _value, _offset, _linear, _pairs) = (centre, waves, value, offset, linear, pairs);

    /// <summary>The value at the point the model was built at.</summary>
    public double Value => _value.Values[0];

    /// <summary>What measuring it took.</summary>
    public Cost Cost => _value.Cost;

    /// <summary>Whether the model has the factor A(x).</summary>
    private bool IsDamped => _offset is not null;

    /// <summary>The model's value at these parameter values.</summary>
    public double ValueAt(IReadOnlyList<double> values) =>
        values.Count == _centre.Length
            ? Value + Change([.. values.Zip(_centre, (value, centre) => value - centre)], new double[values.Count])
            : throw new InputException(
                Invariant($"found {values.Count} parameter value(s), expected {_centre.Length}")
            );

    /// <summary>This single-frequency model, with another estimate of the gradient at its centre.</summary>
    internal QadModel WithGradient(ImmutableArray<double> gradient)
    {
        double[] linear =
        [
            .. _linear.Select(
                (old, i) => i % 2 == 0 ? gradient[_waves[i / 2].Parameter] / _waves[i / 2].Frequency : old
            ),
        ];
        return new(_centre, _waves, _value, _offset, linear, _pairs);
    }

    /// <summary>
    /// The model at x0 + <paramref name="step"/>, less <see cref="Value"/>. It is accurate at Ωx = π too, where the cosine of a
    /// double is tiny but never zero, and cancels. The <paramref name="gradient"/> it writes is not: trust regions stay short of π.
    /// </summary>
    internal double Change(double[] step, double[] gradient)
    {
        var (terms, slopes, pulls) = (
            new double[_linear.Length],
            new double[_linear.Length],
            (double[])_linear.Clone()
        );
        var logarithm = 0.0;
        foreach (var (w, (k, frequency)) in _waves.Index())
        {
            var (sin, cos) = Math.SinCos(frequency * step[k] / 2);
            var tan = sin / cos;
            (terms[2 * w], terms[(2 * w) + 1]) = IsDamped ? (2 * tan, 2 * tan * tan) : (2 * sin * cos, 2 * sin * sin);
            (slopes[2 * w], slopes[(2 * w) + 1]) = IsDamped
                ? (1 / (cos * cos), 2 * tan / (cos * cos))
                : (1 - (2 * sin * sin), 2 * sin * cos);
            logarithm += IsDamped ? 2 * Math.Log(Math.Abs(cos)) : 0;
        }

        var sum = 0.0;
        foreach (var (j, row) in _pairs.Index())
        {
            var pull = PortableVectors.Dot(row, terms);
            sum += terms[j] * (_linear[j] + pull);
            pulls[j] += pull;
            PortableVectors.Mix(1, pulls.AsSpan(0, row.Length), terms[j], row);
        }

        var (damping, amplitude) = (Math.Exp(logarithm), Value - _offset ?? 0);
        Array.Clear(gradient);
        foreach (var (w, (k, frequency)) in _waves.Index())
        {
            var fromDamping = IsDamped ? -terms[2 * w] / 2 * (amplitude + sum) : 0;
            gradient[k] +=
                frequency
                * damping
                * ((slopes[2 * w] * pulls[2 * w]) + (slopes[(2 * w) + 1] * pulls[(2 * w) + 1]) + fromDamping);
        }

        return (damping * sum) + ((damping - 1) * amplitude);
    }
}
