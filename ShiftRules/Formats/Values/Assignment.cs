using ShiftRules.Circuits;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Values;

/// <summary>
/// The values that a text has given so far, all in order or all by name. With no circuit, any name is a parameter's.
/// </summary>
internal sealed class Assignment(Source source, Circuit? circuit, ReadOptions options)
{
    private readonly ParameterNames _names = new(circuit?.Parameters ?? []);
    private readonly OrderedDictionary<string, double> _named = [];
    private readonly List<double> _ordered = [];

    public Remarks Remarks { get; } = new(source, options);

    /// <summary>How many values are expected, if that is known.</summary>
    public int? ExpectedCount => circuit?.Parameters.Length;

    /// <summary>The values as they were given, and their names if they had any.</summary>
    public (ImmutableArray<string> Names, ImmutableArray<double> Values) Given =>
        ([.. _named.Keys], [.. _named.Values, .. _ordered]);

    public bool IsParameter(string name) => _names.IndexOf(name) is not null;

    /// <summary>Whether the circuit has numbered parameters of this name, such as θ[0] or gamma_1.</summary>
    public bool IsVector(string name) => IsParameter($"{name}[0]") || IsParameter($"{name}[1]");

    /// <summary>The name of a vector's element, counted from 0 whether the circuit counts from 0 or from 1.</summary>
    public string ElementName(string vector, int index)
    {
        var countsFromOne = !IsParameter($"{vector}[0]") && IsParameter($"{vector}[1]");
        return Invariant($"{vector}[{(countsFromOne ? index + 1 : index)}]");
    }

    /// <summary>Whether these all name parameters, or vectors of them, in another order than the circuit's.</summary>
    public bool AreOutOfOrder(IEnumerable<string> names)
    {
        var indices = names.Select(name => _names.IndexOf(name) ?? _names.IndexOf(ElementName(name, 0))).ToList();
        return !indices.Contains(null) && !indices.SequenceEqual(indices.Order());
    }

    public void Add(double value, int position)
    {
        _ordered.Add(value);
        Check(position);
    }

    public void Set(Cell name, double value)
    {
        if (!_named.TryAdd(CircuitsName(name), value))
        {
            throw source.Error(name.Position, $"the parameter {name} is given twice");
        }

        Check(name.Position);
    }

    /// <summary>A value for each of the circuit's parameters.</summary>
    public ImmutableArray<double> Complete(IReadOnlyList<double>? defaults)
    {
        try
        {
            defaults = defaults is null ? null : circuit!.CheckValues(defaults);
            if (_named.Count == 0)
            {
                return circuit!.CheckValues(_ordered);
            }

            var names = circuit!.Parameters;
            if (defaults is null && _named.Count < names.Length)
            {
                throw new InputException($"no value is given for {Source.Some(names.Except(_named.Keys))}");
            }

            return [.. names.Select((name, k) => _named.TryGetValue(name, out var value) ? value : defaults![k])];
        }
        catch (InputException error)
        {
            throw error.At(source.Name);
        }
    }

    private string CircuitsName(Cell name)
    {
        if (circuit is null)
        {
            return name.Text;
        }

        return _names.IndexOf(name.Text) is { } index
            ? circuit.Parameters[index]
            : throw source.Error(
                name.Position,
                $"unknown parameter {name}, expected one of the circuit's: {Source.Some(circuit.Parameters)}"
            );
    }

    private void Check(int position)
    {
        source.Check(_named.Count + _ordered.Count, Limits.Parameters, "values", position);
        if (_named.Count > 0 && _ordered.Count > 0)
        {
            throw source.Error(
                position,
                "some values have names and some have none, expected all or none, "
                    + "and decimal points unless semicolons separate them"
            );
        }
    }
}
