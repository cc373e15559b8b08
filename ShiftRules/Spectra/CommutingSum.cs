using System.Numerics;
using System.Text;
using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Spectra;

/// <summary>
/// A sum of commuting words, written in a basis of r independent ones. Its eigenvalues come from the 2ʳ patterns of
/// their signs, and parts that share no basis word add.
/// </summary>
internal sealed class CommutingSum
{
    private const int MaxRank = 22;
    private const int MaxLevels = 1 << 14;

    private readonly IReadOnlyList<PauliTerm> _terms;
    private readonly List<PauliWord> _basis = [];

    // Each term as a multiple of the product of some basis words.
    private readonly (double Coefficient, BigInteger Words)[] _products;
    private readonly double _norm;

    /// <param name="terms">Distinct words that commute, without the identity.</param>
    public CommutingSum(IReadOnlyList<PauliTerm> terms)
    {
        (_terms, _products) = (terms, new (double, BigInteger)[terms.Count]);
        var (span, rows) = (new WordSpan(), new List<BigInteger>());
        foreach (var (t, (coefficient, word)) in terms.Index())
        {
            var isNew = span.Add(word);
            var words = BigInteger.Zero;
            foreach (var row in span.Coordinates(word))
            {
                words ^= row < rows.Count ? rows[row] : BigInteger.One << row;
            }

            if (isNew)
            {
                rows.Add(words);
                _basis.Add(word);
            }

            _products[t] = isNew
                ? (coefficient, BigInteger.One << (rows.Count - 1))
                : (coefficient * SignOf(_basis, words), words);
            _norm += Math.Abs(coefficient);
        }
    }

    /// <summary>Independent words among the terms'.</summary>
    public IReadOnlyList<PauliWord> Basis => _basis;

    /// <summary>The sign that multiplying some commuting words gives.</summary>
    public static int SignOf(IReadOnlyList<PauliWord> words, BigInteger chosen)
    {
        var (product, power) = (PauliWord.Identity, 0);
        foreach (var i in Members(chosen))
        {
            (product, var phase) = product.Times(words[i]);
            power += phase;
        }

        return 1 - (power & 2);
    }

    /// <summary>The same text for sums that have the same <see cref="Gaps"/> because they are built alike.</summary>
    public string Signature(Sectors sectors)
    {
        var text = new StringBuilder()
            .Append(sectors.Pinned)
            .Append(' ')
            .Append(sectors.Signs)
            .Append(' ')
            .AppendJoin(' ', sectors.Products);
        foreach (var (coefficient, words) in _products)
        {
            text.Append(';')
                .Append(BitConverter.DoubleToInt64Bits(coefficient))
                .Append(' ')
                .Append(Convert.ToBase64String(words.ToByteArray()));
        }

        return text.ToString();
    }

    /// <summary>The eigenvalues, some perhaps twice up to rounding; null if they are too many or too much work.</summary>
    public double[]? Eigenvalues(WorkAllowance budget) =>
        Levels([.. Parts(budget)], Sectors.None, budget)?.Levels.ToArray().Select(level => level.Value).ToArray();

    /// <summary>An upper bound on the largest eigenvalue less the smallest. It is exact where the budget allows.</summary>
    public double Spread(WorkAllowance budget) => Parts(budget).Sum(part => Spread(part, budget));

    /// <summary>The differences of eigenvalues within a sector, or a superset of them where that is too much work.</summary>
    public Spectrum Gaps(Sectors sectors, WorkAllowance budget)
    {
        List<Part> parts = [.. Parts(budget)];
        if (sectors.Products.Length > 0 && Levels(parts, sectors, budget) is { } split)
        {
            return Differences(split, sectors, budget);
        }

        return Levels(parts, Sectors.None, budget) is { } levels
            ? Differences(levels, Sectors.None, budget)
            : Spectrum.Lattice(parts.Sum(part => Spread(part, budget)), Step());
    }

    private static IEnumerable<int> Members(BigInteger set)
    {
        for (; !set.IsZero; set &= set - 1)
        {
            yield return (int)BigInteger.TrailingZeroCount(set);
        }
    }

    private IEnumerable<Part> Parts(WorkAllowance budget)
    {
        var (linked, words) = (
            new DisjointSets(_basis.Count),
            Array.ConvertAll(_products, product => Members(product.Words).ToArray())
        );
        Array.ForEach(words, own => Array.ForEach(own, word => linked.Join(word, own[0])));
        foreach (var terms in Enumerable.Range(0, words.Length).GroupBy(t => linked.Find(words[t][0])))
        {
            int[] basis = [.. terms.Where(t => words[t].Length == 1).Select(t => words[t][0])];
            double[]? values = null;
            if (basis.Length == 1 || (basis.Length <= MaxRank && budget.TrySpend(1 << basis.Length)))
            {
                values = new double[1 << basis.Length];
                foreach (var t in terms)
                {
                    values[words[t].Sum(word => 1 << Array.IndexOf(basis, word))] = _products[t].Coefficient;
                }

                Walsh.Transform(values);
            }

            yield return new([.. terms], basis, values);
        }
    }

