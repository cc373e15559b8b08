using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>
/// One run of an optimisation. It takes the method's moves, keeps the history, and after each step does what the
/// <see cref="ConvergenceTest"/> says. Between two moves, all that it and its runner remember fits in a
/// <see cref="RunState"/>. A journal stores that with the schedule's survey, and with the reason to stop once there is
/// one.
/// </summary>
internal sealed class OptimizationLoop(
    StepMethod method,
    Schedule schedule,
    ConvergenceTest convergence,
    BudgetedPlanRunner runner,
    RunState start
)
{
    private RunState _state = start;

    private NormalizedProblem Normalized => method.Normalized;

    private bool HasStepsLeft => _state.Step < schedule.Steps;

    /// <param name="stopping">Why the run ends, if a journal says that only the final value is left to measure.</param>
    /// <param name="journal">Gets the state before every move, and at the end.</param>
    /// <param name="progress">Gets a checkpoint after every move.</param>
    public async Task<OptimizationResult> RunAsync(
        StopReason? stopping,
        IOptimizationJournal? journal,
        IProgress<Checkpoint>? progress
    )
    {
        while (_state.Stop is null)
        {
            runner.Cancellation.ThrowIfCancellationRequested();
            journal?.Store(new(PresentCheckpoint(), schedule.Survey, stopping));
            if (stopping is { } reason)
            {
                await FinishAsync(reason).ConfigureAwait(false);
                journal?.Store(new(PresentCheckpoint(), schedule.Survey));
                progress?.Report(PresentCheckpoint());
                break;
            }

            stopping = await AdvanceWithinBudgetAsync().ConfigureAwait(false);
            if (stopping is null)
            {
                progress?.Report(PresentCheckpoint());
            }
        }

        return Result(_state.Stop!.Value);
    }

    /// <returns>Why the run ends here, or null if it goes on.</returns>
    private async Task<StopReason?> AdvanceWithinBudgetAsync()
    {
        try
        {
            return await AdvanceAsync().ConfigureAwait(false);
        }
        catch (ExhaustedException exhausted)
        {
            return exhausted.Reason;
        }
    }

    /// <summary>Does the work between two checkpoints: the value at the start, or one move.</summary>
    /// <returns>Why the run ends here, or null if it goes on.</returns>
    private async Task<StopReason?> AdvanceAsync()
    {
        if (_state.Move == 0)
        {
            runner.SpareShots = schedule.SpareShots(_state.Step, runner.Spent.Shots);
        }

        var measuresTheStart = !runner.IsSampled || (schedule.IsMonitored && schedule.Steps > 0);
        if (_state.History.IsEmpty && measuresTheStart)
        {
            await RecordValueAsync(mayReuseValue: false).ConfigureAwait(false);
            return null;
        }

        if (!HasStepsLeft)
        {
            return schedule.Limit;
        }

        var fractionOfSteps = (double)_state.Step / schedule.Steps;
        var (to, gain) = await method
            .MoveAsync(runner, _state.Position, _state.Move, fractionOfSteps)
            .ConfigureAwait(false);
        _state = _state with { Position = to, Move = _state.Move + 1, Gain = _state.Gain + gain };
        return _state.Move < method.Moves ? null : await EndStepAsync().ConfigureAwait(false);
    }

    /// <summary>Counts the step, enters its value in the history, and acts on the verdict.</summary>
    private async Task<StopReason?> EndStepAsync()
    {
        var calmSteps = _state.Gain < Normalized.Threshold ? _state.Calm + 1 : 0;
        _state = _state with { Step = _state.Step + 1, Move = 0, Calm = calmSteps };

        // The value is measured before the verdict if that depends on it. Otherwise it is entered afterwards: always in
        // an exact run, and with shots only where the schedule has room for it.
        var measuresFirst = HasStepsLeft && convergence.NeedsValue(_state);
        if (measuresFirst)
        {
            await RecordValueAsync(mayReuseValue: false).ConfigureAwait(false);
        }

        var verdict = convergence.Judge(_state);
        _state = _state with { Gain = 0 };
        StopReason? stop = verdict switch
        {
            Verdict.Converged => StopReason.Converged,
            Verdict.Stalled => StopReason.Stalled,
            _ => null,
        };

        // With shots, the final value takes the place of the last step's own.
        var isValueDue = !runner.IsSampled || (stop is null && schedule.MonitorsAfter(_state.Step));
        if (isValueDue && !measuresFirst)
        {
            await RecordValueAsync(mayReuseValue: !method.InfersValue).ConfigureAwait(false);
        }

        var isPush = verdict is Verdict.Nudge or Verdict.Leap or Verdict.LeapIdle;
        if (isPush && HasStepsLeft)
        {
            await PushAsync(verdict).ConfigureAwait(false);
        }

        return stop;
    }

    /// <summary>Moves the run away from where it is. The method forgets its rates and its momentum.</summary>
    private async Task PushAsync(Verdict push)
    {
        var values = convergence.Pushed(_state, push);
        var position = await runner.VisitAsync(Normalized, new(values)).ConfigureAwait(false);
        _state = convergence.WithPointKept(_state) with
        {
            Position = position,
            Calm = 0,
            Nudges = _state.Nudges + 1,
            LastPush = new(_state.Step, values),
        };
    }

    /// <summary>Ends the run, with a last entry in the history that holds the result and the whole cost.</summary>
    private async Task FinishAsync(StopReason reason)
    {
        var isMidSweep = _state.Move > 0;
        _state = _state with { Step = _state.Step + (isMidSweep ? 1 : 0), Move = 0, Stop = reason };
        if (runner.IsSampled)
        {
            _state = _state with { Position = convergence.FinalPosition(_state), Best = null };
        }

        if (runner.IsSampled || isMidSweep || _state.History[^1].Cost != runner.Spent)
        {
            await RecordValueAsync(mayReuseValue: !isMidSweep, isFinal: true).ConfigureAwait(false);
        }
    }

    /// <summary>
    /// Enters the present step in the history, in place of any earlier entry for it. An exact run also keeps its best
    /// point here.
    /// </summary>
    /// <param name="mayReuseValue">
    /// Whether the position's own value, if it has one, can stand for a measurement.
    /// </param>
    /// <param name="isFinal">Whether it may spend what is kept for the final value.</param>
    private async Task RecordValueAsync(bool mayReuseValue, bool isFinal = false)
    {
        var values = _state.Position.Values;
        var value = mayReuseValue ? _state.Position.Value : null;
        var standardError = 0.0;
        if (value is null)
        {
            var estimate = await runner.ValueAsync(Normalized, values, isFinal).ConfigureAwait(false);
            value = estimate.Values[0];
            standardError = estimate.StandardErrors.FirstOrDefault();
        }

        // An exact run lists the best value so far.
        if (!runner.IsSampled)
        {
            var best = _state.Best?.Value <= value ? _state.Best : new(values, value);
            _state = _state with { Position = _state.Position with { Value = value }, Best = best };
            value = best.Value;
        }

        var entry = new HistoryEntry(_state.Step, Normalized.ToReported(value!.Value), standardError, runner.Spent);
        var history = _state.History;
        var replacesTheLast = history.Count > 0 && history[^1].Step == entry.Step;
        _state = _state with
        {
            History = replacesTheLast ? history.SetItem(history.Count - 1, entry) : history.Add(entry),
        };
    }

    private Checkpoint PresentCheckpoint()
    {
        var state = _state with
        {
            Spent = runner.Spent,
            Plans = runner.Plans,
            SpareShots = runner.SpareShots,
            Bias = runner.Bias,
        };
        var steps = _state.Step + ((double)_state.Move / Math.Max(1, method.Moves));
        return new(state, Math.Max(runner.BudgetFraction, steps / Math.Max(1, schedule.Steps)));
    }

    private OptimizationResult Result(StopReason reason)
    {
        var values = (_state.Best ?? _state.Position).Values;
        var last = _state.History[^1];
        var value = new Estimate(
            [last.Value],
            runner.IsSampled ? [last.StandardError] : [],
            runner.Bias > 0 ? [runner.Bias] : [],
            runner.Spent
        );
        ImmutableArray<string> warnings =
        [
            .. Obstacles.OfRounding(Normalized, values),
            .. Obstacles.OfLearningRate(method, _state),
        ];

        // Gains that vanished because of an obstacle are no sign of a minimum.
        var isStalled = reason == StopReason.Converged && !warnings.IsEmpty;
        return new(values, value, isStalled ? StopReason.Stalled : reason, [.. _state.History], warnings)
        {
            Seed = _state.Seed,
        };
    }
}
