using System.Buffers;
using System.Numerics;
using ShiftRules.Formats.Cirq;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;
using static ShiftRules.Formats.Operators.OperatorShapes;
using static ShiftRules.Formats.Operators.PauliSpelling;

namespace ShiftRules.Formats.Operators;

/// <summary>Operators as JSON or Python data: maps from words to coefficients, lists of terms, and columns.</summary>
internal sealed class PauliData(OperatorReading reading)
{
    private const string ExpectedOperator =
        "an operator: text such as \"Z0 + 0.5 X1\", a map from Pauli words to coefficients, or a list of such pairs";

    private static readonly SearchValues<char> LettersAndProjectors = SearchValues.Create("IXYZ01+-rl");

    private static readonly string[] TermFields = [.. WordNames, .. CoefficientNames, .. ImaginaryNames, .. QubitNames];

    private static readonly string[] ColumnFields =
    [
        .. WordNames,
        .. CoefficientNames,
        .. ImaginaryNames,
        .. ConstantNames,
    ];

    private static readonly string[] QubitCountNames =
    [
        "qubits",
        "n_qubits",
        "nqubits",
        "num_qubits",
        "number_of_qubits",
    ];

    public static PauliSum Read(Literal data, ReadOptions options, ExpansionLimit? limit = null)
    {
        if (data.Kind == LiteralKind.Call)
        {
            options = QiskitOperators.WithQiskitsOrder(options, data.Source, data.Position);
        }

        return OperatorReading.Run(data.Source, data.Position, options, limit, reading =>
            [.. new PauliData(reading).Terms(data)]
        );
    }

    public IEnumerable<ComplexTerm> Terms(Literal data) =>
        data.Kind switch
        {
            LiteralKind.Text => PauliLines.Read(data.Inner(), reading),
            LiteralKind.Number => [new(RequiredCoefficient(data), PauliWord.Identity)],
            LiteralKind.Call when IsOperator(data) => QiskitOperators.Constructed(data, reading),
            LiteralKind.Object when CirqObject.IsOne(data) => CirqOperators.Terms(data, reading),
            LiteralKind.Object when IsRecord(data) => Record(data),
            LiteralKind.Object when IsNumbered(data) => NumberedRowsOrColumns(data),
            LiteralKind.Object => Map(data),
            LiteralKind.List when data.Items.Any() => List(data),
            _ => throw data.Expected(ExpectedOperator),
        };

    /// <summary>The terms of parallel columns of words and coefficients.</summary>
    public IEnumerable<ComplexTerm> Columns(
        Literal words,
        Literal coefficients,
        Literal? imaginaryParts = null,
        Literal? qubits = null
    )
    {
        Literal[] wordCells = words.Kind == LiteralKind.Text ? [words] : [.. Cells(words)];
        if (wordCells.Length == 0)
        {
            throw words.Expected("a list of Pauli words");
        }

        Literal[]? Beside(Literal? column, string what) =>
            column is { } given ? CellsBeside(words, wordCells.Length, given, what) : null;
        var coefficientCells = Beside(coefficients, "coefficient(s)")!;
        var imaginaryCells = Beside(imaginaryParts, "imaginary part(s)");
        var qubitCells = Beside(qubits, "list(s) of qubits");
        return wordCells.SelectMany((word, i) => Term(word, coefficientCells[i], imaginaryCells?[i], qubitCells?[i]));
    }

    /// <summary>A word as text or as OpenFermion's ((0, 'X'), (1, 'Z')), times a coefficient.</summary>
    public IEnumerable<ComplexTerm> Word(Literal word, Complex coefficient)
    {
        if (word.Kind == LiteralKind.List)
        {
            return IndexedWord([.. word.Items.Select(QubitAndLetter)], word, coefficient);
        }

        if (word.Kind is not (LiteralKind.Text or LiteralKind.Name) || word.Number is not null)
        {
            throw word.Expected("a Pauli word such as \"X0 Z1\" or \"XZ\"");
        }

        var text = word.Text;
        if (ConstantNames.Contains(text))
        {
            return [new(coefficient, PauliWord.Identity)];
        }

        // JSON has no tuples as keys, so a script writes OpenFermion's as text.
        if (text.StartsWith("((", StringComparison.Ordinal) && text.Contains('\''))
        {
            var tuple = LiteralParser.Parse(word.Inner());
            return IndexedWord([.. tuple.List("a tuple of factors").Select(QubitAndLetter)], word, coefficient);
        }

        reading.LookForProjectors(text);
        return IsProjectorLabel(text)
            ? throw ProjectorLabelError(word)
            : PauliExpression.Scaled(coefficient, word.Inner(), reading);
    }

