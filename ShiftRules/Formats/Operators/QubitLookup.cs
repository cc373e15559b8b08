using System.Globalization;
using ShiftRules.Circuits;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Operators;

/// <summary>Finds the qubit of a circuit that an operator means by a number, or by a name of Cirq's.</summary>
internal sealed class QubitLookup
{
    private readonly ImmutableArray<string> _names = [];
    private readonly Dictionary<string, int>? _positions;
    private readonly bool _numbersAreNames;

    /// <summary>With no circuit, as with one whose qubits have no names, q(k) is qubit k.</summary>
    public QubitLookup(Circuit? circuit)
    {
        if (circuit?.Labels is not { Kind: not QubitLabelKind.Hardware } labels)
        {
            return;
        }

        _names = labels.Names;
        _positions = _names.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var numbers = _names.Select(NumberIn).ToList();
        var areAllNumbered = numbers.TrueForAll(number => number is not null);
        IsRenumbered = areAllNumbered && numbers.Index().Any(entry => entry.Item != entry.Index);
        _numbersAreNames =
            labels.Kind == QubitLabelKind.CirqJson && areAllNumbered && _names.All(name => name.EndsWith(')'));
    }

    /// <summary>
    /// Whether the names hold other numbers than their positions, so that "qubit 1" has two meanings.
    /// </summary>
    public bool IsRenumbered { get; }

    /// <summary>A sentence that says which of the two meanings <see cref="Numbered"/> takes.</summary>
    public string MeaningOfNumbers =>
        $"the circuit's qubits are called {Source.Some(_names)}, and a plain number k was taken for "
        + (_numbersAreNames ? "the qubit q(k)" : "position k in that list, counted from 0")
        + $": to leave no doubt, name the qubits as in Z({_names[0]})";

    /// <summary>The qubit that the 3 of <c>Z3</c> means.</summary>
    public int Numbered(int number) => _numbersAreNames ? Named(Invariant($"q({number})")) : number;

    /// <summary>The qubit that Cirq prints as <paramref name="name"/>.</summary>
    public int Named(string name)
    {
        if (_positions is null)
        {
            return NumberIn(name) is int number and < Limits.Qubits
                ? number
                : throw new InputException(
                    Invariant($"found the qubit {Source.Quote(name)}, expected a number from 0 to {Limits.Qubits - 1}")
                        + ": only a circuit that Cirq saved has qubits with names"
                );
        }

        // Before version 1.0, Cirq printed q(3) as 3, and q(0, 1) as (0, 1).
        string[] spellings = name is ['q', '(', .. var inner, ')'] ? [name, inner, name[1..]] : [name, "q" + name];
        var known = Array.Find(spellings, _positions.ContainsKey)
            ?? throw new InputException(
                $"found the qubit {Source.Quote(name)}, expected one of the circuit's: {Source.Some(_names)}"
            );
        return _positions[known];
    }

    /// <summary>The k of <c>q(k)</c>, <c>q[k]</c>, <c>qk</c> or <c>k</c>.</summary>
    private static int? NumberIn(string name)
    {
        var digits = name switch
        {
            ['q', '(', .. var inner, ')'] => inner,
            ['q', '[', .. var inner, ']'] => inner,
            ['q', .. var rest] => rest,
            _ => name,
        };
        return int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;
    }
}
