using ShiftRules.Circuits;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Values;

/// <summary>The values that a text has given so far, all in order or all by name. With no circuit, any name is a parameter's.</summary>
internal sealed class Assignment
{
    private readonly Source _source;
    private readonly Circuit? _circuit;
    private readonly Dictionary<string, int> _exact = [];
    private readonly Dictionary<string, int> _loose = [];
    private readonly OrderedDictionary<string, double> _named = [];
    private readonly List<double> _ordered = [];

    public Assignment(Source source, Circuit? circuit)
    {
        (_source, _circuit) = (source, circuit);
        foreach (var (k, name) in (circuit?.Parameters ?? []).Index())
        {
            _exact[name] = k;
            _loose[Loose(name)] = _loose.ContainsKey(Loose(name)) ? -1 : k;
        }
    }

    /// <summary>How many values are expected, if that is known.</summary>
    public int? Count => _circuit?.Parameters.Length;

    /// <summary>The values as they were given, and their names if they had any.</summary>
    public (ImmutableArray<string> Names, ImmutableArray<double> Values) Given =>
        ([.. _named.Keys], [.. _named.Values, .. _ordered]);

    public bool Knows(string name) => IndexOf(name) >= 0;

    public void Add(double value, int position)
    {
        _ordered.Add(value);
        Check(position);
    }

    public void Set(string name, double value, int position)
    {
        var known =
            _circuit is null ? name
            : Knows(name) ? _circuit.Parameters[IndexOf(name)]
            : throw _source.Error(
                position,
                $"unknown parameter {Source.Quote(name)}, expected one of the circuit's: {Source.Some(_circuit.Parameters)}"
            );
        if (!_named.TryAdd(known, value))
        {
            throw _source.Error(position, $"the parameter {Source.Quote(name)} is given twice");
        }

        Check(position);
    }

    /// <summary>A value for each of the circuit's parameters.</summary>
    public ImmutableArray<double> Complete(IReadOnlyList<double>? defaults)
    {
        try
        {
            var names = _circuit!.Parameters;
            defaults = defaults is null ? null : _circuit.CheckValues(defaults);
            return _named.Count == 0
                ? _circuit.CheckValues(_ordered)
                :
                [
                    .. names.Select(
                        (name, k) =>
                            _named.TryGetValue(name, out var value)
                                ? value
                                : defaults?[k]
                                    ?? throw new InputException(
                                        $"no value is given for {Source.Some(names.Except(_named.Keys))}"
                                    )
                    ),
                ];
        }
        catch (InputException error)
        {
            throw error.At(_source.Name);
        }
    }

    /// <summary>A name without its letter case, and with θ[0] the same as the _θ_0_ that Qiskit exports it as.</summary>
    private static string Loose(string name) =>
        name.Trim().Replace('[', '_').Replace(']', '_').Trim('_').ToUpperInvariant();

    /// <summary>Qiskit prints the keys of its values as Parameter(a) and ParameterVectorElement(θ[0]).</summary>
    private static string Unwrapped(string name) =>
        name.Split('(', 2) is ["Parameter" or "ParameterVectorElement", [.. var inner, ')']] ? inner : name;

    private int IndexOf(string name) =>
        _exact.TryGetValue(name, out var k) ? k : _loose.GetValueOrDefault(Loose(Unwrapped(name)), -1);

    private void Check(int position)
    {
        _source.Check(_named.Count + _ordered.Count, Limits.Parameters, "values", position);
        if (_named.Count > 0 && _ordered.Count > 0)
        {
            throw _source.Error(
                position,
                "some values have names and some have none, expected all or none, and decimal points unless semicolons separate them"
            );
        }
    }
}
