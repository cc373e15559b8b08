namespace ShiftRules.Derivatives;

/// <summary>What a plan's objective makes of one way to get a result. Lower is better.</summary>
/// <param name="Objective">The quantity to minimise.</param>
/// <param name="TieBreaker">What decides between ways that are equal in that.</param>
internal readonly record struct Score(double Objective, double TieBreaker) : IComparable<Score>
{
    public int CompareTo(Score other) => (Objective, TieBreaker).CompareTo((other.Objective, other.TieBreaker));

    public bool IsBetterThan(Score other) => CompareTo(other) < 0;
}
