namespace ShiftRules.Derivatives;

/// <summary>Keeps the best of some ways to get one derivative. In a tie the earlier one stays.</summary>
/// <param name="context">The objective.</param>
/// <param name="first">The way to beat.</param>
/// <param name="leastNorm">The least norm that any way can have: the bandwidth Ω.</param>
internal sealed class CandidateContest(PlanningContext context, DerivativeCandidate first, double leastNorm)
{
    public DerivativeCandidate Best { get; private set; } = first;

    /// <summary>
    /// Tries another way. It is not even made if its fewest evaluations at the least norm would lose.
    /// </summary>
    /// <param name="fewestEvaluations">A lower bound on its evaluations.</param>
    /// <param name="make">Makes it, or gives null if it does not apply.</param>
    public void Enter(double fewestEvaluations, Func<DerivativeCandidate?> make)
    {
        if (!WouldWin(fewestEvaluations, leastNorm))
        {
            return;
        }

        var candidate = make();
        if (candidate is not null && WouldWin(candidate.Evaluations, candidate.Norm))
        {
            Best = candidate;
        }
    }

    private bool WouldWin(double evaluations, double norm) =>
        context.Score(evaluations, norm, leastNorm).IsBetterThan(context.Score(Best.Evaluations, Best.Norm, leastNorm));
}
