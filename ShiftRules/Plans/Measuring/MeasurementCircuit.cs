namespace ShiftRules.Plans.Measuring;

/// <summary>A weight on one of a circuit's sums, which is given by its position.</summary>
internal readonly record struct WeightedSumOfCircuit(int Sum, double Weight);

/// <summary>One circuit of an evaluation: how it ends, and what is read from its bits.</summary>
/// <param name="Measurement">The gates and the basis after the experiment.</param>
/// <param name="Sums">At least one, by ascending observable.</param>
internal sealed record MeasurementCircuit(Measurement Measurement, ImmutableArray<ParitySum> Sums)
{
    /// <summary>The position in <see cref="Sums"/> of an observable's share, or -1 if it has none here.</summary>
    public int Find(int observable)
    {
        var low = 0;
        var high = Sums.Length - 1;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (Sums[middle].Observable < observable)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return Sums[low].Observable == observable ? low : -1;
    }
}
