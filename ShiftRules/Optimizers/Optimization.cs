using ShiftRules.Circuits;
using ShiftRules.Plans;
using ShiftRules.Plans.Merging;

namespace ShiftRules.Optimizers;

/// <summary>
/// The search for a problem's minimum, or its maximum if <see cref="Problem.Maximize"/>. Immutable; making one runs
/// nothing.
/// </summary>
public sealed class Optimization
{
    private readonly Problem _problem;
    private readonly OptimizerOptions _settings;

    /// <summary>The options as they were given.</summary>
    private readonly PlanOptions _requested;

    /// <summary>The same, but with merging off where the run does without it.</summary>
    private readonly PlanOptions _options;
    private readonly StepMethod _method;
    private readonly Schedule _schedule;
    private readonly Lazy<Forecast> _forecast;

    private Optimization(
        Problem problem,
        ImmutableArray<double> start,
        OptimizerOptions settings,
        PlanOptions options,
        StepSurvey? storedSurvey = null,
        bool mayMerge = true
    )
    {
        _problem = problem;
        _settings = settings;
        _requested = options;
        var unmerged = options with { Merge = false };
        options = mayMerge && storedSurvey?.IsMerged != false ? options : unmerged;
        _method = MethodFor(new NormalizedProblem(problem, start, settings, options), settings, options);
        if (storedSurvey?.Fits(_method) == false)
        {
            throw new InputException("the journal's survey of a step does not fit, expected it as it was written");
        }

        // An exact move knows the value that it starts from. To count its circuits, any number can stand for that.
        var surveyed = new Position(start, options.IsSampled ? null : 0);
        var survey = storedSurvey ?? StepSurvey.Of(_method, surveyed, options);
        _options = survey.IsMerged ? options : unmerged;
        _schedule = new(_method, survey, settings, _options);
        _forecast = new(() => new(_method, surveyed, _schedule, _options, settings.Budget));
        Warnings = [.. Obstacles.OfRounding(_method.Normalized, start)];
        Start = new(
            new()
            {
                Version = RunState.CurrentVersion,
                Fingerprint = OptimizationFingerprint.Of(problem, start, settings, options),
                Planning = PlanningChoices.Of(_requested),
                IsMerged = survey.IsMerged,
                Seed = options.Seed!.Value,
                Position = new(start),
            }
        );
    }

    /// <summary>The most steps that it takes.</summary>
    public int Steps => _schedule.Steps;

    /// <summary>What one step takes; under a total of shots, the average one.</summary>
    public Cost StepCost => _forecast.Value.Step;

    /// <summary>
    /// What all <see cref="Steps"/> take, within the budgets. A run that converges takes less. An exact step that has
    /// to be shortened takes one more evaluation each time.
    /// </summary>
    public Cost Cost => _forecast.Value.Total;

    /// <summary>What a user should know before running it, in whole sentences.</summary>
    public ImmutableArray<string> Notes => _schedule.Survey.Notes;

    /// <summary>What is already known to keep the run from the minimum, in whole sentences.</summary>
    public ImmutableArray<string> Warnings { get; }

    /// <summary>Plans that stand for those of a run, and how often each runs.</summary>
    internal IEnumerable<(Plan Plan, long Times)> Plans => _forecast.Value.Plans;

