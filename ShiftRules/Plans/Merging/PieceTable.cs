using ShiftRules.Paulis;
using ShiftRules.Plans.Combining;
using ShiftRules.Spectra;

namespace ShiftRules.Plans.Merging;

/// <summary>
/// The mean of some terms in the circuit with some changes. Each of the terms sees each of the changes.
/// </summary>
/// <param name="Changes">Numbers in a <see cref="ChangeTable"/>.</param>
/// <param name="Terms">A position in <see cref="PieceTable.TermSets"/>.</param>
internal readonly record struct Piece(UpToTwo Changes, int Terms);

/// <summary>
/// A plan's numbers in terms of pieces. Each outcome is cut up by which of its changes a term sees, since the others
/// make no difference to that term. So the terms that a rule reads without need end in a piece of the unshifted
/// circuit, where their weights cancel.
/// </summary>
internal sealed class PieceTable
{
    private const int None = UpToTwo.None;

    private readonly ChangeTable _changes;
    private readonly List<Piece> _pieces = [];
    private readonly Dictionary<Piece, int> _pieceNumbers = [];
    private readonly List<BitSet> _termSets = [];
    private readonly Dictionary<BitSet, int> _termSetNumbers = [];
    private readonly Dictionary<(PauliSum Observable, int FirstSite, int SecondSite), Cut> _cuts = [];

    private PieceTable(ChangeTable changes) => _changes = changes;

    public IReadOnlyList<Piece> Pieces => _pieces;

    /// <summary>Distinct sets of terms, none of them empty.</summary>
    public IReadOnlyList<BitSet> TermSets => _termSets;

    /// <summary>The plan's polynomials, with the numbers of pieces in place of those of outcomes.</summary>
    public ImmutableArray<ResultPolynomial> Polynomials { get; private set; }

    /// <summary>The table, or null if the plan reads something other than parts of the problem's observable.</summary>
    public static PieceTable? Of(
        EvaluationPlan plan,
        ChangeTable changes,
        MergeAnalysis analysis,
        CancellationToken cancellationToken
    )
    {
        var table = new PieceTable(changes);
        var sums = new List<OutcomeSum>(plan.Owners.Length);
        foreach (var (evaluation, own) in plan.Evaluations.Zip(changes.OfEvaluation))
        {
            cancellationToken.ThrowIfCancellationRequested();
            foreach (var observable in evaluation.Observables)
            {
                if (analysis.TermsOf(observable) is not { } terms)
                {
                    return null;
                }

                sums.Add(new(observable.Constant, table.PiecesOf(own, observable, terms)));
            }
        }

        table.Polynomials = Substitution.Apply(plan.Polynomials, sums);
        return table;
    }

    /// <summary>The numbers of the pieces whose weights did not cancel everywhere, ascending.</summary>
    public int[] Used()
    {
        var isUsed = new bool[_pieces.Count];
        foreach (var polynomial in Polynomials)
        {
            foreach (var term in polynomial.Linear)
            {
                isUsed[term.Outcome] = true;
            }
        }

        return [.. Enumerable.Range(0, isUsed.Length).Where(piece => isUsed[piece])];
    }

    private int[] PiecesOf(UpToTwo changes, PauliSum observable, BitSet terms)
    {
        int SiteOf(int change) => change == None ? None : _changes.Changes[change].Site;
        var key = (observable, FirstSite: SiteOf(changes.First), SecondSite: SiteOf(changes.Second));
        if (!_cuts.TryGetValue(key, out var cut))
        {
            var (seeingFirst, others) = Divide(terms, key.FirstSite);
            var (both, onlyFirst) = Divide(seeingFirst, key.SecondSite);
            var (onlySecond, neither) = Divide(others, key.SecondSite);
            cut = new(NumberOf(both), NumberOf(onlyFirst), NumberOf(onlySecond), NumberOf(neither));
            _cuts[key] = cut;
        }

        ReadOnlySpan<Piece> candidates =
        [
            new(changes, cut.Both),
            new(new(changes.First, None), cut.OnlyFirst),
            new(new(changes.Second, None), cut.OnlySecond),
            new(new(None, None), cut.Neither),
        ];
        Span<int> numbers = stackalloc int[candidates.Length];
        var count = 0;
        foreach (var piece in candidates)
        {
            if (piece.Terms != None)
            {
                numbers[count] = NumberIn(_pieces, _pieceNumbers, piece);
                count++;
            }
        }

        return numbers[..count].ToArray();
    }

    /// <summary>The terms in a site's cone, and the others. Null stands for no terms.</summary>
    private (BitSet? Inside, BitSet? Outside) Divide(BitSet? terms, int site) =>
        terms is null || site == None
            ? (null, terms)
            : (terms.Intersection(_changes.Cones[site]), terms.Without(_changes.Cones[site]));

    private int NumberOf(BitSet? terms) =>
        terms is null || terms.IsEmpty ? None : NumberIn(_termSets, _termSetNumbers, terms);

    private static int NumberIn<T>(List<T> items, Dictionary<T, int> numbers, T item)
        where T : notnull
    {
        if (!numbers.TryGetValue(item, out var number))
        {
            number = items.Count;
            numbers[item] = number;
            items.Add(item);
        }

        return number;
    }

    /// <summary>The sets of an observable's terms that see both of two sites, one of them, or neither.</summary>
    private readonly record struct Cut(int Both, int OnlyFirst, int OnlySecond, int Neither);
}
