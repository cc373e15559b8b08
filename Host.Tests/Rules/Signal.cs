using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Tests.Rules;

/// <summary>
/// 0.3 + Σ a cos(ωx + φ) with seeded a and φ and Σ a = 1, whose derivatives are known in closed form.
/// </summary>
internal sealed class Signal
{
    private readonly (double Frequency, double Amplitude, double Phase)[] _waves;

    public Signal(IEnumerable<double> frequencies, int seed = 1)
    {
        var random = new Random(seed);
        var waves = frequencies
            .Select(frequency =>
                (Frequency: frequency, Amplitude: 0.1 + random.NextDouble(), Phase: Math.Tau * random.NextDouble())
            )
            .ToArray();
        var total = waves.Sum(wave => wave.Amplitude);
        _waves = [.. waves.Select(wave => wave with { Amplitude = wave.Amplitude / total })];
    }

    /// <summary>Seeded spectra of eight hard kinds, at scales from 1e-9 to 1e9.</summary>
    public static Spectrum Hard(int seed)
    {
        var random = new Random(seed);
        double[] Draw(int most, Func<double, double> shape) =>
            [.. Enumerable.Range(0, random.Next(2, most)).Select(_ => shape(random.NextDouble()))];
        var frequencies = (seed % 8) switch
        {
            0 => Draw(30, u => u),
            1 => Draw(20, u => Math.Ceiling(60 * u)),
            2 => Draw(8, u => Math.Pow(10, -7 * u)),
            3 => Draw(6, u => u).SelectMany(f => new[] { f, f * (1 + Math.Pow(10, -2 - (10 * random.NextDouble()))) }),
            4 => Differences(Draw(14, u => u)),
            5 => Draw(12, u => 1 - (1e-3 * u)),
            6 => Draw(12, u => Math.Ceiling(8 * u) + (1e-7 * random.NextDouble())),
            _ => Draw(6, u => Math.Ceiling(5000 * u)),
        };
        return Spectrum.Of(frequencies).Scaled(Math.Pow(10, random.Next(-9, 10)));
    }

    public static IEnumerable<double> Differences(double[] eigenvalues) =>
        eigenvalues.SelectMany(a => eigenvalues.Select(b => a - b));

    /// <summary>
    /// Asserts that the rule gives the derivative at 0 of a signal with these frequencies, to a fraction of Ωᵈ.
    /// </summary>
    public static void AssertExact(ShiftRule rule, Spectrum spectrum, double tolerance = 2e-12)
    {
        var signal = new Signal(spectrum.Frequencies);
        var context = $"order {rule.Order} for {spectrum}:";
        Close.Equal(
            [signal.Derivative(rule.Order, 0)],
            [rule.Apply(signal.At)],
            tolerance * Math.Pow(spectrum.Bandwidth, rule.Order),
            context
        );
    }

    public double At(double x) => Derivative(0, x);

    public double Derivative(int order, double x) =>
        (order == 0 ? 0.3 : 0)
        + _waves.Sum(wave =>
            wave.Amplitude
            * Math.Pow(wave.Frequency, order)
            * Math.Cos((wave.Frequency * x) + wave.Phase + (order * Math.PI / 2))
        );
}