    private static Literal[] CellsBeside(Literal words, int count, Literal column, string what)
    {
        Literal[] cells = [.. Cells(column)];
        if (cells.Length != count)
        {
            throw column.Error(Invariant($"found {cells.Length} {what}, expected {count}, one for each Pauli word"));
        }

        static IEnumerable<string> Rows(Literal column) => column.Members.Select(member => member.Key.Text);
        return Rows(column).SequenceEqual(Rows(words))
            ? cells
            : throw column.Error("found other rows here than in the column of Pauli words, expected the same");
    }

    /// <summary>Qiskit's label X+0I would otherwise be read as the sum X + 0 I.</summary>
    private static bool IsProjectorLabel(string text)
    {
        if (text.Length == 0 || text.AsSpan().ContainsAnyExcept(LettersAndProjectors) || IsSignedWord(text))
        {
            return false;
        }

        // X0+X1 and XX+YY are sums.
        var parts = text.TrimStart('+', '-').Split('+', '-');
        var isSumOfIndexed =
            parts.Any(IsIndexedFactor) && parts.All(part => IsIndexedFactor(part) || part is "1" or "I");
        var isSumOfLabels = parts.All(part => IsLabel(part) && part.Length > 1 && part.Length == parts[0].Length);
        return !isSumOfIndexed && !isSumOfLabels;
    }

    private static InputException ProjectorLabelError(Literal label) =>
        label.Error(
            $"{Source.Quote(label.Text)} could be a label with projectors or a sum: "
                + "give a SparseObservable as it prints or by to_sparse_list(), and put spaces in a sum"
        );

    private static (char Letter, Literal Qubit) QubitAndLetter(Literal factor)
    {
        var parts = factor.Items.Take(3).ToArray();
        if (parts is [_, { Kind: LiteralKind.Number }])
        {
            throw factor.Error(
                "found a creation or annihilation operator, expected a qubit and a letter such as (0, 'X'): "
                    + "map the operator to qubits first, as by Jordan-Wigner"
            );
        }

        return parts.Length == 2 && IsLabel(parts[1].Text) && parts[1].Text.Length == 1
            ? (parts[1].Text[0], parts[0])
            : throw factor.Expected("a qubit and a letter, such as (0, 'X')");
    }

    /// <summary>The column with the qubits of each word. A flat list beside longer words is something else.</summary>
    private static Literal? QubitsColumn(Literal data, Literal words)
    {
        if (data.Find(QubitNames) is not { } column || !Cells(column).Any())
        {
            return null;
        }

        var hasLists = Cells(column).First().Kind == LiteralKind.List;
        return hasLists || Cells(words).All(word => word.Text.Length == 1) ? column : null;
    }

    /// <summary>Columns or a list of terms, beside a constant and other fields.</summary>
    private IEnumerable<ComplexTerm> Record(Literal data)
    {
        var words = data.Find(WordNames)!.Value;
        var hasColumns = HasColumns(data);
        var qubits = hasColumns ? QubitsColumn(data, words) : null;
        string[] usedNames = hasColumns ? ColumnFields : [.. WordNames, .. ConstantNames];
        foreach (var (key, value) in data.Members)
        {
            if (!IsNamed(key, usedNames) && value.Position != qubits?.Position)
            {
                PassOver(key, value);
            }
        }

        var constant = data.Find(ConstantNames) is { Kind: not LiteralKind.Null } given
            ? RequiredCoefficient(given)
            : 0;
        var terms = hasColumns
            ? Columns(words, data.Find(CoefficientNames)!.Value, data.Find(ImaginaryNames), qubits)
            : Terms(words);
        return terms.Append(new(constant, PauliWord.Identity));
    }

    /// <summary>Whether an object holds objects under the keys 0, 1, ..., as pandas' JSON may.</summary>
    private static bool IsNumbered(Literal data) =>
        data.Members.Any()
        && data.Members.Index().All(member => member.Item.Key.Text == Invariant($"{member.Index}"))
        && data.Members.All(member => member.Value.Kind == LiteralKind.Object);

    private IEnumerable<ComplexTerm> NumberedRowsOrColumns(Literal data) =>
        Cells(data).Take(3).ToArray() is [var words, var coefficients] && words.Find(WordNames) is null
            ? Columns(words, coefficients)
            : Cells(data).SelectMany(ListItem);

