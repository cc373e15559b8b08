using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Optimizers;

/// <summary>
/// The models of quantum analytic descent. The counts are for n parameters with R_k frequencies each.
/// </summary>
public enum QadModelKind
{
    /// <summary>
    /// <see cref="Interpolation"/> where it is the cost function itself and cheap, and else
    /// <see cref="SingleFrequency"/>.
    /// </summary>
    Auto,

    /// <summary>
    /// Koczor and Benjamin's model, from 2n² + n + 1 evaluations. Each parameter must have one frequency.
    /// </summary>
    Original,

    /// <summary>The same model from (3n² + n) / 2 + 1 evaluations.</summary>
    Reduced,

    /// <summary>
    /// Exact on every coordinate plane, from 2n² + 1 evaluations. Each parameter must have one frequency.
    /// </summary>
    Extended,

    /// <summary>The original's form for any circuit, from the general gradient and Hessian.</summary>
    SingleFrequency,

    /// <summary>
    /// Exact on every coordinate plane for any listed frequencies, from 2((ΣR)² - ΣR² + ΣR) + 1 evaluations.
    /// </summary>
    Interpolation,
}

/// <summary>
/// Measures the models of quantum analytic descent. All agree with the cost function to second order.
/// </summary>
public static class Qad
{
    /// <summary>The most evaluations for which <see cref="QadModelKind.Auto"/> interpolates.</summary>
    private const int CheapInterpolation = 300;

    /// <summary>Plans a model. Parameters that cannot change the cost function take no evaluations.</summary>
    /// <param name="problem">The circuit and the observable.</param>
    /// <param name="at">The model's centre; by default the problem's own values.</param>
    /// <param name="kind">Which model.</param>
    /// <param name="options">The accuracy wanted; by default, exact.</param>
    public static Plan<QadModel> Plan(
        Problem problem,
        IReadOnlyList<double>? at = null,
        QadModelKind kind = QadModelKind.Auto,
        PlanOptions? options = null
    )
    {
        var centre = problem.Point(at);
        var request = new QadRequest(problem, centre, kind, null, (options ?? new()).Resolved());
        return PlanOfKind(problem, centre, kind, request.Options).WithOrigin(request);
    }

    /// <summary>Plans the interpolation through points of the caller's choice, which need not be equidistant.</summary>
    /// <param name="problem">The circuit and the observable.</param>
    /// <param name="shifts">For each parameter, 2R distinct distances from the centre, none of them zero.</param>
    /// <param name="at">The model's centre; by default the problem's own values.</param>
    /// <param name="options">The accuracy wanted; by default, exact.</param>
    public static Plan<QadModel> Interpolate(
        Problem problem,
        IReadOnlyList<IReadOnlyList<double>> shifts,
        IReadOnlyList<double>? at = null,
        PlanOptions? options = null
    )
    {
        var parameters = problem.Circuit.Parameters.Length;
        if (shifts.Count != parameters)
        {
            throw new InputException(
                Invariant(
                    $"found {shifts.Count} list(s) of shifts, expected one for each of the {parameters} parameters"
                )
            );
        }

        var centre = problem.Point(at);
        var listed = Listed(problem, Frequencies.Of(problem), QadModelKind.Interpolation);
        var request = new QadRequest(
            problem,
            centre,
            QadModelKind.Interpolation,
            shifts,
            (options ?? new()).Resolved()
        );
        return new InterpolationPlanner(problem, centre, listed, request.Options).Plan(shifts).WithOrigin(request);
    }

    /// <summary>The model that <paramref name="kind"/> stands for.</summary>
    internal static QadModelKind Resolve(QadModelKind kind, ImmutableArray<Spectrum?> spectra)
    {
        if (kind != QadModelKind.Auto)
        {
            return kind;
        }

        return IsCheapToInterpolateWhole(spectra) ? QadModelKind.Interpolation : QadModelKind.SingleFrequency;
    }

    /// <summary>With at most two parameters, the interpolation is the cost function, from Π (2R + 1) points.</summary>
    private static bool IsCheapToInterpolateWhole(ImmutableArray<Spectrum?> spectra)
    {
        Spectrum[] listed = [.. spectra.OfType<Spectrum>().Where(spectrum => spectrum.IsListed)];
        var evaluations = listed.Aggregate(1.0, (count, spectrum) => count * ((2 * spectrum.Frequencies.Length) + 1));
        return listed.Length == spectra.Length
            && listed.Count(spectrum => !spectrum.IsEmpty) <= 2
            && evaluations <= CheapInterpolation
            && listed.All(InterpolationPlanner.Takes);
    }

    private static Plan<QadModel> PlanOfKind(
        Problem problem,
        ImmutableArray<double> centre,
        QadModelKind kind,
        PlanOptions options
    )
    {
        var spectra = Frequencies.Of(problem);
        var resolved = Resolve(kind, spectra);

        // A model that is asked for by name keeps the paper's count.
        options = options with { Merge = options.Merges(byDefault: kind == QadModelKind.Auto) };
        if (resolved == QadModelKind.SingleFrequency)
        {
            return FromHessian(problem, centre, spectra, options);
        }

        var listed = Listed(problem, spectra, resolved);
        return resolved == QadModelKind.Interpolation
            ? new InterpolationPlanner(problem, centre, listed, options).Plan(shifts: null)
            : new PauliModelPlanner(problem, centre, listed, resolved, options).Plan();
    }

    /// <summary>
    /// The single-frequency model. Each parameter's lowest frequency ω stands for all of them. Without a list of
    /// frequencies, ω is the rate at which the parameter turns its angles.
    /// </summary>
    private static Plan<QadModel> FromHessian(
        Problem problem,
        ImmutableArray<double> centre,
        ImmutableArray<Spectrum?> spectra,
        PlanOptions? options
    )
    {
        var angles = Coordinates.Of(problem.Circuit, centre, spectra);
        Wave WaveOf(int k, double scale) =>
            new(k, spectra[k] is { IsListed: true } listed ? listed.Frequencies[0] : scale);
        ImmutableArray<Wave> waves = [.. angles.Active.Zip(angles.Scales, WaveOf)];
        return Hessian
            .Plan(problem, centre, new() { WithGradient = true, WithValue = true }, options)
            .As(new HessianModelShape(centre, waves, problem.Observable.Constant));
    }

    /// <summary>The spectra, once each is known to be a list that this model takes.</summary>
    private static Spectrum[] Listed(Problem problem, ImmutableArray<Spectrum?> spectra, QadModelKind kind)
    {
        var model = kind.ToString().ToLowerInvariant();
        foreach (var (name, spectrum) in problem.Circuit.Parameters.Zip(spectra))
        {
            if (spectrum is not { IsListed: true })
            {
                throw new InputException(
                    $"the {model} model needs a list of each parameter's frequencies, and '{name}' has none: "
                        + "use the single-frequency model"
                );
            }

            var count = spectrum.Frequencies.Length;
            if (count > 1 && kind != QadModelKind.Interpolation)
            {
                throw new InputException(
                    Invariant($"the {model} model takes one frequency a parameter, and '{name}' has {count}: ")
                        + "use the single-frequency or interpolation model"
                );
            }
        }

        return [.. spectra.OfType<Spectrum>()];
    }
}