    /// <summary>The checkpoint before the first move.</summary>
    internal Checkpoint Start { get; }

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
        return Create(problem, problem.Point(at), settings ?? new(), (options ?? new()).Resolved(), survey: null);
    }

    /// <summary>
    /// Runs it to the end. Where a simulator cannot sample merged circuits, or only far more slowly, the whole run is
    /// unmerged.
    /// </summary>
    /// <param name="backend">Where to run, one batch at a time.</param>
    /// <param name="progress">Receives a checkpoint after every move.</param>
    /// <param name="from">
    /// A checkpoint of the same optimisation, to continue from. Its seed takes the place of the options'.
    /// </param>
    /// <param name="cancellationToken">Stops the work.</param>
    public Task<OptimizationResult> RunAsync(
        IBackend backend,
        IProgress<Checkpoint>? progress = null,
        Checkpoint? from = null,
        CancellationToken cancellationToken = default
    ) => RunAsync(backend, progress, from, note: null, cancellationToken);

    /// <summary>The same. <paramref name="note"/> is told if the back end makes the run unmerged.</summary>
    internal Task<OptimizationResult> RunAsync(
        IBackend backend,
        IProgress<Checkpoint>? progress,
        Checkpoint? from,
        Action<string>? note,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(backend);
        var start = Start.State.Position.Values;
        var journal = backend as IOptimizationJournal;
        if (journal?.HoldsFormat1 == true && !_options.ReplaysFormat1)
        {
            var asItWas = new Optimization(_problem, start, _settings, _requested with { ReplaysFormat1 = true });
            return asItWas.RunFromAsync(from, null, backend, progress, cancellationToken);
        }

        if (journal?.BeginOptimization(Start.State.Fingerprint) is { } stored)
        {
            var asScheduled = new Optimization(_problem, start, _settings, _requested, stored.Survey);
            return asScheduled.RunFromAsync(stored.Checkpoint, stored.Stopping, backend, progress, cancellationToken);
        }

        Task<OptimizationResult> Run(Optimization chosen) =>
            chosen.RunFromAsync(from, null, backend, progress, cancellationToken);

        if (Start.State.IsMerged && from is null && _options.IsSampled)
        {
            var work = new MergedWork<Optimization>(this, Unmerged, chosen => chosen.TypicalStep())
            {
                Repeats = Math.Max(1, Steps),
            };
            return Unmerging.OrUnmergedAsync(backend, work, Run, note, cancellationToken);
        }

        return Run(Start.State.IsMerged && from is { State.IsMerged: false } ? Unmerged() : this);
    }

    /// <summary>
    /// What a step takes without merging. Null if it is not merged, or if the caps would refuse that.
    /// </summary>
    internal Cost? UnmergedStepCost() => Start.State.IsMerged ? Unmerging.IfAllowed(Unmerged)?.StepCost : null;

    /// <summary>
    /// As <see cref="Plan"/>, from the problem's own values. With a journal's survey it makes no plan.
    /// </summary>
    internal static Optimization Resume(
        Problem problem,
        OptimizerOptions settings,
        PlanOptions options,
        StepSurvey? survey
    )
    {
        settings.Check();
        return Create(problem, problem.Point(null), settings, options.Resolved(), survey);
    }

    /// <summary>
    /// A move of a whole class can exceed a cap that the move of one parameter keeps. Then none is merged.
    /// </summary>
    private static Optimization Create(
        Problem problem,
        ImmutableArray<double> start,
        OptimizerOptions settings,
        PlanOptions options,
        StepSurvey? survey
    )
    {
        try
        {
            return new(problem, start, settings, options, survey);
        }
        catch (InputException) when (settings.Optimizer == Optimizer.Rotosolve && options.Merge is null)
        {
            Optimization OneByOne() => new(problem, start, settings, options, survey, mayMerge: false);
            if (Unmerging.IfAllowed(OneByOne) is { } unmerged)
            {
                return unmerged;
            }

            throw;
        }
    }

    private static StepMethod MethodFor(NormalizedProblem normalized, OptimizerOptions settings, PlanOptions options) =>
        settings.Optimizer switch
        {
            Optimizer.Rotosolve => new Rotosolve(normalized, options.Merges(byDefault: true)),
            Optimizer.Qad => new AnalyticDescent(normalized, settings.Model),
            Optimizer.Newton => new Newton(normalized),
            Optimizer.Adam => new Adam(normalized, settings),
            _ => new Descent(normalized, settings),
        };

    private Optimization Unmerged() => new(_problem, Start.Values, _settings, _requested, mayMerge: false);

    /// <summary>
    /// The plans of an average step, a little way from the start. Angles such as 0 would make them look too easy.
    /// </summary>
    private IEnumerable<Plan> TypicalStep()
    {
        var start = Start.State.Position.Values;
        var nearby = _method.Normalized.Angles.Moved(start, [.. _method.Normalized.Angles.Active.Select(_ => 1e-3)]);
        var at = new Position(_method.Normalized.Allows(nearby) ? nearby : start);
        var spareShots = _schedule.RemainingSpareShots(step: 0, spent: 0) / Math.Max(1, Steps);
        return _method.PlanFactories.Select(factory => factory.Create(at, _schedule.OptionsFor(factory, spareShots)));
    }

    private Task<OptimizationResult> RunFromAsync(
        Checkpoint? from,
        StopReason? stopping,
        IBackend backend,
        IProgress<Checkpoint>? progress,
        CancellationToken cancellationToken
    )
    {
        var state = from is null ? Start.State : Resumed(from.State);
        var runner = new BudgetedPlanRunner(backend, _schedule, _options, _settings.Budget, state, cancellationToken);
        var loop = new OptimizationLoop(_method, _schedule, new(_method, _schedule, _options), runner, state);
        return loop.RunAsync(stopping, backend as IOptimizationJournal, progress);
    }

    /// <summary>The state to go on from, once the stored one is known to belong to this optimisation.</summary>
    private RunState Resumed(RunState stored)
    {
        if (stored.Fingerprint != Start.State.Fingerprint)
        {
            throw new InputException(
                "the checkpoint is of another problem, start or options, expected one of this optimisation"
            );
        }

        stored.Planning?.RequireSame(Start.State.Planning!);
        var state = stored.Version == 1 ? Upgraded(stored) : stored;
        if (!state.Fits(_method) || state.IsMerged != Start.State.IsMerged)
        {
            throw new InputException("the checkpoint's numbers do not fit together, expected it as it was written");
        }

        // An exact run that ended at its last step goes on if it is now allowed more.
        var hasMoreSteps = state.Stop == StopReason.Steps && state.Step < Steps && !_options.IsSampled;
        return hasMoreSteps ? state with { Stop = null } : state;
    }

    /// <summary>Version 1 does not say how its plans were chosen, so it takes this optimisation's choices.</summary>
    private RunState Upgraded(RunState stored)
    {
        var state = stored with { Version = RunState.CurrentVersion, Planning = Start.State.Planning };

        // It also counts held parameters among the coordinates, so its method's memory does not fit a run with some.
        var freshPosition = new Position(stored.Position.Values, stored.Position.Value);
        return _method.Normalized.HoldsParameters ? state with { Position = freshPosition, Move = 0 } : state;
    }
}
