using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Plans.Measuring;

/// <summary>Tries a few ways to put an observable's terms into groups, and takes the best for the objective.</summary>
/// <param name="options">The grouping allowed, the objective and the tariff.</param>
/// <param name="partitions">Earlier choices.</param>
internal sealed class GroupChooser(PlanOptions options, PartitionCache partitions)
{
    /// <summary>Terms times groups, past which no further partition is tried.</summary>
    private const long SearchBudget = 500_000;

    /// <summary>
    /// Clifford gates add noise, so commuting groups must save this factor in spread to be worth them.
    /// </summary>
    private const double CliffordPenalty = 1.01;

    private readonly Tariff? _tariff = options.Prefer == Objective.Price ? options.Tariff : null;

    /// <summary>What a shot costs before any gates for the measurement.</summary>
    public double ShotPrice { get; init; }

    /// <summary>The shots of one evaluation, if their total is given.</summary>
    public double? ShotsPerEvaluation { get; init; }

    /// <summary>The chooser for a plan with so many evaluations of a circuit.</summary>
    public static GroupChooser For(
        BoundCircuit circuit,
        int evaluations,
        PlanOptions options,
        PartitionCache partitions
    ) =>
        new(options, partitions)
        {
            ShotPrice = options.Tariff?.ShotPrice(circuit) ?? 0,
            ShotsPerEvaluation = (double?)options.Shots / evaluations,
        };

    /// <summary>A choice by price depends on the circuit and the shots too, so it is not kept.</summary>
    public TermGroups Choose(PauliSum observable) =>
        _tariff is null ? partitions.GetOrAdd(observable, options, () => Best(observable)) : Best(observable);

    private static bool IsSlowToSearch(PauliSum observable, TermGroups partition) =>
        (long)observable.Terms.Length * partition.Groups.Count > SearchBudget;

    /// <summary>A qubitwise partition wins a tie, since it needs no two-qubit gates.</summary>
    private TermGroups Best(PauliSum observable)
    {
        var candidates = Candidates(observable);
        return candidates.MinBy(partition =>
            (Expense(partition, candidates[0]), !partition.IsQubitwise, partition.Spread)
        )!;
    }

    private List<TermGroups> Candidates(PauliSum observable)
    {
        var candidates = new List<TermGroups>();
        foreach (var isQubitwise in KindsToTry(observable))
        {
            if (_tariff is null && candidates is [var first, ..] && IsSlowToSearch(observable, first))
            {
                break;
            }

            foreach (var candidate in TermGroups.Candidates(observable.Terms, isQubitwise))
            {
                candidates.Add(candidate);
                if (candidate.Groups.Count <= 1 || IsSlowToSearch(observable, candidate))
                {
                    break;
                }
            }
        }

        return candidates;
    }

    /// <summary>True for qubitwise groups, and false for commuting ones.</summary>
    private bool[] KindsToTry(PauliSum observable)
    {
        if (options.Grouping == Grouping.Qubitwise || observable.Terms.All(term => term.Word.IsDiagonal))
        {
            return [true];
        }

        return options.Grouping == Grouping.Commuting ? [false] : [false, true];
    }

    private double Expense(TermGroups partition, TermGroups first)
    {
        if (_tariff is not null)
        {
            // Under a total of shots, every partition is priced at the error that the first one would reach.
            var error = options.Precision ?? first.Spread / Math.Sqrt(ShotsPerEvaluation ?? 0);
            return partition.Groups.Sum(group => Price(_tariff, partition, group, error));
        }

        if (options.Prefer == Objective.Shots)
        {
            return partition.Spread * (partition.IsQubitwise ? 1 : CliffordPenalty);
        }

        return partition.Groups.Count;
    }

    /// <summary>One job. For the error ε, the best split gives a group of spread σ the shots σ Σσ / ε².</summary>
    private double Price(Tariff tariff, TermGroups partition, IReadOnlyList<PauliTerm> group, double error)
    {
        var shots = partition.Spread / error * (Readout.TypicalSpread(group) / error);
        var cliffords = partition.IsQubitwise ? [] : Diagonalizer.Measure(group).Measurement.Cliffords;
        return tariff.PerJob + (shots * (ShotPrice + tariff.GatePrice(cliffords)));
    }
}
