using ShiftRules.Circuits;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>The frequencies of a cost function in each of its parameters, at any values of the others.</summary>
public static class Frequencies
{
    /// <summary>
    /// The frequencies that can reach the observable. A parameter's entry is null where an angle does not change at a
    /// constant rate with it, since the cost function is then no fixed sum of sines.
    /// </summary>
    public static ImmutableArray<Spectrum?> Of(Problem problem) =>
        ForEachParameter(problem, direction => direction.Tight.Spectrum);

    /// <summary>The same for any state and observable: the spectra that the paper's rules use.</summary>
    internal static ImmutableArray<Spectrum?> Whole(Problem problem) =>
        ForEachParameter(problem, direction => direction.Whole.Spectrum);

    private static ImmutableArray<Spectrum?> ForEachParameter(
        Problem problem,
        Func<AnalyzedDirection, Spectrum> spectrumOf
    )
    {
        var analysis = ProblemAnalysis.Of(problem);
        return [.. problem.Circuit.Parameters.Select((_, parameter) => OfParameter(analysis, parameter, spectrumOf))];
    }

    private static Spectrum? OfParameter(
        ProblemAnalysis analysis,
        int parameter,
        Func<AnalyzedDirection, Spectrum> spectrumOf
    )
    {
        var axes = analysis.Axes;
        var effective = axes.Using(parameter).Where(axis => !spectrumOf(analysis.AlongAxis(axis)).IsEmpty).ToList();
        if (effective.Count == 0)
        {
            return Spectrum.Empty;
        }

        if (effective is [var only] && axes.All[only].Angle.IsAffine)
        {
            return spectrumOf(analysis.AlongAxis(only));
        }

        var rates = new List<(int Axis, double Rate)>();
        foreach (var axis in effective)
        {
            if (axes.All[axis].Angle.ConstantSlope(parameter) is not { } rate)
            {
                return null;
            }

            rates.Add((axis, rate));
        }

        return spectrumOf(analysis.Analyze(axes.Tangent(rates)));
    }
}
