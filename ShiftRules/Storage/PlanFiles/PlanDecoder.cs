using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Plans.Combining;
using ShiftRules.Plans.Measuring;
using ShiftRules.Plans.Sampling;

namespace ShiftRules.Storage;

/// <summary>
/// Turns a stored plan into one that can run. A file may hold anything, so every position and size is checked.
/// </summary>
internal sealed class PlanDecoder
{
    private static readonly JsonPlace Root = JsonPlace.Root;

    private readonly StoredPlan _stored;
    private readonly GateDecoder _gates = new();
    private long _maskWords;

    private PlanDecoder(StoredPlan stored) => _stored = stored;

    public static Plan Decode(StoredPlan stored) => new PlanDecoder(stored).Whole();

    private static ResultPolynomial Polynomial(
        StoredPolynomial stored,
        int outcomes,
        ImmutableArray<ImmutableArray<ResultPolynomial>> deviations,
        JsonPlace place
    )
    {
        WeightedProduct Product(StoredProduct product, JsonPlace own)
        {
            own["left"].RequireBelow(product.Left, outcomes, "the outcomes");
            own["right"].RequireBelow(product.Right, outcomes, "the outcomes");
            return new(product.Left, product.Right, product.Weight);
        }

        DrawDeviations<ResultPolynomial> Draws(StoredDraws draws, JsonPlace own) =>
            new(draws.Factor, own["deviations"].ItemOf(deviations, draws.Deviations, "sets of deviations"));

        place.Require(stored.Outcomes.Length == stored.Weights.Length, "one weight for each outcome");
        place["outcomes"].Require(GateDecoder.IsAscending(stored.Outcomes), "ascending outcomes");
        Array.ForEach(stored.Outcomes, outcome => place["outcomes"].RequireBelow(outcome, outcomes, "the outcomes"));
        place.Require(stored.Bias is not < 0 && stored.SynthesisBias is not < 0, "bias bounds of at least 0");
        return new(
            stored.Constant,
            [.. stored.Outcomes.Zip(stored.Weights, (outcome, weight) => new WeightedOutcome(outcome, weight))],
            place["products"].Each(stored.Products ?? [], Product),
            place["draws"].Each(stored.Draws ?? [], Draws),
            stored.Bias ?? 0
        );
    }

    private Plan Whole()
    {
        Limits.Check(_stored.Evaluations.Length, Limits.Experiments, "evaluations in one plan");
        Limits.Check(_stored.Places.Length, Limits.Outputs, "numbers in one result");
        var observables = Root["observables"].Each(_stored.Observables, _gates.Sum);
        var baseCircuits = Root["baseCircuits"].Each(_stored.BaseCircuits, _gates.BaseCircuit);
        var directions = Root["directions"].Each(_stored.Directions, _gates.Direction);
        var hasTolerance = _stored.GateTolerance > 0 || _stored.Evaluations.Length == 0;
        Root["gateTolerance"].Require(hasTolerance, "a positive number");

        // A readout is decoded once for each kind of experiment that it ends.
        var readouts = new Dictionary<(int, Protocol, int), DecodedReadout>();
        var evaluations = new List<Evaluation>();
        var circuits = new List<ImmutableArray<MeasurementCircuit>>();
        var outcomes = 0;
        foreach (var (e, stored) in _stored.Evaluations.Index())
        {
            var place = Root["evaluations"][e];
            var experiment = _gates.Experiment(stored, baseCircuits, directions, place);
            place["readout"].RequireBelow(stored.Readout, _stored.Readouts.Length, "the readouts");
            var key = (stored.Readout, experiment.Protocol, experiment.Qubits);
            var readout = readouts.GetOrAdd(key, _ => Readout(stored.Readout, experiment, observables));
            evaluations.Add(new(experiment, readout.Observables, _stored.GateTolerance));
            circuits.Add(readout.Circuits);
            outcomes += Math.Max(1, readout.Observables.Length);
            Limits.Check(outcomes, 2 * Limits.Outputs, "expectation values in one plan");
        }

        var plan = new EvaluationPlan([.. evaluations], Polynomials(outcomes), Places())
        {
            IsMerged = _stored.IsMerged == true,
        };
        var isLinear = plan.Polynomials.All(polynomial => polynomial.Products.IsEmpty);
        Root["isMerged"].Require(!plan.IsMerged || isLinear, "no products in a merged plan");
        var table = new CircuitTable([.. circuits]);
        var data = new SampledPlanData(plan, table, Allotment(table), _stored.Seed)
        {
            StoredSynthesisBiases = [.. _stored.Polynomials.Select(polynomial => polynomial.SynthesisBias ?? 0)],
        };
        CheckCircuits(data);
        CheckResult();
        return _stored.Result.PlanOf(data, [.. _stored.Notes], _stored.Request);
    }

    private DecodedReadout Readout(int position, Experiment experiment, ImmutableArray<PauliSum> allObservables)
    {
        var stored = _stored.Readouts[position];
        var place = Root["readouts"][position];
        var observables = place["observables"]
            .Each(stored.Observables, (o, own) => own.ItemOf(allObservables, o, "observables"));
        var isOverlap = experiment.Protocol == Protocol.Overlap;
        place.Require(observables.IsEmpty == isOverlap, "observables, except for an overlap");
        place.Require(!isOverlap || stored.Measurements.Length == 1, "one measurement for an overlap");
        place.Require(observables.All(sum => sum.Qubits <= experiment.Qubits), "observables on the circuit's qubits");
        var circuits = place["measurements"]
            .Each(stored.Measurements, (measurement, own) => Circuit(measurement, experiment, observables.Length, own));
        return new(observables, circuits);
    }

