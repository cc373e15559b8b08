using ShiftRules.Circuits;
using ShiftRules.Derivatives;

namespace ShiftRules.Host.Commands;

internal sealed class LandscapeCommand : ToolCommand
{
    private static readonly Flag<string[]?> Parameter = Flag.Texts(
        "--parameter",
        "NAME",
        "The parameter to vary. Give it twice for a plane."
    );
    private static readonly Flag<LandscapePart> Part = Flag.Choice<LandscapePart>(
        "--part",
        "The function (the default), or its odd or even part about the given point."
    );
    private static readonly Flag<double[]?> Shifts = Flag.Numbers(
        "--shifts",
        "S1,S2,...",
        "Your own points, as distances from the given one. For a part, each is the pair +-s."
    );
    private static readonly Flag<double?> Window = Flag.Positive(
        "--window",
        "L",
        "How far to each side to plot and to seek extrema. The default is half the period."
    );
    private static readonly Flag<int?> Order = Flag.Count(
        "--order",
        "D",
        "Report derivatives at the given point up to this order. The default is 2.",
        0,
        Limits.DerivativeOrder
    );
    private static readonly Flag<string?> Plot = Flag.Path(
        "--plot",
        "FILE",
        "Draw it as a .png or .svg: a curve, or a heat map for two parameters."
    );

    public LandscapeCommand()
        : base(
            "landscape",
            "The whole dependence on one or two parameters: Fourier coefficients and global extrema.",
            example: "landscape examples/h2.json --parameter double"
        )
    {
        ProblemOptions.AddTo(this);
        Add([Parameter, Part, Shifts, Window, Order, Plot]);
        RunOptions.AddTo(this);
    }

    public override async Task RunAsync(Invocation call)
    {
        var path = call.Get(Plot);
        Plots.Check(path);
        var problem = ProblemOptions.Load(call);
        var chosen = Choose(problem.Circuit, call.Get(Parameter));
        var names = Array.ConvertAll(chosen, k => problem.Circuit.Parameters[k]);
        var options = new LandscapeOptions
        {
            Part = call.Get(Part),
            Shifts = call.Get(Shifts),
            Window = call.Get(Window),
        };
        (call.Report["varied"], call.Report["part"]) = (names, options.Part);
        await using var runner = Runner.Open(call, problem);
        if (chosen is [var x, var y])
        {
            call.Refuse("applies only to one parameter", Order);
            if (
                await runner.RunAsync(Landscape.PlanSurface(problem, (x, y), null, options, runner.Options), result =>
                    result.Samples.Cost
                ) is
                { } surface
            )
            {
                call.Report.Surface(surface, names);
                Draw(call, path, file => LandscapePlots.Save(surface, names, options.Part, problem.Maximize, file));
            }
        }
        else if (
            await runner.RunAsync(Landscape.Plan(problem, chosen[0], null, options, runner.Options), result =>
                result.Samples.Cost
            ) is
            { } curve
        )
        {
            call.Report.Curve(curve, names[0], call.Get(Order) ?? 2);
            Draw(call, path, file => LandscapePlots.Save(curve, names[0], options.Part, problem.Maximize, file));
        }
    }

    private static int[] Choose(Circuit circuit, string[]? names)
    {
        var known = circuit.Parameters.IsEmpty
            ? "a circuit with parameters"
            : $"one of {string.Join(", ", circuit.Parameters.Take(12))}{(circuit.Parameters.Length > 12 ? ", ..." : "")}";
        return names switch
        {
            null => circuit.Parameters.Length == 1
                ? [0]
                : throw new InputException(Parameter.Name, $"found none, expected {known}"),
            { Length: > 2 } => throw new InputException(
                Parameter.Name,
                Invariant($"found {names.Length} parameters, expected one or two")
            ),
            _ => Array.ConvertAll(names, name =>
                circuit.Parameters.IndexOf(name) is >= 0 and var k
                    ? k
                    : throw new InputException(Parameter.Name, $"found '{name}', expected {known}")
            ),
        };
    }

    private static void Draw(Invocation call, string? path, Action<string> save)
    {
        if (path is not null)
        {
            save(path);
            call.Report["plot"] = path;
            call.Report.Line($"Plot: {path}");
        }
    }
}
