using ShiftRules.Paulis;

namespace ShiftRules.Derivatives;

/// <summary>
/// Leads from derivatives by <see cref="Axes"/> to derivatives by parameters: ∂E/∂x_k = Σ_u ∂u/∂x_k × ∂E/∂u. Mostly a
/// parameter is its own one axis. Parameters that move along the same direction share its circuits.
/// </summary>
internal sealed class ChainRule
{
    private readonly PlanningContext _context;
    private readonly SlopeRules _rules;
    private readonly GradientMethod _method;

    // For each parameter, the terms of its sum.
    private readonly ChainRuleTerm[][] _terms;

    public ChainRule(PlanningContext context, SlopeRules rules, GradientMethod method)
    {
        _context = context;
        _rules = rules;
        _method = method;

        var directions = DirectionsOfAxes();
        _terms = new ChainRuleTerm[context.At.Length][];
        for (var k = 0; k < _terms.Length; k++)
        {
            _terms[k] =
            [
                .. from use in context.Axes.Slopes(context.At, k)
                where use.Slope != 0
                let along = directions[use.Axis]
                select new ChainRuleTerm(use.Axis, use.Slope, along.Shared, use.Slope * along.Scale),
            ];

            // The biases of the terms add up, each times its factor.
            var share = 1 / _terms[k].Sum(term => Math.Abs(term.Factor));
            foreach (var term in _terms[k])
            {
                term.Shared.AddUser(share);
            }
        }
    }

    /// <summary>The way to get the derivative by one parameter.</summary>
    public DerivativeCandidate Choose(int parameter)
    {
        var terms = _terms[parameter];
        var termByTerm = DerivativeCandidate.WeightedSum(
            terms.Select(term => (term.Factor, DerivativeAlong(term.Shared)))
        );

        // A parameter pays only for its part of the evaluations that it shares with others.
        var ownEvaluations = terms.Sum(term => DerivativeAlong(term.Shared).Evaluations / term.Shared.Users);
        if (_method != GradientMethod.Auto || terms.Length < 2 || ownEvaluations <= 2)
        {
            return termByTerm;
        }

        // To first order the axes move together, along one direction that may be cheaper than all of them.
        var tangent = _context.Axes.Tangent(terms.Select(term => (term.Axis, term.Slope)));
        var together = _rules.For(_context.Analysis.Analyze(tangent), _method, share: 1);
        var togetherScore = _context.Score(together.Evaluations, together.Norm, referenceNorm: termByTerm.Norm);
        var termByTermScore = _context.Score(ownEvaluations, termByTerm.Norm, referenceNorm: termByTerm.Norm);
        return togetherScore.IsBetterThan(termByTermScore) ? together : termByTerm;
    }

    /// <summary>
    /// Each axis as a multiple of a direction, which parallel axes of one gate share. In rx(a + 2b) the axes of a and b
    /// are -1/2 and -1 times the direction X.
    /// </summary>
    private (SharedDirection Shared, double Scale)[] DirectionsOfAxes()
    {
        var analysis = _context.Analysis;
        var parallel = new Dictionary<string, SharedDirection>();
        var directions = new (SharedDirection, double)[_context.Axes.All.Length];
        for (var axis = 0; axis < directions.Length; axis++)
        {
            var own = analysis.AlongAxis(axis);
            if (own.Parts is [var (gate, generator)] && MayHaveSeveralAxes(gate))
            {
                // Parallel generators are the same once their first coefficient is 1.
                var scale = generator.Terms[0].Coefficient;
                var unit = PauliSum.Of(
                    generator.Terms.Select(term => new PauliTerm(term.Coefficient / scale, term.Word))
                );
                var shared = parallel.GetOrAdd(Invariant($"{gate} {unit}"), _ =>
                    new(analysis.Analyze(new([(gate, unit)])))
                );
                directions[axis] = (shared, scale);
            }
            else
            {
                directions[axis] = (new(own), 1);
            }
        }

        return directions;
    }

    private bool MayHaveSeveralAxes(int gate)
    {
        var terms = _context.Problem.Circuit.Gates[gate].Terms;
        return terms.Length > 1 || terms[0].Angle.Slopes.Length > 1;
    }

    private DerivativeCandidate DerivativeAlong(SharedDirection shared) =>
        shared.Derivative ??= _rules.For(shared.Direction, _method, shared.Share).WrittenOnce();

    /// <summary>One term of a parameter's sum: a factor times the derivative along a direction.</summary>
    /// <param name="Axis">The axis u.</param>
    /// <param name="Slope">∂u/∂x_k.</param>
    /// <param name="Shared">The direction of which the axis is a multiple.</param>
    /// <param name="Factor">The slope times that multiple.</param>
    private readonly record struct ChainRuleTerm(int Axis, double Slope, SharedDirection Shared, double Factor);

    /// <summary>A direction whose derivative is found once, for all the parameters that move along it.</summary>
    private sealed class SharedDirection(AnalyzedDirection direction)
    {
        public AnalyzedDirection Direction => direction;

        /// <summary>How many terms use it.</summary>
        public int Users { get; private set; }

        /// <summary>
        /// The part of a number's tolerance that its rule may use: the least that any user leaves it.
        /// </summary>
        public double Share { get; private set; } = double.MaxValue;

        /// <summary>The way to get its derivative, once that is chosen.</summary>
        public DerivativeCandidate? Derivative { get; set; }

        public void AddUser(double share)
        {
            Users++;
            Share = Math.Min(Share, share);
        }
    }
}
