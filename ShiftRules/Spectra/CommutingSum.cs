using System.Numerics;
using System.Text;
using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Spectra;

/// <summary>
/// The levels of a sum of commuting words. Each word is, up to a sign, a product of some of r independent basis words.
/// Those take all 2ʳ patterns of signs, and each pattern gives a level. The sum falls into components that share no
/// basis word, whose levels add.
/// </summary>
internal sealed class CommutingSum
{
    /// <summary>The most basis words of a component whose patterns are gone through.</summary>
    private const int MaxRank = 22;

    private const int MaxLevels = 1 << 14;

    private readonly IReadOnlyList<PauliTerm> _terms;
    private readonly List<PauliWord> _basis = [];

    // Each term as a multiple of a product, which has a bit for each of its basis words.
    private readonly (double Coefficient, BigInteger Factors)[] _products;
    private readonly double _norm;

    /// <param name="terms">Distinct words that commute, without the identity.</param>
    public CommutingSum(IReadOnlyList<PauliTerm> terms)
    {
        _terms = terms;
        _products = new (double, BigInteger)[terms.Count];

        // The span keeps a basis of its own, in echelon form. Each of its rows is noted as a product of our words.
        var span = new WordSpan();
        var rows = new List<BigInteger>();
        foreach (var (position, (coefficient, word)) in terms.Index())
        {
            var isIndependent = span.Add(word);
            var factors = BigInteger.Zero;
            foreach (var row in span.Coordinates(word))
            {
                factors ^= row < rows.Count ? rows[row] : BigInteger.One << row;
            }

            if (isIndependent)
            {
                _products[position] = (coefficient, BigInteger.One << _basis.Count);
                _basis.Add(word);
                rows.Add(factors);
            }
            else
            {
                _products[position] = (coefficient * SignOf(_basis, factors), factors);
            }

            _norm += Math.Abs(coefficient);
        }
    }

    /// <summary>Independent words among the terms'.</summary>
    public IReadOnlyList<PauliWord> Basis => _basis;

    /// <summary>The sign that multiplying some commuting words gives. Each chosen word has a bit.</summary>
    public static int SignOf(IReadOnlyList<PauliWord> words, BigInteger chosen)
    {
        var product = new PhasedWord(PauliWord.Identity);
        foreach (var position in SetBits(chosen))
        {
            product *= new PhasedWord(words[position]);
        }

        return product.Sign;
    }

    /// <summary>The same text for sums that have the same <see cref="Gaps"/> because they are built alike.</summary>
    public string Signature(Sectors sectors)
    {
        var text = new StringBuilder();
        text.Append(sectors.Pinned).Append(' ').Append(sectors.Signs).Append(' ').AppendJoin(' ', sectors.Products);
        foreach (var (coefficient, factors) in _products)
        {
            text.Append(';').Append(BitConverter.DoubleToInt64Bits(coefficient));
            text.Append(' ').Append(Convert.ToBase64String(factors.ToByteArray()));
        }

        return text.ToString();
    }

    /// <summary>The levels, some perhaps twice up to rounding; null if they are too many or too much work.</summary>
    public double[]? Eigenvalues(WorkAllowance work)
    {
        var levels = Levels([.. Components(work)], Sectors.None, work);
        return levels is null ? null : Array.ConvertAll(levels.Levels.ToArray(), level => level.Value);
    }

    /// <summary>An upper bound on the largest level less the smallest. It is exact where the allowance lasts.</summary>
    public double Spread(WorkAllowance work) => Components(work).Sum(component => Spread(component, work));

    /// <summary>The differences of levels within a sector, or a superset of them where that is too much work.</summary>
    public Spectrum Gaps(Sectors sectors, WorkAllowance work)
    {
        List<Component> components = [.. Components(work)];
        if (sectors.Products.Length > 0 && Levels(components, sectors, work) is { } bySector)
        {
            return Differences(bySector, sectors, work);
        }

        // Without their sectors the levels are fewer.
        if (Levels(components, Sectors.None, work) is { } levels)
        {
            return Differences(levels, Sectors.None, work);
        }

        return Spectrum.Lattice(components.Sum(component => Spread(component, work)), CommonStep());
    }

    private static IEnumerable<int> SetBits(BigInteger bits)
    {
        for (; !bits.IsZero; bits &= bits - 1)
        {
            yield return (int)BigInteger.TrailingZeroCount(bits);
        }
    }

    /// <summary>
    /// A bound on the spread of words on one or two qubits, or null if some qubit has two letters. With one letter a
    /// qubit they are the edges of a graph, and a level is Σ c s s' = Σ c - 2 × the weight of a cut.
    /// </summary>
    private static double? SpreadFromCuts(PauliTerm[] terms)
    {
        // Vertex 0 is the other end of each word on one qubit.
        var vertices = new Dictionary<(int Qubit, Pauli Pauli), int>();
        int Vertex((int, Pauli) factor) => vertices.GetOrAdd(factor, _ => vertices.Count + 1);
        var edges = new List<(int From, int To, double Weight)>();
        foreach (var (coefficient, word) in terms)
        {
            var ends = word.Factors();
            edges.Add((Vertex(ends[0]), ends.Length == 1 ? 0 : Vertex(ends[1]), coefficient));
        }

        var hasOneLetterAQubit = vertices.Keys.DistinctBy(factor => factor.Qubit).Count() == vertices.Count;
        if (!hasOneLetterAQubit || edges.Count > Limits.Gates)
        {
            return null;
        }

        double MaxCut(int sign) =>
            CutBounds.Upper(
                new Graph(vertices.Count + 1, edges.Select(edge => (edge.From, edge.To, sign * edge.Weight)))
            );
        return 2 * (MaxCut(1) + MaxCut(-1));
    }

