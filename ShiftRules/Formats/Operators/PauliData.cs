using System.Numerics;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;

namespace ShiftRules.Formats.Operators;

/// <summary>Operators as JSON or Python data: maps from words to coefficients, lists of terms, parallel lists, and Qiskit's calls.</summary>
internal static class PauliData
{
    public static PauliSum Read(Literal data, ReadOptions options, ExpansionLimit? budget = null)
    {
        if (data.Kind == LiteralKind.Call)
        {
            if (options.QubitOrder == QubitOrder.LeftToRight)
            {
                options.Note?.Invoke(
                    $"{data.Source.Place(data.Position)}: Qiskit puts qubit 0 on the right, but its labels are read left-to-right as --qubit-order asks"
                );
            }

            options = options with { QubitOrder = options.QubitOrder ?? QubitOrder.RightToLeft };
        }

        return OperatorReading.Run(data.Source, data.Position, options, budget, reading => [.. Terms(data, reading)]);
    }

    /// <summary>Whether the data has the shape of an operator. It may still be a faulty one.</summary>
    public static bool IsOperator(Literal data) =>
        data.Kind switch
        {
            LiteralKind.Call => data.Spelling.StartsWith("SparsePauliOp") || data.Spelling.StartsWith("PauliSumOp"),
            LiteralKind.Object => IsRecord(data)
                || data.Members.Any(member =>
                    IsWord(member.Key)
                    && member.Key.Text is not ("x" or "y" or "z" or "i")
                    && Coefficient(member.Value) is not null
                ),
            _ => data
                .Items.Take(2)
                .Any(item =>
                    item.Kind == LiteralKind.Object
                        ? item.Find(Spelling.WordNames) is { } word
                            && IsWord(word)
                            && item.Find(Spelling.CoefficientNames) is not null
                        : item.Items.Take(4).ToArray() is { Length: 2 or 3 } parts
                            && parts.Count(IsWord) == 1
                            && parts.Any(part => Coefficient(part) is not null)
                ),
        };

    /// <summary>Whether an object's fields are the parts of one operator: words and coefficients, or terms and a constant.</summary>
    public static bool IsRecord(Literal data) =>
        Columns(data) is not null
        || (Constant(data) is not null && data.Find(Spelling.WordNames) is { } terms && IsOperator(terms));

    private static Complex? Constant(Literal data) =>
        data.Find("constant", "offset") is { } constant ? Coefficient(constant) : null;

    private static bool IsWord(Literal word) =>
        word.Kind is LiteralKind.Text or LiteralKind.Name
            ? Spelling.IsWord(word.Text.Trim())
            : word
                .Items.Take(1)
                .Any(factor =>
                    factor.Items.Take(3).ToArray() is [{ Kind: LiteralKind.Number }, { Kind: LiteralKind.Text } letter]
                    && Spelling.IsLabel(letter.Text)
                );

    private static (Literal Words, Literal Coefficients)? Columns(Literal data) =>
        data.Members.Any(member =>
            Spelling.CoefficientNames.Contains(member.Key.Text.ToLowerInvariant())
            && member.Value.Kind == LiteralKind.List
        )
        && data.Find(Spelling.WordNames) is { } words
        && words.Items.Take(2).Any(IsWord)
            ? (words, data.Find(Spelling.CoefficientNames)!.Value)
            : null;

    private static IEnumerable<ComplexTerm> Terms(Literal data, OperatorReading reading) =>
        data.Kind switch
        {
            LiteralKind.Text => PauliLines.Read(data.Inner(), reading),
            LiteralKind.Number => [new(Require(data), PauliWord.Identity)],
            LiteralKind.Call when IsOperator(data) => Call(data, reading),
            LiteralKind.Object when IsRecord(data) => (
                Columns(data) is var (words, coefficients)
                    ? Zip(words, coefficients, reading)
                    : Terms(data.Find(Spelling.WordNames)!.Value, reading)
            ).Append(new(Constant(data) ?? 0, PauliWord.Identity)),
            LiteralKind.Object when data.Members.Any() => data
                .Members.Where(member => !IsMetadata(member.Key, member.Value))
                .SelectMany(member => Term(member.Key, Require(member.Value), reading)),
            LiteralKind.List when data.Items.Any() => data.Items.SelectMany(item => Item(item, reading)),
            _ => throw data.Expected(
                "an operator: text such as \"Z0 + 0.5 X1\", a map from Pauli words to coefficients, or a list of such pairs"
            ),
        };

    /// <summary>A field beside the words of a map. An unknown name with a number could be a mistyped word, and is not passed over.</summary>
    private static bool IsMetadata(Literal key, Literal value) =>
        key.Kind == LiteralKind.Text
        && !IsWord(key)
        && key.Text.Length > 0
        && (
            Coefficient(value) is null
            || key.Text.Contains("qubits", StringComparison.OrdinalIgnoreCase)
            || key.Text.Contains("energy", StringComparison.OrdinalIgnoreCase)
        )
        && Spelling.IsProse(key.Text);

