using ShiftRules.Paulis;

namespace ShiftRules.Circuits;

/// <summary>Turns gates into calls of the Q# library, and so into native gates, up to a global phase.</summary>
internal static class Synthesis
{
    /// <summary>Whether exp(i exponent) becomes native gates with no error but rounding.</summary>
    public static bool IsExact(PauliSum exponent) => exponent.IsCommuting;

    /// <summary>The native gate for a gate without an angle.</summary>
    public static NativeGate Fixed(BoundGate gate) =>
        gate.Kind switch
        {
            GateKind.Sx => new("rx", gate.Qubits, Math.PI / 2),
            GateKind.Sxdg => new("rx", gate.Qubits, -Math.PI / 2),
            _ => new(gate.Kind.ToString().ToLowerInvariant(), gate.Qubits),
        };

    /// <summary>Calls that come within <paramref name="tolerance"/> of exp(i exponent) in operator norm.</summary>
    public static List<GateCall> Approximate(PauliSum exponent, double tolerance, CancellationToken cancellationToken)
    {
        Limits.Check(exponent.Terms.Length, Limits.SynthesisWords, "Pauli words in a gate whose terms do not commute");
        var clusters = Clusters(exponent);
        var loneTerms = clusters.Where(cluster => cluster.Count == 1).Select(cluster => new ShiftableTerm(cluster[0]));
        var calls = CommutingTerms.Cheapest(loneTerms, []);

        var tangled = clusters.FindAll(cluster => cluster.Count > 1);
        var rotations = tangled.SelectMany(cluster =>
            Rotations(PauliSum.Of(cluster), tolerance / tangled.Count, cancellationToken)
        );
        var product = Product(rotations);
        if (!product.Terms.IsEmpty)
        {
            calls.Add(product);
        }

        return calls;
    }

    /// <summary>Refuses a circuit with more native gates than the limit.</summary>
    public static void CheckLength(long nativeGates) =>
        Limits.Check(nativeGates, Limits.Steps, "one- and two-qubit gates in one circuit");

    private static GateCall Product(IEnumerable<PauliTerm> rotations)
    {
        var terms = ImmutableArray.CreateBuilder<ShiftableTerm>();
        var gates = ImmutableArray.CreateBuilder<NativeGate>();
        foreach (var rotation in rotations.Where(rotation => !CommutingTerms.IsPhase(rotation)))
        {
            terms.Add(new(rotation));
            gates.AddRange(PauliRotations.Exponential(rotation));
            CheckLength(gates.Count);
        }

        return new(GateCallKind.Product, terms.DrainToImmutable(), gates.DrainToImmutable());
    }

    /// <summary>
    /// The shorter of a product formula and a fitted product, as the factors exp(i c P) in time order.
    /// </summary>
    private static IEnumerable<PauliTerm> Rotations(
        PauliSum exponent,
        double tolerance,
        CancellationToken cancellationToken
    )
    {
        var algebra = PauliAlgebra.Of(exponent);
        var formula = ProductFormula.Shortest(exponent, tolerance, algebra);
        var fitted = algebra is null
            ? null
            : FittedProduct.Find(exponent, tolerance, algebra, formula.Length, cancellationToken);
        if (fitted is not null)
        {
            return fitted;
        }

        if (formula.Length > Limits.Gates)
        {
            var need = Invariant($"takes {formula.Length:N0} rotations to come within {tolerance:G2}");
            throw new InputException(
                Invariant($"a gate whose terms do not commute {need}, and the limit is {Limits.Gates:N0}: ")
                    + "allow more bias with PlanOptions.Tolerance, or use the LocalSimulator"
            );
        }

        return formula.Rotations();
    }

    /// <summary>The terms, in the smallest sets such that words of different sets commute.</summary>
    private static List<List<PauliTerm>> Clusters(PauliSum sum)
    {
        var clusters = new List<List<PauliTerm>>();
        var rest = sum.Terms.ToList();
        while (rest.Count > 0)
        {
            List<PauliTerm> cluster = [rest[0]];
            rest.RemoveAt(0);
            for (var i = 0; i < cluster.Count; i++)
            {
                var word = cluster[i].Word;
                cluster.AddRange(rest.Where(term => !term.Word.Commutes(word)));
                rest.RemoveAll(term => !term.Word.Commutes(word));
            }

            clusters.Add(cluster);
        }

        return clusters;
    }
}
