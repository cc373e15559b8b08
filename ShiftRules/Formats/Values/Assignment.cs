using ShiftRules.Circuits;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Values;

/// <summary>The values that a text has given to a circuit's parameters so far, all in order or all by name.</summary>
internal sealed class Assignment
{
    private readonly Source _source;
    private readonly Circuit _circuit;
    private readonly Dictionary<string, int> _exact = [];
    private readonly Dictionary<string, int> _loose = [];
    private readonly Dictionary<int, double> _named = [];
    private readonly List<double> _ordered = [];

    public Assignment(Source source, Circuit circuit)
    {
        (_source, _circuit) = (source, circuit);
        foreach (var (k, name) in circuit.Parameters.Index())
        {
            _exact[name] = k;
            _loose[Loose(name)] = _loose.ContainsKey(Loose(name)) ? -1 : k;
        }
    }

    public int Parameters => _circuit.Parameters.Length;

    public bool Knows(string name) => IndexOf(name) >= 0;

    public void Add(double value, int position)
    {
        _ordered.Add(value);
        _source.Check(_ordered.Count, Limits.Parameters, "values", position);
        CheckOneStyle(position);
    }

    public void Set(string name, double value, int position)
    {
        if (!Knows(name) || !_named.TryAdd(IndexOf(name), value))
        {
            throw _source.Error(position, Knows(name) ? $"the parameter {Source.Quote(name)} is given twice"
                : $"unknown parameter {Source.Quote(name)}, expected one of the circuit's: {Source.Some(_circuit.Parameters)}");
        }

        CheckOneStyle(position);
    }

    public ImmutableArray<double> Complete(IReadOnlyList<double>? defaults)
    {
        try
        {
            var missing = _circuit.Parameters.Where((_, k) => !_named.ContainsKey(k));
            defaults = defaults is null ? null : _circuit.CheckValues(defaults);
            return _named.Count == 0 ? _circuit.CheckValues(_ordered)
                : [.. _circuit.Parameters.Select((_, k) => _named.TryGetValue(k, out var value) ? value : defaults?[k] ?? throw new InputException($"no value is given for {Source.Some(missing)}"))];
        }
        catch (InputException error)
        {
            throw error.At(_source.Name);
        }
    }

    /// <summary>A name without its letter case, and with θ[0] the same as the _θ_0_ that Qiskit exports it as.</summary>
    private static string Loose(string name) => name.Trim().Replace('[', '_').Replace(']', '_').Trim('_').ToUpperInvariant();

    private int IndexOf(string name) => _exact.TryGetValue(name, out var k) ? k : _loose.GetValueOrDefault(Loose(name), -1);

    private void CheckOneStyle(int position)
    {
        if (_named.Count > 0 && _ordered.Count > 0)
        {
            throw _source.Error(position, "some values have names and some have none, expected all or none, and decimal points unless semicolons separate them");
        }
    }
}
