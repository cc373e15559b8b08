using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>Each parameter's derivative as a sum over its axes. Parameters that share a direction share its circuits.</summary>
internal sealed class ChainRule
{
    private readonly PlanningContext _draft;
    private readonly SlopeRules _rules;
    private readonly GradientMethod _method;
    private readonly List<(int Axis, double Slope)>[] _slopes;
    private readonly Line[] _lines;
    private readonly double[] _scales;

    public ChainRule(PlanningContext draft, SlopeRules rules, GradientMethod method)
    {
        (_draft, _rules, _method) = (draft, rules, method);
        (_lines, _scales) = (new Line[draft.Axes.All.Length], new double[draft.Axes.All.Length]);
        var parallel = new Dictionary<string, Line>();
        foreach (var (a, (direction, _)) in draft.Axes.All.Index())
        {
            // In rx(a + 2b) the axes of a and b are one line.
            (_lines[a], _scales[a]) = (new(draft.Analysis.AlongAxis(a)), 1);
            if (
                direction.Parts is [var (gate, generator)]
                && draft.Problem.Circuit.Gates[gate].Terms is not [{ Angle.Slopes.Length: <= 1 }]
            )
            {
                _scales[a] = generator.Terms[0].Coefficient;
                var unit = Paulis.PauliSum.Of(
                    generator.Terms.Select(term => term with { Coefficient = term.Coefficient / _scales[a] })
                );
                var key = Invariant($"{gate} {unit}");
                _lines[a] = parallel.TryGetValue(key, out var line)
                    ? line
                    : parallel[key] = new(draft.Analysis.Analyze(new([(gate, unit)])));
            }
        }

        _slopes = new List<(int, double)>[draft.At.Length];
        for (var k = 0; k < _slopes.Length; k++)
        {
            _slopes[k] = [.. draft.Axes.Slopes(draft.At, k).Where(use => use.Slope != 0)];
            var share = 1 / _slopes[k].Sum(use => Math.Abs(use.Slope * _scales[use.Axis]));
            foreach (var (a, _) in _slopes[k])
            {
                (_lines[a].Share, _lines[a].Users) = (Math.Min(_lines[a].Share, share), _lines[a].Users + 1);
            }
        }
    }

    public DerivativeCandidate For(int parameter)
    {
        var uses = _slopes[parameter];
        var sum = DerivativeCandidate.Sum(
            uses.Select(use => (use.Slope * _scales[use.Axis], RecipeOf(_lines[use.Axis])))
        );
        var evaluations = uses.Sum(use => RecipeOf(_lines[use.Axis]).Evaluations / _lines[use.Axis].Users);
        if (_method != GradientMethod.Auto || uses.Count < 2 || evaluations <= 2)
        {
            return sum;
        }

        // To first order the axes move together, along one direction that may be cheaper than all of them.
        var tangent = _draft.Analysis.Analyze(_draft.Axes.Tangent(uses));
        var joint = _rules.For(tangent, _method, 1);
        return
            _draft
                .Score(joint.Evaluations, joint.Norm, sum.Norm)
                .CompareTo(_draft.Score(evaluations, sum.Norm, sum.Norm)) < 0
            ? joint
            : sum;
    }

    private DerivativeCandidate RecipeOf(Line line) =>
        line.Recipe ??= _rules.For(line.Direction, _method, line.Share).Once();

    /// <summary>A direction, the number of parameters that move along it, and the least share of a tolerance that any leaves it.</summary>
    private sealed class Line(AnalyzedDirection direction)
    {
        public AnalyzedDirection Direction => direction;

        public int Users { get; set; }

        public double Share { get; set; } = double.MaxValue;

        public DerivativeCandidate? Recipe { get; set; }
    }
}
