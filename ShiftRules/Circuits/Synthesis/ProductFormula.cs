using MathNet.Numerics;
using ShiftRules.Paulis;

namespace ShiftRules.Circuits;

/// <summary>Suzuki's symmetric product formula for exp(iH), of an even order, on equal slices of H.</summary>
internal sealed record ProductFormula(ImmutableArray<ImmutableArray<PauliTerm>> Layers, int Order, double Slices)
{
    /// <summary>The number of rotations.</summary>
    public double Length =>
        Layers[0].Length
        + (
            Slices
            * Fractions(Order).Count()
            * ((2 * Layers.Sum(layer => layer.Length)) - Layers[0].Length - Layers[^1].Length)
        );

    /// <summary>The shortest formula that is provably within <paramref name="tolerance"/> in operator norm.</summary>
    public static ProductFormula Shortest(PauliSum exponent, double tolerance, PauliAlgebra? algebra)
    {
        var layers = new List<List<PauliTerm>>();
        foreach (var term in exponent.Terms)
        {
            if (layers.Find(layer => layer.TrueForAll(other => other.Word.Commutes(term.Word))) is { } home)
            {
                home.Add(term);
            }
            else
            {
                layers.Add([term]);
            }
        }

        return Enumerable
            .Range(1, 3)
            .Select(half => new ProductFormula(
                [.. layers.Select(layer => layer.ToImmutableArray())],
                2 * half,
                ProvenSlices(exponent, 2 * half, tolerance)
            ))
            .Select(formula => algebra is null ? formula : formula.Measured(exponent, tolerance, algebra))
            .MinBy(formula => formula.Length)!;
    }

    /// <summary>The factors exp(i c P) in time order. Where a layer follows itself, the two are one.</summary>
    public IEnumerable<PauliTerm> Rotations() => Rotations(Slices);

    /// <summary>The share of a slice that each sweep through the layers and back takes.</summary>
    private static IEnumerable<double> Fractions(int order)
    {
        var p = 1 / (4 - Math.Pow(4, 1.0 / (order - 1)));
        return order == 2
            ? [1]
            : new[] { p, p, 1 - (4 * p), p, p }.SelectMany(outer =>
                Fractions(order - 2).Select(inner => outer * inner)
            );
    }

    /// <summary>
    /// A formula S(t) of order p is the evolution under a Hamiltonian H(t) = H + O(t^p), so it errs by at most
    /// t^(p+1) max|d^p H/dt^p| / (p+1)!. That derivative is a sum of p-fold commutators of the terms, each term
    /// weighted by at most u = Σ|fraction|. A commutator of j words fails to commute with terms of total size at most
    /// min(|H|, j g), where g is that size for the worst single word; and each commutator doubles.
    /// </summary>
    private static double ProvenSlices(PauliSum exponent, int order, double tolerance)
    {
        var u = Fractions(order).Sum(Math.Abs);
        var g = exponent.Terms.Max(term =>
            exponent.Terms.Where(other => !other.Word.Commutes(term.Word)).Sum(other => Math.Abs(other.Coefficient))
        );
        var derivative = Enumerable
            .Range(1, order)
            .Aggregate(u * exponent.Norm, (size, j) => size * 2 * u * Math.Min(exponent.Norm, j * g));
        return Math.Max(
            1,
            Math.Ceiling(Math.Pow(derivative / (SpecialFunctions.Factorial(order + 1) * tolerance), 1.0 / order))
        );
    }

    /// <summary>This formula with fewer slices, if multiplying one slice out shows that they suffice. Errors of slices at most add.</summary>
    private ProductFormula Measured(PauliSum exponent, double tolerance, PauliAlgebra algebra)
    {
        var trial = this with { Slices = Math.Ceiling(exponent.Norm / 4) };
        for (var round = 0; round < 6 && trial.Slices < Slices; round++)
        {
            var error =
                trial.Slices
                * PauliAlgebra.Distance(algebra.Rotate(algebra.Exp(-1 / trial.Slices * exponent), trial.Rotations(1)));
            if (error <= tolerance)
            {
                return trial;
            }

            trial = trial with
            {
                Slices = Math.Ceiling(1.02 * trial.Slices * Math.Pow(error / tolerance, 1.0 / Order)),
            };
        }

        return this;
    }

    private IEnumerable<PauliTerm> Rotations(double count)
    {
        IEnumerable<PauliTerm> Layer(int index, double share) =>
            Layers[index].Select(term => term with { Coefficient = term.Coefficient * share / Slices });

        var (last, owed) = (Layers.Length - 1, 0.0);
        foreach (var fraction in Enumerable.Repeat(Fractions(Order), (int)count).SelectMany(fractions => fractions))
        {
            var there = Enumerable.Range(1, last - 1).SelectMany(index => Layer(index, fraction / 2)).ToList();
            foreach (
                var rotation in Layer(0, owed + (fraction / 2))
                    .Concat(there)
                    .Concat(Layer(last, fraction))
                    .Concat(Enumerable.Reverse(there))
            )
            {
                yield return rotation;
            }

            owed = fraction / 2;
        }

        foreach (var rotation in Layer(0, owed))
        {
            yield return rotation;
        }
    }
}
