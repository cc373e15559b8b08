using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>
/// What a whole Hessian by the general rule would take, found without writing its n² entries. It needs each parameter
/// to turn one variable of its own. Parameters with the same spectrum and slope then get the same weights, so the entry
/// of a parameter with one of such a kind stands for its entries with all of them.
/// </summary>
internal sealed class GeneralHessianCount
{
    private readonly PlanningContext _context;
    private readonly HessianChainRule _chainRule;

    /// <summary>Σ w² over all numbers, for each experiment that shifts at most one variable.</summary>
    private readonly Dictionary<Experiment, double> _squares = [];

    // The experiments that shift two variables: how many there are, and Σ √Σ w² over them.
    private double _pairEvaluations;
    private double _pairRoots;

    private GeneralHessianCount(Problem problem, ImmutableArray<double> at, HessianOptions wanted, PlanOptions options)
    {
        _context = new(problem, at, options, at.Length * at.Length, isAuto: false, isDecomposition: false);
        _chainRule = new(_context, new(_context, HessianMethod.General, splitsShortAxes: false), wanted);
    }

    /// <summary>The count, or null if only a plan can give it.</summary>
    public static Baseline? Of(Problem problem, ImmutableArray<double> at, HessianOptions wanted, PlanOptions options)
    {
        if (wanted.DiagonalOnly || options.Merge == true)
        {
            return null;
        }

        var general = wanted with { Method = HessianMethod.General, Scheme = null };
        var uncapped = options with { Shots = null, MaxCircuits = null };
        try
        {
            var count = new GeneralHessianCount(problem, at, general, uncapped);
            return count._chainRule.OwnVariables() is { } own ? count.Count(own, wanted) : null;
        }
        catch (InputException refusal)
        {
            return new(RuleNames.General, null, null, refusal.Cause);
        }
    }

    private Baseline Count(List<(int Parameter, ScaledVariable Slope)> own, HessianOptions wanted)
    {
        var kinds = own.GroupBy(
                one => (one.Slope.Variable.Spectrum, one.Slope.Variable.WordsCommute, Math.Abs(one.Slope.Factor)),
                one => one.Parameter
            )
            .Select(kind => kind.ToHashSet())
            .ToList();
        foreach (var (k, slope) in own)
        {
            AddNumber(_chainRule.WriteEntry(k, k));
            foreach (var kind in kinds)
            {
                var partners = kind.Contains(k) ? kind.Count - 1 : kind.Count;
                if (partners > 0)
                {
                    var entry = _chainRule.WriteEntry(k, kind.First(m => m != k));
                    AddMixedEntries(entry, partners, slope.Variable.Direction);
                }
            }
        }

        var builder = _context.Builder;
        foreach (var slope in wanted.WithGradient ? _chainRule.WriteGradient() : [])
        {
            AddNumber(slope.Merge());
        }

        AddNumber(wanted.WithValue ? Expectation.Write(builder, _context.Circuit, _context.Observable.Whole) : null);

        var evaluations = _squares.Count + (long)_pairEvaluations;
        var groups = builder.Groups(_context.Circuit, _context.Observable.Whole).Groups.Count;
        var budget = Math.Pow(_squares.Values.Sum(Math.Sqrt) + _pairRoots, 2);
        var cost = new Cost(evaluations, evaluations * groups, Shots: 0);
        return new(RuleNames.General, cost, budget, string.Join(' ', builder.Notes));
    }

    private void AddNumber(OutcomePolynomial? number)
    {
        foreach (var (outcome, weight) in number?.Linear ?? [])
        {
            AddSquare(_context.Builder.ExperimentOf(outcome), weight * weight);
        }
    }

    /// <summary>
    /// Adds one parameter's side of its entries with some partners; each partner adds the other side. An entry stands
    /// twice in the matrix, so it gives an experiment 2w².
    /// </summary>
    private void AddMixedEntries(OutcomePolynomial? entry, int partners, Direction own)
    {
        foreach (var (outcome, weight) in entry?.Linear ?? [])
        {
            var experiment = _context.Builder.ExperimentOf(outcome);
            var square = 2 * weight * weight;
            switch (experiment.Shifts)
            {
                case []:
                    AddSquare(experiment, partners * square / 2);
                    break;
                case [var shift] when shift.Direction == own:
                    AddSquare(experiment, partners * square);
                    break;
                case [_, _]:
                    _pairEvaluations += partners / 2.0;
                    _pairRoots += partners * Math.Sqrt(square) / 2;
                    break;
            }
        }
    }

    private void AddSquare(Experiment experiment, double square) =>
        _squares[experiment] = _squares.GetValueOrDefault(experiment) + square;
}
