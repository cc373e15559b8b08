using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;

namespace ShiftRules.Formats.Operators;

/// <summary>Qiskit's operators as it prints them, or as a script constructs them.</summary>
internal static partial class QiskitOperators
{
    private const string ExpectedTerm = "a term such as (0.5+0j)(X_1 Z_0)";

    /// <summary>Whether the text starts with a call that makes a sum of terms.</summary>
    public static bool IsConstructor(ReadOnlySpan<char> text) =>
        text.StartsWith("SparsePauliOp") || text.StartsWith("PauliSumOp") || text.StartsWith("SparseObservable");

    /// <summary>Whether the text starts with a call that holds only labels, and is parsed as those labels.</summary>
    public static bool IsLabelHolder(ReadOnlySpan<char> text) =>
        text.StartsWith("Pauli(") || text.StartsWith("PauliList(");

    public static bool IsPrintedObservable(ReadOnlySpan<char> text) => text.StartsWith("<SparseObservable");

    /// <summary>The options for a text that shows itself to be Qiskit's, whose labels run right to left.</summary>
    public static ReadOptions WithQiskitsOrder(ReadOptions options, Source source, int position)
    {
        if (options.QubitOrder == QubitOrder.LeftToRight)
        {
            options.Warn?.Invoke(
                $"{source.Place(position)}: Qiskit puts qubit 0 on the right, "
                    + "but its labels are read as ReadOptions.QubitOrder = LeftToRight asks"
            );
        }

        return options with
        {
            QubitOrder = options.QubitOrder ?? QubitOrder.RightToLeft,
        };
    }

    /// <summary>SparsePauliOp(labels, coeffs), from_list, from_sparse_list, and PauliSumOp(operator, coeff).</summary>
    public static IEnumerable<ComplexTerm> Constructed(Literal call, OperatorReading reading)
    {
        var data = new PauliData(reading);
        var name = call.Spelling[..call.Spelling.IndexOf('(')].ToString();
        if (call.Find("num_qubits") is { Kind: not LiteralKind.Null } stated)
        {
            reading.StateQubits(stated.Whole("a number of qubits"));
        }

        var arguments = call
            .Members.Where(member => member.Key.Text is not ("num_qubits" or "dtype" or "copy"))
            .Select(member => member.Value)
            .Take(3)
            .ToArray();
        switch (name, arguments)
        {
            case ("SparsePauliOp", [var labels]) when labels.Items.Any(item => item.Kind == LiteralKind.Text):
                return labels.Items.SelectMany(label => data.Word(label, 1));
            case ("SparsePauliOp" or "PauliSumOp" or "SparsePauliOp.from_list" or "PauliSumOp.from_list", [var only]):
                return data.Terms(only);
            case ("SparsePauliOp" or "PauliSumOp", [var inner, { Kind: LiteralKind.Number } factor]):
                return data.Terms(inner).Select(term => term.Times(OperatorShapes.RequiredCoefficient(factor)));
            case ("SparsePauliOp", [var labels, var coefficients]):
                return data.Columns(labels, coefficients);
            case ("SparsePauliOp.from_sparse_list" or "SparseObservable.from_sparse_list", [var terms]):
                return data.Terms(terms);
            case ("SparsePauliOp.from_sparse_list" or "SparseObservable.from_sparse_list", [var terms, var width]):
                reading.StateQubits(width.Whole("a number of qubits"));
                return data.Terms(terms);
            case ("SparseObservable" or "SparseObservable.from_label", [{ Kind: LiteralKind.Text } label]):
                return ProjectorLabel(label, 1, reading);
            case ("SparseObservable" or "SparseObservable.from_list", [var pairs]):
                return pairs.List("a list of labels with coefficients").SelectMany(pair => LabelPair(pair, reading));
            default:
                throw call.Expected("SparsePauliOp(labels, coeffs), or from_list or from_sparse_list with its terms");
        }
    }