    private LevelSet? Levels(List<Part> parts, Sectors sectors, WorkAllowance budget)
    {
        var all = new LevelSet(_norm, MaxLevels);
        all.Add(0, 0);
        foreach (var (_, basis, values) in parts.OrderBy(part => part.Values is not null))
        {
            var (own, sums) = (new LevelSet(_norm, MaxLevels), new LevelSet(_norm, MaxLevels));
            if (
                values is null
                || !own.AddPatterns(values, Array.ConvertAll(basis, sectors.FlippedBy))
                || (all.Count * own.Count > 64 && !budget.TrySpend(all.Count * own.Count))
                || !sums.AddSums(all, own)
            )
            {
                return null;
            }

            all = sums;
        }

        return all;
    }

    private Spectrum Differences(LevelSet set, Sectors sectors, WorkAllowance budget)
    {
        var levels = set.Levels.ToArray();
        Array.Sort(levels, static (a, b) =>
            a.Sector != b.Sector ? a.Sector.CompareTo(b.Sector) : a.Value.CompareTo(b.Value)
        );
        var (gaps, widest, isListed) = (new LevelSet(_norm, 2 * Spectrum.MaxListed), 0.0, true);
        for (int first = 0, i = 0; i < levels.Length; i++)
        {
            first = levels[i].Sector == levels[first].Sector ? first : i;
            if ((levels[i].Sector & sectors.Pinned) == sectors.Signs)
            {
                widest = Math.Max(widest, levels[i].Value - levels[first].Value);
                isListed = isListed && (i - first < 32 || budget.TrySpend(i - first));
                for (var j = first; j < i && isListed; j++)
                {
                    isListed = gaps.Add(0, levels[i].Value - levels[j].Value);
                }
            }
        }

        var listed = isListed
            ? Spectrum.Of(gaps.Levels.ToArray().Select(gap => gap.Value).Where(gap => gap > 4e-15 * _norm))
            : null;
        return listed?.Frequencies.Length <= Spectrum.MaxListed ? listed : Spectrum.Lattice(widest, Step());
    }

    /// <summary>
    /// A number that divides every gap, or null. Flipping a word of coefficient n × unit changes the value by 2n units,
    /// and the odd words flip in pairs if their product is the identity.
    /// </summary>
    private double? Step()
    {
        if (Spectrum.Of(_products.Select(product => product.Coefficient)).Base(1024) is not { } unit)
        {
            return null;
        }

        var odd = _products
            .Where(product => Math.Round(product.Coefficient / unit) % 2 != 0)
            .Aggregate(BigInteger.Zero, (all, product) => all ^ product.Words);
        return (odd.IsZero ? 4 : 2) * unit;
    }

    /// <summary>Words on one or two qubits with one letter a qubit are a graph: Σ c s s' = Σ c - 2 × the weight of a cut.</summary>
    private double Spread(Part part, WorkAllowance budget)
    {
        if (part.Values is { } values)
        {
            return values.Max() - values.Min();
        }

        var (terms, vertices) = (
            Array.ConvertAll(part.Terms, t => _terms[t]),
            new Dictionary<(int Qubit, Pauli Pauli), int>()
        );
        var plain = 2 * terms.Sum(term => Math.Abs(term.Coefficient));
        if (Array.Exists(terms, term => term.Word.Weight > 2) || !budget.TrySpend(1 << 19))
        {
            return plain;
        }

        // Vertex 0 is the other end of a word on one qubit.
        int Vertex((int, Pauli) factor) =>
            vertices.TryGetValue(factor, out var vertex) ? vertex : vertices[factor] = vertices.Count + 1;
        var edges = terms
            .Select(term => (Ends: term.Word.Factors(), term.Coefficient))
            .Select(term =>
                (
                    From: Vertex(term.Ends[0]),
                    To: term.Ends.Length == 1 ? 0 : Vertex(term.Ends[1]),
                    Weight: term.Coefficient
                )
            )
            .ToList();
        double Cut(int sign) =>
            CutBounds.Upper(
                new Graph(vertices.Count + 1, edges.Select(edge => edge with { Weight = sign * edge.Weight }))
            );
        var hasOneLetterAQubit = vertices.Keys.DistinctBy(factor => factor.Qubit).Count() == vertices.Count;
        return hasOneLetterAQubit && edges.Count <= Limits.Gates ? Math.Min(plain, 2 * (Cut(1) + Cut(-1))) : plain;
    }

    /// <summary>Terms that share basis words, with their value at each sign pattern unless those are too many.</summary>
    private sealed record Part(int[] Terms, int[] Basis, double[]? Values);
}
