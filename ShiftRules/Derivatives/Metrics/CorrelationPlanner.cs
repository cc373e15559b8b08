using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>
/// The metric as Σ Re⟨AB⟩ - ⟨A⟩⟨B⟩ over the generators A of one parameter and B of the other, each at its own place in
/// the circuit. Every layer gets an empty gate there, its slot, into which a shift puts a controlled operation.
/// </summary>
internal abstract class CorrelationPlanner : IMetricPlanner
{
    private readonly Dictionary<(int Slot, PauliWord Word), Direction> _words = [];

    protected CorrelationPlanner(PlanBuilder builder, BoundCircuit circuit, List<Layer> layers)
    {
        var (gates, sites) = (new List<BoundGate>(), new List<Site>());
        foreach (var (index, (position, motions)) in layers.Index())
        {
            gates.AddRange(circuit.Gates[(gates.Count - index)..position]);
            sites.AddRange(motions.Select(motion => new Site(motion.Parameter, gates.Count, motion.Generator)));
            gates.Add(new(PauliSum.Zero));
        }

        Limits.Check(Math.Pow(sites.Count, 2), 4.0 * Limits.Outputs, "pairs of generators");
        (Builder, Circuit, Sites) = (builder, new(circuit.Qubits, [.. gates]), [.. sites]);
    }

    protected PlanBuilder Builder { get; }

    /// <summary>The circuit with its slots, up to the last.</summary>
    protected BoundCircuit Circuit { get; }

    /// <summary>In the order of their slots.</summary>
    protected ImmutableArray<Site> Sites { get; }

    public void Fill(SymmetricForms entries)
    {
        var means = Sites.Select(site => Mean(site.Slot, site.Generator).Linear).ToArray();
        for (var i = 0; i < Sites.Length; i++)
        {
            for (var j = i; j < Sites.Length; j++)
            {
                var (early, late) = (Sites[i], Sites[j]);
                if (AreIndependent(i, j))
                {
                    continue;
                }

                var (entry, factor) = (
                    entries[early.Parameter, late.Parameter],
                    i != j && early.Parameter == late.Parameter ? 2 : 1
                );
                if (
                    (
                        early.Slot == late.Slot
                            ? Mean(early.Slot, Product(early.Generator, late.Generator))
                            : Correlation(i, j)
                    )
                    is not { } moment
                )
                {
                    // A covariance is at most the product of the two standard deviations.
                    entry.Bias += factor * early.Generator.Norm * late.Generator.Norm;
                    continue;
                }

                entry.Add(moment, factor);
                foreach (var left in means[i])
                {
                    foreach (var right in means[j].Where(right => i != j || right.Outcome >= left.Outcome))
                    {
                        entry.AddProduct(
                            left.Outcome,
                            right.Outcome,
                            -(i == j && left.Outcome != right.Outcome ? 2 : factor) * left.Weight * right.Weight
                        );
                    }
                }
            }
        }
    }

    /// <summary>⟨A⟩ at a slot.</summary>
    protected abstract OutcomePolynomial Mean(int slot, PauliSum observable);

    /// <summary>Re⟨AB⟩ for two of <see cref="Sites"/> at different slots, or null to leave their covariance out.</summary>
    protected abstract OutcomePolynomial? Correlation(int early, int late);

    /// <summary>Whether the covariance of two of <see cref="Sites"/> is provably zero.</summary>
    protected virtual bool AreIndependent(int early, int late) => false;

    /// <summary>The shift that puts exp(iπP/2) = iP into a slot.</summary>
    protected Shift Insertion(int slot, PauliWord word) =>
        new(
            _words.TryGetValue((slot, word), out var known)
                ? known
                : _words[(slot, word)] = new([(slot, PauliSum.Of(1, word))]),
            Math.PI / 2
        );

    /// <summary>A Hadamard test that ends at a slot.</summary>
    protected Experiment Test(int slot, params ImmutableArray<Shift> shifts)
    {
        Builder.Note(IMetricPlanner.ExtraQubitNote);
        return new(Circuit, shifts) { Protocol = Protocol.HadamardTest, Length = slot + 1 };
    }

    private static PauliSum Product(PauliSum left, PauliSum right)
    {
        Limits.Check(
            (double)left.Terms.Length * right.Terms.Length,
            Limits.Words,
            "products of two generators' Pauli words"
        );
        return PauliSum.SymmetricProduct(left, right);
    }

    /// <summary>A parameter's generator at a slot.</summary>
    protected sealed record Site(int Parameter, int Slot, PauliSum Generator);
}