    /// <summary>&lt;SparseObservable with 2 terms on 4 qubits: (0.5+0j)(X_3 +_2) + (1+0j)()&gt;</summary>
    public static List<ComplexTerm> PrintedObservable(Cursor cursor, OperatorReading reading)
    {
        var start = cursor.Position;
        var head = ObservableHead().Match(cursor.Source.Text, start);
        if (!head.Success)
        {
            throw cursor.Expected("a text such as <SparseObservable with 1 term on 2 qubits: (1+0j)(Z_1 Z_0)>");
        }

        cursor.Position += head.Length;
        reading.StateQubits(Whole(head.Groups["qubits"]));
        var statedTerms = head.Groups["terms"].Success ? Whole(head.Groups["terms"]) : 1;
        var terms = new List<ComplexTerm>();
        var count = 0;
        if (!cursor.Take("0.0"))
        {
            do
            {
                terms.AddRange(PrintedTerm(cursor, reading));
                count++;
            } while (cursor.Take("+"));
        }

        cursor.Expect(">");
        cursor.Skip();
        if (!cursor.AtEnd)
        {
            throw cursor.Expected("the end of the text");
        }

        return count == statedTerms
            ? terms
            : throw cursor.Source.Error(start, Invariant($"found {count} term(s), expected the stated {statedTerms}"));
    }

    /// <summary>
    /// A product of letters on distinct qubits. Beside I, X, Y and Z, the letters 0 and 1, + and -, and r and l are the
    /// projectors onto the eigenstates +1 and -1 of Z, X and Y.
    /// </summary>
    public static List<ComplexTerm> SparseTerm(
        Complex coefficient,
        IEnumerable<(char Letter, int Qubit)> factors,
        OperatorReading reading
    )
    {
        const string Projectors = "01+-rl";
        ReadOnlySpan<Pauli> projectorAxes = [Pauli.Z, Pauli.X, Pauli.Y];
        var product = new OperatorProduct(reading.Limit) { Coefficient = coefficient };
        var seen = new HashSet<int>();
        foreach (var (letter, number) in factors)
        {
            if (!seen.Add(number))
            {
                throw new InputException(Invariant($"qubit {number} appears twice in one Pauli word"));
            }

            var projector = Projectors.IndexOf(letter);
            if (projector >= 0)
            {
                var sign = projector % 2 == 0 ? 1 : -1;
                product.TimesProjector(reading.NumberedQubit(number), projectorAxes[projector / 2], sign);
                continue;
            }

            var pauli = PauliSpelling.Letter(letter)
                ?? throw new InputException(
                    $"found {Source.Quote([letter])}, expected the letters I, X, Y and Z or a projector of 0 1 + - r l"
                );
            if (pauli != Pauli.I)
            {
                product.Factors.Add((reading.NumberedQubit(number), pauli));
            }
        }

        return product.Terms();
    }

    private static List<ComplexTerm> LabelPair(Literal pair, OperatorReading reading) =>
        pair.Items.Take(3).ToArray() is [{ Kind: LiteralKind.Text } label, var coefficient]
            ? ProjectorLabel(label, OperatorShapes.RequiredCoefficient(coefficient), reading)
            : throw pair.Expected("a label and its coefficient");

    private static List<ComplexTerm> ProjectorLabel(Literal label, Complex coefficient, OperatorReading reading)
    {
        var letters = label.Text;
        var isReversed = reading.Options.QubitOrder != QubitOrder.LeftToRight;
        reading.StateQubits(letters.Length);
        var factors = letters.Select((letter, i) => (letter, isReversed ? letters.Length - 1 - i : i));
        return SparseTerm(coefficient, factors, reading);
    }

    private static List<ComplexTerm> PrintedTerm(Cursor cursor, OperatorReading reading)
    {
        cursor.Skip();
        var term = ObservableTerm().Match(cursor.Source.Text, cursor.Position);
        var coefficient = Numbers.Complex(term.Groups["coefficient"].ValueSpan) ?? throw cursor.Expected(ExpectedTerm);
        cursor.Position += term.Length;
        var letters = term.Groups["letter"].Captures.Select(letter => letter.Value[0]);
        return SparseTerm(coefficient, letters.Zip(term.Groups["qubit"].Captures.Select(Whole)), reading);
    }

    private static int Whole(Capture digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"\G<SparseObservable(\.Term| with (?<terms>[0-9]{1,9}) terms?) on (?<qubits>[0-9]{1,9}) qubits?:")]
    private static partial Regex ObservableHead();

    [GeneratedRegex(@"\G\((?<coefficient>[^()]+)\)\((?:(?<letter>[^\s()])_(?<qubit>[0-9]{1,9})\s*)*\)")]
    private static partial Regex ObservableTerm();
}
