using MathNet.Numerics;
using ShiftRules.Paulis;

namespace ShiftRules.Circuits;

/// <summary>
/// Suzuki's symmetric product formula for exp(iH), on equal slices of H. A pass goes through the layers and back, and
/// is the formula S₂ of order 2. Order p is S_p(t) = S_{p-2}(ut)² S_{p-2}((1 - 4u)t) S_{p-2}(ut)², with u = 1 / (4 -
/// 4^(1/(p-1))).
/// </summary>
/// <param name="Layers">The terms of H, in sets that commute within themselves.</param>
/// <param name="Order">An even number.</param>
/// <param name="Slices">A whole number, which may be too large for an integer.</param>
internal sealed record ProductFormula(ImmutableArray<ImmutableArray<PauliTerm>> Layers, int Order, double Slices)
{
    private static readonly int[] Orders = [2, 4, 6];

    /// <summary>
    /// The number of rotations. A pass has the last layer once, and shares the first with the next pass.
    /// </summary>
    public double Length
    {
        get
        {
            var perPass = (2 * Layers.Sum(layer => layer.Length)) - Layers[0].Length - Layers[^1].Length;
            return Layers[0].Length + (Slices * Fractions(Order).Count() * perPass);
        }
    }

    /// <summary>The shortest formula that is provably within <paramref name="tolerance"/> in operator norm.</summary>
    public static ProductFormula Shortest(PauliSum exponent, double tolerance, PauliAlgebra? algebra)
    {
        var layers = CommutingLayers(exponent);
        return Orders
            .Select(order => new ProductFormula(layers, order, ProvenSlices(exponent, order, tolerance)))
            .Select(formula => algebra is null ? formula : formula.WithMeasuredSlices(exponent, tolerance, algebra))
            .MinBy(formula => formula.Length)!;
    }

    /// <summary>The factors exp(i c P) in time order. Where a layer follows itself, the two are one.</summary>
    public IEnumerable<PauliTerm> Rotations() => RotationsOfSlices((int)Slices);

    /// <summary>Puts each term into the first layer with all of whose words it commutes.</summary>
    private static ImmutableArray<ImmutableArray<PauliTerm>> CommutingLayers(PauliSum exponent)
    {
        var layers = new List<List<PauliTerm>>();
        foreach (var term in exponent.Terms)
        {
            var layer = layers.Find(candidate => candidate.TrueForAll(other => other.Word.Commutes(term.Word)));
            if (layer is null)
            {
                layers.Add([term]);
            }
            else
            {
                layer.Add(term);
            }
        }

        return [.. layers.Select(layer => layer.ToImmutableArray())];
    }

    /// <summary>The share of a slice that each pass takes.</summary>
    private static IEnumerable<double> Fractions(int order)
    {
        if (order == 2)
        {
            return [1];
        }

        var u = 1 / (4 - Math.Pow(4, 1.0 / (order - 1)));
        double[] outerFractions = [u, u, 1 - (4 * u), u, u];
        return outerFractions.SelectMany(outer => Fractions(order - 2).Select(inner => outer * inner));
    }

    /// <summary>
    /// A formula S(t) of order p is the evolution under a Hamiltonian H(t) = H + O(t^p), so it errs by at most
    /// t^(p+1) max|d^p H/dt^p| / (p+1)!. That derivative is a sum of p-fold commutators of the terms, each term
    /// weighted by at most Σ|fraction|. A commutator of j words fails to commute with terms of total size at most
    /// min(|H|, j g), where g is that size for the worst single word; and each commutator doubles.
    /// </summary>
    private static double ProvenSlices(PauliSum exponent, int order, double tolerance)
    {
        var weight = Fractions(order).Sum(Math.Abs);
        var worstClash = exponent.Terms.Max(term =>
            exponent.Terms.Where(other => !other.Word.Commutes(term.Word)).Sum(other => Math.Abs(other.Coefficient))
        );
        var derivative = weight * exponent.Norm;
        for (var j = 1; j <= order; j++)
        {
            derivative = derivative * 2 * weight * Math.Min(exponent.Norm, j * worstClash);
        }

        // n slices of t = 1/n err by at most derivative / ((p+1)! n^p) together.
        var slices = Math.Pow(derivative / (SpecialFunctions.Factorial(order + 1) * tolerance), 1.0 / order);
        return Math.Max(1, Math.Ceiling(slices));
    }

    /// <summary>
    /// This formula with fewer slices, if multiplying one slice out shows that they suffice. Errors of slices at most
    /// add.
    /// </summary>
    private ProductFormula WithMeasuredSlices(PauliSum exponent, double tolerance, PauliAlgebra algebra)
    {
        var trial = this with { Slices = Math.Ceiling(exponent.Norm / 4) };
        for (var attempt = 0; attempt < 6 && trial.Slices < Slices; attempt++)
        {
            var exactInverse = algebra.Exp(-1 / trial.Slices * exponent);
            var error = trial.Slices * PauliAlgebra.Distance(algebra.Rotate(exactInverse, trial.RotationsOfSlices(1)));
            if (error <= tolerance)
            {
                return trial;
            }

            // The error falls as the slices to the power of minus the order.
            var enough = Math.Ceiling(1.02 * trial.Slices * Math.Pow(error / tolerance, 1.0 / Order));
            trial = trial with { Slices = enough };
        }

        return this;
    }

    private IEnumerable<PauliTerm> RotationsOfSlices(int count)
    {
        IEnumerable<PauliTerm> Layer(int index, double share) =>
            Layers[index].Select(term => term with { Coefficient = term.Coefficient * share / Slices });

        // The share of the first layer that the last pass left for the next one to apply.
        var carried = 0.0;
        var last = Layers.Length - 1;
        foreach (var fraction in Enumerable.Repeat(Fractions(Order), count).SelectMany(fractions => fractions))
        {
            var inner = Enumerable.Range(1, last - 1).SelectMany(index => Layer(index, fraction / 2)).ToList();
            var pass = Layer(0, carried + (fraction / 2))
                .Concat(inner)
                .Concat(Layer(last, fraction))
                .Concat(Enumerable.Reverse(inner));
            foreach (var rotation in pass)
            {
                yield return rotation;
            }

            carried = fraction / 2;
        }

        foreach (var rotation in Layer(0, carried))
        {
            yield return rotation;
        }
    }
}