    /// <summary>SparsePauliOp(labels, coeffs), its from_list and from_sparse_list, and PauliSumOp(operator, coeff).</summary>
    private static IEnumerable<ComplexTerm> Call(Literal call, OperatorReading reading)
    {
        var arguments = call
            .Members.Where(member => member.Key.Text is not ("num_qubits" or "dtype"))
            .Select(member => member.Value)
            .Take(3)
            .ToArray();
        return arguments switch
        {
            [var only] => Terms(only, reading),
            [var list, _] when call.Spelling.StartsWith("SparsePauliOp.from_sparse_list") => Terms(list, reading),
            [var inner, { Kind: LiteralKind.Number } factor] => Terms(inner, reading)
                .Select(term => term with { Coefficient = Require(factor) * term.Coefficient }),
            [var labels, var coefficients] => Zip(labels, coefficients, reading),
            _ => throw call.Expected("SparsePauliOp(labels, coeffs)"),
        };
    }

    private static IEnumerable<ComplexTerm> Zip(Literal words, Literal coefficients, OperatorReading reading)
    {
        var (labels, numbers) = (
            words.Kind == LiteralKind.Text ? [words] : words.List("a list of Pauli words"),
            coefficients.List("a list of coefficients")
        );
        return labels.Count() == numbers.Count()
            ? labels.Zip(numbers).SelectMany(pair => Term(pair.First, Require(pair.Second), reading))
            : throw coefficients.Error(
                Invariant($"found {numbers.Count()} coefficient(s), expected {labels.Count()}, one for each Pauli word")
            );
    }

    private static IEnumerable<ComplexTerm> Item(Literal item, OperatorReading reading)
    {
        if (item.Kind == LiteralKind.Text)
        {
            return Term(item, 1, reading);
        }

        if (item.Find(Spelling.WordNames) is { } word && item.Find(Spelling.CoefficientNames) is { } coefficient)
        {
            var value =
                Require(coefficient)
                + new Complex(0, item.Find(Spelling.ImaginaryNames)?.Real("an imaginary part") ?? 0);
            return item.Find(Spelling.QubitNames) is { } on
                ? Sparse(word, on, value, reading)
                : Term(word, value, reading);
        }

        return item.Items.Take(4).ToArray() switch
        {
            [{ Kind: LiteralKind.Text } label, { Kind: LiteralKind.List } qubits, var value] => Sparse(
                label,
                qubits,
                Require(value),
                reading
            ),
            [{ Kind: LiteralKind.Text } label, var real, var imaginary] => Term(
                label,
                new(real.Real("a real part"), imaginary.Real("an imaginary part")),
                reading
            ),
            [var value, { Kind: LiteralKind.Text, Number: null } label] => Term(label, Require(value), reading),
            [var label, var value] => Term(label, Require(value), reading),
            _ => throw item.Expected("a term: a Pauli word and its coefficient"),
        };
    }

    /// <summary>A word as text, or as OpenFermion's ((0, 'X'), (1, 'Z')).</summary>
    private static IEnumerable<ComplexTerm> Term(Literal word, Complex coefficient, OperatorReading reading) =>
        word.Kind switch
        {
            LiteralKind.Text or LiteralKind.Name when word.Text is "constant" or "offset" =>
            [
                new(coefficient, PauliWord.Identity),
            ],
            LiteralKind.Text or LiteralKind.Name when word.Number is null => PauliExpression.Scaled(
                coefficient,
                word.Inner(),
                reading
            ),
            LiteralKind.List => Indexed(
                word.Items.Select(factor =>
                    factor.Items.Take(3).ToArray() is [var qubit, var letter] && letter.Text is [var c]
                        ? (c, qubit)
                        : throw factor.Expected("a qubit and a letter, such as (0, 'X')")
                ),
                word,
                coefficient,
                reading
            ),
            _ => throw word.Expected("a Pauli word such as \"X0 Z1\" or \"XZ\""),
        };

    /// <summary>Qiskit's ("ZX", [1, 4], coefficient), where the letters go with the qubits in order.</summary>
    private static ComplexTerm[] Sparse(Literal label, Literal qubits, Complex coefficient, OperatorReading reading) =>
        qubits.List("a list of qubits").Count() == label.Text.Length
            ? Indexed(label.Text.Zip(qubits.Items), label, coefficient, reading)
            : throw qubits.Expected($"one qubit for each letter of {Source.Quote(label.Text)}");

    private static ComplexTerm[] Indexed(
        IEnumerable<(char Letter, Literal Qubit)> factors,
        Literal word,
        Complex coefficient,
        OperatorReading reading
    )
    {
        try
        {
            (int, Pauli)[] parts =
            [
                .. factors.Select(factor =>
                    (
                        factor.Qubit.Whole("a qubit"),
                        Spelling.Letter(factor.Letter) ?? throw word.Expected("the letters I, X, Y and Z")
                    )
                ),
            ];
            return [new(coefficient, reading.Budget.Spend(PauliWord.Of(parts)))];
        }
        catch (InputException error)
        {
            throw error.At(word.Source.Place(word.Position));
        }
    }

    private static Complex Require(Literal value) =>
        Coefficient(value) is { } coefficient && Complex.IsFinite(coefficient)
            ? coefficient
            : throw value.Expected("a finite coefficient: a number, or [real, imaginary]");

    private static Complex? Coefficient(Literal value) =>
        value.Kind switch
        {
            LiteralKind.List when value.Items.Take(3).ToArray() is [{ Number: { } real }, { Number: { } imaginary }] =>
                real + (Complex.ImaginaryOne * imaginary),
            LiteralKind.Object => value.Find("real", "re")?.Number
                + (Complex.ImaginaryOne * (value.Find(Spelling.ImaginaryNames) is { } part ? part.Number : 0)),
            _ => value.Number,
        };
}
