using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Plans;
using ShiftRules.Plans.Merging;
using ShiftRules.Spectra;

namespace ShiftRules.Optimizers;

/// <summary>The curves of a <see cref="ParameterClass"/>, one after another.</summary>
internal sealed record CurvesShape(ImmutableArray<CurveShape> Curves) : ResultShape<ImmutableArray<Reconstruction>>
{
    public override ImmutableArray<Reconstruction> Read(Estimate numbers)
    {
        var lines = ImmutableArray.CreateBuilder<Reconstruction>(Curves.Length);
        var start = 0;
        foreach (var curve in Curves)
        {
            lines.Add(curve.Read(numbers.Slice(start, PointsOf(curve))));
            start += PointsOf(curve);
        }

        return lines.MoveToImmutable();
    }

    public override bool Fits(int count) =>
        !Curves.IsDefaultOrEmpty
        && Curves.All(curve => curve is not null && curve.Fits(PointsOf(curve)))
        && count == Curves.Sum(curve => (long)PointsOf(curve));

    private static int PointsOf(CurveShape curve) => curve.Axis.Interpolation.Shifts.Length;
}

/// <summary>
/// Parameters of which no term of the observable sees two. The cost function is a sum of one function of each, so
/// their minima can be found and taken all at once.
/// </summary>
/// <param name="Parameters">Their positions, ascending.</param>
internal sealed record ParameterClass(ImmutableArray<int> Parameters)
{
    /// <summary>Few classes that hold these parameters. Each angle must be affine in each of them.</summary>
    public static IEnumerable<ParameterClass> Partition(Problem problem, IReadOnlyList<int> parameters)
    {
        var analysis = ProblemAnalysis.Of(problem);
        var colouring = analysis.Merging.Colour([.. parameters.Select(k => new ColourRequest(ConeOf(analysis, k), 1))]);
        return parameters
            .Index()
            .GroupBy(entry => colouring?[entry.Index][0] ?? entry.Index, entry => entry.Item)
            .Select(members => new ParameterClass([.. members]));
    }

    /// <summary>Plans, for each parameter, the sum of the terms that see it as a function of that parameter.</summary>
    /// <param name="problem">The circuit and the observable.</param>
    /// <param name="at">The parameter values.</param>
    /// <param name="windowOf">How far from its value a parameter's minimum is sought; null for the default.</param>
    /// <param name="options">The accuracy wanted of each point.</param>
    public Plan<ImmutableArray<Reconstruction>> Plan(
        Problem problem,
        ImmutableArray<double> at,
        Func<int, double?> windowOf,
        PlanOptions options
    )
    {
        var analysis = ProblemAnalysis.Of(problem);
        var builder = analysis.NewBuilder(options, mergesByDefault: true);
        var circuit = problem.Circuit.Bind(at);
        var points = new List<OutcomePolynomial>();
        var curves = new List<CurveShape>();
        foreach (var k in Parameters)
        {
            var request = new LandscapeRequest(problem, at, k, null, new() { Window = windowOf(k) }, builder.Options);
            var line = Landscape.LineOf(request, k, builder, toleranceShare: 1);
            var terms = analysis.ObservablePart(ConeOf(analysis, k));
            OutcomePolynomial ValueAt(double shift) =>
                new OutcomePolynomial().Add(builder.Outcome(new(circuit, line.ShiftsBy(shift)), terms));

            points.AddRange(line.Distances.Select(ValueAt));
            curves.Add(new(line.Axis, LandscapePart.Full, terms.Norm, Maximize: false));
        }

        return builder.Build(points, new CurvesShape([.. curves]));
    }

    /// <summary>The terms that a parameter can change, at any values of the others.</summary>
    private static BitSet ConeOf(ProblemAnalysis analysis, int parameter)
    {
        var cones = analysis.Merging.Cones;
        var terms = new BitSet(cones.Bits);
        foreach (var axis in analysis.Axes.Using(parameter))
        {
            terms.Add(analysis.Merging.ConeOf(analysis.Axes.All[axis].Direction, cones));
        }

        return terms;
    }
}
