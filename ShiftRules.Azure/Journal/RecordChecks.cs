namespace ShiftRules.Azure;

/// <summary>
/// Whether a record's own values are such as ShiftRules writes. Its place in the run is the journal's concern.
/// </summary>
internal static class RecordChecks
{
    public static bool IsInRange(JournalRecord record) =>
        record switch
        {
            RunRecord run => HasNoNull(run.Command?.Arguments) && HasNoNull(run.Checkers),
            TermsRecord terms => IsAmount(terms.Approved) && IsAmount(terms.MaxCost),
            StateRecord state => state.FirstBatch <= state.NextBatch,
            JobRecord job => job.Shots is > 0 and <= Limits.Shots && IsAmount(job.Amount),
            ResultRecord result => IsSound(result),
            FailureRecord failure => IsSound(failure.Bill),
            TrialEndRecord end => IsSound(end.Bill),
            _ => true,
        };

    private static bool HasNoNull(IEnumerable<object?>? items) => items is null || !items.Contains(null);

    private static bool IsAmount(decimal? amount) => amount is null or (>= 0 and <= PriceList.Ceiling);

    private static bool IsSound(Bill bill) =>
        IsAmount(bill.Amount) && IsAmount(bill.OtherTotal?.Amount) && bill.OtherTotal is not { Currency: null };

    private static bool IsSound(ResultRecord result) =>
        IsSound(result.ToBill())
        && result.Dropped is >= 0 and <= Limits.Shots
        && result.Counts.Values.Sum(count => (double)count) is > 0 and <= Limits.Shots
        && result.Counts.All(entry => entry.Value > 0 && !entry.Key.AsSpan().ContainsAnyExcept('0', '1'));
}
