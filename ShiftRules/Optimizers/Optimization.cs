using System.Security.Cryptography;
using System.Text;
using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>The search for a problem's minimum, or its maximum if <see cref="Problem.Maximize"/>. Immutable; making one runs nothing.</summary>
public sealed class Optimization
{
    private readonly Method _method;
    private readonly Schedule _schedule;
    private readonly PlanOptions _options;
    private readonly long? _budget;
    private readonly string _fingerprint;
    private readonly Lazy<Forecast> _forecast;

    private Optimization(Problem problem, ImmutableArray<double> start, OptimizerOptions settings, PlanOptions options)
    {
        var terrain = new NormalizedProblem(problem, start, settings, options);
        _method = settings.Optimizer switch
        {
            Optimizer.Rotosolve => new Rotosolve(terrain),
            Optimizer.Qad => new AnalyticDescent(terrain, settings.Model),
            Optimizer.Newton => new Newton(terrain),
            Optimizer.Adam => new Adam(terrain, settings),
            _ => new Descent(terrain, settings),
        };

        // An exact move knows the value that it starts from, and any number stands for it in a count.
        var survey = new Position(start, options.IsSampled ? null : 0);
        (_schedule, _options, _budget) = (new(_method, survey, settings, options), options, settings.Budget);
        _forecast = new(() => new(_method, survey, _schedule, options, settings.Budget));
        _fingerprint = Fingerprint(problem, start, settings, options);
    }

    /// <summary>The most steps that it takes.</summary>
    public int Steps => _schedule.Steps;

    /// <summary>What one step takes; under a total of shots, the average one.</summary>
    public Cost StepCost => _forecast.Value.Step;

    /// <summary>
    /// What all <see cref="Steps"/> take, within the budgets. A run that converges takes less. An exact step that has to
    /// be shortened takes one more evaluation each time.
    /// </summary>
    public Cost Cost => _forecast.Value.Total;

    /// <summary>What a user should know before running it, in whole sentences.</summary>
    public ImmutableArray<string> Notes => _schedule.Notes;

    /// <summary>Plans that stand for those of a run, and how often each runs.</summary>
    internal IEnumerable<(Plan Plan, long Times)> Plans => _forecast.Value.Plans;

    /// <summary>Plans an optimisation.</summary>
    /// <param name="problem">The circuit and the observable.</param>
    /// <param name="at">The start; by default the problem's own values.</param>
    /// <param name="settings">The optimiser and its limits; by default Rotosolve, until it converges.</param>
    /// <param name="options">
    /// The accuracy wanted; by default, exact. <see cref="PlanOptions.Shots"/> is the total for the run, and
    /// <see cref="PlanOptions.Precision"/> holds for every number that it measures.
    /// </param>
    public static Optimization Plan(
        Problem problem,
        IReadOnlyList<double>? at = null,
        OptimizerOptions? settings = null,
        PlanOptions? options = null
    )
    {
        settings?.Check();
        return new(problem, problem.Point(at), settings ?? new(), (options ?? new()).Resolved());
    }

    /// <summary>Runs it to the end.</summary>
    /// <param name="backend">Where to run, one batch at a time.</param>
    /// <param name="progress">Receives a checkpoint after every move.</param>
    /// <param name="from">A checkpoint of the same optimisation, to continue from. Its seed takes the place of the options'.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public Task<OptimizationResult> RunAsync(
        IBackend backend,
        IProgress<Checkpoint>? progress = null,
        Checkpoint? from = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(backend);
        var state = from?.State
            ?? new()
            {
                Version = RunState.CurrentVersion,
                Fingerprint = _fingerprint,
                Seed = _options.Seed!.Value,
                Position = new(_method.Terrain.Start),
            };
        if (state.Fingerprint != _fingerprint)
        {
            throw new InputException(
                "the checkpoint is of another problem, start or options, expected one of this optimisation"
            );
        }

        // An exact run that ended at its last step goes on if it is now allowed more.
        state =
            state.Stop == StopReason.Steps && state.Step < Steps && !_options.IsSampled
                ? state with
                {
                    Stop = null,
                }
                : state;
        return Fits(state)
            ? new OptimizationLoop(
                _method,
                _schedule,
                new(backend, _schedule, _options, _budget, state, cancellationToken),
                state
            ).RunAsync(progress)
            : throw new InputException("the checkpoint's numbers do not fit together, expected it as it was written");
    }

    /// <summary>A digest of all that decides a run's course. It is stored in checkpoints, so the text that it digests must not change.</summary>
    private static string Fingerprint(
        Problem problem,
        ImmutableArray<double> start,
        OptimizerOptions settings,
        PlanOptions options
    )
    {
        // An angle is known by its values at the start and around it, however it is written. Adding 0.0 turns -0 into 0.
        double[] distances = [0, 1e-3, 0.37, -1.3];
        var probes = Array.ConvertAll(distances, distance =>
            start.Select((value, k) => value + (distance * Math.Log(3 + k))).ToImmutableArray()
        );
        string Values(Angle angle) =>
            string.Join(',', probes.Select(probe => Invariant($"{angle.Evaluate(probe) + 0.0:G9}")));
        string Describe(GateTerm term) =>
            $"{string.Join(',', term.Angle.Parameters)} {Values(term.Angle)} {term.Generator}";
        IEnumerable<string> lines =
        [
            Invariant($"{settings.Optimizer} {settings.Budget} {settings.Convergence:R} {settings.LearningRate:R} ")
                + Invariant($"{settings.Method} {settings.Model} {problem.Maximize}"),
            Invariant(
                $"{options.Shots} {options.Precision:R} {options.Tolerance:R} {(options.IsSampled ? settings.Steps : null)} {problem.Observable}"
            ),
            .. start.Select(value => Invariant($"{value + 0.0:R}")),
            .. problem.Circuit.Gates.Select(gate =>
                $"{gate.Kind} {string.Join(' ', gate.Qubits)} {string.Join(' ', gate.Terms.Select(Describe))}"
            ),
        ];
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', lines))), 0, 8);
    }

    private bool Fits(RunState state)
    {
        var (terrain, position) = (_method.Terrain, state.Position);
        return new[] { position, state.Best ?? position }.All(point =>
                !point.Values.IsDefault && point.Values.Length == terrain.Start.Length
            )
            && new[] { position.Step, position.Gradient, position.Squares }.All(vector =>
                vector.Length == 0 || vector.Length == terrain.Coordinates.Count
            )
            && state
                is { Step: >= 0, Move: >= 0, Plans: >= 0, SpareShots: >= 0, Spent: { Circuits: >= 0, Shots: >= 0 } }
            && position is { Age: >= 0, Size: not < 0 }
            && state.Move < Math.Max(1, _method.Moves)
            && state.History.All(entry => entry is not null)
            && (
                state.History.IsEmpty
                    ? state.Stop is null
                    : _options.IsSampled || (position.Value is not null && state.Best?.Value is not null)
            )
            && (position.Size is null || position.Gradient.Length + position.Step.Length > 0);
    }
}
