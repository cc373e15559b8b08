using System.Collections.Concurrent;
using ShiftRules.Paulis;

namespace ShiftRules.Plans.Measuring;

/// <summary>
/// The groups that were chosen for observables. An optimiser plans over and over for the same ones, and grouping is
/// much of that work. Safe for concurrent use.
/// </summary>
internal sealed class PartitionCache
{
    /// <summary>
    /// Some planners make new observables at every point. Past this many terms the cache starts afresh.
    /// </summary>
    private const long MostTerms = 4_000_000;

    private readonly ConcurrentDictionary<(PauliSum Observable, Grouping, Objective?), TermGroups> _known = [];
    private long _terms;

    /// <summary>The groups for this very instance of an observable.</summary>
    public TermGroups GetOrAdd(PauliSum observable, PlanOptions options, Func<TermGroups> choose)
    {
        var key = (observable, options.Grouping, options.Prefer);
        if (_known.TryGetValue(key, out var groups))
        {
            return groups;
        }

        // An entry weighs about as much as twenty terms.
        if (Interlocked.Add(ref _terms, observable.Terms.Length + 20) > MostTerms)
        {
            _known.Clear();
            Interlocked.Exchange(ref _terms, 0);
        }

        return _known.GetOrAdd(key, choose());
    }
}
