using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>What a run does after a step.</summary>
internal enum Verdict
{
    /// <summary>It takes the next step.</summary>
    GoOn,

    /// <summary>It has settled, and nothing suggests a lower point nearby.</summary>
    Converged,

    /// <summary>Its steps are too short to descend the slope that it is on.</summary>
    Stalled,

    /// <summary>It may be on a saddle or a maximum. A small push of every parameter tells.</summary>
    Nudge,

    /// <summary>It is no lower than a random state, as on QAOA's flat ridges. Every parameter is pushed far.</summary>
    Leap,

    /// <summary>Some parameters stayed where a push left them, as on a plateau. These are pushed far.</summary>
    LeapIdle,
}

/// <summary>
/// Decides after each step whether a run has converged. A run has <em>settled</em> when several steps in a row gain
/// less than the threshold. That happens on saddles, maxima and plateaus too, so a run that may be on one is pushed
/// away and must settle again.
/// </summary>
internal sealed class ConvergenceTest(StepMethod method, Schedule schedule, PlanOptions options)
{
    private const int MostPushes = 3;

    /// <summary>The largest angle by which a nudge turns each parameter.</summary>
    private const double NudgeAngle = 0.3;

    /// <summary>The same for a leap.</summary>
    private const double LeapAngle = 4;

    /// <summary>With shots, a parameter that has turned by less than this angle is idle: noise does as much.</summary>
    private const double IdleAngle = 0.1;

    /// <summary>A run on a total of shots needs this many steps to have time to recover from a push.</summary>
    private const int FewestStepsForAReview = 6;

    /// <summary>Measured values differ if they are this many standard errors apart.</summary>
    private const double Significance = 3;

    private NormalizedProblem Normalized => method.Normalized;

    /// <summary>
    /// Whether a run with shots is tested for saddles. A global method needs no test, and the runs in journals of
    /// format 1 had none.
    /// </summary>
    private bool TestsSampledRun => options.IsSampled && !method.IsGlobal && !options.ReplaysFormat1;

    /// <summary>Whether the verdict on this state rests on a value that is still to be measured with shots.</summary>
    public bool NeedsValue(RunState state) => TestsSampledRun && (HasSettled(state) || IsIdleAtAReview(state));

    /// <summary>The verdict on a step that is counted in the state, which still holds its gain.</summary>
    public Verdict Judge(RunState state)
    {
        if (!HasSettled(state))
        {
            return JudgeUnsettled(state);
        }

        var remainingGain = RemainingGain(state);
        if (remainingGain > Normalized.AllowedExcess && !options.ReplaysFormat1)
        {
            var canStillGainIt = state.Gain * (schedule.Steps - state.Step) > remainingGain;
            return canStillGainIt ? Verdict.GoOn : Verdict.Stalled;
        }

        // Noise hides the signs of a saddle, so with shots every run is nudged.
        if (state.Nudges == 0 && (TestsSampledRun || IsSymmetric(state)))
        {
            return Verdict.Nudge;
        }

        if (state.Nudges < MostPushes && IsNoLowerThanRandom(state))
        {
            return Verdict.Leap;
        }

        var mayBeOnAPlateau = TestsSampledRun && state.Nudges == 1 && IdleCoordinates(state).Contains(true);
        return mayBeOnAPlateau ? Verdict.LeapIdle : Verdict.Converged;
    }

    /// <summary>Where a nudge or a leap takes the run. It is random, but the same in every run.</summary>
    public ImmutableArray<double> Pushed(RunState state, Verdict push)
    {
        var random = new SeededRandom((ulong)state.Nudges + 1);
        var largestAngle = push == Verdict.Nudge ? NudgeAngle : LeapAngle;
        var isIdle = IdleCoordinates(state);
        var step = new double[isIdle.Length];
        for (var i = 0; i < step.Length; i++)
        {
            var size = largestAngle * (0.5 + (random.NextDouble() / 2));
            var sign = random.NextDouble() < 0.5 ? -1 : 1;
            step[i] = push != Verdict.LeapIdle || isIdle[i] ? size * sign : 0;
        }

        var from = state.Position.Values;
        var fraction = Normalized.AllowedFraction(from, step, Normalized.Angles);
        return Normalized.Angles.Moved(from, Vectors.Times(fraction, step));
    }

    /// <summary>The state before a push, with the present point as its best one if shots found none lower.</summary>
    public RunState WithPointKept(RunState state)
    {
        if (!TestsSampledRun || state.History.IsEmpty)
        {
            return state;
        }

        var value = Normalized.FromReported(state.History[^1].Value);
        return state.Best?.Value <= value ? state : state with { Best = new(state.Position.Values, value) };
    }

