using ShiftRules.Derivatives;
using ShiftRules.Plans;

namespace ShiftRules.Host.Output;

/// <summary>
/// Reports a plan's result from the plan alone, so that a direct run, <c>resume</c> and <c>combine</c> print the same.
/// </summary>
internal static class ResultReports
{
    private const int DefaultOrder = 2;

    /// <summary>Whether this is the plan of one of the tool's commands.</summary>
    public static bool CanWrite(Plan plan) =>
        plan.Shape is ValueShape or GradientShape or HessianShape or MetricShape or CurveShape or SurfaceShape;

    /// <summary>What is known of a result before anything runs.</summary>
    public static void WritePlan(Invocation call, Plan plan)
    {
        WriteSubject(call.Report, plan);
        if (plan.Shape is GradientShape gradient)
        {
            Gradient(call.Report, plan.Origin!.Parameters, null, gradient.Rules);
        }
    }

    public static void Write(Invocation call, Plan plan, Estimate numbers, Presentation presentation)
    {
        var report = call.Report;
        var names = plan.Origin!.Parameters;
        WriteSubject(report, plan);
        NoteMissedPrecision(call, plan, numbers);
        switch (plan.Shape)
        {
            case ValueShape:
                report.Scalar("value", numbers);
                break;
            case GradientShape gradient:
                Gradient(report, names, numbers, gradient.Rules);
                break;
            case HessianShape hessian:
                Hessian(call, names, hessian.Read(numbers), hessian.DiagonalOnly);
                break;
            case MetricShape:
                report.Matrix("metric", numbers, names);
                break;
            case CurveShape curve:
                Curve(report, names[curve.Axis.Parameter], curve, numbers, presentation);
                break;
            case SurfaceShape surface:
                Surface(
                    report,
                    [names[surface.X.Parameter], names[surface.Y.Parameter]],
                    surface,
                    numbers,
                    presentation
                );
                break;
            default:
                throw new ArgumentException($"The tool has no report for a {plan.Shape.GetType().Name}.", nameof(plan));
        }
    }

    /// <summary>Each parameter's rule, with its derivative if that has been measured.</summary>
    public static void Gradient(
        Report report,
        ImmutableArray<string> names,
        Estimate? gradient,
        ImmutableArray<RuleChoice> rules
    )
    {
        object?[] Row(RuleChoice rule, int k)
        {
            var measured = gradient is null ? [] : Estimates.Row(gradient, k);
            return [names[k], .. measured, rule.Method, rule.Evaluations, rule.Norm];
        }

        if (gradient is not null)
        {
            report.Numbers("gradient", gradient, numbers => numbers);
        }

        report["rules"] = rules.Select(rule => new Fields
        {
            ["method"] = rule.Method,
            ["evaluations"] = rule.Evaluations,
            ["norm"] = rule.Norm,
        });
        var headers = gradient is null ? [] : Estimates.Headers("gradient", gradient);
        report.Table(["parameter", .. headers, "rule", "evaluations", "norm"], rules.Select(Row));
    }

    /// <summary>The fields that say what the result is of.</summary>
    private static void WriteSubject(Report report, Plan plan)
    {
        var names = plan.Origin!.Parameters;
        report["parameters"] = names;
        if (plan.Shape is CurveShape curve)
        {
            report["varied"] = new[] { names[curve.Axis.Parameter] };
            report["part"] = curve.Part;
        }
        else if (plan.Shape is SurfaceShape surface)
        {
            report["varied"] = new[] { names[surface.X.Parameter], names[surface.Y.Parameter] };
            report["part"] = surface.Part;
        }
    }

    private static void NoteMissedPrecision(Invocation call, Plan plan, Estimate numbers)
    {
        var precision = (plan.Data as SampledPlanData)?.Shots.Precision;
        var largest = numbers.StandardErrors.DefaultIfEmpty().Max();
        if (largest > precision)
        {
            call.Note(Invariant($"The largest standard error is {largest:G3}, above the precision of {precision}."));
        }
    }

    private static void Hessian(Invocation call, ImmutableArray<string> names, HessianEstimate result, bool isDiagonal)
    {
        if (isDiagonal)
        {
            Diagonal(call, names, result.Hessian);
        }
        else
        {
            call.Report.Matrix("hessian", result.Hessian, names);
        }

        if (result.Gradient is { } gradient)
        {
            call.Report.Vector("gradient", gradient, names, isMain: false);
        }
    }

    /// <summary>The field <c>hessian</c> is a matrix whatever the options, as long as it can be printed.</summary>
    private static void Diagonal(Invocation call, ImmutableArray<string> names, Estimate diagonal)
    {
        IEnumerable<double> Row(double entry, int row) => names.Select((_, column) => column == row ? entry : 0);

        call.Report.Vector("diagonal", diagonal, names, isMain: false);
        if (call.Has(ToolCommand.Json) && (long)names.Length * names.Length <= Limits.Outputs)
        {
            call.Report.Numbers("hessian", diagonal, entries => entries.Select(Row));
            call.Note("Only the diagonal was computed: the other entries of 'hessian' are written as 0.");
        }
    }

    private static void Curve(Report report, string name, CurveShape shape, Estimate numbers, Presentation presentation)
    {
        var curve = shape.Read(numbers);
        report.Curve(curve, name, presentation.Order ?? DefaultOrder);
        Draw(report, presentation.Plot, path => LandscapePlots.Save(curve, name, shape.Part, shape.Maximize, path));
    }

    private static void Surface(
        Report report,
        string[] names,
        SurfaceShape shape,
        Estimate numbers,
        Presentation presentation
    )
    {
        var surface = shape.Read(numbers);
        report.Surface(surface, names);
        Draw(report, presentation.Plot, path => LandscapePlots.Save(surface, names, shape.Part, shape.Maximize, path));
    }

    private static void Draw(Report report, string? path, Action<string> save)
    {
        if (path is not null)
        {
            save(path);
            report["plot"] = path;
            report.Line($"Plot: {path}");
        }
    }
}
