using System.Numerics;
using System.Text.RegularExpressions;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;

namespace ShiftRules.Formats.Operators;

/// <summary>
/// Sums and products of numbers and Pauli operators, as we, OpenFermion, PennyLane, Cirq, pyQuil and Qulacs print them.
/// </summary>
internal sealed partial class PauliExpression(Cursor cursor, OperatorReading reading)
{
    private const string ExpectedFactor = "a number, or a Pauli operator such as X0, Z(1) or IXYZ";

    private bool? _hasCapitals;

    /// <summary>The terms of <paramref name="word"/>, times a coefficient. An empty word is the identity.</summary>
    public static IEnumerable<ComplexTerm> Scaled(Complex coefficient, Source word, OperatorReading reading)
    {
        if (word.Text.Trim() is "" or "[]" or "()")
        {
            return [new(coefficient, PauliWord.Identity)];
        }

        return new PauliExpression(new(word), reading).Read().Select(term => term.Times(coefficient));
    }

    /// <summary>The terms from the cursor to the end of the text.</summary>
    public List<ComplexTerm> Read()
    {
        var terms = Sum();
        if (!cursor.AtEnd)
        {
            var advice = cursor.Next == ',' ? ", and a decimal point in numbers" : "";
            throw cursor.Expected($"+ or - between terms{advice}");
        }

        return terms;
    }

    /// <summary>Terms, with a sign or the end of a line between them.</summary>
    private List<ComplexTerm> Sum()
    {
        var terms = new List<ComplexTerm>();
        var hasSignInsideLine = cursor.Depth > 0;
        var endsLinesWithSigns = false;
        int? firstUnjoinedLine = null;
        while (true)
        {
            var lineEnded = AddTerm(terms);
            var signFollows = cursor.Next is '+' or '-';
            if (cursor.AtEnd || cursor.Next is ')' or ']' || !(lineEnded || signFollows))
            {
                break;
            }

            hasSignInsideLine |= !lineEnded;
            if (hasSignInsideLine && (char.IsLetter(cursor.Next) || cursor.Next == '['))
            {
                throw cursor.Error(
                    "this line could start a new term or go on with the one above: put + or * before it"
                );
            }

            // Where lines end in a sign, as OpenFermion's do, a sign that starts one belongs to its coefficient.
            endsLinesWithSigns |= !lineEnded && cursor.Rest[1..].TrimStart(" \t").StartsWith('\n');
            if (lineEnded && (!signFollows || endsLinesWithSigns))
            {
                firstUnjoinedLine ??= cursor.Position;
            }
        }

        if (hasSignInsideLine && cursor.Depth == 0 && firstUnjoinedLine is { } position)
        {
            reading.Options.Warn?.Invoke(
                $"{cursor.Source.Place(position)}: this line was added to the one above, though no sign joins them: "
                    + "if they are separate operators, give one at a time"
            );
        }

        return terms;
    }

    /// <summary>Adds one signed product, and says whether a line ended after it.</summary>
    private bool AddTerm(List<ComplexTerm> terms)
    {
        var product = new OperatorProduct(reading.Limit);
        TakeSigns(product);
        var start = cursor.Position;
        var numberMayFollow = true;
        bool lineEnded;
        do
        {
            MultiplyByFactor(product, numberMayFollow);
            lineEnded = cursor.Skip();
            while (cursor.Take("/"))
            {
                product.Coefficient /= Divisor();
                lineEnded = cursor.Skip();
            }

            numberMayFollow = cursor.Take("*") || cursor.Take("@") || cursor.Take("⊗");
            if (numberMayFollow)
            {
                TakeSigns(product);
            }
        } while (numberMayFollow || (!lineEnded && IsFactorStart(cursor.Next)));

        try
        {
            product.AddTo(terms);
        }
        catch (InputException error)
        {
            throw error.At(cursor.Source.Place(start));
        }

        return lineEnded;
    }

    private static bool IsFactorStart(char c) => Cursor.IsNamePart(c) || c is '(' or '[' or '.';

    private Complex Divisor()
    {
        var divisor = new OperatorProduct(reading.Limit);
        TakeSigns(divisor);
        var start = cursor.Position;
        MultiplyByFactor(divisor, mayBeNumber: true);
        return !divisor.HasOperator && divisor.Coefficient != 0
            ? divisor.Coefficient
            : throw cursor.Source.Error(start, "expected a number other than zero to divide by");
    }

    private void TakeSigns(OperatorProduct product)
    {
        cursor.Skip();
        while (cursor.Next is '+' or '-')
        {
            if (cursor.Next == '-')
            {
                product.Coefficient = -product.Coefficient;
            }

            cursor.Position++;
            cursor.Skip();
        }
    }

    private void MultiplyByFactor(OperatorProduct product, bool mayBeNumber)
    {
        if (Numbers.Length(cursor.Rest) > 0)
        {
            if (!mayBeNumber)
            {
                throw cursor.Expected("+, - or * before a number");
            }

            MultiplyByNumber(product);
        }
        else if (cursor.Next is '(' or '[')
        {
            MultiplyByGroup(product);
        }
        else
        {
            MultiplyByName(product);
        }
    }

    private void MultiplyByNumber(OperatorProduct product)
    {
        product.Coefficient *= cursor.Number()!.Value;
        product.HasNumber = true;
        if (cursor.Next is 'j' or 'J' or 'i' && !Cursor.IsNamePart(cursor.Peek(1)))
        {
            cursor.Position++;
            product.Coefficient *= Complex.ImaginaryOne;
        }
    }

