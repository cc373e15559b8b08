using ShiftRules.Paulis;

namespace ShiftRules.Spectra;

/// <summary>
/// The eigenvalues of any Pauli sum: from sign patterns where the words commute, else from a matrix on the qubits it
/// acts on. Parts on different qubits add.
/// </summary>
internal static class Eigenvalues
{
    private const int DenseQubits = 8;
    private const double Work = 1 << 23;

    /// <summary>The distinct eigenvalues, ascending; null if they are too many or too much work.</summary>
    public static double[]? Distinct(PauliSum sum, WorkAllowance? budget = null)
    {
        budget ??= new(Work);
        double[] all = [0];
        foreach (var part in Parts(sum))
        {
            var own = part.IsCommuting ? new CommutingSum(part.Terms).Eigenvalues(budget) : Dense(part, budget);
            if (own is null || (long)own.Length * all.Length > 1 << 16)
            {
                return null;
            }

            all = Clustered([.. all.SelectMany(_ => own, (a, b) => a + b)], sum.Norm);
        }

        return Array.ConvertAll(all, value => value + sum.Constant);
    }

    /// <summary>An upper bound on the largest eigenvalue less the smallest.</summary>
    public static double Spread(PauliSum sum, WorkAllowance? budget = null)
    {
        budget ??= new(Work);
        return Parts(sum)
            .Sum(part =>
                part.IsCommuting ? new CommutingSum(part.Terms).Spread(budget)
                : Dense(part, budget) is { } values ? values[^1] - values[0]
                : 2 * part.Norm
            );
    }

    /// <summary>The frequencies of exp(ix × sum): the differences of its eigenvalues, or a superset of them.</summary>
    public static Spectrum Gaps(PauliSum sum, WorkAllowance? budget = null)
    {
        budget ??= new(Work);
        return Spectrum.Sum([
            .. Parts(sum)
                .Select(part =>
                    part.IsCommuting ? new CommutingSum(part.Terms).Gaps(Sectors.None, budget)
                    : Dense(part, budget) is not { } values ? Spectrum.UpTo(2 * part.Norm)
                    : values.Length * values.Length > 2 * Spectrum.MaxListed ? Spectrum.UpTo(values[^1] - values[0])
                    : Spectrum.Of(values.SelectMany(_ => values, (a, b) => a - b))
                ),
        ]);
    }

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

        return sum.Terms.GroupBy(term => linked.Find(term.Word.Width - 1)).Select(PauliSum.Of);
    }

    private static double[]? Dense(PauliSum sum, WorkAllowance budget)
    {
        // The solver's thresholds suit a matrix of norm near 1, and a power of two scales exactly.
        var (support, scale) = (sum.Support(), Math.ScaleB(1, Math.Clamp(Math.ILogB(sum.Norm), -1000, 1000)));
        return
            support.Length <= 3 || (support.Length <= DenseQubits && budget.TrySpend(Math.Pow(8, support.Length) / 8))
            ? Clustered(
                [
                    .. DenseOperator
                        .Diagonalize(1 / scale * sum.WithoutConstant(), support)
                        .Values.Select(value => value * scale),
                ],
                sum.Norm
            )
            : null;
    }

    /// <summary>The values in order, with those that differ only by rounding replaced by their middle one.</summary>
    private static double[] Clustered(double[] values, double norm)
    {
        Array.Sort(values);
        var distinct = new List<double>();
        for (int first = 0, end = 1; first < values.Length; end++)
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
