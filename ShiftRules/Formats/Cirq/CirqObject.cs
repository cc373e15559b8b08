using System.Numerics;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Cirq;

/// <summary>
/// An object in Cirq's JSON. Its reader must take or ignore every field, so that none goes unnoticed.
/// </summary>
internal sealed class CirqObject
{
    private const string TypeField = "cirq_type";

    private readonly Dictionary<string, Literal> _unread = [];

    private CirqObject(Literal data)
    {
        Data = data;
        foreach (var (key, value) in data.Members)
        {
            if (!_unread.TryAdd(key.Text, value))
            {
                throw key.Error($"the field {Source.Quote(key.Text)} is given twice");
            }
        }

        Type = Take(TypeField).Text;
    }

    public Literal Data { get; }

    public string Type { get; }

    public static bool IsOne(Literal data) => TypeOf(data) is not null;

    /// <summary>The type, or null for other data. It copies no key, since a Hamiltonian may have millions.</summary>
    public static string? TypeOf(Literal data)
    {
        foreach (var (key, value) in data.Kind == LiteralKind.Object ? data.Members : [])
        {
            if (key.Spelling.Trim("\"'") is TypeField)
            {
                return value.Text;
            }
        }

        return null;
    }

    /// <summary>
    /// What <paramref name="read"/> makes of the object, which messages call <paramref name="what"/>.
    /// </summary>
    public static T Read<T>(Literal data, string what, Func<CirqObject, T> read)
    {
        var cirq = IsOne(data) ? new CirqObject(data) : throw data.Expected($"{what}, with its \"{TypeField}\"");
        try
        {
            var result = read(cirq);
            if (cirq._unread.Count > 0)
            {
                var (name, value) = cirq._unread.First();
                throw value.Error($"unknown field {Source.Quote(name)} in Cirq's {Source.Quote(cirq.Type)}");
            }

            return result;
        }
        catch (InputException error) when (error.Place is null)
        {
            throw error.At(data.Source.Place(data.Position));
        }
    }

    /// <summary>A plain number, or Cirq's complex one.</summary>
    public static Complex Number(Literal data)
    {
        if (data.Kind == LiteralKind.Number)
        {
            return data.Real("a number");
        }

        return Read(data, "a number", number =>
            number.Type == "complex"
                ? new Complex(number.Take("real").Real("a number"), number.Take("imag").Real("a number"))
                : throw number.Unexpected("a number")
        );
    }

    /// <summary>A whole number, which may be negative.</summary>
    public static int Integer(Literal data, string what)
    {
        var value = data.Real(what);
        return double.IsInteger(value) && Math.Abs(value) <= int.MaxValue ? (int)value : throw data.Expected(what);
    }

    /// <summary>The entries of a map, which Cirq writes as a list of pairs.</summary>
    public static IEnumerable<(Literal Key, Literal Value)> Pairs(Literal map) =>
        map.List("a list of pairs")
            .Select(pair => pair.Items.Take(3).ToArray() is [var a, var b] ? (a, b) : throw pair.Expected("a pair"));

    public Literal Take(string field) => TakeOptional(field) ?? throw Data.Error($"the field \"{field}\" is missing");

    /// <summary>The field, unless it is absent or null.</summary>
    public Literal? TakeOptional(string field) =>
        _unread.Remove(field, out var value) && value.Kind != LiteralKind.Null ? value : null;

    public bool TakeBoolean(string field)
    {
        var value = Take(field);
        return bool.TryParse(value.Text, out var isTrue) ? isTrue : throw value.Expected("true or false");
    }

    /// <summary>Passes over fields that cannot change the circuit's state.</summary>
    public void Ignore(params ReadOnlySpan<string> fields)
    {
        foreach (var field in fields)
        {
            _unread.Remove(field);
        }
    }

    /// <summary>Checks a field, if it is there, that gives one dimension or a list of them.</summary>
    public void TakeDimensions(string field)
    {
        if (TakeOptional(field) is not { } dimensions)
        {
            return;
        }

        foreach (var dimension in dimensions.Kind == LiteralKind.List ? dimensions.Items : [dimensions])
        {
            if (dimension.Whole("a dimension") != 2)
            {
                throw dimension.Expected("the dimension 2: only qubits are supported");
            }
        }
    }

    public InputException Unexpected(string what) => Data.Error($"found Cirq's {Source.Quote(Type)}, expected {what}");
}
