using ShiftRules.Circuits;
using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>The frequencies of a cost function in each of its parameters, at any values of the others.</summary>
public static class Frequencies
{
    /// <summary>
    /// The frequencies that can reach the observable. A parameter's entry is null where an angle does not change at a
    /// constant rate with it, since the cost is then no fixed sum of sines.
    /// </summary>
    public static ImmutableArray<Spectrum?> Of(Problem problem) => Each(problem, isTight: true);

    /// <summary>The same for any state and observable: the spectra that the paper's rules use.</summary>
    internal static ImmutableArray<Spectrum?> Whole(Problem problem) => Each(problem, isTight: false);

    private static ImmutableArray<Spectrum?> Each(Problem problem, bool isTight)
    {
        var (axes, spectra) = (Axes.Of(problem.Circuit), CircuitSpectra.For(problem));
        Spectrum Along(Direction direction) =>
            (isTight ? spectra.Tight(direction.Parts) : spectra.Whole(direction.Parts)).Spectrum;
        return
        [
            .. problem.Circuit.Parameters.Select(
                (_, k) =>
                    axes.Using(k).Select(a => axes.All[a]).Where(axis => !Along(axis.Direction).IsEmpty).ToList() switch
                    {
                        [] => Spectrum.Empty,
                        [{ Angle.IsAffine: true } only] => Along(only.Direction),
                        var live when live.TrueForAll(axis => axis.Angle.ConstantSlope(k) is not null) => Along(
                            Axes.Tangent(live.Select(axis => (axis, axis.Angle.ConstantSlope(k)!.Value)))
                        ),
                        _ => null,
                    }
            ),
        ];
    }
}
