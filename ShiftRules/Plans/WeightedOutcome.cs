namespace ShiftRules.Plans;

/// <summary>A weight on one outcome.</summary>
internal readonly record struct WeightedOutcome(int Outcome, double Weight)
{
    /// <summary>A sum this small beside the sizes of its terms is what rounding left of a cancellation.</summary>
    private const double Cancelled = 4e-15;

    /// <summary>Sorts terms by outcome, adds up the weights of each outcome, and drops those that cancel.</summary>
    public static void Merge(List<WeightedOutcome> terms)
    {
        terms.Sort(static (left, right) => left.Outcome.CompareTo(right.Outcome));
        var kept = 0;
        var next = 0;
        while (next < terms.Count)
        {
            var outcome = terms[next].Outcome;
            var sum = 0.0;
            var size = 0.0;
            for (; next < terms.Count && terms[next].Outcome == outcome; next++)
            {
                sum += terms[next].Weight;
                size += Math.Abs(terms[next].Weight);
            }

            // An overflow is kept, so that it is refused later.
            var cancels = double.IsFinite(size) && Math.Abs(sum) <= Cancelled * size;
            if (!cancels)
            {
                terms[kept] = new(outcome, sum);
                kept++;
            }
        }

        terms.RemoveRange(kept, terms.Count - kept);
    }
}

/// <summary>A weight on the product of two outcomes.</summary>
internal readonly record struct WeightedProduct(int Left, int Right, double Weight);
