using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>One run of an optimisation: it takes the method's moves, keeps the history, and decides when to stop.</summary>
internal sealed class OptimizationLoop(Method method, Schedule schedule, BudgetedPlanRunner meter, RunState state)
{
    /// <summary>The largest angle by which a nudge turns each parameter.</summary>
    private const double Nudge = 0.3;

    /// <summary>The same, to leave a minimum that is no lower than the cost of a random state, such as QAOA's flat ridges.</summary>
    private const double Leap = 4;
    private const int MostLeaps = 3;

    private RunState _state = state;

    private NormalizedProblem Terrain => method.Terrain;

    private RunState Snapshot =>
        _state with
        {
            Spent = meter.Spent,
            Plans = meter.Plans,
            SpareShots = meter.Spare,
            Bias = meter.Bias,
        };

    public async Task<OptimizationResult> RunAsync(IProgress<Checkpoint>? progress)
    {
        while (_state.Stop is null)
        {
            meter.Cancellation.ThrowIfCancellationRequested();
            StopReason? stop;
            try
            {
                stop = await AdvanceAsync().ConfigureAwait(false);
            }
            catch (ExhaustedException exhausted)
            {
                stop = exhausted.Reason;
            }

            if (stop is { } reason)
            {
                await FinishAsync(reason).ConfigureAwait(false);
            }

            var steps = _state.Step + ((double)_state.Move / Math.Max(1, method.Moves));
            progress?.Report(new(Snapshot, Math.Max(meter.Fraction, steps / Math.Max(1, schedule.Steps))));
        }

        var last = _state.History[^1];
        var value = new Estimate(
            [last.Value],
            meter.IsSampled ? [last.StandardError] : [],
            meter.Bias > 0 ? [meter.Bias] : [],
            meter.Spent
        );
        return new((_state.Best ?? _state.Position).Values, value, _state.Stop.Value, [.. _state.History]);
    }

    private async Task<StopReason?> AdvanceAsync()
    {
        if (_state.Move == 0)
        {
            meter.Spare = schedule.Spare(_state.Step, meter.Spent.Shots);
        }

        if (_state.History.IsEmpty && (!meter.IsSampled || (schedule.IsMonitored && schedule.Steps > 0)))
        {
            await RecordAsync(isKnown: false).ConfigureAwait(false);
            return null;
        }

        if (_state.Step >= schedule.Steps)
        {
            return schedule.Limit;
        }

        var (to, gain) = await method
            .MoveAsync(meter, _state.Position, _state.Move, (double)_state.Step / schedule.Steps)
            .ConfigureAwait(false);
        _state = _state with { Position = to, Move = _state.Move + 1, Gain = _state.Gain + gain };
        if (_state.Move < method.Moves)
        {
            return null;
        }

        var calm = _state.Gain < Terrain.Threshold ? _state.Calm + 1 : 0;
        var hasSettled =
            Terrain.Threshold > 0
            && (calm >= method.Pace.Patience + (meter.IsSampled ? 2 : 0) || (!meter.IsSampled && _state.Gain == 0));
        var isSymmetric = (hasSettled || (_state.Gain == 0 && _state.Step == 0)) && _state.Nudges == 0 && IsSymmetric();
        var isBarren =
            hasSettled
            && !isSymmetric
            && _state.Nudges < MostLeaps
            && new[] { to.Value, _state.Best?.Value }.Min() > -1e-6 * Terrain.Size;
        var needsNudge = isSymmetric || isBarren;
        _state = _state with { Step = _state.Step + 1, Move = 0, Gain = 0, Calm = calm };

        // With shots, the final value takes the place of the last step's own.
        if (
            !meter.IsSampled
            || (
                schedule.IsMonitored
                && _state.Step < schedule.Steps
                && _state.Step % schedule.Stride == 0
                && (needsNudge || !hasSettled)
            )
        )
        {
            await RecordAsync(isKnown: !method.InfersValue).ConfigureAwait(false);
        }

        if (needsNudge && _state.Step < schedule.Steps)
        {
            await NudgeAsync(isBarren ? Leap : Nudge).ConfigureAwait(false);
        }

        return hasSettled && !needsNudge ? StopReason.Converged : null;
    }

    /// <summary>
    /// Whether some parameter has not moved, or two have moved alike. A start such as all zeros can hold a method on a line
    /// of symmetry, where it settles at a saddle or a maximum. One nudge off the line tells, and the best point is kept.
    /// </summary>
    private bool IsSymmetric()
    {
        var moves = Terrain.Angles.Step(Terrain.Start, _state.Position.Values).Select(Math.Abs).Order().ToArray();
        return moves[0] < 1e-6 || moves.Zip(moves.Skip(1)).Any(pair => pair.Second - pair.First < 1e-10);
    }

    private async Task NudgeAsync(double angle)
    {
        var (random, from) = (new SeededRandom((ulong)_state.Nudges + 1), _state.Position.Values);
        double[] step =
        [
            .. Terrain.Angles.Active.Select(_ =>
                angle * (0.5 + (random.NextDouble() / 2)) * (random.NextDouble() < 0.5 ? -1 : 1)
            ),
        ];
        var values = Terrain.Angles.Moved(from, Vectors.Times(Terrain.Reach(from, step, Terrain.Angles), step));
        _state = _state with
        {
            Position = await meter.VisitAsync(Terrain, new(values)).ConfigureAwait(false),
            Calm = 0,
            Nudges = _state.Nudges + 1,
        };
    }

    private async Task FinishAsync(StopReason reason)
    {
        var isMidSweep = _state.Move > 0;
        _state = _state with { Step = _state.Step + (isMidSweep ? 1 : 0), Move = 0, Stop = reason };
        if (meter.IsSampled || isMidSweep || _state.History[^1].Cost != meter.Spent)
        {
            await RecordAsync(isKnown: !isMidSweep, isFinal: true).ConfigureAwait(false);
        }
    }

    /// <summary>Enters the present step in the history, in place of any earlier entry for it.</summary>
    private async Task RecordAsync(bool isKnown, bool isFinal = false)
    {
        var position = _state.Position;
        var estimate =
            isKnown && position.Value is not null
                ? null
                : await meter.ValueAsync(Terrain, position.Values, isFinal).ConfigureAwait(false);
        if (!meter.IsSampled)
        {
            position = position with { Value = estimate?.Values[0] ?? position.Value };
            _state = _state with
            {
                Position = position,
                Best = _state.Best?.Value <= position.Value ? _state.Best : new(position.Values, position.Value),
            };
        }

        var value = Terrain.Reported(_state.Best?.Value ?? estimate!.Values[0]);
        var entry = new HistoryEntry(_state.Step, value, estimate?.StandardErrors.FirstOrDefault() ?? 0, meter.Spent);
        var earlier =
            _state.History is [.., var last] && last.Step == entry.Step
                ? _state.History.RemoveAt(_state.History.Count - 1)
                : _state.History;
        _state = _state with { History = earlier.Add(entry) };
    }
}
