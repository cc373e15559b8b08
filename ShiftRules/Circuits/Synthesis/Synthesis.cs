using ShiftRules.Paulis;

namespace ShiftRules.Circuits;

/// <summary>Turns gates into the steps that hardware takes, up to a global phase.</summary>
internal static class Synthesis
{
    /// <summary>Whether exp(i exponent) becomes steps with no error but rounding.</summary>
    public static bool IsExact(PauliSum exponent) => exponent.IsCommuting;

    /// <summary>The steps of a gate. If it is not <see cref="IsExact"/>, they are within <paramref name="tolerance"/> of it in operator norm.</summary>
    public static IEnumerable<NativeGate> Lower(
        BoundGate gate,
        double tolerance,
        CancellationToken cancellationToken
    ) =>
        gate.Kind switch
        {
            GateKind.Exp when IsExact(gate.Exponent) => PauliRotations.Commuting(gate.Exponent.Terms),
            GateKind.Exp => Approximate(gate.Exponent, tolerance, cancellationToken),
            GateKind.Sx => [new("rx", gate.Qubits, Math.PI / 2)],
            GateKind.Sxdg => [new("rx", gate.Qubits, -Math.PI / 2)],
            _ => [new(gate.Kind.ToString().ToLowerInvariant(), gate.Qubits)],
        };

    private static IEnumerable<NativeGate> Approximate(
        PauliSum exponent,
        double tolerance,
        CancellationToken cancellationToken
    )
    {
        Limits.Check(exponent.Terms.Length, Limits.SynthesisWords, "Pauli words in a gate whose terms do not commute");
        var clusters = Clusters(exponent);
        var tangled = clusters.Where(cluster => cluster.Count > 1).ToList();
        return PauliRotations
            .Commuting([.. clusters.Where(cluster => cluster.Count == 1).Select(cluster => cluster[0])])
            .Concat(
                tangled
                    .SelectMany(cluster =>
                        Rotations(PauliSum.Of(cluster), tolerance / tangled.Count, cancellationToken)
                    )
                    .SelectMany(PauliRotations.Single)
            );
    }

    /// <summary>The shorter of a product formula and a fitted product, as the factors exp(i c P) in time order.</summary>
    private static IEnumerable<PauliTerm> Rotations(
        PauliSum exponent,
        double tolerance,
        CancellationToken cancellationToken
    )
    {
        var algebra = PauliAlgebra.Of(exponent);
        var formula = ProductFormula.Shortest(exponent, tolerance, algebra);
        if (
            algebra is not null
            && FittedProduct.Find(exponent, tolerance, algebra, formula.Length, cancellationToken) is { } fitted
        )
        {
            return fitted;
        }

        return formula.Length <= Limits.Gates
            ? formula.Rotations()
            : throw new InputException(
                Invariant(
                    $"a gate whose terms do not commute takes {formula.Length:N0} rotations to come within {tolerance:G2}, "
                )
                    + Invariant(
                        $"and the limit is {Limits.Gates:N0}: allow more bias with --tolerance, or use --backend local"
                    )
            );
    }

    /// <summary>The terms, in the smallest sets such that words of different sets commute.</summary>
    private static List<List<PauliTerm>> Clusters(PauliSum sum)
    {
        var clusters = new List<List<PauliTerm>>();
        for (var rest = sum.Terms.ToList(); rest.Count > 0; )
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
