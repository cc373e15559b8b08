using System.Numerics;
using System.Runtime.InteropServices;
using ShiftRules.Circuits;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;

namespace ShiftRules.Formats.Operators;

/// <summary>A complex multiple of a Pauli word. Only the whole operator has to be Hermitian.</summary>
internal readonly record struct ComplexTerm(Complex Coefficient, PauliWord Word)
{
    public ComplexTerm Times(Complex factor) => this with { Coefficient = factor * Coefficient };
}

/// <summary>One reading of an operator in a file, with its dense labels taken in one order.</summary>
internal sealed class OperatorReading(ReadOptions options, ExpansionLimit limit, QubitOrder order)
{
    /// <summary>An imaginary part or a difference that is this fraction of the coefficients is rounding.</summary>
    private const double Rounding = 1e-12;

    private readonly QubitLookup _qubits = new(options.Circuit);
    private (string Text, Source Source, int Position)? _firstLabel;
    private string? _doubtfulWord;
    private int? _statedQubits;
    private bool _hasIndexedFactors;
    private bool _hasNumberedQubits;

    public ReadOptions Options => options;

    public ExpansionLimit Limit => limit;

    /// <summary>The fields and columns of the file that were not used.</summary>
    public UnusedParts Unused { get; } = new();

    /// <summary>Whether a factor has named its qubit as Cirq does.</summary>
    public bool HasNamedQubits { get; private set; }

    /// <summary>
    /// The operator that <paramref name="read"/> finds at a place. Where the order of dense labels is not known, both
    /// orders must give the same operator.
    /// </summary>
    public static PauliSum Run(
        Source source,
        int position,
        ReadOptions options,
        ExpansionLimit? limit,
        Func<OperatorReading, List<ComplexTerm>> read
    )
    {
        try
        {
            var reading = new OperatorReading(options, limit ?? new(), options.QubitOrder ?? QubitOrder.LeftToRight);
            var sum = Hermitian(read(reading));
            if (options.QubitOrder is null && reading._firstLabel is not null)
            {
                var silent = options with { Warn = null, Note = null };
                var mirrored = Hermitian(read(new(silent, new(), QubitOrder.RightToLeft)));
                reading.CheckOrderChangesNothing(sum, mirrored);
            }

            reading.Unused.Report(options);
            foreach (var doubt in reading.DoubtsAboutQubits())
            {
                options.Warn?.Invoke($"{source.Place(position)}: {doubt}");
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
        _firstLabel ??= (label.ToString(), cursor.Source, start);
        var first = _firstLabel.Value.Text;
        if (label.Length != first.Length)
        {
            throw cursor.Source.Error(
                start,
                Invariant($"the label {Source.Quote(label)} has {label.Length} letter(s), ")
                    + Invariant($"expected {first.Length} as in {Source.Quote(first)}")
            );
        }

        cursor.Source.Check(label.Length, Limits.Qubits, "qubits", start);
        CheckOneStyle();
        for (var i = 0; i < label.Length; i++)
        {
            var qubit = order == QubitOrder.LeftToRight ? i : label.Length - 1 - i;
            factors.Add((qubit, PauliSpelling.Letter(label[i])!.Value));
        }
    }

    /// <summary>The qubit of a factor that gives it by a number.</summary>
    public int NumberedQubit(int number)
    {
        _hasNumberedQubits = true;
        _hasIndexedFactors = true;
        CheckOneStyle();
        return _qubits.Numbered(number);
    }

    /// <summary>The qubit of a factor that gives it by a name such as <c>q(0, 1)</c>.</summary>
    public int NamedQubit(string name)
    {
        HasNamedQubits = true;
        _hasIndexedFactors = true;
        CheckOneStyle();
        return _qubits.Named(name);
    }

    /// <summary>Records that the file says how many qubits the operator is for.</summary>
    public void StateQubits(int count) => _statedQubits = count;

    /// <summary>
    /// Records a word whose digits are read as numbers of qubits, though they may be projectors. Z01 is Z on qubit 1
    /// only where numbers are padded with zeros, and as a label it has a character for each qubit.
    /// </summary>
    public void LookForProjectors(string word)
    {
        var fitsCircuit = options.Circuit is not { } circuit || circuit.Qubits == word.Length;
        var hasPaddedNumber =
            fitsCircuit
            && word.AsSpan().TrimStart("IXYZ01").IsEmpty
            && word.Split('I', 'X', 'Y', 'Z').Any(number => number is ['0', _, ..]);
        if (hasPaddedNumber)
        {
            _doubtfulWord ??= word;
        }
    }

    private static PauliSum Hermitian(List<ComplexTerm> terms)
    {
        var largest = 0.0;
        var imaginaryParts = new Dictionary<PauliWord, double>();
        foreach (var (coefficient, word) in terms)
        {
            if (!Complex.IsFinite(coefficient))
            {
                throw new InputException($"the coefficient of {word} is NaN or infinite, expected a finite number");
            }

            largest = Math.Max(largest, Math.Abs(coefficient.Real));
            if (coefficient.Imaginary != 0)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(imaginaryParts, word, out _) += coefficient.Imaginary;
            }
        }

        foreach (var (word, part) in imaginaryParts)
        {
            if (Math.Abs(part) > Rounding * largest)
            {
                throw new InputException(
                    $"the operator is not Hermitian: the coefficient of {word} "
                        + Invariant($"has the imaginary part {part}, expected real coefficients")
                );
            }
        }

        return PauliSum.Of(terms.Select(term => new PauliTerm(term.Coefficient.Real, term.Word)));
    }

    private void CheckOrderChangesNothing(PauliSum sum, PauliSum mirrored)
    {
        if ((sum - mirrored).Norm > Rounding * Math.Min(1, sum.Norm))
        {
            var (label, source, position) = _firstLabel!.Value;
            throw source.Error(
                position,
                $"labels such as {Source.Quote(label)} do not say which end is qubit 0, and here it changes the "
                    + "operator: give ReadOptions.QubitOrder = LeftToRight (OpenFermion, PennyLane, Cirq) "
                    + "or ReadOptions.QubitOrder = RightToLeft (Qiskit)"
            );
        }
    }

    private void CheckOneStyle()
    {
        if (_hasIndexedFactors && _firstLabel is { } label)
        {
            throw label.Source.Error(
                label.Position,
                $"{Source.Quote(label.Text)} names no qubit, but other factors do: "
                    + "expected a qubit after each letter, as in X0 Z1"
            );
        }
    }

    /// <summary>The signs that the operator was written for other qubits than the circuit's.</summary>
    private IEnumerable<string> DoubtsAboutQubits()
    {
        if (_doubtfulWord is not null)
        {
            yield return $"the digits in {Source.Quote(_doubtfulWord)} were read as numbers of qubits: if they are "
                + "projectors, give the SparseObservable as it prints or by to_sparse_list()";
        }

        if (_hasNumberedQubits && _qubits.IsRenumbered)
        {
            yield return _qubits.MeaningOfNumbers;
        }

        if (options.Circuit is not { } circuit || (_firstLabel?.Text.Length ?? _statedQubits) is not { } width)
        {
            yield break;
        }

        var mismatch = Invariant($"the operator is written for {width} qubit(s) and the circuit has {circuit.Qubits}");
        if (width < circuit.Qubits)
        {
            yield return $"{mismatch}, so it was put on the first of them: "
                + "if the circuit was transpiled, apply its layout to the operator";
        }
        else if (width > circuit.Qubits && circuit.Labels?.Kind != QubitLabelKind.Hardware)
        {
            yield return $"{mismatch}: check that the two belong together";
        }
    }
}