    private IEnumerable<Component> Components(WorkAllowance work)
    {
        var factorsOfTerm = Array.ConvertAll(_products, product => SetBits(product.Factors).ToArray());
        var linked = new DisjointSets(_basis.Count);
        foreach (var factors in factorsOfTerm)
        {
            Array.ForEach(factors, factor => linked.Join(factor, factors[0]));
        }

        foreach (
            var terms in Enumerable.Range(0, _products.Length).GroupBy(term => linked.Find(factorsOfTerm[term][0]))
        )
        {
            // Every basis word is a term by itself.
            int[] basis =
            [
                .. terms.Where(term => factorsOfTerm[term].Length == 1).Select(term => factorsOfTerm[term][0]),
            ];
            double[]? values = null;
            if (basis.Length == 1 || (basis.Length <= MaxRank && work.TrySpend(1 << basis.Length)))
            {
                values = new double[1 << basis.Length];
                foreach (var term in terms)
                {
                    var mask = factorsOfTerm[term].Sum(factor => 1 << Array.IndexOf(basis, factor));
                    values[mask] = _products[term].Coefficient;
                }

                Walsh.Transform(values);
            }

            yield return new([.. terms], basis, values);
        }
    }

    /// <summary>All sums of one level of each component; null if they are too many or too much work.</summary>
    private LevelSet? Levels(List<Component> components, Sectors sectors, WorkAllowance work)
    {
        if (components.Exists(component => component.Values is null))
        {
            return null;
        }

        var levels = new LevelSet(_norm, MaxLevels);
        levels.Add(sector: 0, value: 0);
        foreach (var component in components)
        {
            var own = new LevelSet(_norm, MaxLevels);
            if (!own.AddPatterns(component.Values!, Array.ConvertAll(component.Basis, sectors.FlippedBy)))
            {
                return null;
            }

            var pairs = levels.Count * own.Count;
            var isAffordable = pairs <= 64 || work.TrySpend(pairs);
            var sums = new LevelSet(_norm, MaxLevels);
            if (!isAffordable || !sums.AddSums(levels, own))
            {
                return null;
            }

            levels = sums;
        }

        return levels;
    }

    /// <summary>
    /// The differences of levels within each allowed sector. If they are too many, only the widest counts.
    /// </summary>
    private Spectrum Differences(LevelSet set, Sectors sectors, WorkAllowance work)
    {
        var levels = set.Levels.ToArray();
        Array.Sort(levels, static (a, b) =>
            a.Sector != b.Sector ? a.Sector.CompareTo(b.Sector) : a.Value.CompareTo(b.Value)
        );

        var gaps = new LevelSet(_norm, 2 * Spectrum.MaxListed);
        var hasAllGaps = true;
        var widest = 0.0;
        var lowest = 0;
        for (var i = 0; i < levels.Length; i++)
        {
            // The levels from "lowest" to before i are those below level i in its sector.
            if (levels[i].Sector != levels[lowest].Sector)
            {
                lowest = i;
            }

            if (!sectors.Allows(levels[i].Sector))
            {
                continue;
            }

            widest = Math.Max(widest, levels[i].Value - levels[lowest].Value);
            hasAllGaps = hasAllGaps && (i - lowest < 32 || work.TrySpend(i - lowest));
            for (var j = lowest; j < i && hasAllGaps; j++)
            {
                hasAllGaps = gaps.Add(sector: 0, levels[i].Value - levels[j].Value);
            }
        }

        if (hasAllGaps)
        {
            var beyondRounding = gaps.Levels.ToArray().Select(gap => gap.Value).Where(gap => gap > 4e-15 * _norm);
            var listed = Spectrum.Of(beyondRounding);
            if (listed.Frequencies.Length <= Spectrum.MaxListed)
            {
                return listed;
            }
        }

        return Spectrum.Lattice(widest, CommonStep());
    }

    /// <summary>
    /// A number that divides every gap, or null. Flipping a word whose coefficient is n units changes the level by 2n
    /// units. If the words with odd n multiply to the identity, they flip in pairs, and the step is 4 units.
    /// </summary>
    private double? CommonStep()
    {
        if (Spectrum.Of(_products.Select(product => product.Coefficient)).Base(1024) is not { } unit)
        {
            return null;
        }

        var productOfOdd = _products
            .Where(product => Math.Round(product.Coefficient / unit) % 2 != 0)
            .Aggregate(BigInteger.Zero, (all, product) => all ^ product.Factors);
        return (productOfOdd.IsZero ? 4 : 2) * unit;
    }

    private double Spread(Component component, WorkAllowance work)
    {
        if (component.Values is { } values)
        {
            return values.Max() - values.Min();
        }

        var terms = Array.ConvertAll(component.Terms, term => _terms[term]);
        var bound = 2 * terms.Sum(term => Math.Abs(term.Coefficient));
        var isGraph = Array.TrueForAll(terms, term => term.Word.Weight <= 2);
        if (isGraph && work.TrySpend(1 << 19) && SpreadFromCuts(terms) is { } fromCuts)
        {
            return Math.Min(bound, fromCuts);
        }

        return bound;
    }

    /// <summary>Terms that are linked by the basis words they share.</summary>
    /// <param name="Terms">Their positions.</param>
    /// <param name="Basis">The positions of their basis words.</param>
    /// <param name="Values">Their sum at each pattern of those words' signs, or null if that is too much work.</param>
    private sealed record Component(int[] Terms, int[] Basis, double[]? Values);
}
