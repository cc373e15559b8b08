namespace ShiftRules.Azure;

/// <summary>Holds a run, over all its batches and resumes, to its cost limit and to what the user has agreed to.</summary>
/// <param name="journal">Has the terms and the ledger.</param>
/// <param name="confirm">Puts a question to the user, and throws unless the answer is yes.</param>
internal sealed class SpendingLimit(RunJournal journal, Action<string> confirm)
{
    private readonly Lock _gate = new();

    public Price Spent => journal.Target.PriceOf(journal.Ledger.Spent);

    /// <summary>Whether one job should run alone first, because only its bill shows whether the others fit the limit.</summary>
    public bool NeedsTrial =>
        journal.Target.IsEstimated && journal.Terms.MaxCost is not null && journal.Ledger.Quoted == 0;

    /// <summary>Sets a new limit, if one is given, and with <paramref name="approveAll"/> stops all questions.</summary>
    public void Set(decimal? maxCost, bool approveAll)
    {
        if (maxCost is < 0 or > PriceList.Ceiling)
        {
            throw new InputException(
                Invariant($"found the cost limit {maxCost}, expected an amount from 0 to {PriceList.Ceiling:0e0}")
            );
        }

        if (
            new TermsRecord(approveAll ? PriceList.Ceiling : journal.Terms.Approved, maxCost ?? journal.Terms.MaxCost)
                is var terms
            && terms != journal.Terms
        )
        {
            journal.Append(terms);
        }
    }

    /// <summary>Returns only if all these jobs are within the limit and agreed to. An agreement covers the run up to its limit.</summary>
    public void Approve(Quote quote)
    {
        var total = RequireRoom(quote);
        if (quote.Price.Amount > 0 && total > journal.Terms.Approved)
        {
            var limit = journal.Terms.MaxCost;
            confirm(
                $"{Describe(quote)}{(limit is null ? "" : $", and at most {journal.Target.PriceOf(limit.Value)} for the whole run")}"
            );
            journal.Append(journal.Terms with { Approved = Math.Min(limit ?? total, PriceList.Ceiling) });
        }
    }

    /// <summary>Records a job, unless the bills that came in since its batch was approved leave no room for it.</summary>
    public void Commit(JobRecord job)
    {
        lock (_gate)
        {
            RequireRoom(new(1, job.Shots, journal.Target.PriceOf(job.Amount)));
            journal.Append(job);
        }
    }

    private decimal RequireRoom(Quote quote)
    {
        var ledger = journal.Ledger;
        var total = ledger.Spent + ledger.Expected(quote.Price.Amount);
        return journal.Terms.MaxCost is { } limit && total > limit
            ? throw new InputException(
                $"stopped before sending {Describe(quote)}: that would pass the cost limit of {journal.Target.PriceOf(limit)}"
            )
            : total;
    }

    private string Describe(Quote quote)
    {
        var expected = quote with { Price = journal.Target.PriceOf(journal.Ledger.Expected(quote.Price.Amount)) };
        return $"{expected} on {journal.Target}{(Spent.Amount > 0 ? $", after {Spent} so far" : "")}";
    }
}
