namespace ShiftRules.Plans;

/// <summary>The rule that a plan uses for one parameter.</summary>
/// <param name="Method">Its name, such as <c>optimal</c>; <c>none</c> where the derivative is provably zero.</param>
/// <param name="Evaluations">The circuit settings that it reads.</param>
/// <param name="Norm">The sum of its weights' sizes. Shots grow as the square.</param>
internal sealed record RuleChoice(string Method, int Evaluations, double Norm);

/// <summary>Distinct experiments, and how to combine their outcomes. Immutable; making one runs nothing.</summary>
public abstract class Plan
{
    private protected Plan(PlanData batch, ImmutableArray<string> notes, ImmutableArray<RuleChoice> rules) =>
        (Data, Notes, Rules) = (batch, notes, rules);

    /// <summary>What running it takes.</summary>
    public Cost Cost => Data.Cost;

    /// <summary>What a user should know before running it, in whole sentences.</summary>
    public ImmutableArray<string> Notes { get; }

    internal PlanData Data { get; }

    /// <summary>For a gradient, each parameter's rule. Otherwise empty.</summary>
    internal ImmutableArray<RuleChoice> Rules { get; }

    internal IReadOnlyList<Evaluation> Evaluations => Data.Evaluations;

    /// <summary>
    /// The requests of a sampled plan: the pilot round if there is one, then the main round as it would be with no news
    /// from the pilot. The real main round has the same circuits, and no more shots in all.
    /// </summary>
    internal IReadOnlyList<IReadOnlyList<ShotRequest>> Rounds() =>
        Data.Sampler?.Rounds() ?? throw PlanData.NeedsShots();
}

/// <summary>A plan whose result is a <typeparamref name="T"/>.</summary>
/// <typeparam name="T">What the outcomes are combined into.</typeparam>
public sealed class Plan<T> : Plan
{
    private readonly Func<Estimate, T> _finish;

    internal Plan(
        PlanData batch,
        ImmutableArray<string> notes,
        ImmutableArray<RuleChoice> rules,
        Func<Estimate, T> finish
    )
        : base(batch, notes, rules) => _finish = finish;

    /// <summary>Runs the experiments and combines their outcomes.</summary>
    /// <param name="backend">Where to run. Only a simulator can run a plan that has neither shots nor a precision.</param>
    /// <param name="progress">Receives the fraction that is done.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public async Task<T> RunAsync(
        IBackend backend,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(backend);
        cancellationToken.ThrowIfCancellationRequested();
        return _finish(await Data.RunAsync(backend, progress, cancellationToken).ConfigureAwait(false));
    }

    /// <summary>The same plan, with its result taken a step further.</summary>
    internal Plan<TNew> Then<TNew>(Func<T, TNew> next) => new(Data, Notes, Rules, estimate => next(_finish(estimate)));
}
