using ShiftRules.Circuits;
using ShiftRules.Plans.Measuring;
using ShiftRules.Plans.Sampling;

namespace ShiftRules.Plans;

/// <summary>The data of a plan: experiments, their outcomes numbered in a row, and the forms that combine them.</summary>
internal sealed class PlanData
{
    /// <summary>The synthesis error of a circuit that counts as rounding.</summary>
    private const double FinestSynthesis = 1e-12;

    private readonly Lazy<Readout[]> _readouts;

    /// <param name="evaluations">The distinct experiments.</param>
    /// <param name="forms">The distinct numbers, merged.</param>
    /// <param name="places">For each number of the result its form, or -1 for zero.</param>
    /// <param name="options">Resolved options.</param>
    public PlanData(Evaluation[] evaluations, OutcomePolynomial[] forms, int[] places, PlanOptions options)
    {
        (Evaluations, Forms, Places, Options) = (evaluations, forms, places, options);
        FirstOutcomes = new int[evaluations.Length + 1];
        for (var e = 0; e < evaluations.Length; e++)
        {
            FirstOutcomes[e + 1] = FirstOutcomes[e] + Math.Max(1, evaluations[e].Observables.Length);
        }

        (Owners, Sizes, Repeats) = (new int[FirstOutcomes[^1]], new double[FirstOutcomes[^1]], new int[forms.Length]);
        for (var e = 0; e < evaluations.Length; e++)
        {
            var observables = evaluations[e].Observables;
            for (var i = FirstOutcomes[e]; i < FirstOutcomes[e + 1]; i++)
            {
                Owners[i] = e;
                Sizes[i] = observables.IsEmpty
                    ? 1
                    : observables[i - FirstOutcomes[e]].Norm + Math.Abs(observables[i - FirstOutcomes[e]].Constant);
            }
        }

        foreach (var place in places)
        {
            if (place >= 0)
            {
                Repeats[place]++;
            }
        }

        var tolerance = GateTolerance();
        for (var e = 0; e < evaluations.Length; e++)
        {
            evaluations[e] = evaluations[e] with { GateTolerance = tolerance };
        }

        _readouts = new(() => Readout.For(evaluations, options));
        Sampler = options.IsSampled ? new(this) : null;
    }

    public Evaluation[] Evaluations { get; }

    public OutcomePolynomial[] Forms { get; }

    /// <summary>For each number of the result its form, or -1 for zero.</summary>
    public int[] Places { get; }

    /// <summary>How many numbers of the result each form gives.</summary>
    public int[] Repeats { get; }

    /// <summary>The number of each evaluation's first outcome, and then the count of them all.</summary>
    public int[] FirstOutcomes { get; }

    /// <summary>The evaluation that each outcome belongs to.</summary>
    public int[] Owners { get; }

    /// <summary>A bound on the size of each outcome.</summary>
    public double[] Sizes { get; }

    public PlanOptions Options { get; }

    /// <summary>How each evaluation is measured.</summary>
    public Readout[] Readouts => _readouts.Value;

    /// <summary>Null for an exact plan.</summary>
    public Sampler? Sampler { get; }

    public Cost Cost => new(Evaluations.Length, Readouts.Sum(readout => (long)readout.Circuits), Sampler?.Shots ?? 0);

    public static InputException NeedsShots() =>
        new("this back end only samples: set PlanOptions.Shots or PlanOptions.Precision");

    /// <summary>
    /// The paper's shot budget N ε² / σ²: what brings the result's whole error (its Euclidean or Frobenius norm) to ε,
    /// if every outcome has the variance σ² a shot and the shots are split in the best way.
    /// </summary>
    public double ShotBudget()
    {
        var squares = new double[Evaluations.Length];
        for (var f = 0; f < Forms.Length; f++)
        {
            foreach (var same in Forms[f].LargestSlopes(Sizes).GroupBy(term => Owners[term.Outcome]))
            {
                squares[same.Key] += Repeats[f] * Math.Pow(same.Sum(term => term.Weight), 2);
            }
        }

        return Math.Pow(squares.Sum(Math.Sqrt), 2);
    }

    public async Task<Estimate> RunAsync(
        IBackend backend,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        double[] values;
        double[]? errors = null;
        var cost = Cost;
        if (Sampler is not null)
        {
            var statistics = await Sampler.RunAsync(backend, progress, cancellationToken).ConfigureAwait(false);
            (values, errors) = (
                Array.ConvertAll(Forms, statistics.Value),
                Array.ConvertAll(Forms, statistics.StandardError)
            );
            cost = cost with { Shots = statistics.Shots };
        }
        else
        {
            var simulator = backend as IExactBackend ?? throw NeedsShots();
            var results =
                Evaluations.Length == 0
                    ? []
                    : await simulator.EvaluateAsync(Evaluations, progress, cancellationToken).ConfigureAwait(false);
            var means = new double[Owners.Length];
            for (var e = 0; e < Evaluations.Length; e++)
            {
                results[e].CopyTo(means, FirstOutcomes[e]);
            }

            values = Array.ConvertAll(Forms, form => form.ValueAt(means));
        }

        if (!Array.TrueForAll(values, double.IsFinite) || !Array.TrueForAll(errors ?? [], double.IsFinite))
        {
            throw new RunException(
                "a result is NaN or infinite: the problem's numbers are too large for double precision"
            );
        }

        var biases = Biases(backend is IExactBackend { AppliesGatesExactly: true });
        return new(
            Placed(values),
            errors is null ? [] : Placed(errors),
            Array.Exists(biases, bias => bias > 0) ? Placed(biases) : [],
            cost
        );
    }

    /// <summary>Each form's bias bound, with the error of synthesis unless the back end applies every gate exactly.</summary>
    public double[] Biases(bool exactGates)
    {
        if (exactGates)
        {
            return Array.ConvertAll(Forms, form => form.Bias);
        }

        var isSynthesised = Array.ConvertAll(Evaluations, evaluation =>
            evaluation.Experiment.Lower().Gates.Exists(gate => !Synthesis.IsExact(gate.Exponent))
        );
        var tolerance = Evaluations.FirstOrDefault().GateTolerance;
        return Array.ConvertAll(Forms, form =>
            form.Bias + (tolerance * Sensitivity(form, outcome => isSynthesised[Owners[outcome]]))
        );
    }

    /// <summary>A form's error for each unit of synthesis error: a state that is off by δ moves ⟨B⟩ by at most 2δ|B|.</summary>
    private double Sensitivity(OutcomePolynomial form, Func<int, bool> counts)
    {
        var sum = 0.0;
        foreach (var (outcome, weight) in form.LargestSlopes(Sizes))
        {
            sum += counts(outcome) ? 2 * Math.Abs(weight) * Sizes[outcome] : 0;
        }

        return sum;
    }

    /// <summary>The synthesis error that fits in the tolerance, or else is lost in the shot noise or near rounding.</summary>
    private double GateTolerance()
    {
        var allowed = Options.AllowedBias;
        if (allowed is null)
        {
            return Options.Shots is { } shots ? 0.005 / Math.Sqrt(shots) : 10 * FinestSynthesis;
        }

        var least = Forms
            .Select(form => Math.Max(allowed.Value - form.Bias, allowed.Value / 100) / Sensitivity(form, _ => true))
            .DefaultIfEmpty()
            .Min();
        return Math.Clamp(0.999 * least, FinestSynthesis, 0.01);
    }

    private ImmutableArray<double> Placed(double[] numbers) =>
        [.. Array.ConvertAll(Places, place => place < 0 ? 0 : numbers[place] + 0.0)];
}
