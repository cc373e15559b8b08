using ShiftRules.Plans.Combining;
using ShiftRules.Plans.Measuring;

namespace ShiftRules.Plans.Sampling;

/// <summary>One circuit's part in one number's variance, if the circuit gets a single shot.</summary>
internal readonly record struct VarianceContribution(int Circuit, double Variance);

/// <summary>
/// How the circuits' shot noise adds up in a plan's numbers. With n_c shots for circuit c, number k has the variance
/// Σ_c v_kc / n_c. A circuit reads one <see cref="ParitySum"/> for each observable that it serves. Then
/// v_kc = (Σ |w| σ)² over those sums: w is the number's weight on a sum, and σ is the standard deviation of one shot of
/// it. That takes the sums as fully correlated. Those of a merged circuit read different terms, and there may be very
/// many, so there only <see cref="Largest"/> does.
/// </summary>
internal sealed class VarianceModel
{
    /// <summary>
    /// The part of a number's allowed variance that is left for shots where random draws add their own.
    /// </summary>
    private const double ShareBesideDraws = 0.6;

    private readonly EvaluationPlan _plan;
    private readonly CircuitTable _circuits;

    /// <summary>
    /// Errors are measured in the precision, or else in the largest number, so that their squares stay in range.
    /// </summary>
    private readonly double _unit;

    public VarianceModel(EvaluationPlan plan, CircuitTable circuits, double? precision)
    {
        _plan = plan;
        _circuits = circuits;
        var largest = plan.Polynomials.Select(SizeOf).DefaultIfEmpty().Max();
        CheckSize(largest);
        CheckSize(plan.Sizes.DefaultIfEmpty().Max());
        _unit = Math.Max(precision ?? largest, 1e-30 * largest);
    }

    /// <summary>
    /// √Σ (w σ)²: the standard deviation of a weighted total of sums that are typical and independent.
    /// </summary>
    public static double TypicalOf(MeasurementCircuit circuit, List<WeightedSumOfCircuit> terms) =>
        terms.Aggregate(0.0, (total, term) => double.Hypot(total, term.Weight * circuit.Sums[term.Sum].Typical));

    /// <summary>Each number's allowed variance, in units of the precision squared.</summary>
    public double[] Allowances() =>
        [.. _plan.Polynomials.Select(number => number.Draws.IsEmpty ? 1 : ShareBesideDraws)];

    /// <summary>Each number's v_kc, if every sum has its typical standard deviation.</summary>
    public VarianceContribution[][] Typical() =>
        _plan.IsMerged
            ? OfTotals((circuit, terms) => TypicalOf(_circuits[circuit], terms))
            : Contributions((circuit, sum) => _circuits[circuit].Sums[sum].Typical);

    /// <summary>Each number's v_kc, if every sum has the largest standard deviation that it can have.</summary>
    public VarianceContribution[][] Largest() => Contributions((circuit, sum) => _circuits[circuit].Sums[sum].Largest);

    /// <summary>Each number's v_kc, given σ by the index of a circuit and the index of one of its sums.</summary>
    public VarianceContribution[][] Contributions(Func<int, int, double> deviation)
    {
        // A number touches few circuits, so only those are visited and cleared again.
        var roots = new double[_circuits.Count];
        var touched = new List<int>();
        var contributions = new VarianceContribution[_plan.Polynomials.Length][];
        foreach (var (k, number) in _plan.Polynomials.Index())
        {
            foreach (var (outcome, weight) in number.LargestSlopes(_plan.Sizes))
            {
                var (first, end) = _circuits.RangeOf(_plan.Owners[outcome]);
                for (var c = first; c < end; c++)
                {
                    var sum = _circuits[c].Find(_plan.ObservableOf(outcome));
                    var part = sum < 0 ? 0 : Math.Abs(weight) * (deviation(c, sum) / _unit);
                    if (part > 0)
                    {
                        if (roots[c] == 0)
                        {
                            touched.Add(c);
                        }

                        roots[c] += part;
                    }
                }
            }

            contributions[k] = [.. touched.Select(c => new VarianceContribution(c, roots[c] * roots[c]))];
            touched.ForEach(c => roots[c] = 0);
            touched.Clear();
        }

        return contributions;
    }

    /// <summary>
    /// Each number's v_kc in a merged plan, given the standard deviation of a weighted total of one circuit's sums.
    /// </summary>
    public VarianceContribution[][] OfTotals(Func<int, List<WeightedSumOfCircuit>, double> deviation)
    {
        var read = new List<WeightedSumOfCircuit>();
        var own = new List<VarianceContribution>();
        var contributions = new VarianceContribution[_plan.Polynomials.Length][];
        foreach (var (k, number) in _plan.Polynomials.Index())
        {
            own.Clear();
            foreach (var terms in number.Linear.GroupBy(term => _plan.Owners[term.Outcome]))
            {
                var (first, end) = _circuits.RangeOf(terms.Key);
                for (var c = first; c < end; c++)
                {
                    read.Clear();
                    foreach (var (outcome, weight) in terms)
                    {
                        read.Add(new(_circuits[c].Find(_plan.ObservableOf(outcome)), weight / _unit));
                    }

                    read.RemoveAll(term => term.Sum < 0);
                    if (read.Count > 0)
                    {
                        own.Add(new(c, Math.Pow(deviation(c, read), 2)));
                    }
                }
            }

            contributions[k] = [.. own];
        }

        return contributions;
    }

    private static void CheckSize(double size)
    {
        if (size is not (0 or (> 1e-70 and < 1e70)))
        {
            throw new InputException(
                Invariant($"found numbers of size {size:G3}, expected 1e-70 to 1e70 for their variances to fit ")
                    + "in double precision: rescale the observable or the parameters"
            );
        }
    }

    private double SizeOf(ResultPolynomial number) =>
        number.LargestSlopes(_plan.Sizes).Sum(term => Math.Abs(term.Weight) * _plan.Sizes[term.Outcome]);
}
