using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Optimizers;

/// <summary>
/// A classical model of the cost function around a point, for quantum analytic descent. For a displacement x it is
/// <c>offset + A(x) [E + Σ a_i t_i + Σ_{i&lt;j} C_ij t_i t_j]</c>, where the t_i run over sin(ωx_k) / c_k and
/// (1 - cos(ωx_k)) / c_k for each frequency ω of each parameter k, and A = Π c_k. For the single-frequency models
/// c_k = cos²(ωx_k / 2), so that the t_i are 2 tan(ωx_k / 2) and 2 tan²(ωx_k / 2); for the interpolation c_k = 1. This
/// covers the paper's Eqs. (52), (53) and (110). Immutable.
/// </summary>
public sealed class QadModel
{
    private readonly ImmutableArray<double> _centre;
    private readonly ImmutableArray<Wave> _waves;
    private readonly Estimate _value;
    private readonly double? _offset;
    private readonly double[] _linear;
    private readonly double[][] _pairs;

    /// <param name="centre">The point x0.</param>
    /// <param name="waves">Each frequency with its parameter. Wave w has the terms 2w (odd) and 2w + 1 (even).</param>
    /// <param name="value">E(x0), with the cost of the whole plan.</param>
    /// <param name="offset">
    /// For a single-frequency model, the part of E(x0) that no gate can change; null for the interpolation.
    /// </param>
    /// <param name="linear">The a_i.</param>
    /// <param name="pairs">Row j holds C_ij for the terms i of earlier parameters.</param>
    internal QadModel(
        ImmutableArray<double> centre,
        ImmutableArray<Wave> waves,
        Estimate value,
        double? offset,
        double[] linear,
        double[][] pairs
    )
    {
        _centre = centre;
        _waves = waves;
        _value = value;
        _offset = offset;
        _linear = linear;
        _pairs = pairs;
    }

    /// <summary>The value at the point the model was built at.</summary>
    public double Value => _value.Values[0];

    /// <summary>What measuring it took.</summary>
    public Cost Cost => _value.Cost;

    /// <summary>Whether the model has the factor A(x).</summary>
    private bool IsDamped => _offset is not null;

    /// <summary>The model's value at these parameter values.</summary>
    public double ValueAt(IReadOnlyList<double> values)
    {
        if (values.Count != _centre.Length)
        {
            throw new InputException(Invariant($"found {values.Count} parameter value(s), expected {_centre.Length}"));
        }

        double[] step = [.. values.Zip(_centre, (value, centre) => value - centre)];
        return Value + Change(step, new double[values.Count]);
    }

    /// <summary>This single-frequency model, with another estimate of the gradient at its centre.</summary>
    internal QadModel WithGradient(ImmutableArray<double> gradient)
    {
        double[] linear = [.. _linear];
        foreach (var (w, (k, frequency)) in _waves.Index())
        {
            linear[2 * w] = gradient[k] / frequency;
        }

        return new(_centre, _waves, _value, _offset, linear, _pairs);
    }

    /// <summary>
    /// The model at x0 + <paramref name="step"/>, less <see cref="Value"/>. It is accurate at ωx = π too, where the
    /// cosine of a double is tiny but never zero, and cancels. The <paramref name="gradient"/> that it writes is not
    /// accurate there, so trust regions stay short of π.
    /// </summary>
    internal double Change(double[] step, double[] gradient)
    {
        var terms = new double[_linear.Length];
        var termSlopes = new double[_linear.Length];
        var damping = WriteTerms(step, terms, termSlopes);

        // The sum is S = Σ a_i t_i + Σ C_ij t_i t_j, and its partial derivatives are ∂S / ∂t_i.
        var sum = 0.0;
        double[] partials = [.. _linear];
        foreach (var (j, row) in _pairs.Index())
        {
            var withEarlierTerms = PortableVectors.Dot(row, terms);
            sum += terms[j] * (_linear[j] + withEarlierTerms);
            partials[j] += withEarlierTerms;
            PortableVectors.Mix(1, partials.AsSpan(0, row.Length), terms[j], row);
        }

        // The model is offset + A (amplitude + S), and the slope of ln A in a phase is -tan(phase / 2).
        var amplitude = (Value - _offset) ?? 0;
        Array.Clear(gradient);
        foreach (var (w, (k, frequency)) in _waves.Index())
        {
            var fromTerms = (termSlopes[2 * w] * partials[2 * w]) + (termSlopes[(2 * w) + 1] * partials[(2 * w) + 1]);
            var fromDamping = IsDamped ? -terms[2 * w] / 2 * (amplitude + sum) : 0;
            gradient[k] += frequency * damping * (fromTerms + fromDamping);
        }

        return (damping * sum) + ((damping - 1) * amplitude);
    }

    /// <summary>Writes each t_i and its slope in the phase ωx_k, and returns A(x).</summary>
    private double WriteTerms(double[] step, double[] terms, double[] slopes)
    {
        var logOfDamping = 0.0;
        foreach (var (w, (k, frequency)) in _waves.Index())
        {
            var odd = 2 * w;
            var even = odd + 1;
            var (sin, cos) = Math.SinCos(frequency * step[k] / 2);
            if (IsDamped)
            {
                var tan = sin / cos;
                terms[odd] = 2 * tan;
                terms[even] = 2 * tan * tan;
                slopes[odd] = 1 / (cos * cos);
                slopes[even] = 2 * tan / (cos * cos);
                logOfDamping += 2 * Math.Log(Math.Abs(cos));
            }
            else
            {
                terms[odd] = 2 * sin * cos;
                terms[even] = 2 * sin * sin;
                slopes[odd] = 1 - (2 * sin * sin);
                slopes[even] = 2 * sin * cos;
            }
        }

        return Math.Exp(logOfDamping);
    }
}
