using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Plans;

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

    public LandscapeCommand()
        : base(
            "landscape",
            "The whole dependence on one or two parameters: Fourier coefficients and global extrema.",
            example: "landscape examples/h2.json --parameter double"
        )
    {
        ProblemOptions.AddTo(this);
        Add([Parameter, Part, Shifts, Window, Presentation.OrderFlag, Presentation.PlotFlag]);
        RunOptions.AddTo(this);
        Add(SaveOptions.Flags);
    }

    public override async Task RunAsync(Invocation call)
    {
        var presentation = Presentation.Of(call);
        var problem = ProblemOptions.Load(call);
        var chosen = Choose(problem.Circuit, call.Get(Parameter));
        if (chosen.Length == 2)
        {
            call.Refuse("applies only to one parameter", Presentation.OrderFlag);
        }

        var wanted = new LandscapeOptions
        {
            Part = call.Get(Part),
            Shifts = call.Get(Shifts),
            Window = call.Get(Window),
        };
        await using var runner = Runner.Open(call);
        var options = runner.OptionsFor(problem);
        Plan plan = chosen is [var x, var y]
            ? Landscape.PlanSurface(problem, (x, y), null, wanted, options)
            : Landscape.Plan(problem, chosen[0], null, wanted, options);
        await runner.FinishAsync(plan, presentation);
    }

    /// <summary>The positions of the parameters to vary. A circuit's only parameter needs no name.</summary>
    private static int[] Choose(Circuit circuit, string[]? names) =>
        names switch
        {
            null when circuit.Parameters.Length == 1 => [0],
            null => throw NotAParameter("none", circuit),
            { Length: > 2 } => throw new InputException(
                Parameter.Name,
                Invariant($"found {names.Length} parameters, expected one or two")
            ),
            _ => Array.ConvertAll(names, name => PositionOf(name, circuit)),
        };

    private static int PositionOf(string name, Circuit circuit)
    {
        var position = circuit.Parameters.IndexOf(name);
        return position >= 0 ? position : throw NotAParameter($"'{name}'", circuit);
    }

    private static InputException NotAParameter(string found, Circuit circuit)
    {
        const int MostListed = 12;
        var names = circuit.Parameters;
        var listed = string.Join(", ", names.Take(MostListed)) + (names.Length > MostListed ? ", ..." : "");
        var expected = names.IsEmpty ? "a circuit with parameters" : $"one of {listed}";
        return new(Parameter.Name, $"found {found}, expected {expected}");
    }
}
