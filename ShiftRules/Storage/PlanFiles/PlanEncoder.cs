using System.Security.Cryptography;
using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Plans.Combining;
using ShiftRules.Plans.Measuring;
using ShiftRules.Plans.Sampling;

namespace ShiftRules.Storage;

/// <summary>
/// Turns a sampled plan into its stored form. <see cref="PlanDecoder"/> gives back a plan with the same results.
/// </summary>
internal sealed class PlanEncoder
{
    private const int IdBytes = 4;

    private readonly SharedItems<BoundCircuit, StoredBaseCircuit> _baseCircuits = new();
    private readonly SharedItems<Direction, StoredDirectionPart[]> _directions = new();
    private readonly SharedItems<PauliSum, StoredSum> _observables = new();
    private readonly SharedItems<ImmutableArray<MeasurementCircuit>, StoredReadout> _readouts = new();
    private readonly SharedItems<ImmutableArray<ResultPolynomial>, StoredPolynomial[]> _deviations = new();

    private PlanEncoder() { }

    public static StoredPlan Encode(Plan plan) => new PlanEncoder().Whole(plan);

    private static StoredCircuit[] CircuitsOf(SampledPlanData data) =>
        [
            .. data.Requests(RoundKind.Main, data.Shots.Planned)
                .Select(
                    (request, c) =>
                        new StoredCircuit
                        {
                            Shots = request.Shots,
                            PilotShots = data.Shots.Pilot[c] == 0 ? null : data.Shots.Pilot[c],
                            Qubits = request.Qubits,
                            Bits = request.Bits,
                            Evaluation = data.Circuits.Owners[c],
                        }
                ),
        ];

    private static string IdOf(StoredPlan plan)
    {
        var circuits = new
        {
            plan.Evaluations,
            plan.BaseCircuits,
            plan.Directions,
            plan.Readouts,
            plan.GateTolerance,
        };
        return Convert.ToHexStringLower(SHA256.HashData(PlanJson.ToBytes(circuits)), 0, IdBytes);
    }

    private static StoredSum Encode(PauliSum sum)
    {
        PauliTerm[] terms = [.. sum.AllTerms()];
        return new([.. terms.Select(term => term.Word.ToString())], [.. terms.Select(term => term.Coefficient)]);
    }

    private static StoredGate Encode(BoundGate gate) =>
        gate.Kind == GateKind.Exp ? new(gate.Kind, Exponent: Encode(gate.Exponent)) : new(gate.Kind, [.. gate.Qubits]);

    private static StoredBaseCircuit Encode(BoundCircuit circuit) =>
        new(circuit.Qubits, [.. circuit.Gates.Select(Encode)]);

    private static StoredDirectionPart[] Encode(Direction direction) =>
        [.. direction.Parts.Select(part => new StoredDirectionPart(part.Gate, Encode(part.Generator)))];

    private static StoredMeasurement Encode(MeasurementCircuit circuit) =>
        new(
            [.. circuit.Measurement.Cliffords.Select(Encode)],
            circuit.Measurement.Basis.ToString(),
            [.. circuit.Sums.Where(sum => !sum.IsAllZeros).Select(Encode)]
        );

    private static StoredParitySum Encode(ParitySum sum) =>
        new(
            sum.Observable,
            [.. sum.Coefficients],
            [.. sum.Coefficients.Select((_, term) => sum.BitsOf(term).ToArray())]
        );

    private static double? NullIfZero(double number) => number == 0 ? null : number;

    private StoredPlan Whole(Plan plan)
    {
        var data = plan.Sampled;
        var evaluated = data.EvaluationPlan;

        // These two fill the lists of shared items.
        StoredEvaluation[] evaluations = [.. evaluated.Evaluations.Zip(data.Circuits.ByEvaluation, Encode)];
        StoredPolynomial[] polynomials = [.. evaluated.Polynomials.Zip(data.SynthesisBiases(), Encode)];
        var stored = new StoredPlan
        {
            Format = StoredPlan.CurrentFormat,
            WrittenBy = ProductVersion.Full,
            Id = "",
            Request = plan.Origin is { } origin ? new(origin.Digest(), origin.Parameters, origin.At) : null,
            Result = plan.Shape,
            Notes = [.. plan.Notes],
            Seed = data.Seed,
            Precision = data.Shots.Precision,
            IsCapped = data.Shots.IsCapped,
            IsMerged = evaluated.IsMerged ? true : null,
            GateTolerance = evaluated.Evaluations.FirstOrDefault().GateTolerance,
            Circuits = CircuitsOf(data),
            Evaluations = evaluations,
            BaseCircuits = _baseCircuits.ToArray(),
            Directions = _directions.ToArray(),
            Observables = _observables.ToArray(),
            Readouts = _readouts.ToArray(),
            Polynomials = polynomials,
            Deviations = _deviations.ToArray(),
            Places = [.. evaluated.Places],
        };
        return stored with { Id = IdOf(stored) };
    }

    private StoredEvaluation Encode(Evaluation evaluation, ImmutableArray<MeasurementCircuit> circuits)
    {
        var experiment = evaluation.Experiment;
        StoredShift Shift(Shift shift) => new(_directions.PositionOf(shift.Direction, Encode), shift.Amount);
        StoredReadout Readout(ImmutableArray<MeasurementCircuit> own) =>
            new(
                [.. evaluation.Observables.Select(sum => _observables.PositionOf(sum, Encode))],
                [.. own.Select(Encode)]
            );

        return new(
            _baseCircuits.PositionOf(experiment.Circuit, Encode),
            experiment.Length,
            experiment.Protocol,
            [.. experiment.Shifts.Select(Shift)],
            // Evaluations that share circuits read the same observables. Those without a circuit may differ.
            circuits.IsEmpty
                ? _readouts.Add(Readout(circuits))
                : _readouts.PositionOf(circuits, Readout),
            experiment.Split is { } split ? new(split.Gate, split.Time, Encode(split.Inserted)) : null
        );
    }

    private StoredPolynomial Encode(ResultPolynomial polynomial, double synthesisBias)
    {
        StoredPolynomial[] Deviations(ImmutableArray<ResultPolynomial> all) => [.. all.Select(one => Encode(one, 0))];
        var products = polynomial.Products.Select(term => new StoredProduct(term.Left, term.Right, term.Weight));
        var draws = polynomial.Draws.Select(own => new StoredDraws(
            own.Factor,
            _deviations.PositionOf(own.Deviations, Deviations)
        ));
        return new(
            polynomial.Constant,
            [.. polynomial.Linear.Select(term => term.Outcome)],
            [.. polynomial.Linear.Select(term => term.Weight)],
            polynomial.Products.IsEmpty ? null : [.. products],
            polynomial.Draws.IsEmpty ? null : [.. draws],
            NullIfZero(polynomial.Bias),
            NullIfZero(synthesisBias)
        );
    }

    /// <summary>
    /// A list that holds each instance once. Sharing only keeps the file small: no result depends on it.
    /// </summary>
    private sealed class SharedItems<TItem, TStored>
        where TItem : notnull
    {
        private readonly Dictionary<TItem, int> _positions = [];
        private readonly List<TStored> _stored = [];

        public int PositionOf(TItem item, Func<TItem, TStored> encode) =>
            _positions.GetOrAdd(item, key => Add(encode(key)));

        public int Add(TStored stored)
        {
            _stored.Add(stored);
            return _stored.Count - 1;
        }

        public TStored[] ToArray() => [.. _stored];
    }
}