    private MeasurementCircuit Circuit(
        StoredMeasurement stored,
        Experiment experiment,
        int observables,
        JsonPlace place
    )
    {
        var cliffords = place["cliffords"]
            .Each(stored.Cliffords, (gate, own) => _gates.Gate(gate, experiment.Qubits, own));
        var areCliffords = cliffords.All(gate =>
            gate.Kind is not (GateKind.Exp or GateKind.T or GateKind.Tdg or GateKind.Ccx)
        );
        place["cliffords"].Require(areCliffords, "Clifford gates");
        var basis = _gates.Word(stored.Basis, place["basis"]);
        place["basis"].Require(basis.Width <= experiment.Qubits, "a word on the circuit's qubits");
        var measurement = new Measurement(basis, cliffords);
        if (experiment.Protocol == Protocol.Overlap)
        {
            place["sums"].Require(stored.Sums.Length == 0, "no sums for an overlap");
            return new(measurement, [ParitySum.AllZeros]);
        }

        var isInOrder = stored.Sums.Length > 0 && GateDecoder.IsAscending(stored.Sums.Select(sum => sum.Observable));
        place["sums"].Require(isInOrder, "at least one sum, by ascending observable");
        var width = basis.Weight + (experiment.Protocol == Protocol.Projective ? 1 : 0);
        return new(measurement, place["sums"].Each(stored.Sums, (sum, own) => Sum(sum, observables, width, own)));
    }

    private ParitySum Sum(StoredParitySum stored, int observables, int width, JsonPlace place)
    {
        place["observable"].RequireBelow(stored.Observable, observables, "the readout's observables");
        place.Require(stored.Coefficients.Length == stored.Bits.Length, "one list of bits for each coefficient");
        bool AreBits(int[] bits) => GateDecoder.IsAscending(bits) && bits.All(bit => bit >= 0 && bit < width);
        place["bits"].Require(stored.Bits.All(AreBits), Invariant($"ascending bits from 0 to {width - 1}"));
        _maskWords += (long)stored.Bits.Length * Counts.StrideOf(width);
        Limits.Check(sizeof(ulong) * _maskWords, Limits.PlanBytes, "bytes of bit masks in one plan file");
        return ParitySum.Of(stored.Observable, width, [.. stored.Coefficients.Zip(stored.Bits)]);
    }

    private ImmutableArray<ResultPolynomial> Polynomials(int outcomes)
    {
        // A deviation has no draws of its own, so it gets no sets to refer to.
        ImmutableArray<ResultPolynomial> Deviations(StoredPolynomial[] draws, JsonPlace place)
        {
            place.Require(draws.Length >= 2, "at least two draws");
            return place.Each(draws, (draw, own) => Polynomial(draw, outcomes, [], own));
        }

        var deviations = Root["deviations"].Each(_stored.Deviations, Deviations);
        return Root["polynomials"]
            .Each(_stored.Polynomials, (stored, own) => Polynomial(stored, outcomes, deviations, own));
    }

    private ImmutableArray<int> Places()
    {
        foreach (var (index, position) in _stored.Places.Index().Where(entry => entry.Item != EvaluationPlan.Zero))
        {
            Root["places"][index].RequireBelow(position, _stored.Polynomials.Length, "the polynomials");
        }

        return [.. _stored.Places];
    }

    private ShotAllotment Allotment(CircuitTable table)
    {
        var circuits = _stored.Circuits;
        Root["circuits"]
            .Require(circuits.Length == table.Count, Invariant($"the {table.Count:N0} that the evaluations have"));
        foreach (var (c, circuit) in circuits.Index())
        {
            var pilot = circuit.PilotShots ?? 0;
            var leavesEnough = pilot >= 0 && pilot <= circuit.Shots && circuit.Shots - pilot >= ShotSplit.Least;
            Root["circuits"][c].Require(leavesEnough, "at least two shots, besides those of a pilot");
        }

        Limits.Check(circuits.Sum(circuit => (double)circuit.Shots), Limits.Shots, "shots");
        Root["precision"].Require(_stored.Precision is not <= 0, "a positive number");
        return new(
            [.. circuits.Select(circuit => circuit.Shots)],
            [.. circuits.Select(circuit => circuit.PilotShots ?? 0)],
            _stored.Precision,
            _stored.IsCapped
        );
    }

    /// <summary>Each circuit repeats its width and its evaluation for other programs. They must be true.</summary>
    private void CheckCircuits(SampledPlanData data)
    {
        foreach (var (c, request) in data.Requests(RoundKind.Main, data.Shots.Planned).Index())
        {
            var stored = _stored.Circuits[c];
            var owner = data.Circuits.Owners[c];
            if ((stored.Qubits, stored.Bits, stored.Evaluation) != (request.Qubits, request.Bits, owner))
            {
                throw Root["circuits"]
                    [c]
                    .Fault(Invariant($"{request.Qubits} qubits and {request.Bits} bits of evaluation {owner}"));
            }
        }
    }

    private void CheckResult()
    {
        var request = _stored.Request;
        Root["request"].Require(request?.Parameters.Length == request?.At.Length, "one value for each parameter");
        var fits =
            _stored.Result.Fits(_stored.Places.Length)
            && _stored.Result.FitsParameters(request?.Parameters.Length, _stored.Places.Length);
        Root["result"]
            .Require(fits, Invariant($"a result of {_stored.Places.Length:N0} numbers for the request's parameters"));
        Root["report"]
            ["order"]
            .Require(
                _stored.Report?.Order is null or (>= 0 and <= Limits.DerivativeOrder),
                Invariant($"0 to {Limits.DerivativeOrder}")
            );
    }

    private sealed record DecodedReadout(
        ImmutableArray<PauliSum> Observables,
        ImmutableArray<MeasurementCircuit> Circuits
    );
}
