using ShiftRules.Formats.Cirq;
using ShiftRules.Formats.Frames;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Values;

/// <summary>Parameter values as JSON or Python data.</summary>
internal sealed class ValueData(Assignment assignment)
{
    /// <summary>Whether data starts here: a list, a tuple, an object, or an array as NumPy prints it.</summary>
    public static bool StartsAt(Cursor start)
    {
        var cursor = new Cursor(start.Source, start.Position);
        var call = cursor.While(c => Cursor.IsNamePart(c) || c == '.');
        if (!call.IsEmpty)
        {
            return LiteralParser.IsWrapper(call) && cursor.Next == '(';
        }

        var isTuple = cursor.Rest.TrimEnd() is ['(', .., ')'] && cursor.Rest.Contains(',');
        return isTuple || cursor.Next is '[' or '{';
    }

    public void Read(Literal data)
    {
        if (CirqObject.IsOne(data))
        {
            ReadResolver(data);
        }
        else if (AsFrame(data) is { } frame)
        {
            new ValueFrame(frame, new Table(data.Source) { AllowsDecimalCommas = false }, assignment).Read();
        }
        else if (data.Kind != LiteralKind.Object)
        {
            ReadInOrder(data);
        }
        else if (!TryReadFields(data))
        {
            foreach (var (name, value) in data.Members)
            {
                ReadNamed(new(name.Text, name.Position), value);
            }
        }
    }

    private static bool IsCollection(Literal data) => data.Kind is LiteralKind.List or LiteralKind.Object;

    /// <summary>A key of Cirq's resolver is a name or a symbol.</summary>
    private static Literal NameOfKey(Literal key) =>
        key.Kind == LiteralKind.Text
            ? key
            : CirqObject.Read(key, "a name or a symbol", symbol =>
                symbol.Type == "sympy.Symbol" ? symbol.Take("name") : throw symbol.Unexpected("a name or a symbol")
            );

    private void ReadResolver(Literal data)
    {
        const string Resolver = "a ParamResolver";
        var entries = CirqObject.Read(data, Resolver, cirq =>
            cirq.Type == "ParamResolver" ? cirq.Take("param_dict") : throw cirq.Unexpected(Resolver)
        );
        foreach (var (key, value) in CirqObject.Pairs(entries))
        {
            ReadNamed(NameOfKey(key).ToCell(), value);
        }
    }

    private DataFrame? AsFrame(Literal data)
    {
        if (data.Kind != LiteralKind.Object)
        {
            return PandasJson.Records(data);
        }

        var frame = PandasJson.Described(data) ?? PandasJson.Nested(data, _ => false) ?? AsSeries(data);
        var holdsLists = frame is not null && frame.Rows.Any(row => row.Cells.Any(cell => cell.Text.StartsWith('[')));
        return holdsLists ? null : frame;
    }

    /// <summary>{"0": value, "1": value, ...}, unless the circuit's parameters have numbers for names.</summary>
    private DataFrame? AsSeries(Literal data)
    {
        var areRowNumbers = data.Keys.All(key => key.Ordinal is not null && !assignment.IsParameter(key.Text));
        if (!areRowNumbers || !data.Members.Any() || data.Members.Any(member => IsCollection(member.Value)))
        {
            return null;
        }

        var header = new Row([new("", data.Position), Cell.OfOrdinal(0, data.Position)], ',');
        return new(
            header,
            data.Members.Select(member => header with { Cells = [member.Key.ToCell(), member.Value.ToCell()] })
        );
    }

