using ShiftRules.Paulis;

namespace ShiftRules.Spectra;

/// <summary>
/// The eigenvalues of any Pauli sum: from sign patterns where the words commute, else from a matrix on the qubits it
/// acts on. Parts on different qubits add.
/// </summary>
internal static class Eigenvalues
{
    private const int MaxMatrixQubits = 8;
    private const int MaxDistinct = 1 << 16;
    private const double DefaultWork = 1 << 23;

    /// <summary>The distinct eigenvalues, ascending; null if they are too many or too much work.</summary>
    public static double[]? Distinct(PauliSum sum, WorkAllowance? work = null)
    {
        work ??= new(DefaultWork);
        double[] levels = [0];
        foreach (var part in Parts(sum))
        {
            var own = part.IsCommuting ? new CommutingSum(part.Terms).Eigenvalues(work) : FromMatrix(part, work);
            if (own is null || (long)own.Length * levels.Length > MaxDistinct)
            {
                return null;
            }

            levels = Clustered([.. levels.SelectMany(_ => own, (a, b) => a + b)], sum.Norm);
        }

        return Array.ConvertAll(levels, level => level + sum.Constant);
    }

    /// <summary>An upper bound on the largest eigenvalue less the smallest.</summary>
    public static double Spread(PauliSum sum, WorkAllowance? work = null)
    {
        work ??= new(DefaultWork);
        return Parts(sum).Sum(part => SpreadOfPart(part, work));
    }

    /// <summary>The frequencies of exp(ix × sum): the differences of its eigenvalues, or a superset of them.</summary>
    public static Spectrum Gaps(PauliSum sum, WorkAllowance? work = null)
    {
        work ??= new(DefaultWork);
        return Spectrum.Sum([.. Parts(sum).Select(part => GapsOfPart(part, work))]);
    }

    private static double SpreadOfPart(PauliSum part, WorkAllowance work)
    {
        if (part.IsCommuting)
        {
            return new CommutingSum(part.Terms).Spread(work);
        }

        return FromMatrix(part, work) is { } levels ? levels[^1] - levels[0] : 2 * part.Norm;
    }

    private static Spectrum GapsOfPart(PauliSum part, WorkAllowance work)
    {
        if (part.IsCommuting)
        {
            return new CommutingSum(part.Terms).Gaps(Sectors.None, work);
        }

        if (FromMatrix(part, work) is not { } levels)
        {
            return Spectrum.UpTo(2 * part.Norm);
        }

        return levels.Length * levels.Length > 2 * Spectrum.MaxListed
            ? Spectrum.UpTo(levels[^1] - levels[0])
            : Spectrum.Of(levels.SelectMany(_ => levels, (a, b) => a - b));
    }

    /// <summary>
    /// The sum in parts that share no qubit. A commuting sum stays whole, since it splits itself further.
    /// </summary>
    private static IEnumerable<PauliSum> Parts(PauliSum sum)
    {
        if (sum.IsCommuting)
        {
            return sum.Terms.IsEmpty ? [] : [sum];
        }

        var linked = new DisjointSets(sum.Qubits);
        foreach (var factors in sum.Terms.Select(term => term.Word.Factors()))
        {
            Array.ForEach(factors, factor => linked.Join(factor.Qubit, factors[0].Qubit));
        }

        // A word's last qubit stands for all of them.
        return sum.Terms.GroupBy(term => linked.Find(term.Word.Width - 1)).Select(PauliSum.Of);
    }

    /// <summary>The distinct eigenvalues without the constant, ascending; null if the matrix is too large.</summary>
    private static double[]? FromMatrix(PauliSum sum, WorkAllowance work)
    {
        // On n qubits the work grows as 8ⁿ. Up to three are free.
        var support = sum.Support();
        if (support.Length > MaxMatrixQubits || (support.Length > 3 && !work.TrySpend(Math.Pow(8, support.Length) / 8)))
        {
            return null;
        }

        // The solver's thresholds suit a matrix of norm near 1, and a power of two scales exactly.
        var scale = Math.ScaleB(1, Math.Clamp(Math.ILogB(sum.Norm), -1000, 1000));
        var scaled = DenseOperator.Diagonalize(1 / scale * sum.WithoutConstant(), support).Values;
        return Clustered(Array.ConvertAll(scaled, value => value * scale), sum.Norm);
    }

    /// <summary>The values in order, with those that differ only by rounding replaced by their middle one.</summary>
    private static double[] Clustered(double[] values, double norm)
    {
        Array.Sort(values);
        var distinct = new List<double>();
        var first = 0;
        for (var end = 1; end <= values.Length; end++)
        {
            if (end == values.Length || values[end] - values[first] > 3e-14 * norm)
            {
                distinct.Add(values[(first + end) / 2]);
                first = end;
            }
        }

        return [.. distinct];
    }
}
