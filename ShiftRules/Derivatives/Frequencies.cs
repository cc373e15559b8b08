using ShiftRules.Circuits;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>The frequencies of a cost function in each of its parameters, at any values of the others.</summary>
public static class Frequencies
{
    /// <summary>
    /// The frequencies that can reach the observable. A parameter's entry is null where it is in an angle that is not
    /// affine, since the cost is then no sum of sines in it.
    /// </summary>
    public static ImmutableArray<Spectrum?> Of(Problem problem) => Each(problem, isTight: true);

    /// <summary>The same for any state and observable: the spectra that the paper's rules use.</summary>
    internal static ImmutableArray<Spectrum?> Whole(Problem problem) => Each(problem, isTight: false);

    private static ImmutableArray<Spectrum?> Each(Problem problem, bool isTight)
    {
        var (axes, spectra) = (Axes.Of(problem.Circuit), CircuitSpectra.For(problem));
        Spectrum Along(Axis axis) => (isTight ? spectra.Tight(axis.Direction.Parts) : spectra.Whole(axis.Direction.Parts)).Spectrum;
        return
        [
            .. problem.Circuit.Parameters.Select((_, k) => axes.Using(k).Select(a => axes.All[a]).Where(axis => !Along(axis).IsEmpty).ToList() switch
            {
                [] => Spectrum.Empty,
                [{ Angle.IsAffine: true } only] => Along(only),
                _ => null,
            }),
        ];
    }
}
