using ShiftRules.Circuits;
using ShiftRules.Formats.Operators;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;

namespace ShiftRules.Formats;

/// <summary>Builds a problem from the JSON of one problem file.</summary>
internal sealed class ProblemReader(ReadOptions options)
{
    private static readonly string[] ProblemFields =
    [
        "qubits",
        "gates",
        "parameters",
        "observable",
        "maximize",
        "version",
        "description",
        "$schema",
    ];
    private static readonly string[] GateFields = ["gate", "qubits", "angle", "terms", "description"];
    private static readonly string[] TermFields = ["generator", "angle"];

    private readonly ExpansionLimit _budget = new();

    public Problem Read(Literal file, PauliSum? observable)
    {
        if (
            file.Kind == LiteralKind.Object
            && file.Find("version") is { } version
            && version.Whole("a version number") != ProblemFile.Version
        )
        {
            throw version.Expected(Invariant($"version {ProblemFile.Version}, the only one that this release reads"));
        }

        var fields = Fields(file, ProblemFields, "a problem: a JSON object with \"qubits\" and \"gates\"");
        var size = fields[0] ?? throw Missing(file, "qubits");
        var qubits = size.Whole("the number of qubits") is > 0 and var count
            ? count
            : throw size.Expected("at least 1 qubit");
        file.Source.Check(qubits, Limits.Qubits, "qubits", size.Position);
        var (names, values) = Parameters(fields[2]);
        var angles =
            fields[2] is null && options.Values is var (text, name)
                ? Undeclared(ParameterValues.ParseUnnamed(text, name).Names)
                : new(names, _budget);
        var list = (fields[1] ?? throw Missing(file, "gates")).List("a list of gates");
        file.Source.Check(list.Count(), Limits.Gates, "gates", fields[1]!.Value.Position);
        Gate[] gates = [.. list.Select((gate, position) => ReadGate(gate, position, qubits, angles))];
        var circuit = new Circuit(qubits, angles.IsOpen ? InEvidentOrder(angles.Names, file) : angles.Names, gates);
        observable ??=
            fields[3] is { } own ? Within(qubits, PauliData.Read(own, options), own, "the observable")
            : options.ObservableOptional ? PauliSum.Zero
            : throw file.Error("the problem has no \"observable\": add one, or give it with --observable");
        return new(circuit, observable, angles.Names.Count == names.Count ? values : null)
        {
            Maximize =
                fields[4] is { } maximize
                && (bool.TryParse(maximize.Text, out var flag) ? flag : throw maximize.Expected("true or false")),
        };
    }

    /// <summary>An object's fields in the order of <paramref name="names"/>. A null is a field left out.</summary>
    private static Literal?[] Fields(Literal data, string[] names, string what)
    {
        var (fields, seen) = (new Literal?[names.Length], 0);
        foreach (var (key, value) in data.Kind == LiteralKind.Object ? data.Members : throw data.Expected(what))
        {
            var index = Array.IndexOf(names, key.Text.Trim().ToLowerInvariant());
            if (index < 0 || (seen & (1 << index)) != 0)
            {
                throw key.Error(
                    index < 0
                        ? $"unknown field {Source.Quote(key.Text)}, expected one of {string.Join(", ", names)}"
                        : $"the field {Source.Quote(key.Text)} is given twice"
                );
            }

            seen |= 1 << index;
            fields[index] = value.Kind == LiteralKind.Null ? null : value;
        }

        return fields;
    }

    private static InputException Missing(Literal data, string field) =>
        data.Error($"the field \"{field}\" is missing");

    private static PauliSum Within(int qubits, PauliSum sum, Literal data, string what) =>
        sum.Qubits <= qubits
            ? sum
            : throw data.Error(
                Invariant($"{what} acts on qubit {sum.Qubits - 1}, but the circuit's qubits are 0 to {qubits - 1}")
            );