    private IEnumerable<ComplexTerm> Map(Literal data)
    {
        var entries = new List<(Literal Word, Literal Coefficient)>();
        foreach (var (key, value) in data.Members)
        {
            if (IsBesideTheWords(key, value))
            {
                PassOver(key, value);
            }
            else
            {
                entries.Add((key, value));
            }
        }

        if (entries.TrueForAll(entry => IsNamed(entry.Word, ConstantNames)))
        {
            throw data.Expected(ExpectedOperator);
        }

        if (entries.TrueForAll(entry => IsCoordinate(entry.Word)))
        {
            reading.Options.Warn?.Invoke(
                $"{data.Source.Place(data.Position)}: took the keys x, y and z for Pauli operators, "
                    + "though they may name coordinates or parameters: write operators in capitals"
            );
        }

        return entries.SelectMany(entry => Word(entry.Word, RequiredCoefficient(entry.Coefficient)));
    }

    /// <summary>Whether a field of a map is other data. An unknown name with a number may be a mistyped word.</summary>
    private static bool IsBesideTheWords(Literal key, Literal value)
    {
        var name = key.Text;
        if (key.Kind != LiteralKind.Text || !IsProse(name) || name.Split('(', ' ').Any(IsIndexedFactor))
        {
            return false;
        }

        return Coefficient(value) is null
            || name.Contains("qubits", StringComparison.OrdinalIgnoreCase)
            || name.Contains("energy", StringComparison.OrdinalIgnoreCase);
    }

    private void PassOver(Literal key, Literal value)
    {
        if (IsNamed(key, QubitCountNames) && value.Number is not null)
        {
            reading.StateQubits(value.Whole("a number of qubits"));
            return;
        }

        var isSuspect =
            UnusedParts.NamesConstantOrFactor(key.Text)
            || (value.Number is not null && UnusedParts.NamesCoreEnergy(key.Text))
            || value.Kind == LiteralKind.List
            || (value.Kind == LiteralKind.Text && value.Text.Split(' ').Any(IsIndexedFactor))
            || IsOperator(value);
        reading.Unused.Add(key, isSuspect);
    }

    private IEnumerable<ComplexTerm> List(Literal list)
    {
        var count = list.Items.Count();
        if (count > 1 && list.Items.Any(item => item.Kind == LiteralKind.Text))
        {
            reading.Options.Warn?.Invoke(
                Invariant($"{list.Source.Place(list.Position)}: the {count} operators of this list were added up: ")
                    + "if each is an observable of its own, give one at a time"
            );
        }

        return list.Items.SelectMany(ListItem);
    }

    private IEnumerable<ComplexTerm> ListItem(Literal item)
    {
        if (item.Kind == LiteralKind.Text)
        {
            return Word(item, 1);
        }

        if (item.Find(WordNames) is { } word && item.Find(CoefficientNames) is { } coefficient)
        {
            foreach (var (key, _) in item.Members.Where(member => !IsNamed(member.Key, TermFields)))
            {
                reading.Unused.Add(key, isSuspect: true);
            }

            return Term(word, coefficient, item.Find(ImaginaryNames), item.Find(QubitNames));
        }

        return item.Items.Take(4).ToArray() switch
        {
            [{ Kind: LiteralKind.Text } letters, { Kind: LiteralKind.List } qubits, var value] => Term(
                letters,
                value,
                qubits: qubits
            ),
            [{ Kind: LiteralKind.Text } label, var real, var imaginary] => Term(label, real, imaginary),
            [var value, { Kind: LiteralKind.Text, Number: null } label] => Term(label, value),
            [var label, var value] => Term(label, value),
            _ => throw item.Expected("a term: a Pauli word and its coefficient"),
        };
    }

    /// <summary>With <paramref name="qubits"/>, the letters go with them in order: ("ZX", [1, 4]) is Z1 X4.</summary>
    private IEnumerable<ComplexTerm> Term(
        Literal word,
        Literal coefficient,
        Literal? imaginaryPart = null,
        Literal? qubits = null
    )
    {
        var value = RequiredCoefficient(coefficient) + new Complex(0, imaginaryPart?.Real("an imaginary part") ?? 0);
        if (qubits is not { } given)
        {
            return Word(word, value);
        }

        Literal[] listed = given.Kind == LiteralKind.Number ? [given] : [.. given.List("a list of qubits")];
        return listed.Length == word.Text.Length
            ? IndexedWord([.. word.Text.Zip(listed)], word, value)
            : throw given.Expected($"one qubit for each letter of {Source.Quote(word.Text)}");
    }

    private List<ComplexTerm> IndexedWord((char Letter, Literal Qubit)[] factors, Literal word, Complex coefficient)
    {
        try
        {
            var numbered = factors.Select(factor => (factor.Letter, factor.Qubit.Whole("a qubit")));
            return QiskitOperators.SparseTerm(coefficient, numbered, reading);
        }
        catch (InputException error)
        {
            throw error.At(word.Source.Place(word.Position));
        }
    }
}
