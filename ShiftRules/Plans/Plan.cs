using ShiftRules.Plans.Merging;
using ShiftRules.Plans.Running;

namespace ShiftRules.Plans;

/// <summary>Distinct experiments, and how to combine their outcomes. Immutable; making one runs nothing.</summary>
public abstract class Plan
{
    private protected Plan(PlanData data, ImmutableArray<string> notes, IPlanOrigin? origin)
    {
        Data = data;
        Notes = notes;
        Origin = origin;
    }

    /// <summary>What running it takes.</summary>
    public Cost Cost => Data.Cost;

    /// <summary>What a user should know before running it, in whole sentences.</summary>
    public ImmutableArray<string> Notes { get; }

    internal PlanData Data { get; }

    /// <summary>What the plan's numbers are.</summary>
    internal abstract ResultShape Shape { get; }

    /// <summary>
    /// What was asked for, by which a journal recognises the plan. Null for a plan that is part of other work.
    /// </summary>
    internal IPlanOrigin? Origin { get; }

    internal IReadOnlyList<Evaluation> Evaluations => Data.EvaluationPlan.Evaluations;

    /// <summary>The data of a plan that has shots.</summary>
    internal SampledPlanData Sampled => Data as SampledPlanData ?? throw PlanRunner.NeedsShots();

    /// <inheritdoc cref="SampledPlanData.Rounds"/>
    internal IReadOnlyList<IReadOnlyList<ShotRequest>> Rounds() => Sampled.Rounds();

    /// <summary>The same request and result, with other circuits or shots.</summary>
    internal Plan With(PlanData data) => Shape.PlanOf(data, Notes, Origin);
}

/// <summary>A plan whose result is a <typeparamref name="T"/>.</summary>
/// <typeparam name="T">What the outcomes are combined into.</typeparam>
public sealed class Plan<T> : Plan
{
    internal Plan(PlanData data, ResultShape<T> shape, ImmutableArray<string> notes, IPlanOrigin? origin = null)
        : base(data, notes, origin) => Shape = shape;

    internal override ResultShape<T> Shape { get; }

    /// <summary>
    /// Runs the experiments and combines their outcomes. Where a simulator cannot sample merged circuits, or only far
    /// more slowly, it runs them unmerged, and the result has the cost of that.
    /// </summary>
    /// <param name="backend">Where to run. Only a simulator can run a plan with neither shots nor a precision.</param>
    /// <param name="progress">Receives the fraction that is done.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public async Task<T> RunAsync(
        IBackend backend,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(backend);
        var running = Unmerging.RunAsync(PlanRunner.Recall(this, backend), backend, null, progress, cancellationToken);
        var (plan, numbers) = await running.ConfigureAwait(false);
        return ((Plan<T>)plan).Shape.Read(numbers);
    }

    /// <summary>The same circuits, with their numbers read in another way.</summary>
    internal Plan<TNew> As<TNew>(ResultShape<TNew> shape) => new(Data, shape, Notes);

    /// <summary>The same plan, known as the answer to a request.</summary>
    internal Plan<T> WithOrigin(PlanRequest request) => new(Data, Shape, Notes, request);
}