    /// <summary>Names with values, names with nulls, or a list of names.</summary>
    private static (List<string> Names, List<double>? Values) Parameters(Literal? field)
    {
        var (names, values, seen) = (new List<string>(), new List<double>(), new HashSet<string>());
        Literal? unset = null;
        var entries =
            field is not { } data ? []
            : data.Kind == LiteralKind.Object ? data.Members.Select(member => (member.Key, (Literal?)member.Value))
            : data.List("the parameters' names and values, such as {\"a\": 0.3}")
                .Select(name => (name, (Literal?)null));
        foreach (var (name, value) in entries)
        {
            names.Add(
                name.Kind is LiteralKind.Text or LiteralKind.Name
                    ? name.Text
                    : throw name.Expected("a parameter's name")
            );
            name.Source.Check(names.Count, Limits.Parameters, "parameters", name.Position);
            if (!seen.Add(names[^1]))
            {
                throw name.Error($"two parameters are named {Source.Quote(names[^1])}");
            }

            if (value is { Kind: not LiteralKind.Null } given)
            {
                values.Add(ParameterValues.Constant(given, names[^1]));
            }
            else
            {
                unset ??= name;
            }
        }

        return unset is { } first && values.Count > 0
            ? throw first.Error(
                $"the parameter {Source.Quote(first.Text)} has no value, expected a value for every parameter or for none"
            )
            : (names, unset is null ? values : null);
    }

    /// <summary>With no "parameters", the names are those that the values are given under, or else those that the angles use.</summary>
    private AngleText Undeclared(ImmutableArray<string> given) => new(given, _budget) { IsOpen = given.IsEmpty };

    /// <summary>Values with no names could follow the order of first use, or the alphabet with t2 before t10, so the two must agree.</summary>
    private static IReadOnlyList<string> InEvidentOrder(IReadOnlyList<string> used, Literal file) =>
        used.SequenceEqual(
            used.OrderBy(
                    name => string.Concat(name.Where(c => !char.IsAsciiDigit(c))),
                    StringComparer.OrdinalIgnoreCase
                )
                .ThenBy(name => name.Length)
                .ThenBy(name => name, StringComparer.Ordinal)
        )
            ? used
            : throw file.Error(
                $"the problem has no \"parameters\", so the order of {Source.Some(used)} is open: list them there, or give --at with their names"
            );

    private static Angle ReadAngle(Literal angle, AngleText angles) =>
        angle.Kind == LiteralKind.Text
            ? angles.Parse(angle.Inner())
            : angle.Real("an angle: a number, or an expression in quotes");

    private Gate ReadGate(Literal data, int position, int qubits, AngleText angles)
    {
        try
        {
            var fields = Fields(data, GateFields, "a gate such as {\"gate\": \"h\", \"qubits\": [0]}");
            var kind = fields[0] ?? throw Missing(data, "gate");
            var name = kind.Text.Trim().ToLowerInvariant();
            if (name == "exp")
            {
                if ((fields[1] ?? fields[2]) is { } extra)
                {
                    throw extra.Error("'exp' has only \"terms\", each with its own \"generator\" and \"angle\"");
                }

                var listed = (fields[3] ?? throw Missing(data, "terms")).List("a list of terms");
                return _budget.Spend(Gate.Exp(listed.Select(term => ReadTerm(term, qubits, angles))));
            }

            if (!StandardGates.Names.Contains(name))
            {
                throw kind.Error(
                    $"unknown gate {Source.Quote(kind.Text)}, expected one of {string.Join(' ', StandardGates.Names)} exp"
                );
            }

            var operands = (fields[1] ?? throw Missing(data, "qubits"))
                .List("a list of qubits")
                .Select(operand =>
                    operand.Whole("a qubit: a whole number from 0") is var qubit && qubit < qubits
                        ? qubit
                        : throw operand.Error(
                            Invariant($"'{name}' acts on qubit {qubit}, but the circuit's qubits are 0 to {qubits - 1}")
                        )
                );
            return fields[3] is { } terms
                ? throw terms.Error($"'{name}' takes no \"terms\": only 'exp' does")
                : _budget.Spend(
                    Gate.Named(name, [.. operands], fields[2] is { } angle ? ReadAngle(angle, angles) : null)
                );
        }
        catch (InputException error)
        {
            throw new InputException(
                error.Place ?? data.Source.Place(data.Position),
                $"{Circuit.PlaceOf(position)}: {error.Cause}"
            );
        }
    }

    private (Angle, PauliSum) ReadTerm(Literal data, int qubits, AngleText angles)
    {
        var fields = Fields(data, TermFields, "a term such as {\"generator\": \"X0\", \"angle\": \"a\"}");
        var generator = fields[0] ?? throw Missing(data, "generator");
        return (
            ReadAngle(fields[1] ?? throw Missing(data, "angle"), angles),
            Within(qubits, PauliData.Read(generator, options, _budget), generator, "the generator")
        );
    }
}
