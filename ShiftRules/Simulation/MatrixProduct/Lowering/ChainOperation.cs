using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// The Pauli letters that a gate's words have on one site: bit p stands for the <see cref="Pauli"/> p.
/// </summary>
internal readonly record struct SiteLetters(int Site, int Letters);

/// <summary>One of the <see cref="GateFactors"/>, as a matrix product operator on a stretch of the chain.</summary>
/// <param name="Letters">The sites that it acts on, ascending.</param>
/// <param name="Tensors">One for each site from the first of those to the last.</param>
internal sealed record ChainOperation(SiteLetters[] Letters, OperatorTensor[] Tensors)
{
    /// <summary>
    /// Null if the tensors are the unitary itself. Otherwise they are a sum H of words that do not commute, and the
    /// operation is exp(iH), which a <see cref="TaylorSeries"/> applies.
    /// </summary>
    public TaylorSeries? Series { get; private init; }

    /// <summary>θ, if the operation is a rotation exp(iθP) about a word on two qubits.</summary>
    public double? PairAngle { get; private init; }

    public int First => Letters[0].Site;

    public int Last => Letters[^1].Site;

    /// <summary>About how many times it compresses a bond.</summary>
    public double Compressions => (Last - First) * (Series?.Products ?? 1);

    /// <param name="factor">A factor of a gate.</param>
    /// <param name="siteOf">The site of each qubit.</param>
    public static ChainOperation Of(BoundGate factor, int[] siteOf)
    {
        var isFixed = factor.Kind != GateKind.Exp;
        PauliTerm[] qubitTerms = isFixed
            ? [.. FixedGates.Exponents(factor.Kind, factor.Qubits).SelectMany(exponent => exponent)]
            : [.. factor.Exponent.Terms];
        var terms = Array.ConvertAll(qubitTerms, term => new ChainTerm(term.Coefficient, new(term.Word, siteOf)));
        var sites = Array.ConvertAll(GateFactors.QubitsOf(factor), qubit => siteOf[qubit]);
        Array.Sort(sites);
        var letters = Array.ConvertAll(sites, site => LettersAt(site, terms));
        if (terms is [var only])
        {
            return new(letters, PauliOperators.Rotation(only.Coefficient, only.Word))
            {
                PairAngle = sites.Length == 2 ? only.Coefficient : null,
            };
        }

        if (isFixed || factor.Exponent.IsCommuting)
        {
            return new(letters, SmallUnitary.OfRotations(terms, sites));
        }

        var norm = factor.Exponent.Norm;
        Limits.Check(norm, Limits.Radians, "radians in a gate whose terms do not commute");
        return sites.Length <= SmallUnitary.MostQubits
            ? new(letters, SmallUnitary.OfExponent(terms, norm, sites))
            : new(letters, PauliOperators.Sum(terms, sites[0], sites[^1])) { Series = new(norm, Time: 1) };
    }

    /// <summary>The most by which it can multiply the bond after a site of its stretch.</summary>
    public double GrowthAfter(int site) => Series is null ? Tensors[site - First].Right : double.PositiveInfinity;

    public ChainOperation Inverse() =>
        Series is null
            ? new(Letters, Array.ConvertAll(Tensors, tensor => tensor.Adjoint())) { PairAngle = -PairAngle }
            : new(Letters, Tensors) { Series = new(Series.Norm, -Series.Time) };

    private static SiteLetters LettersAt(int site, ChainTerm[] terms)
    {
        var letters = 0;
        foreach (var term in terms)
        {
            letters |= 1 << (int)term.Word[site];
        }

        return new(site, letters & ~(1 << (int)Pauli.I));
    }
}