    /// <summary>A sum in brackets. After a coefficient, empty brackets are OpenFermion's identity.</summary>
    private void MultiplyByGroup(OperatorProduct product)
    {
        var start = cursor.Position;
        if (product.HasNumber && cursor.Next == '[' && LadderOperators().IsMatch(cursor.Rest))
        {
            throw cursor.Error(
                "found creation or annihilation operators, expected a qubit operator: "
                    + "map it to qubits first, as by Jordan-Wigner"
            );
        }

        var close = cursor.Next == '(' ? ")" : "]";
        cursor.Position++;
        if (!cursor.Take(close))
        {
            cursor.Enter();
            product.Times(Sum());
            cursor.Expect(close);
            cursor.Leave();
        }
        else if (!product.HasNumber)
        {
            throw cursor.Source.Error(start, "found empty brackets, expected an operator: the identity is I or 1 []");
        }

        product.HasNumber = true;
    }

    private void MultiplyByName(OperatorProduct product)
    {
        var start = cursor.Position;
        var name = OperatorName();
        if (name.Length == 1 && TakeIndexedFactor(name[0], start, product))
        {
            return;
        }

        if (name is "i" or "j" && !IsLowerCaseIdentity(name, product))
        {
            product.Coefficient *= Complex.ImaginaryOne;
        }
        else if (PauliSpelling.IsLabel(name) && !Cursor.IsNamePart(cursor.Next))
        {
            MultiplyByLabel(product, cursor.Position - name.Length, isIdentity: name is "I" or "i");
        }
        else if (name is "pi" or "π")
        {
            product.Coefficient *= Math.PI;
        }
        else if (name is "sqrt" or "float" or "complex" && TakePrecisionBeforeArgument())
        {
            var argument = NumberInBrackets(name, start);
            product.Coefficient *= name is "sqrt" ? Complex.Sqrt(argument) : argument;
        }
        else
        {
            cursor.Position = start;
            throw cursor.Expected(Numbers.Real(name) is null ? ExpectedFactor : "a finite number");
        }
    }

    /// <summary>The letters at the cursor, with <c>qml.PauliX</c> and the like cut down to <c>X</c>.</summary>
    private ReadOnlySpan<char> OperatorName()
    {
        var name = cursor.While(char.IsLetter);
        if (name is "qml" or "qp" or "np" or "cirq" && cursor.Next == '.')
        {
            cursor.Position++;
            name = cursor.While(char.IsLetter);
        }

        if (name.Length == "PauliX".Length && name.StartsWith("Pauli", StringComparison.OrdinalIgnoreCase))
        {
            return name[^1..];
        }

        return name.Equals("Identity", StringComparison.OrdinalIgnoreCase) || name is "Id" ? "I" : name;
    }

    /// <summary>Multiplies by the letter before the cursor, if it is a Pauli operator and a qubit follows.</summary>
    private bool TakeIndexedFactor(char letter, int start, OperatorProduct product)
    {
        if (PauliSpelling.Letter(letter) is not { } pauli)
        {
            return false;
        }

        var isAmongFactors = product.HasNumber || product.HasOperator;
        if (new QubitSuffix(cursor, reading, pauli, start).Read(isAmongFactors) is not { } qubit)
        {
            return false;
        }

        if (pauli != Pauli.I)
        {
            product.Factors.Add((qubit, pauli));
            cursor.Source.Check(product.Factors.Count, Limits.Qubits, "factors in one Pauli word", start);
        }

        return true;
    }

    /// <summary>Moves past the 64 of <c>float64(</c>, and says whether the bracket is there.</summary>
    private bool TakePrecisionBeforeArgument() => cursor.While(char.IsAsciiDigit).Length < 4 && cursor.Next == '(';

    private Complex NumberInBrackets(ReadOnlySpan<char> function, int start)
    {
        var argument = new OperatorProduct(reading.Limit);
        MultiplyByGroup(argument);
        return argument.HasOperator
            ? throw cursor.Source.Error(start, $"expected a number inside {function}()")
            : argument.Coefficient;
    }

    /// <summary>
    /// A lone i is the imaginary unit, unless it ends a term in a text with only lower-case operators.
    /// </summary>
    private bool IsLowerCaseIdentity(ReadOnlySpan<char> name, OperatorProduct product)
    {
        var endsTerm = cursor.Rest.TrimStart(' ') is [] or ['+' or '-' or '\n', ..];
        if (name is not "i" || cursor.Depth > 0 || product.HasOperator || !endsTerm)
        {
            return false;
        }

        _hasCapitals ??= cursor.Source.Text.AsSpan().ContainsAny('X', 'Y', 'Z');
        return !_hasCapitals.Value;
    }

    private void MultiplyByLabel(OperatorProduct product, int start, bool isIdentity)
    {
        // Qiskit writes a phase in front: iXY.
        var label = cursor.Since(start);
        if (!isIdentity && label[0] == 'i' && label.ContainsAnyInRange('A', 'Z'))
        {
            product.Coefficient *= Complex.ImaginaryOne;
            start++;
        }

        if (cursor.Rest.StartsWith("..."))
        {
            throw cursor.Error("found '...': the label was cut short when it was printed, expected all of it");
        }

        if (product.HasLabel || (product.HasOperator && !isIdentity))
        {
            throw cursor.Source.Error(
                start,
                $"found {Source.Quote(cursor.Since(start))} after another operator: "
                    + "expected one label with no spaces, as in XZ, or qubits, as in X0 Z1"
            );
        }

        product.HasLabel = true;
        if (!isIdentity)
        {
            reading.AddLabel(cursor, start, product.Factors);
        }
    }

    /// <summary>OpenFermion's [0^ 1] and [2].</summary>
    [GeneratedRegex(@"^\[[0-9]+\^?( [0-9]+\^?)*\]")]
    private static partial Regex LadderOperators();
}
