using System.Runtime.CompilerServices;
using ShiftRules.Paulis;

namespace ShiftRules.Plans.Measuring;

/// <summary>The circuits that read some observables from one prepared state. Evaluations that read the same share it.</summary>
internal sealed class Readout
{
    /// <summary>Terms times groups, past which no further partition is tried.</summary>
    private const long SearchBudget = 500_000;

    // Optimisers plan over and over for one observable.
    private static readonly ConditionalWeakTable<PauliSum, Tuple<Grouping, Objective?, TermGroups>> Partitions = [];

    private readonly Lazy<MeasurementCircuit[]> _settings;

    private Readout(int circuits, Func<MeasurementCircuit[]> settings) =>
        (Circuits, _settings) = (circuits, new(settings));

    public int Circuits { get; }

    public MeasurementCircuit[] Settings => _settings.Value;

    public static Readout[] For(Evaluation[] evaluations, PlanOptions options)
    {
        var known = new Dictionary<Evaluation, Readout>(new SameReadout());
        var shotPrice = evaluations.Length == 0 ? 0 : options.Tariff?.ShotPrice(evaluations[0].Experiment.Circuit) ?? 0;
        return Array.ConvertAll(evaluations, evaluation =>
            known.TryGetValue(evaluation, out var readout)
                ? readout
                : known[evaluation] = Create(
                    evaluation,
                    options,
                    shotPrice,
                    (double?)options.Shots / evaluations.Length
                )
        );
    }

    /// <summary>√Σc², without overflow or underflow.</summary>
    public static double TypicalSpread(IEnumerable<PauliTerm> terms)
    {
        var spread = 0.0;
        foreach (var term in terms)
        {
            spread = double.Hypot(spread, term.Coefficient);
        }

        return spread;
    }

    /// <summary>The partition that serves the objective best.</summary>
    /// <param name="sum">The words, each with how much it matters.</param>
    /// <param name="options">The grouping allowed, the objective and the tariff.</param>
    /// <param name="shotPrice">What a shot costs before any gates for the measurement.</param>
    /// <param name="shots">The shots of one evaluation, if their total is given.</param>
    public static TermGroups Partition(PauliSum sum, PlanOptions options, double shotPrice, double? shots)
    {
        var tariff = options.Prefer == Objective.Price ? options.Tariff : null;
        if (
            tariff is null
            && Partitions.TryGetValue(sum, out var cached)
            && (cached.Item1, cached.Item2) == (options.Grouping, options.Prefer)
        )
        {
            return cached.Item3;
        }

        var tried = new List<TermGroups>();
        bool[] kinds = options.Grouping switch
        {
            Grouping.Qubitwise => [true],
            Grouping.Commuting => [false],
            _ => [false, true],
        };
        foreach (var isQubitwise in sum.Terms.All(term => term.Word.IsDiagonal) ? [true] : kinds)
        {
            var isDear = tried.Count > 0 && (long)sum.Terms.Length * tried[0].Groups.Count > SearchBudget;
            if (isDear && tariff is null)
            {
                continue;
            }

            foreach (var candidate in TermGroups.Candidates(sum.Terms, isQubitwise))
            {
                tried.Add(candidate);
                if (candidate.Groups.Count <= 1 || (long)sum.Terms.Length * candidate.Groups.Count > SearchBudget)
                {
                    break;
                }
            }
        }

        double Price(TermGroups partition) =>
            partition.Groups.Sum(group =>
            {
                var gates = partition.IsQubitwise
                    ? 0
                    : tariff.GatePrice(
                        Diagonalizer.Measure([.. group.Select(term => term.Word)]).Measurement.Cliffords
                    );
                var scale = options.Precision is { } precision ? precision : tried[0].Spread / Math.Sqrt(shots ?? 0);
                return tariff.PerJob
                    + (partition.Spread / scale * (TypicalSpread(group) / scale) * (shotPrice + gates));
            });

        double Expense(TermGroups partition) =>
            tariff is not null ? Price(partition)
            : options.Prefer == Objective.Shots ? partition.Spread * (partition.IsQubitwise ? 1 : 1.01)
            : partition.Groups.Count;

        // Extra gates add noise, so a qubitwise partition wins a tie.
        var best = tried.MinBy(partition => (Expense(partition), !partition.IsQubitwise, partition.Spread))!;
        if (tariff is null)
        {
            Partitions.AddOrUpdate(sum, new(options.Grouping, options.Prefer, best));
        }

        return best;
    }

