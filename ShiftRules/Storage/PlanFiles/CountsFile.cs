using ShiftRules.Formats;
using ShiftRules.Formats.Text;
using ShiftRules.Plans;
using ShiftRules.Plans.Sampling;

namespace ShiftRules.Storage;

/// <summary>
/// Reads the counts of a saved plan's circuits, as toolkits give them. docs/hardware.md lists the forms.
/// </summary>
internal sealed class CountsFile(SavedPlan plan)
{
    private const string ATable = "a table of counts such as {\"01\": 40, \"11\": 60}";

    public IReadOnlyList<Counts> Read(Source source, QubitOrder? bitOrder)
    {
        var tables = Array.ConvertAll(Tables(Unwrapped(LiteralParser.Parse(source))), Unwrapped);
        var hasIntegerKeys = CountKeys.AreIntegers(
            tables.SelectMany(table => table.Members).Select(entry => entry.Key)
        );
        var asWritten = tables.Select((table, c) => Entries(table, plan.Circuits[c], hasIntegerKeys)).ToList();
        Limits.Check(asWritten.Sum(entries => entries.Sum(entry => (double)entry.Value)), Limits.Shots, "shots");
        if (bitOrder is null && Enumerable.Range(0, tables.Length).Any(c => OrderMatters(c, asWritten[c])))
        {
            throw new InputException(
                source.Name,
                "the order of the bits changes the result: give the argument 'bitOrder' = RightToLeft if bit 0 is the "
                    + "last or lowest (Qiskit), or the argument 'bitOrder' = LeftToRight if it is the first or highest "
                    + "(Cirq, Braket, PennyLane, Q#)"
            );
        }

        return asWritten.ConvertAll(entries => new Counts(
            bitOrder == QubitOrder.RightToLeft ? entries.Select(Reversed) : entries
        ));
    }

    /// <summary>Qiskit's <c>Result.data</c> gives a table as the only field, "counts", of an object.</summary>
    private static Literal Unwrapped(Literal data) =>
        data.Members.Take(2).ToArray() is [({ Text: "counts" }, var inner)] ? inner : data;

    private static KeyValuePair<string, long> Reversed(KeyValuePair<string, long> entry) =>
        new(string.Concat(entry.Key.Reverse()), entry.Value);

    /// <summary>A table's bit strings as they are written, each with its count.</summary>
    private static List<KeyValuePair<string, long>> Entries(Literal table, SavedCircuit circuit, bool hasIntegerKeys)
    {
        if (table.Kind != LiteralKind.Object)
        {
            throw table.Expected($"{ATable} for {circuit.File}");
        }

        var entries = new Dictionary<string, long>();
        foreach (var (key, value) in table.Members)
        {
            if (!entries.TryAdd(CountKeys.BitsOf(key, circuit, hasIntegerKeys), CountOf(value)))
            {
                throw key.Error(
                    $"found {Source.Quote(key.Text)} twice for {circuit.File}, expected each bit string once"
                );
            }
        }

        var shots = entries.Values.Sum(count => (double)count);
        return shots >= ShotSplit.Least
            ? [.. entries]
            : throw table.Error(
                Invariant($"found {shots} shot(s) for {circuit.File}, expected at least two for an error bar")
            );
    }

    private static long CountOf(Literal value) =>
        value.Number is { Imaginary: 0, Real: var count }
        && count is >= 0 and <= Limits.Shots
        && double.IsInteger(count)
            ? (long)count
            : throw value.Expected("a whole number of shots. Probabilities do not say how large the errors are");

    /// <summary>Each circuit's table, in the plan's order.</summary>
    private Literal[] Tables(Literal file)
    {
        // Qiskit gives the counts of a single circuit without a list around them.
        var isOneTable = file.Members.Any() && file.Members.All(entry => entry.Value.Kind == LiteralKind.Number);
        if (file.Kind == LiteralKind.Object && !isOneTable)
        {
            return ByName(file);
        }

        Literal[] tables = isOneTable
            ? [file]
            : [.. file.List($"for each circuit {ATable}, in a list or by file name")];
        return tables.Length == plan.Circuits.Length
            ? tables
            : throw file.Error(
                Invariant(
                    $"found counts for {tables.Length:N0} circuit(s), expected the plan's {plan.Circuits.Length:N0}: "
                ) + "a circuit is missing, or these are the counts of another plan"
            );
    }

    private Literal[] ByName(Literal file)
    {
        var positions = new Dictionary<string, int>();
        foreach (var (c, circuit) in plan.Circuits.Index())
        {
            positions[Path.GetFileName(circuit.File)] = c;
            positions[Path.GetFileNameWithoutExtension(circuit.File)] = c;
        }

        var tables = new Literal?[plan.Circuits.Length];
        foreach (var (key, table) in file.Members)
        {
            var name = key.Text.Split('/', '\\')[^1];
            if (!positions.TryGetValue(name, out var c))
            {
                var known = Source.Some(plan.Circuits.Select(circuit => circuit.File).DefaultIfEmpty("none"));
                throw key.Error(
                    $"found {Source.Quote(name)}, expected a circuit of this plan ({known}): "
                        + "these may be the counts of another plan"
                );
            }

            tables[c] = tables[c] is null
                ? table
                : throw key.Error($"found a second table for {plan.Circuits[c].File}");
        }

        var missing = plan.Circuits.Where((_, c) => tables[c] is null).Select(circuit => circuit.File).ToList();
        return missing.Count == 0
            ? [.. tables.OfType<Literal>()]
            : throw file.Error(
                $"found no counts for {Source.Some(missing)}, expected them for every circuit of the plan"
            );
    }

    /// <summary>Whether some bit string of a circuit gives another value when it is read from the other end.</summary>
    private bool OrderMatters(int circuit, List<KeyValuePair<string, long>> entries)
    {
        var sums = plan.Plan.Sampled.Circuits[circuit].Sums;
        return entries.Exists(entry =>
        {
            var forwards = new Counts([entry]);
            var backwards = new Counts([Reversed(entry)]);
            return sums.Any(sum => Math.Abs(sum.Values(forwards)[0] - sum.Values(backwards)[0]) > 1e-14 * sum.Largest);
        });
    }
}
