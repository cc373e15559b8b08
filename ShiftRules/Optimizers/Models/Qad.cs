using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Optimizers;

/// <summary>The models of quantum analytic descent. The counts are for n parameters with R_k frequencies each.</summary>
public enum QadModelKind
{
    /// <summary><see cref="Interpolation"/> where it is the cost function itself and cheap, and else <see cref="SingleFrequency"/>.</summary>
    Auto,

    /// <summary>Koczor and Benjamin's model, from 2n² + n + 1 evaluations. Each parameter must have one frequency.</summary>
    Original,

    /// <summary>The same model from (3n² + n) / 2 + 1 evaluations.</summary>
    Reduced,

    /// <summary>Exact on every coordinate plane, from 2n² + 1 evaluations. Each parameter must have one frequency.</summary>
    Extended,

    /// <summary>The original's form for any circuit, from the general gradient and Hessian.</summary>
    SingleFrequency,

    /// <summary>Exact on every coordinate plane for any listed frequencies, from 2((ΣR)² - ΣR² + ΣR) + 1 evaluations.</summary>
    Interpolation,
}

/// <summary>Measures the models of quantum analytic descent. All agree with the cost function to second order.</summary>
public static class Qad
{
    /// <summary>The most evaluations for which <see cref="QadModelKind.Auto"/> interpolates.</summary>
    private const int CheapInterpolation = 300;

    /// <summary>Plans a model. Parameters that cannot change the cost take no evaluations.</summary>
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
        var (centre, spectra) = (problem.Point(at), Frequencies.Of(problem));
        return Resolve(kind, spectra) switch
        {
            QadModelKind.SingleFrequency => FromHessian(problem, centre, spectra, options),
            QadModelKind.Interpolation => new InterpolationPlanner(
                problem,
                centre,
                Listed(problem, spectra, kind),
                options
            ).Plan(null),
            _ => new PauliModelPlanner(problem, centre, Listed(problem, spectra, kind), options).Plan(kind),
        };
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
    ) =>
        shifts.Count == problem.Circuit.Parameters.Length
            ? new InterpolationPlanner(
                problem,
                problem.Point(at),
                Listed(problem, Frequencies.Of(problem), QadModelKind.Interpolation),
                options
            ).Plan(shifts)
            : throw new InputException(
                Invariant(
                    $"found {shifts.Count} list(s) of shifts, expected one for each of the {problem.Circuit.Parameters.Length} parameters"
                )
            );

    internal static QadModelKind Resolve(QadModelKind kind, ImmutableArray<Spectrum?> spectra) =>
        kind != QadModelKind.Auto ? kind
        : spectra.All(spectrum => spectrum is { IsListed: true })
        && spectra.Count(spectrum => !spectrum!.IsEmpty) <= 2
        && spectra.Aggregate(1.0, (count, spectrum) => count * ((2 * spectrum!.Frequencies.Length) + 1))
            <= CheapInterpolation
        && spectra.All(spectrum => InterpolationPlanner.Takes(spectrum!))
            ? QadModelKind.Interpolation
        : QadModelKind.SingleFrequency;

    /// <summary>
    /// Each parameter's lowest frequency Ω stands for all of them; without a list, the rate at which it turns its angles. Then
    /// B = g / Ω and D = H / ΩΩ', but C = H_kk / Ω² + E / 2 and not the diagonal alone: A(x) has a curvature of its own.
    /// </summary>
    private static Plan<QadModel> FromHessian(
        Problem problem,
        ImmutableArray<double> centre,
        ImmutableArray<Spectrum?> spectra,
        PlanOptions? options
    )
    {
        var angles = Coordinates.Of(problem.Circuit, centre, spectra);
        double[] frequencies =
        [
            .. angles.Active.Select(
                (k, i) => spectra[k] is { IsListed: true } listed ? listed.Frequencies[0] : angles.Scales[i]
            ),
        ];
        var phases = new Coordinates([.. angles.Active], frequencies);
        return Hessian
            .Plan(problem, centre, new() { WithGradient = true, WithValue = true }, options)
            .Then(result =>
            {
                var (offset, gradient, hessian) = (
                    problem.Observable.Constant,
                    phases.Gradient(result.Gradient!.Values),
                    phases.Tensor(result.Hessian.Values)
                );
                double[] linear =
                [
                    .. gradient.SelectMany(
                        (slope, w) => new[] { slope, hessian[w, w] + ((result.Value!.Values[0] - offset) / 2) }
                    ),
                ];
                double[] Row(int j) =>
                    j % 2 == 1 ? [] : [.. Enumerable.Range(0, j).Select(i => i % 2 == 1 ? 0 : hessian[i / 2, j / 2])];
                double[][] pairs = [.. Enumerable.Range(0, linear.Length).Select(Row)];
                return new QadModel(centre, [.. angles.Active.Zip(frequencies)], result.Value!, offset, linear, pairs);
            });
    }

    private static Spectrum[] Listed(Problem problem, ImmutableArray<Spectrum?> spectra, QadModelKind kind) =>
        [
            .. spectra.Select(
                (spectrum, k) =>
                {
                    var (name, model) = (problem.Circuit.Parameters[k], kind.ToString().ToLowerInvariant());
                    return spectrum is not { IsListed: true }
                            ? throw new InputException(
                                $"the {model} model needs a list of each parameter's frequencies, and '{name}' has none: use the single-frequency model"
                            )
                        : spectrum.Frequencies.Length > 1
                        && kind is not (QadModelKind.Interpolation or QadModelKind.Auto)
                            ? throw new InputException(
                                Invariant(
                                    $"the {model} model takes one frequency a parameter, and '{name}' has {spectrum.Frequencies.Length}: "
                                ) + "use the single-frequency or interpolation model"
                            )
                        : spectrum;
                }
            ),
        ];
}