    private static Readout Create(Evaluation evaluation, PlanOptions options, double shotPrice, double? shots)
    {
        var (experiment, observables, _) = evaluation;
        if (experiment.Protocol == Protocol.Overlap)
        {
            PauliWord EveryZ() =>
                PauliWord.Of([.. Enumerable.Range(0, experiment.Qubits).Select(qubit => (qubit, Pauli.Z))]);
            return new(1, () =>
                [new MeasurementCircuit(new Measurement(EveryZ()), [new ParitySum(0, null, [], 0.5, 0.5)])]
            );
        }

        var all =
            observables.Length == 1
                ? observables[0]
                : PauliSum.Of(
                    observables
                        .SelectMany(sum => sum.Terms)
                        .Select(term => term with { Coefficient = Math.Abs(term.Coefficient) })
                );
        var groups = Partition(all, options, shotPrice, shots).Groups;

        // After a mid-circuit measurement even the identity has to be read.
        var isProbed = experiment.Protocol == Protocol.Projective;
        groups =
            isProbed && groups.Count == 0
                ?
                [
                    [],
                ]
                : groups;
        return new(groups.Count, () => Compile(observables, groups, isProbed));
    }

    private static MeasurementCircuit[] Compile(
        ImmutableArray<PauliSum> observables,
        List<List<PauliTerm>> groups,
        bool isProbed
    )
    {
        var measured = groups.ConvertAll(group => Diagonalizer.Measure([.. group.Select(term => term.Word)]));
        var places = new Dictionary<PauliWord, (int Group, PauliTerm Image)>
        {
            [PauliWord.Identity] = (0, new(1, PauliWord.Identity)),
        };
        foreach (var (g, group) in groups.Index())
        {
            foreach (var (i, term) in group.Index())
            {
                places[term.Word] = (g, measured[g].Images[i]);
            }
        }

        var readings = groups.ConvertAll(_ => new List<ParitySum>());
        foreach (var (o, observable) in observables.Index())
        {
            foreach (
                var share in (isProbed ? observable.AllTerms() : observable.Terms).GroupBy(term =>
                    places[term.Word].Group
                )
            )
            {
                var images = share.Select(term =>
                    places[term.Word].Image with
                    {
                        Coefficient = places[term.Word].Image.Coefficient * term.Coefficient,
                    }
                );
                readings[share.Key].Add(Read(o, [.. images], measured[share.Key].Measurement.Basis, isProbed));
            }
        }

        return
        [
            .. measured.Select(
                (circuit, g) =>
                    new MeasurementCircuit(
                        circuit.Measurement,
                        readings[g] is [] ? [Read(0, [], circuit.Measurement.Basis, isProbed)] : [.. readings[g]]
                    )
            ),
        ];
    }

    private static ParitySum Read(int observable, PauliTerm[] images, PauliWord basis, bool isProbed)
    {
        var qubits = Array.ConvertAll(basis.Factors(), factor => factor.Qubit);
        var stride = (qubits.Length + (isProbed ? 1 : 0) + 63) / 64;
        var masks = new ulong[images.Length * stride];
        for (var t = 0; t < images.Length; t++)
        {
            var bits = images[t].Word.Factors().Select(factor => Array.BinarySearch(qubits, factor.Qubit));
            foreach (var bit in isProbed ? bits.Append(qubits.Length) : bits)
            {
                masks[(t * stride) + (bit >> 6)] |= 1UL << bit;
            }
        }

        var coefficients = Array.ConvertAll(images, image => image.Coefficient);
        return new(observable, masks, coefficients, TypicalSpread(images), coefficients.Sum(Math.Abs));
    }

    private sealed class SameReadout : IEqualityComparer<Evaluation>
    {
        public bool Equals(Evaluation x, Evaluation y) =>
            x.Experiment.Protocol == y.Experiment.Protocol
            && x.Experiment.Qubits == y.Experiment.Qubits
            && x.Observables.SequenceEqual(y.Observables);

        public int GetHashCode(Evaluation obj) =>
            obj.Observables.IsEmpty
                ? 0
                : HashCode.Combine(obj.Observables.Length, obj.Observables[0], obj.Observables[^1]);
    }
}
