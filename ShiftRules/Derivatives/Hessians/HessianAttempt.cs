using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>One try at a Hessian: each number that is asked for, as a weighted sum of outcomes.</summary>
internal sealed class HessianAttempt
{
    private readonly PlanningContext _context;
    private readonly HessianOptions _wanted;
    private readonly int _entries;

    // The entries, then the gradient and the value if they are wanted. Null stands for zero.
    private readonly List<OutcomePolynomial?> _outputs;

    public HessianAttempt(
        Problem problem,
        ImmutableArray<double> at,
        HessianOptions wanted,
        PlanOptions options,
        bool splitsShortAxes
    )
    {
        var entries = wanted.DiagonalOnly ? at.Length : (long)at.Length * at.Length;
        Limits.Check(entries, Limits.Outputs, "numbers in one result");
        _entries = (int)entries;
        _wanted = wanted;
        _context = new(
            problem,
            at,
            options,
            _entries,
            isAuto: wanted.Method == HessianMethod.Auto,
            isDecomposition: wanted.Method == HessianMethod.Decomposition
        );

        var variables = new HessianVariables(_context, wanted.Method, splitsShortAxes);
        HasShortAxis = variables.HasShortAxis;
        var chainRule = new HessianChainRule(_context, variables, wanted);
        _outputs = [.. chainRule.WriteEntries()];
        if (wanted.WithGradient)
        {
            _outputs.AddRange(chainRule.WriteGradient());
        }

        if (wanted.WithValue)
        {
            _outputs.Add(Expectation.Write(_context.Builder, _context.Circuit, problem.Observable));
        }
    }

    /// <summary>Whether some axis might be cheaper word by word.</summary>
    public bool HasShortAxis { get; }

    public bool WeighsShots => _context.WeighsShots;

    private IEnumerable<OutcomePolynomial> DistinctOutputs => _outputs.OfType<OutcomePolynomial>().Distinct();

    public long CountCircuits() => _context.Builder.Circuits(DistinctOutputs);

    public bool IsBetterThan(HessianAttempt other) => ScoreBeside(other).IsBetterThan(other.ScoreBeside(other));

    public Plan<HessianEstimate> ToPlan()
    {
        var shape = new HessianShape(_context.At.Length, _wanted.DiagonalOnly, _wanted.WithGradient, _wanted.WithValue);
        return _context.Builder.Build(_outputs, shape);
    }

    /// <summary>The objective for the whole plan, with its norm measured against that of a reference.</summary>
    private Score ScoreBeside(HessianAttempt reference) =>
        _context.Score(_context.Builder.Evaluations(DistinctOutputs), Norm(), reference.Norm());

    private double Norm() => Math.Sqrt(_outputs.Sum(output => Math.Pow(output?.Norm ?? 0, 2)));
}
