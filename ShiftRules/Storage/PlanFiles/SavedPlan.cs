using ShiftRules.Formats;
using ShiftRules.Plans;
using ShiftRules.Plans.Combining;
using ShiftRules.Plans.Sampling;

namespace ShiftRules.Storage;

/// <summary>
/// A plan in a folder, with a file for each circuit. Run those on any hardware, and combine their counts, with this
/// release or any later one. Immutable.
/// </summary>
public sealed class SavedPlan
{
    private SavedPlan(StoredPlan stored, Plan plan)
    {
        Id = stored.Id;
        Report = stored.Report;
        Plan = plan;
        Circuits = [.. stored.Circuits.Select(circuit => new SavedCircuit(circuit))];
    }

    /// <summary>The circuits, in the order in which <see cref="Combine"/> takes their counts.</summary>
    public ImmutableArray<SavedCircuit> Circuits { get; }

    /// <summary>The plan itself, with its cost and its notes.</summary>
    public Plan Plan { get; }

    internal string Id { get; }

    internal StoredReport? Report { get; }

    /// <summary>
    /// Writes <c>plan.json</c> and a file for each circuit, in place of any earlier plan in the folder. A saved plan
    /// has no pilot round, so with a precision it asks for all the shots that guarantee it.
    /// </summary>
    /// <param name="plan">A plan with shots or a precision.</param>
    /// <param name="folder">It is created if need be.</param>
    /// <param name="format">The circuits' language; by default OpenQASM 2.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static SavedPlan Save(
        Plan plan,
        string folder,
        CircuitFormat? format = null,
        CancellationToken cancellationToken = default
    )
    {
        var oneRound = InOneRound(plan);
        var stored = PlanFolder.Write(
            oneRound,
            null,
            folder,
            format ?? CircuitFormat.OpenQasm2,
            null,
            cancellationToken
        );
        return new(stored, oneRound);
    }

    /// <summary>Reads the plan in a folder. It needs only <c>plan.json</c>, whose own path will do too.</summary>
    public static SavedPlan Load(string folder)
    {
        var file = PlanFolder.PlanFileOf(folder);
        var stored = PlanFolder.Read(file);
        try
        {
            return new(stored, PlanDecoder.Decode(stored));
        }
        catch (InputException error)
        {
            throw error.At(file);
        }
    }

    /// <summary>
    /// Reads a file with a table of counts for each circuit, in the plan's order or keyed by file name.
    /// </summary>
    /// <param name="path">JSON, or what Python prints.</param>
    /// <param name="bitOrder">
    /// Which way the bits run from bit 0. Qiskit's run right to left. It may be left out only where it changes nothing.
    /// </param>
    public IReadOnlyList<Counts> ReadCounts(string path, QubitOrder? bitOrder = null) =>
        new CountsFile(this).Read(new(TextFile.Read(path), path), bitOrder);

    /// <summary>The plan's result, with error bars from the shots that really came.</summary>
    /// <typeparam name="T">
    /// The result of the <see cref="Plan{T}"/> that was saved, such as an <see cref="Estimate"/>.
    /// </typeparam>
    /// <param name="counts">The counts of each of the <see cref="Circuits"/>.</param>
    public T Combine<T>(IReadOnlyList<Counts> counts) =>
        Plan is Plan<T> typed
            ? typed.Shape.Read(CombineNumbers(counts))
            : throw new InputException(
                $"the plan's result is a {Plan.GetType().GenericTypeArguments[0].Name}, and a "
                    + $"{typeof(T).Name} was asked for"
            );

    /// <summary>The plan as it is saved.</summary>
    internal static Plan InOneRound(Plan plan) =>
        plan.Data is SampledPlanData sampled
            ? plan.With(sampled.InOneRound())
            : throw new InputException("a saved plan runs on hardware: set PlanOptions.Shots or PlanOptions.Precision");

    internal Estimate CombineNumbers(IReadOnlyList<Counts> counts)
    {
        if (counts.Count != Circuits.Length)
        {
            throw new InputException(
                Invariant($"found counts for {counts.Count:N0} circuits, expected the plan's {Circuits.Length:N0}")
            );
        }

        var data = Plan.Sampled;
        var keepsValues = !data.EvaluationPlan.IsMerged;
        Tally[] tallies =
        [
            .. counts.Select((own, c) => new Tally(data.Circuits[c], Checked(own, Circuits[c]), keepsValues)),
        ];
        var noPilot = new Tally?[tallies.Length];
        return Combiner.FromTallies(data, noPilot, tallies, counts.Sum(own => own.Shots), wasSynthesised: true);
    }

    private static Counts Checked(Counts counts, SavedCircuit circuit)
    {
        if (counts.Shots < ShotSplit.Least)
        {
            throw new InputException(
                Invariant($"found {counts.Shots} shot(s) for {circuit.File}, expected at least two for an error bar")
            );
        }

        return counts.Bits == circuit.Bits
            ? counts
            : throw new InputException(
                Invariant($"found {counts.Bits} bits for {circuit.File}, expected {circuit.Bits}")
            );
    }
}
