using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>
/// Leads from derivatives by the variables u and v to derivatives by the parameters:
/// H_km = Σ_uv ∂u/∂x_k ∂v/∂x_m ∂²E/∂u∂v + Σ_u ∂²u/∂x_k∂x_m ∂E/∂u. Only angles that are not affine give the second sum.
/// </summary>
internal sealed class HessianChainRule
{
    private readonly PlanningContext _context;
    private readonly HessianVariables _variables;
    private readonly bool _isDiagonalOnly;
    private readonly VariableDerivatives _derivatives;

    // ∂u/∂x_k for each k, and ∂²u/∂x_k∂x_m for k ≤ m. Zeros are left out.
    private readonly List<ScaledVariable>[] _slopes;
    private readonly Dictionary<(int K, int M), List<ScaledVariable>> _curvatures;

    public HessianChainRule(PlanningContext context, HessianVariables variables, HessianOptions options)
    {
        _context = context;
        _variables = variables;
        _isDiagonalOnly = options.DiagonalOnly;
        _slopes = [.. context.At.Select((_, k) => variables.Expand(context.Axes.Slopes(context.At, k)))];
        _curvatures = FindCurvatures();
        var pairs = CountPairs([.. _slopes.Select(row => (double)row.Count)], _isDiagonalOnly);
        Limits.Check(pairs, 4 * Limits.Outputs, "pairs of angles in one Hessian");

        // The sums multiply the bias of a derivative by variables by at most this much.
        var slope = LargestSum(_slopes);
        var gain = Math.Max(Math.Pow(slope, 2) + LargestSum(_curvatures.Values), options.WithGradient ? slope : 0);
        var rules = new CurvatureRules(context, options, share: 1 / gain);
        var curved = _curvatures.Values.SelectMany(row => row.Select(term => term.Variable)).ToHashSet();
        _derivatives = new(
            context,
            rules,
            needsSlope: variable => options.WithGradient || curved.Contains(variable),
            willMerge: context.Builder.Merger is not null && variables.AreSpreadOut()
        );
    }

    /// <summary>How many ordered pairs some groups make: all of them, or only those within a group.</summary>
    public static double CountPairs(IReadOnlyList<double> groupSizes, bool onlyWithinGroups) =>
        onlyWithinGroups ? groupSizes.Sum(size => size * size) : Math.Pow(groupSizes.Sum(), 2);

    /// <summary>The entries row by row, or only the diagonal. Null stands for zero.</summary>
    public IReadOnlyList<OutcomePolynomial?> WriteEntries()
    {
        var n = _slopes.Length;
        if (_isDiagonalOnly)
        {
            return [.. Enumerable.Range(0, n).Select(k => WriteEntry(k, k))];
        }

        var entries = new OutcomePolynomial?[n * n];
        for (var k = 0; k < n; k++)
        {
            for (var m = k; m < n; m++)
            {
                var entry = WriteEntry(k, m);
                entries[(k * n) + m] = entry;
                entries[(m * n) + k] = entry;
            }
        }

        return entries;
    }

    public IEnumerable<OutcomePolynomial> WriteGradient() => _slopes.Select(SumOfSlopes);

    /// <summary>
    /// The variable of each parameter that has any. Null unless each has just one, alone and at a constant slope.
    /// </summary>
    public List<(int Parameter, ScaledVariable Slope)>? OwnVariables()
    {
        var all = _slopes.Index().SelectMany(row => row.Item, (row, slope) => (row.Index, slope)).ToList();
        var areOwn = all.DistinctBy(one => one.slope.Variable).Count() == all.Count;
        return areOwn && _curvatures.Count == 0 && _slopes.All(row => row.Count <= 1) ? all : null;
    }

    /// <summary>H_km, or null for zero.</summary>
    public OutcomePolynomial? WriteEntry(int k, int m)
    {
        var entry = _curvatures.TryGetValue((k, m), out var curvatures) ? SumOfSlopes(curvatures) : null;
        foreach (var (u, slopeOfU) in _slopes[k])
        {
            foreach (var (v, slopeOfV) in _slopes[m])
            {
                if (_derivatives.Second(u, v) is { } derivative)
                {
                    entry ??= new();
                    entry.Add(derivative, slopeOfU * slopeOfV);
                }
            }
        }

        return entry?.Merge();
    }

    private static double LargestSum(IEnumerable<List<ScaledVariable>> rows) =>
        rows.Select(row => row.Sum(term => Math.Abs(term.Factor))).DefaultIfEmpty().Max();

    /// <summary>Σ factor × ∂E/∂u.</summary>
    private OutcomePolynomial SumOfSlopes(List<ScaledVariable> terms)
    {
        var sum = new OutcomePolynomial();
        foreach (var (variable, factor) in terms)
        {
            sum.Add(_derivatives.First(variable), factor);
        }

        return sum;
    }

    private Dictionary<(int K, int M), List<ScaledVariable>> FindCurvatures()
    {
        var byEntry =
            from axis in _context.Axes.All.Index()
            where !axis.Item.Angle.IsAffine
            from k in axis.Item.Angle.Parameters
            from m in axis.Item.Angle.Parameters
            where _isDiagonalOnly ? k == m : k <= m
            let curvature = _context.Axes.Curvature(axis.Index, _context.At, k, m)
            where curvature != 0
            group (axis.Index, curvature) by (k, m);
        return byEntry.ToDictionary(axes => axes.Key, _variables.Expand);
    }
}
