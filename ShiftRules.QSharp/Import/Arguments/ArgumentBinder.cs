using System.Globalization;
using System.Text.RegularExpressions;
using ShiftRules.Formats.Text;

namespace ShiftRules.QSharp;

/// <summary>
/// Works out the lengths of an operation's arrays from what the user gave, and checks that all is there.
/// </summary>
internal sealed partial class ArgumentBinder
{
    private readonly UserOperation _operation;
    private readonly QSharpOptions _options;
    private readonly Dictionary<string, int> _lengths = [];

    private ArgumentBinder(UserOperation operation, QSharpOptions options)
    {
        _operation = operation;
        _options = options;

        // The name t[2] says that t has at least three elements.
        foreach (var path in options.Arguments.Keys.Concat(options.Names ?? []))
        {
            foreach (Match index in ArrayIndex().Matches(path))
            {
                var array = path[..index.Index];
                _lengths[array] = Math.Max(IndexIn(index) + 1, _lengths.GetValueOrDefault(array));
            }
        }
    }

    /// <summary>The arguments, and the values of the parameters in their order if there are any.</summary>
    /// <exception cref="InputException">The options do not fit the operation.</exception>
    public static (ArgumentLayout Layout, ImmutableArray<double>? Values) Bind(
        UserOperation operation,
        QSharpOptions options
    )
    {
        var binder = new ArgumentBinder(operation, options);
        if (options is { Values: { } values, Names: null })
        {
            binder.Stretch(QSharpType.Double, values.Count, layout => layout.Parameters.Count);
            if (binder.Unsized(QSharpType.Double).Count > 0 && options.PlacesInNestedList is { } places)
            {
                return Bind(operation, options with { Names = binder.NamesOf(places()) });
            }
        }

        binder.CheckParameterArrays();
        binder.SizeQubitArrays();
        var layout = binder.Layout();
        binder.CheckExpressions(layout);
        return (layout, binder.ValuesInOrder(layout));
    }

    private static string List(IEnumerable<ArgumentLayout.ArgumentPart> parts) =>
        Source.Some(parts.Select(part => $"{part.Path} : {part.Type.Text}"));

    private static int IndexIn(Match brackets) =>
        int.Parse(brackets.Groups["index"].ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"\[(?<index>0|[1-9][0-9]{0,8})\]")]
    private static partial Regex ArrayIndex();

    private ArgumentLayout Layout() => new(_operation.Input, _options.Arguments, _lengths);

    /// <summary>The arrays that hold the primitive type, and whose length nothing has given yet.</summary>
    private List<ArgumentLayout.ArgumentPart> Unsized(string primitive) =>
        Layout().Arrays.FindAll(array => array.Type.Holds(primitive) && !_lengths.ContainsKey(array.Path));

    /// <summary>
    /// Names for places in a nested list. The list is the one argument that holds parameters, or else has an item for
    /// each such argument.
    /// </summary>
    private List<string> NamesOf(IReadOnlyList<string> places)
    {
        var arguments = _operation
            .Input.Members!.Where(argument => argument.Type.Holds(QSharpType.Double))
            .Select(argument => argument.Name ?? "")
            .Except(_options.Arguments.Keys)
            .ToList();
        string NameOf(string place)
        {
            if (arguments.Count == 1)
            {
                return arguments[0] + place;
            }

            var first = ArrayIndex().Match(place);
            return IndexIn(first) < arguments.Count ? arguments[IndexIn(first)] + place[first.Length..] : place;
        }

        return [.. places.Select(NameOf)];
    }

    private void CheckParameterArrays()
    {
        var unsized = Unsized(QSharpType.Double);
        if (unsized.Count == 0)
        {
            return;
        }

        if (_options.Values is null)
        {
            throw new InputException(
                $"{_operation.Name} needs QSharpOptions.Values, which also sets the length of {List(unsized)}"
            );
        }

        var example = unsized[0].Path + "[0]" + (unsized[0].Type.Element?.Element is null ? "" : "[0]");
        var cause = _options.Names is null ? "a plain list does not tell the lengths of" : "no value is given for";
        throw new InputException(
            $"{cause} {List(unsized)}. Name each value in QSharpOptions.Values, as in {example}=0.5, "
                + "and give what is no parameter in QSharpOptions.Arguments"
        );
    }

    private void SizeQubitArrays()
    {
        if (_options.Qubits is { } qubits)
        {
            Stretch(QSharpType.Qubit, qubits, layout => layout.Qubits);
        }

        var unsized = Unsized(QSharpType.Qubit);
        if (unsized is [{ Type.Element.Element: null } only])
        {
            throw new InputException(
                $"{_operation.Name} needs QSharpOptions.Qubits, the number of qubits that it gets, "
                    + $"to set the length of {List([only])}"
            );
        }

        if (unsized.Count > 0)
        {
            var example = unsized[0].Path + (unsized[0].Type.Element?.Element is null ? "" : "[0]");
            throw new InputException(
                $"nothing tells the lengths of {List(unsized)}. "
                    + $"Give them in QSharpOptions.Arguments, as in {example}=Qubit[2]"
            );
        }
    }

    /// <summary>
    /// Where only one array can grow, lengthens it until the arguments hold <paramref name="total"/> values of the
    /// primitive type, or as few more as its elements allow.
    /// </summary>
    private void Stretch(string primitive, int total, Func<ArgumentLayout, int> count)
    {
        var layout = Layout();
        var unsized = Unsized(primitive);
        var growing = unsized.Count > 0 ? unsized : layout.Arrays.FindAll(array => array.Type.Holds(primitive));

        // The values have settled the length of an array that holds parameters beside its qubits.
        if (growing is not [var array] || (primitive == QSharpType.Qubit && array.Type.Holds(QSharpType.Double)))
        {
            return;
        }

        var length = _lengths.GetValueOrDefault(array.Path);
        _lengths[array.Path] = length + 1;
        if (Unsized(primitive).Count > 0)
        {
            // Its elements have arrays of their own, so the total could be reached in many ways.
            _lengths.Remove(array.Path);
            return;
        }

        var perElement = count(Layout()) - count(layout);
        var lacking = Math.Max(0, total - count(layout));
        _lengths[array.Path] = length + (int)Math.Ceiling((double)lacking / perElement);
    }

    private void CheckExpressions(ArgumentLayout layout)
    {
        if (_options.Arguments.Keys.Except(layout.Given.Select(part => part.Path)).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                $"found {Source.Quote(unknown)} in QSharpOptions.Arguments, "
                    + $"expected an argument of {_operation.Declaration}, or a part of one that is not given whole"
            );
        }

        if (layout.Missing.Count > 0)
        {
            throw new InputException(
                $"{_operation.Name} needs a Q# expression in QSharpOptions.Arguments for {List(layout.Missing)}"
            );
        }
    }

    private ImmutableArray<double>? ValuesInOrder(ArgumentLayout layout)
    {
        if (_options.Values is not { } values)
        {
            return null;
        }

        if (_options.Names is not { } names)
        {
            return [.. values];
        }

        if (names.Except(layout.Parameters).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                $"unknown parameter {Source.Quote(unknown)}, "
                    + $"expected one of {_operation.Name}'s: {Source.Some(layout.Parameters)}"
            );
        }

        if (layout.Parameters.Except(names).Any())
        {
            throw new InputException($"no value is given for {Source.Some(layout.Parameters.Except(names))}");
        }

        var byName = names.Zip(values).ToDictionary();
        return [.. layout.Parameters.Select(name => byName[name])];
    }
}
