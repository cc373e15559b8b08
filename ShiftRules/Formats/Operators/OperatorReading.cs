using System.Numerics;
using System.Runtime.InteropServices;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;

namespace ShiftRules.Formats.Operators;

/// <summary>A complex multiple of a Pauli word. Only the whole operator has to be Hermitian.</summary>
internal readonly record struct ComplexTerm(Complex Coefficient, PauliWord Word);

/// <summary>One pass over an operator in a file, with its dense labels taken in one order.</summary>
internal sealed class OperatorReading(ReadOptions options, ExpansionLimit budget, QubitOrder order)
{
    /// <summary>Imaginary parts, and differences between two readings, this far below the largest coefficient are rounding.</summary>
    private const double Rounding = 1e-12;

    private (string Text, Source Source, int Position)? _label;
    private bool _hasIndices;

    public ReadOptions Options => options;

    public ExpansionLimit Budget => budget;

    /// <summary>The operator that <paramref name="read"/> finds at a place. If the labels' order is not known it must not matter.</summary>
    public static PauliSum Run(
        Source source,
        int position,
        ReadOptions options,
        ExpansionLimit? budget,
        Func<OperatorReading, List<ComplexTerm>> read
    )
    {
        try
        {
            var reading = new OperatorReading(options, budget ?? new(), options.QubitOrder ?? QubitOrder.LeftToRight);
            var sum = Hermitian(read(reading));
            if (
                options.QubitOrder is null
                && reading._label is var (label, where, at)
                && (sum - Hermitian(read(new(options with { Warn = null }, new(), QubitOrder.RightToLeft)))).Norm
                    > Rounding * Math.Min(1, sum.Norm)
            )
            {
                throw where.Error(
                    at,
                    $"labels such as {Source.Quote(label)} do not say which end is qubit 0, and here it changes the operator: "
                        + "give --qubit-order left-to-right (OpenFermion, PennyLane, Cirq) or --qubit-order right-to-left (Qiskit)"
                );
            }

            return sum;
        }
        catch (InputException error)
        {
            throw error.At(source.Place(position));
        }
    }

    /// <summary>Adds the factors of the dense label that ends at the cursor.</summary>
    public void AddLabel(Cursor cursor, int start, List<(int, Pauli)> factors)
    {
        var label = cursor.Since(start);
        _label ??= (label.ToString(), cursor.Source, start);
        var first = _label.Value.Text;
        if (label.Length != first.Length)
        {
            throw cursor.Source.Error(
                start,
                Invariant(
                    $"the label {Source.Quote(label)} has {label.Length} letter(s), expected {first.Length} as in {Source.Quote(first)}"
                )
            );
        }

        cursor.Source.Check(label.Length, Limits.Qubits, "qubits", start);
        CheckOneStyle();
        for (var i = 0; i < label.Length; i++)
        {
            factors.Add((order == QubitOrder.LeftToRight ? i : label.Length - 1 - i, Spelling.Letter(label[i])!.Value));
        }
    }

    /// <summary>Notes that a factor names its qubit.</summary>
    public void SawIndex()
    {
        _hasIndices = true;
        CheckOneStyle();
    }

    private static PauliSum Hermitian(List<ComplexTerm> terms)
    {
        var largest = 0.0;
        Dictionary<PauliWord, double>? imaginary = null;
        foreach (var (coefficient, word) in terms)
        {
            largest = Complex.IsFinite(coefficient)
                ? Math.Max(largest, Math.Abs(coefficient.Real))
                : throw new InputException($"the coefficient of {word} is NaN or infinite, expected a finite number");
            if (coefficient.Imaginary != 0)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(imaginary ??= [], word, out _) += coefficient.Imaginary;
            }
        }

        foreach (var (word, part) in imaginary ?? [])
        {
            if (Math.Abs(part) > Rounding * largest)
            {
                throw new InputException(
                    Invariant(
                        $"the operator is not Hermitian: the coefficient of {word} has the imaginary part {part}, expected real coefficients"
                    )
                );
            }
        }

        return PauliSum.Of(terms.Select(term => new PauliTerm(term.Coefficient.Real, term.Word)));
    }

    private void CheckOneStyle()
    {
        if (_hasIndices && _label is var (label, source, position))
        {
            throw source.Error(
                position,
                $"{Source.Quote(label)} names no qubit, but other factors do: expected a qubit after each letter, as in X0 Z1"
            );
        }
    }
}
