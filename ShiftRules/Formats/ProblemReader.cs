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

    private readonly ExpansionLimit _limit = new();

    public Problem Read(Literal file, PauliSum? observable)
    {
        CheckVersion(file);
        var fields = new KnownFields(file, ProblemFields, "a problem: a JSON object with \"qubits\" and \"gates\"");
        var qubits = QubitCount(fields.Required("qubits"));
        var (names, values) = Parameters(fields["parameters"]);
        var angles =
            fields["parameters"] is null && options.Values is { } given ? Undeclared(given) : new(names, _limit);

        // An operator's reader needs only the circuit's width.
        var operatorOptions = options with { Circuit = new(qubits, [], []) };
        var gateList = fields.Required("gates");
        file.Source.Check(gateList.List("a list of gates").Count(), Limits.Gates, "gates", gateList.Position);
        Gate[] gates =
        [
            .. gateList.Items.Select((gate, position) => ReadGate(gate, position, angles, operatorOptions)),
        ];
        if (angles.IsOpen)
        {
            CheckOrderIsEvident(angles.Names, file);
        }

        var circuit = new Circuit(qubits, angles.Names, gates);
        observable ??= OwnObservable(fields["observable"], file, operatorOptions);
        var hasOwnParameters = angles.Names.Count == names.Count;
        return new(circuit, observable, hasOwnParameters ? values : null) { Maximize = IsTrue(fields["maximize"]) };
    }

    private static void CheckVersion(Literal file)
    {
        if (file.Find("version") is { } version && version.Whole("a version number") != ProblemFile.Version)
        {
            throw version.Expected(Invariant($"version {ProblemFile.Version}, the only one that this release reads"));
        }
    }

    private static int QubitCount(Literal field)
    {
        var count = field.Whole("the number of qubits");
        field.Source.Check(count, Limits.Qubits, "qubits", field.Position);
        return count > 0 ? count : throw field.Expected("at least 1 qubit");
    }

    private static bool IsTrue(Literal? field)
    {
        if (field is not { } value)
        {
            return false;
        }

        return bool.TryParse(value.Text, out var isTrue) ? isTrue : throw value.Expected("true or false");
    }

    private static PauliSum OwnObservable(Literal? field, Literal file, ReadOptions options)
    {
        if (field is { } own)
        {
            return Operator(own, "the observable", options, limit: null);
        }

        return options.ObservableOptional
            ? PauliSum.Zero
            : throw file.Error("the problem has no \"observable\": add one, or give the argument 'observable'");
    }

    private static PauliSum Operator(Literal data, string what, ReadOptions options, ExpansionLimit? limit)
    {
        var sum = PauliData.Read(data, options, limit);
        CheckQubit(sum.Qubits - 1, options.Circuit!.Qubits, data, what);
        return sum;
    }

    private static void CheckQubit(int qubit, int qubits, Literal data, string what)
    {
        if (qubit >= qubits)
        {
            throw data.Error(
                Invariant($"{what} acts on qubit {qubit}, but the circuit's qubits are 0 to {qubits - 1}")
            );
        }
    }

    /// <summary>Names with values, names with nulls, or a list of names.</summary>
    private static (List<string> Names, List<double>? Values) Parameters(Literal? field)
    {
        var names = new List<string>();
        var values = new List<double>();
        var seen = new HashSet<string>();
        Literal? firstWithoutValue = null;
        foreach (var (key, value) in field is { } data ? ParameterEntries(data) : [])
        {
            var name = key.Kind is LiteralKind.Text or LiteralKind.Name
                ? key.Text
                : throw key.Expected("a parameter's name");
            names.Add(name);
            key.Source.Check(names.Count, Limits.Parameters, "parameters", key.Position);
            if (!seen.Add(name))
            {
                throw key.Error($"two parameters are named {Source.Quote(name)}");
            }

            if (value is { Kind: not LiteralKind.Null } given)
            {
                values.Add(ParameterValues.Constant(given, name));
            }
            else
            {
                firstWithoutValue ??= key;
            }
        }

        if (firstWithoutValue is { } unset && values.Count > 0)
        {
            throw unset.Error(
                $"the parameter {Source.Quote(unset.Text)} has no value, "
                    + "expected a value for every parameter or for none"
            );
        }

        return (names, firstWithoutValue is null ? values : null);
    }

    private static IEnumerable<(Literal Name, Literal? Value)> ParameterEntries(Literal field)
    {
        if (field.Kind == LiteralKind.Object)
        {
            return field.Members.Select(member => (member.Key, (Literal?)member.Value));
        }

        var names = field.List("the parameters' names and values, such as {\"a\": 0.3}");
        return names.Select(name => (name, (Literal?)null));
    }

    /// <summary>
    /// Values with no names could follow the order of first use, or the alphabet with t2 before t10. The two must
    /// agree.
    /// </summary>
    private static void CheckOrderIsEvident(IReadOnlyList<string> byFirstUse, Literal file)
    {
        var sorted = byFirstUse
            .OrderBy(name => string.Concat(name.Where(c => !char.IsAsciiDigit(c))), StringComparer.OrdinalIgnoreCase)
            .ThenBy(name => name.Length)
            .ThenBy(name => name, StringComparer.Ordinal);
        if (!byFirstUse.SequenceEqual(sorted))
        {
            throw file.Error(
                $"the problem has no \"parameters\", so the order of {Source.Some(byFirstUse)} is open: "
                    + "list them there, or give the argument 'at' with their names"
            );
        }
    }

    private static Angle ReadAngle(Literal angle, AngleText angles) =>
        angle.Kind == LiteralKind.Text
            ? angles.Parse(angle.Inner())
            : angle.Real("an angle: a number, or an expression in quotes");

    private static Gate NamedGate(string name, KnownFields fields, AngleText angles, int qubits)
    {
        if (!StandardGates.Names.Contains(name))
        {
            var given = fields.Required("gate");
            throw given.Error(
                $"unknown gate {Source.Quote(given.Text)}, expected one of {string.Join(' ', StandardGates.Names)} exp"
            );
        }

        var operands = new List<int>();
        foreach (var operand in fields.Required("qubits").List("a list of qubits"))
        {
            operands.Add(operand.Whole("a qubit: a whole number from 0"));
            CheckQubit(operands[^1], qubits, operand, $"'{name}'");
        }

        if (fields["terms"] is { } terms)
        {
            throw terms.Error($"'{name}' takes no \"terms\": only 'exp' does");
        }

        return Gate.Named(name, operands, fields["angle"] is { } angle ? ReadAngle(angle, angles) : null);
    }

    /// <summary>With no "parameters", the names are those of the values, or else those that the angles use.</summary>
    private AngleText Undeclared((string Text, string Name) values)
    {
        var names = ParameterValues.ParseUnnamed(values.Text, values.Name).Names;
        return new(names, _limit) { IsOpen = names.IsEmpty };
    }

    private Gate ReadGate(Literal data, int position, AngleText angles, ReadOptions operatorOptions)
    {
        try
        {
            var fields = new KnownFields(data, GateFields, "a gate such as {\"gate\": \"h\", \"qubits\": [0]}");
            var name = fields.Required("gate").Text.Trim().ToLowerInvariant();
            var gate =
                name == "exp"
                    ? Exponential(fields, angles, operatorOptions)
                    : NamedGate(name, fields, angles, operatorOptions.Circuit!.Qubits);
            return _limit.Spend(gate);
        }
        catch (InputException error)
        {
            var place = error.Place ?? data.Source.Place(data.Position);
            throw new InputException(place, $"{Circuit.PlaceOf(position)}: {error.Cause}");
        }
    }

    private Gate Exponential(KnownFields fields, AngleText angles, ReadOptions operatorOptions)
    {
        if ((fields["qubits"] ?? fields["angle"]) is { } extra)
        {
            throw extra.Error("'exp' has only \"terms\", each with its own \"generator\" and \"angle\"");
        }

        var terms = fields.Required("terms").List("a list of terms");
        return Gate.Exp(terms.Select(term => ReadTerm(term, angles, operatorOptions)));
    }

    private (Angle, PauliSum) ReadTerm(Literal data, AngleText angles, ReadOptions operatorOptions)
    {
        var fields = new KnownFields(data, TermFields, "a term such as {\"generator\": \"X0\", \"angle\": \"a\"}");
        var generator = fields.Required("generator");
        var angle = ReadAngle(fields.Required("angle"), angles);
        return (angle, Operator(generator, "the generator", operatorOptions, _limit));
    }

    /// <summary>The fields of an object that may have only certain ones, in any letter case.</summary>
    private readonly struct KnownFields
    {
        private readonly Literal _data;
        private readonly string[] _names;
        private readonly Literal?[] _values;

        public KnownFields(Literal data, string[] names, string what)
        {
            _data = data.Kind == LiteralKind.Object ? data : throw data.Expected(what);
            _names = names;
            _values = new Literal?[names.Length];
            foreach (var (key, value) in data.Members)
            {
                var index = Array.IndexOf(names, key.Text.Trim().ToLowerInvariant());
                if (index < 0)
                {
                    var known = string.Join(", ", names);
                    throw key.Error($"unknown field {Source.Quote(key.Text)}, expected one of {known}");
                }

                if (_values[index] is not null)
                {
                    throw key.Error($"the field {Source.Quote(key.Text)} is given twice");
                }

                _values[index] = value;
            }
        }

        /// <summary>The field, unless it is absent or null.</summary>
        public Literal? this[string name] =>
            _values[Array.IndexOf(_names, name)] is { Kind: not LiteralKind.Null } value ? value : null;

        public Literal Required(string name) => this[name] ?? throw _data.Error($"the field \"{name}\" is missing");
    }
}
