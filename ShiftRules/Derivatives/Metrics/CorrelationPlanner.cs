using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>
/// The metric as a sum of covariances: F_km = Σ Re⟨AB⟩ - ⟨A⟩⟨B⟩ over the generators A of the parameter k and B of m,
/// each at its own place in the circuit. Within one layer this is Eq. (47). Every layer gets an empty gate at its
/// place, its slot, into which a shift can put a controlled operation.
/// </summary>
internal abstract class CorrelationPlanner : IMetricPlanner
{
    private readonly Dictionary<(int Slot, PauliWord Word), Direction> _wordDirections = [];

    protected CorrelationPlanner(PlanBuilder builder, BoundCircuit circuit, List<GeneratorLayer> layers)
    {
        var gates = new List<BoundGate>();
        var generators = new List<SlotGenerator>();
        var copied = 0;
        foreach (var layer in layers)
        {
            gates.AddRange(circuit.Gates[copied..layer.Position]);
            copied = layer.Position;

            var slot = gates.Count;
            gates.Add(new(PauliSum.Zero));
            generators.AddRange(layer.Generators.Select(own => new SlotGenerator(own.Parameter, slot, own.Generator)));
        }

        Limits.Check(Math.Pow(generators.Count, 2), 4.0 * Limits.Outputs, "pairs of generators");
        Builder = builder;
        Circuit = new(circuit.Qubits, [.. gates]);
        Generators = [.. generators];
    }

    protected PlanBuilder Builder { get; }

    /// <summary>The circuit with its slots, up to the last of them.</summary>
    protected BoundCircuit Circuit { get; }

    /// <summary>In the order of their slots. The methods below name a generator by its position here.</summary>
    protected ImmutableArray<SlotGenerator> Generators { get; }

    public void Fill(MetricEntries entries)
    {
        var means = Generators.Select(own => Mean(own.Slot, own.Generator).Linear).ToArray();
        for (var early = 0; early < Generators.Length; early++)
        {
            for (var late = early; late < Generators.Length; late++)
            {
                if (!AreIndependent(early, late))
                {
                    AddCovariance(entries, early, late, means);
                }
            }
        }
    }

    /// <summary>⟨A⟩ at a slot.</summary>
    protected abstract OutcomePolynomial Mean(int slot, PauliSum observable);

    /// <summary>Re⟨AB⟩ for two generators at different slots, or null to leave their covariance out.</summary>
    protected abstract OutcomePolynomial? Correlation(int early, int late);

    /// <summary>Whether the covariance of two generators is provably zero.</summary>
    protected virtual bool AreIndependent(int early, int late) => false;

    /// <summary>The shift that puts exp(iπP/2) = iP into a slot.</summary>
    protected Shift Insertion(int slot, PauliWord word)
    {
        var direction = _wordDirections.GetOrAdd((slot, word), _ => new([(slot, PauliSum.Of(1, word))]));
        return new(direction, Math.PI / 2);
    }

    /// <summary>A Hadamard test that applies these shifts under control, and ends at a slot.</summary>
    protected Experiment HadamardTest(int slot, params ImmutableArray<Shift> shifts)
    {
        Builder.Note(IMetricPlanner.ExtraQubitNote);
        return new(Circuit, shifts) { Protocol = Protocol.HadamardTest, Length = slot + 1 };
    }

    /// <summary>(AB + BA) / 2, whose mean is Re⟨AB⟩.</summary>
    private static PauliSum Product(PauliSum left, PauliSum right)
    {
        var products = (double)left.Terms.Length * right.Terms.Length;
        Limits.Check(products, Limits.Words, "products of two generators' Pauli words");
        return PauliSum.SymmetricProduct(left, right);
    }

    /// <summary>Subtracts factor × ⟨A⟩⟨B⟩, where each mean is a weighted sum of outcomes.</summary>
    private static void SubtractProduct(
        OutcomePolynomial entry,
        List<WeightedOutcome> a,
        List<WeightedOutcome> b,
        int factor
    )
    {
        foreach (var left in a)
        {
            foreach (var right in b)
            {
                entry.AddProduct(left.Outcome, right.Outcome, -factor * left.Weight * right.Weight);
            }
        }
    }

    /// <summary>Subtracts ⟨A⟩², with one product for each pair of outcomes.</summary>
    private static void SubtractSquare(OutcomePolynomial entry, List<WeightedOutcome> mean)
    {
        foreach (var left in mean)
        {
            foreach (var right in mean.Where(right => right.Outcome >= left.Outcome))
            {
                var orders = left.Outcome == right.Outcome ? 1 : 2;
                entry.AddProduct(left.Outcome, right.Outcome, -orders * left.Weight * right.Weight);
            }
        }
    }

    private void AddCovariance(MetricEntries entries, int early, int late, List<WeightedOutcome>[] means)
    {
        var a = Generators[early];
        var b = Generators[late];
        var entry = entries[a.Parameter, b.Parameter];

        // Two generators of one parameter enter its diagonal entry in both orders.
        var factor = early != late && a.Parameter == b.Parameter ? 2 : 1;
        var correlation = a.Slot == b.Slot ? Mean(a.Slot, Product(a.Generator, b.Generator)) : Correlation(early, late);
        if (correlation is null)
        {
            // A covariance is at most the product of the two standard deviations.
            entry.Bias += factor * a.Generator.Norm * b.Generator.Norm;
            return;
        }

        entry.Add(correlation, factor);
        if (early == late)
        {
            SubtractSquare(entry, means[early]);
        }
        else
        {
            SubtractProduct(entry, means[early], means[late], factor);
        }
    }

    /// <summary>A parameter's generator at a slot.</summary>
    protected sealed record SlotGenerator(int Parameter, int Slot, PauliSum Generator);
}
