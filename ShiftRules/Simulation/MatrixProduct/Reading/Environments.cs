using System.Collections.Concurrent;
using ShiftRules.Paulis;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// Contractions E[bra, ket] of the unshifted state with itself, over the sites from one end of the chain to some depth,
/// with operators in between. Each is remembered by what it was made from, so words and observables that begin alike
/// share them. What is remembered changes no result. Safe on several threads.
/// </summary>
internal sealed class Environments
{
    /// <summary>What a dictionary needs to remember one result, counted in complex numbers.</summary>
    private const int EntryOverhead = 8;

    /// <summary>The tensors as this end sees them, the nearest first.</summary>
    private readonly SiteTensor[] _tensors;
    private readonly bool _isFromRight;
    private readonly ComplexMatrix[] _plain;
    private readonly ConcurrentDictionary<(ComplexMatrix From, Pauli Letter), ComplexMatrix> _transfers = [];
    private readonly ConcurrentDictionary<
        (ComplexMatrix? Sum, double Factor, ComplexMatrix Word),
        ComplexMatrix
    > _sums = [];
    private readonly ConcurrentDictionary<(ChainObservable Observable, int Depth), ComplexMatrix> _observables = [];
    private long _entries;

    public Environments(UnshiftedChain chain, bool isFromRight)
    {
        _isFromRight = isFromRight;
        _tensors = isFromRight ? [.. Enumerable.Reverse(chain.Right).Select(tensor => tensor.Mirrored())] : chain.Left;
        _plain = new ComplexMatrix[_tensors.Length + 1];
        _plain[0] = ComplexMatrix.Identity(1);
        for (var depth = 0; depth < _tensors.Length; depth++)
        {
            var tensor = _tensors[depth];
            _plain[depth + 1] = isFromRight ? ComplexMatrix.Identity(tensor.Right) : tensor.Transfer(_plain[depth]);
        }
    }

    /// <summary>The sites on this end's side of a site, with no operator.</summary>
    public ComplexMatrix Plain(int site) => _plain[DepthOf(site)];

    /// <summary>The same sites, with the letters that a word has on them.</summary>
    public ComplexMatrix OfWord(ChainWord word, int site) => WordTo(word, DepthOf(site));

    /// <summary>The same sites, with the sum of the terms that lie wholly on them. Null if there is none.</summary>
    public ComplexMatrix? OfTerms(ChainObservable observable, int site)
    {
        var terms = _isFromRight ? observable.ByFirstSite : observable.ByLastSite;
        ChainTerm TermAt(int k) => terms[_isFromRight ? terms.Length - 1 - k : k];
        var target = DepthOf(site);
        if (terms.Length == 0 || EndOf(TermAt(0).Word) > target)
        {
            return null;
        }

        // Go back to the deepest sum that is known, or to before the first term ends.
        var depth = target;
        ComplexMatrix? sum = null;
        while (depth >= EndOf(TermAt(0).Word) && !_observables.TryGetValue((observable, depth), out sum))
        {
            depth--;
        }

        var next = 0;
        for (; depth < target; depth++)
        {
            sum = sum is null ? null : Transfer(sum, depth, Pauli.I);
            for (; next < terms.Length && EndOf(TermAt(next).Word) <= depth + 1; next++)
            {
                var (coefficient, word) = TermAt(next);
                sum = EndOf(word) <= depth ? sum : Add(sum, coefficient, WordTo(word, depth + 1));
            }

            Remember(_observables, (observable, depth + 1), sum!, size: 0);
        }

        return sum;
    }

    /// <summary>The number of sites between this end and a site. It is its own inverse.</summary>
    private int DepthOf(int site) => _isFromRight ? _tensors.Length - 1 - site : site;

    /// <summary>The least depth that holds the whole word.</summary>
    private int EndOf(ChainWord word) => DepthOf(_isFromRight ? word.First : word.Last) + 1;

    private ComplexMatrix WordTo(ChainWord word, int target)
    {
        var start = Math.Min(target, DepthOf(_isFromRight ? word.Last : word.First));
        var environment = _plain[start];
        for (var depth = start; depth < target; depth++)
        {
            environment = Transfer(environment, depth, word[DepthOf(depth)]);
        }

        return environment;
    }

    private ComplexMatrix Transfer(ComplexMatrix from, int depth, Pauli letter)
    {
        if (_transfers.TryGetValue((from, letter), out var known))
        {
            return known;
        }

        var made = _tensors[depth].Transfer(from, letter);
        return Remember(_transfers, (from, letter), made, made.Entries.Length);
    }

    private ComplexMatrix Add(ComplexMatrix? sum, double factor, ComplexMatrix word)
    {
        if (_sums.TryGetValue((sum, factor, word), out var known))
        {
            return known;
        }

        var made = sum?.Plus(factor, word) ?? word.Scaled(factor);
        return Remember(_sums, (sum, factor, word), made, made.Entries.Length);
    }

    /// <summary>
    /// Keeps a result while there is room, and gives the one that is kept if another thread was first.
    /// </summary>
    private ComplexMatrix Remember<TKey>(
        ConcurrentDictionary<TKey, ComplexMatrix> results,
        TKey key,
        ComplexMatrix result,
        int size
    )
        where TKey : notnull
    {
        var hasRoom = Interlocked.Add(ref _entries, size + EntryOverhead) <= BondLimits.MostEntries;
        return hasRoom ? results.GetOrAdd(key, result) : result;
    }
}
