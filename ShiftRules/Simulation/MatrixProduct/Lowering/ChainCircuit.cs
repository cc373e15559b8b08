using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// Puts other operations in the place of the unshifted circuit's from Start to before End, which may be none.
/// </summary>
internal sealed record OperationEdit(int Start, int End, ChainOperation[] Operations);

/// <summary>
/// The unshifted circuit of some experiments as operations on a chain, and each experiment as a few edits to those. The
/// extra qubit of a Hadamard test is the last site. So is the one that defers a measurement of P in mid-circuit: it
/// starts in |+⟩, controls P, and is read in X.
/// </summary>
internal sealed class ChainCircuit
{
    private readonly Experiment _shared;
    private readonly List<BoundGate>[] _factors;
    private readonly int[] _firstOperations;

    /// <param name="shared">Any of the experiments, for their circuit, length and protocol.</param>
    public ChainCircuit(Experiment shared)
    {
        _shared = shared;
        _factors = [.. shared.Circuit.Gates.Take(shared.Length).Select(GateFactors.Of)];
        SiteOf = QubitOrdering.Sites(shared.Circuit.Qubits, JoinedQubits());

        var operations = new List<ChainOperation>();
        if (shared.Protocol is Protocol.HadamardTest or Protocol.Projective)
        {
            SiteOf = [.. SiteOf, Ancilla];
            operations.Add(ChainOperation.Of(new(GateKind.H, Ancilla), SiteOf));
        }

        _firstOperations = new int[shared.Length];
        for (var g = 0; g < shared.Length; g++)
        {
            _firstOperations[g] = operations.Count;
            _factors[g] = AlongChain(_factors[g]);
            operations.AddRange(_factors[g].Select(factor => ChainOperation.Of(factor, SiteOf)));
        }

        Operations = [.. operations];
    }

    /// <summary>The site of each qubit.</summary>
    public int[] SiteOf { get; }

    public int Sites => SiteOf.Length;

    public ChainOperation[] Operations { get; }

    private int Ancilla => _shared.Circuit.Qubits;

    /// <summary>What makes the unshifted circuit V into an experiment's V', in the order of the operations.</summary>
    public List<OperationEdit> EditsOf(Experiment experiment)
    {
        var exponents = new SortedDictionary<int, PauliSum>();
        var gates = _shared.Circuit.Gates;
        if (experiment.Split is { } split)
        {
            exponents[split.Gate] = gates[split.Gate].Exponent;
        }

        foreach (var (direction, amount) in experiment.Shifts)
        {
            foreach (var (g, generator) in direction.Parts)
            {
                var exponent = exponents.GetValueOrDefault(g, gates[g].Exponent);
                exponents[g] = exponent + experiment.Controlled(amount * generator);
            }
        }

        var edits = new List<OperationEdit>();
        foreach (var (g, exponent) in exponents)
        {
            var shifted = gates[g].Kind == GateKind.Exp ? new BoundGate(exponent) : gates[g];
            List<BoundGate> parts = experiment.Split?.Gate == g ? SplitGate(shifted, experiment.Split) : [shifted];
            AddEdit(edits, g, [.. parts.SelectMany(part => AlongChain(GateFactors.Of(part)))]);
        }

        return edits;
    }

    /// <summary>All the operations of an edited circuit.</summary>
    public List<ChainOperation> Edited(List<OperationEdit> edits)
    {
        var operations = new List<ChainOperation>(Operations.Length);
        var next = 0;
        foreach (var edit in edits)
        {
            operations.AddRange(Operations.AsSpan(next..edit.Start));
            operations.AddRange(edit.Operations);
            next = edit.End;
        }

        operations.AddRange(Operations.AsSpan(next));
        return operations;
    }

    /// <summary>The operator whose mean is an experiment's outcome for this observable.</summary>
    public PauliSum Observed(PauliSum observable) =>
        _shared.Protocol == Protocol.Projective
            ? PauliSum.SymmetricProduct(PauliSum.X(Ancilla), observable)
            : observable;

    /// <summary>The qubit and the basis of each bit of a shot.</summary>
    public (int Qubit, Pauli Pauli)[] BitsOf(Measurement measurement)
    {
        var factors = measurement.Basis.Factors();
        return _shared.Protocol == Protocol.Projective ? [.. factors, (Ancilla, Pauli.X)] : factors;
    }

    /// <summary>
    /// The qubits of each entangling factor. Words whose angle is 0 count, since shifts bring them in.
    /// </summary>
    private List<int[]> JoinedQubits()
    {
        var joined = new List<int[]>();
        var source = _shared.Circuit.Source;
        for (var g = 0; g < _factors.Length; g++)
        {
            var isWhole = source.IsEmpty || source[g].Kind != GateKind.Exp;
            foreach (var factor in isWhole ? _factors[g] : GateFactors.Of(new(source[g].Words())))
            {
                var qubits = GateFactors.QubitsOf(factor);
                if (qubits.Length <= SmallUnitary.MostQubits)
                {
                    joined.Add(qubits);
                    continue;
                }

                joined.AddRange(factor.Exponent.Terms.Select(term => PauliSum.Of(1, term.Word).Support()));
            }
        }

        return joined.FindAll(qubits => qubits.Length > 1);
    }

    /// <summary>Commuting factors by their first site, so that the centre crosses the chain once for all.</summary>
    private List<BoundGate> AlongChain(List<BoundGate> factors) =>
        factors.Count < 2
            ? factors
            : [.. factors.OrderBy(factor => GateFactors.QubitsOf(factor).Min(qubit => SiteOf[qubit]))];

    private List<BoundGate> SplitGate(BoundGate gate, Split split)
    {
        var inserted = new BoundGate(InsertedExponent(split));
        return split.Time switch
        {
            0 => [inserted, gate],
            1 => [gate, inserted],
            _ => [new(split.Time * gate.Exponent), inserted, new((1 - split.Time) * gate.Exponent)],
        };
    }

    /// <summary>For a deferred measurement it is P = exp(iπ (1 - P) / 2) under the ancilla's control.</summary>
    private PauliSum InsertedExponent(Split split)
    {
        if (_shared.Protocol != Protocol.Projective)
        {
            return _shared.Controlled(split.Inserted);
        }

        var flip = Math.PI / 2 * (PauliSum.Identity - PauliSum.Of(1, split.Inserted.Terms[0].Word));
        return PauliSum.SymmetricProduct(PauliSum.Projector(Ancilla), flip);
    }

    /// <summary>Replaces a gate's factors, but for those at either end that stay the same.</summary>
    private void AddEdit(List<OperationEdit> edits, int gate, List<BoundGate> factors)
    {
        var old = _factors[gate];
        var fewest = Math.Min(old.Count, factors.Count);
        var head = 0;
        while (head < fewest && GateFactors.AreEqual(old[head], factors[head]))
        {
            head++;
        }

        var tail = 0;
        while (head + tail < fewest && GateFactors.AreEqual(old[^(tail + 1)], factors[^(tail + 1)]))
        {
            tail++;
        }

        if (head + tail < Math.Max(old.Count, factors.Count))
        {
            var operations = factors[head..^tail].ConvertAll(factor => ChainOperation.Of(factor, SiteOf));
            edits.Add(new(_firstOperations[gate] + head, _firstOperations[gate] + old.Count - tail, [.. operations]));
        }
    }
}
