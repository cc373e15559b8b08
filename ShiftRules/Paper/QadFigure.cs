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

/// <summary>The data of the paper's figure of QAD models, on its two circuits of two qubits.</summary>
internal static class QadFigure
{
    public const int Points = 61;
    public const double HalfWidth = 5 * Math.PI / 8;

    public static ImmutableArray<double> Centre => [0.33, 0.43];

    public static async Task<List<QadPanel>> PanelsAsync(CancellationToken cancellationToken)
    {
        var (panels, simulator) = (new List<QadPanel>(), new LocalSimulator(1));
        var offsets = Enumerable.Range(0, Points).Select(i => HalfWidth * ((2.0 * i / (Points - 1)) - 1)).ToArray();
        ImmutableArray<double>[] grid =
        [
            .. from y in offsets from x in offsets select ImmutableArray.Create(Centre[0] + x, Centre[1] + y),
        ];
        foreach (var frequencies in (int[])[1, 2])
        {
            var (problem, builder) = (Toy(frequencies), new PlanBuilder(null));
            var direct = builder.Build([
                .. grid.Select(point =>
                    new OutcomePolynomial().Add(builder.Outcome(new(problem.Circuit.Bind(point)), problem.Observable))
                ),
            ]);
            var truth = (await direct.RunAsync(simulator, null, cancellationToken).ConfigureAwait(false)).Values;

            // The figure shows what becomes of the models for Pauli rotations where there are two frequencies, which
            // Qad.Plan refuses.
            Plan<QadModel> AsIfPauli(QadModelKind kind) =>
                new PauliModelPlanner(problem, Centre, [Spectrum.Of(1), Spectrum.Of(1)], kind, null).Plan();
            var interpolation = new InterpolationPlanner(
                problem,
                Centre,
                [.. Frequencies.Whole(problem).OfType<Spectrum>()],
                null
            ).Plan(null);
            (string Name, Plan<QadModel> Plan)[] models =
            [
                ("QAD model", AsIfPauli(QadModelKind.Original)),
                ("extended model", AsIfPauli(QadModelKind.Extended)),
                ("interpolation", interpolation),
            ];
            foreach (var (name, plan) in models)
            {
                var model = await plan.RunAsync(simulator, null, cancellationToken).ConfigureAwait(false);
                var values = Array.ConvertAll(grid, point => model.ValueAt(point));
                panels.Add(
                    new(
                        frequencies,
                        name,
                        plan.Cost.Evaluations,
                        values,
                        values.Zip(truth, (value, exact) => Math.Abs(value - exact)).Max()
                    )
                );
            }

            panels.Add(new(frequencies, "cost function", direct.Cost.Evaluations, [.. truth], 0));
        }

        return panels;
    }

    private static Problem Toy(int frequencies)
    {
        var (x, y) = (Angle.Parameter(0), Angle.Parameter(1));
        Gate[] gates =
            frequencies == 1
                ? [Gate.Named("rx", [0], x), Gate.Named("cx", [0, 1]), Gate.Named("ry", [1], y)]
                :
                [
                    Gate.Named("rx", [0], x),
                    Gate.Named("rx", [1], x),
                    Gate.Named("cx", [0, 1]),
                    Gate.Named("ry", [0], y),
                    Gate.Named("ry", [1], y),
                ];
        return new(
            new Circuit(2, ["x1", "x2"], gates),
            frequencies == 1 ? PauliSum.Y(0) * PauliSum.Z(1) : PauliSum.Z(0) * PauliSum.X(1),
            Centre
        );
    }
}