    /// <summary>Reads the values from among other fields, as in an optimiser's result or a problem file.</summary>
    private bool TryReadFields(Literal data)
    {
        var namesParameter = data.Keys.Any(key => assignment.IsParameter(key.Text) && !HoldsAllValues(data, key));
        var namesVectors = data.Keys.Count() > 1 && data.Keys.All(key => assignment.IsVector(key.Text));
        if (namesParameter || namesVectors || ValuesField(data) is not { } values || !IsCollection(values))
        {
            return false;
        }

        var names = NameList(data, values);
        if (names is { } list)
        {
            ReadParallelLists(list, values);
        }
        else
        {
            Read(values);
        }

        bool IsUnused(Literal value) => value.Position != values.Position && value.Position != names?.Position;
        var unused = data.Members.Where(member => IsUnused(member.Value));
        assignment.Remarks.NoteUnused(unused.Select(member => member.Key.ToCell()));
        return true;
    }

    /// <summary>The field that holds the values: by its usual names, or "value" beside a list of names.</summary>
    private Literal? ValuesField(Literal data)
    {
        if (data.Find("values", "params", "x", "optimal_point") is { } values)
        {
            return values;
        }

        var isColumn = data.Find("value") is { Kind: LiteralKind.List } column && NameList(data, column) is not null;
        return data.Find(isColumn ? "value" : "parameters");
    }

    /// <summary>The list that names values which have no names of their own. Its key or its items show it.</summary>
    private Literal? NameList(Literal data, Literal values)
    {
        if (values.Kind != LiteralKind.List && AsSeries(values) is null)
        {
            return null;
        }

        bool NamesParameters(Literal list) =>
            list.Items.Any()
            && list.Items.All(item => item.Kind == LiteralKind.Text && assignment.IsParameter(item.Text));
        var called = data.Find("parameters", "names") ?? data.Find("parameter", "name");
        if (called is { Kind: LiteralKind.List } list && list.Position != values.Position)
        {
            return list;
        }

        var others = data.Members.Select(member => member.Value).Where(value => value.Position != values.Position);
        return others.Where(NamesParameters).Cast<Literal?>().FirstOrDefault();
    }

    /// <summary>SciPy's "x" is a list, so it is not the value of a parameter that is called x too.</summary>
    private bool HoldsAllValues(Literal data, Cell key) =>
        key.Text == "x"
        && data.Find("x") is { Kind: LiteralKind.List } list
        && list.Items.Count() == assignment.ExpectedCount;

    private void ReadParallelLists(Literal names, Literal values)
    {
        if (names.Items.Count() != values.Items.Count())
        {
            throw values.Expected("a list with as many values as names");
        }

        foreach (var (name, value) in names.Items.Zip(values.Items))
        {
            ReadNamed(new(name.Text, name.Position), value);
        }
    }

    /// <summary>Nested lists are read row by row. A list may also hold [name, value] pairs.</summary>
    private void ReadInOrder(Literal data)
    {
        var firstItems = data.Items.Take(3).ToArray();
        if (firstItems is [{ Kind: LiteralKind.Text } name, var value] && assignment.IsParameter(name.Text))
        {
            ReadNamed(new(name.Text, name.Position), value);
        }
        else if (data.Kind == LiteralKind.List)
        {
            foreach (var item in data.Items)
            {
                ReadInOrder(item);
            }
        }
        else
        {
            assignment.Add(ParameterValues.Constant(data), data.Position);
        }
    }

    /// <summary>A list under the name θ gives θ[0], θ[1], ...</summary>
    private void ReadNamed(Cell name, Literal value)
    {
        var isScalarParameter = assignment.IsParameter(name.Text) && !assignment.IsVector(name.Text);
        if (value.Kind != LiteralKind.List)
        {
            assignment.Set(name, ParameterValues.Constant(value, name.Text));
        }
        else if (isScalarParameter)
        {
            // A table of one row, saved by columns, has a list of one value under each name.
            var only = value.Items.Count() == 1 ? value.Items.First() : throw value.Expected($"a number for {name}");
            ReadNamed(name, only);
        }
        else if (!value.Items.Any())
        {
            assignment.Remarks.NoteUnused([name]);
        }
        else
        {
            foreach (var (index, item) in value.Items.Index())
            {
                ReadNamed(new(assignment.ElementName(name.Text, index), item.Position), item);
            }
        }
    }
}