    /// <summary>
    /// Where a run with shots ends. That is its last point, which had the most steps and shots, unless a push has left
    /// it clearly above the best point, or no value was measured since.
    /// </summary>
    public Position FinalPosition(RunState state)
    {
        if (state.Best is not { } best || state.LastPush is not { } push)
        {
            return state.Position;
        }

        // On a total of shots the best point is an early, rough one. A run that has come back to it has refined it.
        var turnsFromBest = Normalized.Angles.Step(best.Values, state.Position.Values);
        if (Normalized.Threshold == 0 && turnsFromBest.All(turn => Math.Abs(turn) < IdleAngle))
        {
            return state.Position;
        }

        var latest = state.History[^1];
        var entryOfBest = state.History.Find(entry => Normalized.FromReported(entry.Value) == best.Value) ?? latest;
        var rise = Normalized.FromReported(latest.Value) - best.Value;
        var isWorse = rise > Significance * double.Hypot(latest.StandardError, entryOfBest.StandardError);
        return isWorse || latest.Step <= push.Step ? new(best.Values) : state.Position;
    }

    private Verdict JudgeUnsettled(RunState state)
    {
        var firstStepGainedNothing = state.Step == 1 && state.Gain == 0;
        if (firstStepGainedNothing && state.Nudges == 0 && IsSymmetric(state))
        {
            return Verdict.Nudge;
        }

        if (!TestsSampledRun || !IsIdleAtAReview(state))
        {
            return Verdict.GoOn;
        }

        if (IsNoLowerThanRandom(state))
        {
            return Verdict.Leap;
        }

        return state.Nudges == 0 ? Verdict.Nudge : Verdict.LeapIdle;
    }

    private bool HasSettled(RunState state)
    {
        if (Normalized.Threshold == 0)
        {
            return false;
        }

        // With shots a step can gain little by chance, so two more are asked for.
        var patience = method.Defaults.Patience;
        return options.IsSampled ? state.Calm >= patience + 2 : state.Calm >= patience || state.Gain == 0;
    }

    /// <summary>
    /// A run on a total of shots never settles. It is reviewed after a sixth and a third of its steps, and is idle if
    /// it has gone nowhere since its start, or if some parameter has gone nowhere since a nudge.
    /// </summary>
    private bool IsIdleAtAReview(RunState state)
    {
        var isReviewed = Normalized.Threshold == 0 && schedule.IsMonitored && schedule.Steps >= FewestStepsForAReview;
        var isDue = state.Step == schedule.Steps / 6 || state.Step == schedule.Steps / 3;
        if (!isReviewed || !isDue || RemainingGain(state) > Normalized.AllowedExcess)
        {
            return false;
        }

        var isIdle = IdleCoordinates(state);
        return state.Nudges == 0 ? !isIdle.Contains(false) : isIdle.Contains(true);
    }

    private double RemainingGain(RunState state) =>
        Obstacles.RemainingGains(method, state.Position).DefaultIfEmpty().Max();

    /// <summary>Which coordinates are still about where the start or the last push put them.</summary>
    private bool[] IdleCoordinates(RunState state)
    {
        var turns = Normalized.Angles.Step(state.LastPush?.Values ?? Normalized.Start, state.Position.Values);
        return Array.ConvertAll(turns, turn => Math.Abs(turn) < IdleAngle);
    }

    /// <summary>
    /// Whether some parameter or gate has not moved, or two parameters have moved alike. A start such as all zeros can
    /// hold a method on a line of symmetry, where it settles at a saddle or a maximum.
    /// </summary>
    private bool IsSymmetric(RunState state)
    {
        var values = state.Position.Values;
        double[] turns = [.. Normalized.Angles.Step(Normalized.Start, values).Select(Math.Abs).Order()];
        var twoMovedAlike = turns.Zip(turns.Skip(1)).Any(pair => pair.Second - pair.First < 1e-10);
        if (options.ReplaysFormat1)
        {
            return twoMovedAlike || turns[0] < 1e-6;
        }

        // Within an angle δ of a saddle, steps gain only about Size × δ², which passes for having settled.
        var unnoticedTurn = Math.Max(Math.Sqrt(10 * Normalized.Threshold / Normalized.Size), 1e-6);
        return twoMovedAlike || turns[0] < unnoticedTurn || HasUnmovedGate(values, unnoticedTurn);
    }

    /// <summary>Whether an angle that several parameters share, such as a - 2b, has not moved.</summary>
    private bool HasUnmovedGate(ImmutableArray<double> values, double tolerance) =>
        Normalized
            .Problem.Circuit.Gates.SelectMany(gate => gate.Terms)
            .Where(term => term.Angle.Parameters.Length > 1)
            .Any(term => Math.Abs(term.Angle.Evaluate(values) - term.Angle.Evaluate(Normalized.Start)) < tolerance);

    /// <summary>Whether no value found is clearly below zero, the mean of the cost function over all states.</summary>
    private bool IsNoLowerThanRandom(RunState state)
    {
        double?[] values = [state.Position.Value, state.Best?.Value];
        var margin = 1e-6 * Normalized.Size;
        if (TestsSampledRun && state.History is [.., var latest])
        {
            values[0] = Normalized.FromReported(latest.Value);
            margin += Significance * latest.StandardError;
        }

        return values.Min() > -margin;
    }
}
