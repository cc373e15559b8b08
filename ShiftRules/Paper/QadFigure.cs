using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Optimizers;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation;
using ShiftRules.Spectra;

namespace ShiftRules.Paper;

/// <summary>A model or the cost function on a square grid, by row of the second parameter, ascending.</summary>
/// <param name="Frequencies">The circuit's frequencies in each parameter.</param>
/// <param name="Model">What is drawn.</param>
/// <param name="Evaluations">What measuring it takes.</param>
/// <param name="Values">The grid, row by row.</param>
/// <param name="Error">Its largest distance from the cost function.</param>
internal sealed record QadPanel(int Frequencies, string Model, long Evaluations, double[] Values, double Error);

/// <summary>The data of the paper's Figure 4, of QAD models, on its two circuits of two qubits.</summary>
internal static class QadFigure
{
    /// <summary>The name of the panels that show no model.</summary>
    public const string CostFunction = "cost function";

    /// <summary>The points along each side of the grid.</summary>
    public const int Points = 61;
    public const double HalfWidth = 5 * Math.PI / 8;

    public static ImmutableArray<double> Centre => [0.33, 0.43];

    /// <summary>For each circuit, the three models and then the cost function.</summary>
    public static async Task<List<QadPanel>> PanelsAsync(CancellationToken cancellationToken)
    {
        var panels = new List<QadPanel>();
        var simulator = new LocalSimulator(1);
        var grid = Grid();
        foreach (var frequencies in (int[])[1, 2])
        {
            var problem = frequencies == 1 ? WithOneFrequency() : WithTwoFrequencies();
            var truth = await ValuesPlan(problem, grid)
                .RunAsync(simulator, null, cancellationToken)
                .ConfigureAwait(false);
            foreach (var (name, plan) in ModelPlans(problem))
            {
                var model = await plan.RunAsync(simulator, null, cancellationToken).ConfigureAwait(false);
                var values = Array.ConvertAll(grid, point => model.ValueAt(point));
                var error = values.Zip(truth.Values, (value, exact) => Math.Abs(value - exact)).Max();
                panels.Add(new(frequencies, name, plan.Cost.Evaluations, values, error));
            }

            panels.Add(new(frequencies, CostFunction, truth.Cost.Evaluations, [.. truth.Values], Error: 0));
        }

        return panels;
    }

    private static ImmutableArray<double>[] Grid()
    {
        var offsets = Enumerable.Range(0, Points).Select(i => HalfWidth * ((2.0 * i / (Points - 1)) - 1)).ToArray();
        return [.. from y in offsets from x in offsets select ImmutableArray.Create(Centre[0] + x, Centre[1] + y)];
    }

    private static Plan<Estimate> ValuesPlan(Problem problem, ImmutableArray<double>[] points)
    {
        var builder = new PlanBuilder(null);
        OutcomePolynomial ValueAt(ImmutableArray<double> point) =>
            new OutcomePolynomial().Add(builder.Outcome(new(problem.Circuit.Bind(point)), problem.Observable));
        return builder.Build([.. points.Select(ValueAt)]);
    }

    private static (string Name, Plan<QadModel> Plan)[] ModelPlans(Problem problem)
    {
        // The figure shows what becomes of the models for Pauli rotations where there are two frequencies, which
        // Qad.Plan refuses.
        Plan<QadModel> AsIfPauli(QadModelKind kind) =>
            new PauliModelPlanner(problem, Centre, [Spectrum.Of(1), Spectrum.Of(1)], kind, options: null).Plan();
        Spectrum[] spectra = [.. Frequencies.Whole(problem).OfType<Spectrum>()];
        return
        [
            ("QAD model", AsIfPauli(QadModelKind.Original)),
            ("extended model", AsIfPauli(QadModelKind.Extended)),
            ("interpolation", new InterpolationPlanner(problem, Centre, spectra, options: null).Plan(shifts: null)),
        ];
    }

    private static Problem WithOneFrequency()
    {
        Gate[] gates =
        [
            Gate.Named("rx", [0], Angle.Parameter(0)),
            Gate.Named("cx", [0, 1]),
            Gate.Named("ry", [1], Angle.Parameter(1)),
        ];
        return new(new Circuit(2, ["x1", "x2"], gates), PauliSum.Y(0) * PauliSum.Z(1), Centre);
    }

    private static Problem WithTwoFrequencies()
    {
        Gate[] gates =
        [
            Gate.Named("rx", [0], Angle.Parameter(0)),
            Gate.Named("rx", [1], Angle.Parameter(0)),
            Gate.Named("cx", [0, 1]),
            Gate.Named("ry", [0], Angle.Parameter(1)),
            Gate.Named("ry", [1], Angle.Parameter(1)),
        ];
        return new(new Circuit(2, ["x1", "x2"], gates), PauliSum.Z(0) * PauliSum.X(1), Centre);
    }
}
