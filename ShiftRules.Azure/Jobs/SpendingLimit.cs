namespace ShiftRules.Azure;

/// <summary>Holds a run, over all its batches and resumes, to its cost limit and to what the user agreed to.</summary>
/// <param name="journal">Has the terms and the ledger.</param>
/// <param name="confirm">Puts a question to the user, and throws unless the answer is yes.</param>
internal sealed class SpendingLimit(RunJournal journal, Action<string> confirm)
{
    private readonly Lock _gate = new();

    public Price Spent => journal.Target.PriceOf(journal.Ledger.Spent);

    /// <summary>Whether the run has a limit, and no bill has yet shown whether the quotes hold.</summary>
    public bool AwaitsFirstBill
    {
        get
        {
            if (journal.Terms.MaxCost is null)
            {
                return false;
            }

            if (!journal.HasResults)
            {
                return true;
            }

            var hasBill = journal.Bills.Exists(bill => bill.Amount > 0 || bill.Fault is not null);
            return !journal.Target.IsFree && journal.HasResultWithoutBill && !hasBill;
        }
    }

    /// <summary>Why the run cannot go on with the bills that it has. Null if it can.</summary>
    public string? BillProblem
    {
        get
        {
            if (journal.UnreadableBill is not { } unreadable || journal.Terms.TrustsQuotes)
            {
                return null;
            }

            return $"the bill of job {unreadable.Job} cannot be read in {journal.Target.Currency}, "
                + $"the currency of {journal.Target}: {Printable.Of(unreadable.Fault)}. "
                + "What the run costs is now unknown, so it has stopped. Check the cost in the Azure portal; "
                + "to count such jobs at their quotes, set AzureBackendOptions.TrustQuotes";
        }
    }

    /// <summary>
    /// Adds these options to the run's terms. With <paramref name="approveAll"/>, all questions stop.
    /// </summary>
    public void SetTerms(AzureBackendOptions options, bool approveAll)
    {
        if (options.MaxCost is < 0 or > PriceList.Ceiling)
        {
            throw new InputException(
                Invariant(
                    $"found the cost limit {options.MaxCost}, expected an amount from 0 to {PriceList.Ceiling:0e0}"
                )
            );
        }

        var earlier = journal.Terms;
        var terms = new TermsRecord(
            approveAll ? PriceList.Ceiling : earlier.Approved,
            options.MaxCost ?? earlier.MaxCost,
            options.SkipTrial || earlier.SkipsTrial,
            options.TrustQuotes || earlier.TrustsQuotes
        );
        if (terms != earlier)
        {
            journal.Append(terms);
        }
    }

    /// <summary>
    /// Returns only if all these jobs are within the limit and agreed to. An agreement covers the run up to its limit.
    /// </summary>
    public void Approve(Quote quote)
    {
        var total = RequireRoom(quote);
        if (quote.Price.Amount == 0 || total <= journal.Terms.Approved)
        {
            return;
        }

        var limit = journal.Terms.MaxCost;
        var offer = Describe(quote);
        if (limit is not null)
        {
            offer += $", and at most {journal.Target.PriceOf(limit.Value)} for the whole run";
        }

        confirm(offer);
        journal.Append(journal.Terms with { Approved = Math.Min(limit ?? total, PriceList.Ceiling) });
    }

    /// <summary>Records a job, unless the bills that came since its batch was approved leave no room for it.</summary>
    public void Commit(JobRecord job)
    {
        lock (_gate)
        {
            RequireRoom(Quote.Of(journal.Target, [job]));
            journal.Append(job);
        }
    }

    public void RequireReadableBills()
    {
        if (BillProblem is { } problem)
        {
            throw new RunException(problem);
        }
    }

    /// <summary>What the run will have cost with these jobs, if that is within the limit.</summary>
    private decimal RequireRoom(Quote quote)
    {
        RequireReadableBills();
        var total = journal.Ledger.Spent + Expected(quote);
        if (journal.Terms.MaxCost is { } limit && total > limit)
        {
            throw new InputException(
                $"stopped before sending {Describe(quote)}: "
                    + $"that would pass the cost limit of {journal.Target.PriceOf(limit)}"
            );
        }

        return total;
    }

    /// <summary>What these jobs are likely to cost, in the light of the bills so far.</summary>
    private decimal Expected(Quote quote)
    {
        // No ratio can raise a quote of 0. Where a target that is listed as free sends bills, they stand in for it.
        if (quote.Price.Amount == 0 && journal.Ledger.Charged > 0)
        {
            var largestBill = journal.Bills.Max(bill => bill.Amount ?? 0);
            return quote.Jobs * largestBill;
        }

        return journal.Ledger.Expected(quote.Price.Amount);
    }

    private string Describe(Quote quote)
    {
        var expected = quote with { Price = journal.Target.PriceOf(Expected(quote)) };
        var soFar = Spent.Amount > 0 ? $", after {Spent} so far" : "";
        return $"{expected} on {journal.Target}{soFar}";
    }
}
