using System.Numerics;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;

namespace ShiftRules.Formats.Operators;

/// <summary>Sums and products of numbers and Pauli operators, as we, OpenFermion, PennyLane, Cirq, pyQuil and Qulacs print them.</summary>
internal sealed class PauliExpression(Cursor cursor, OperatorReading reading)
{
    private const string Factor = "a number, or a Pauli operator such as X0, Z(1) or IXYZ";

    private bool? _hasCapitals;

    /// <summary>The terms of <paramref name="word"/>, times a coefficient. An empty word is the identity.</summary>
    public static IEnumerable<ComplexTerm> Scaled(Complex coefficient, Source word, OperatorReading reading) =>
        string.IsNullOrWhiteSpace(word.Text)
            ? [new(coefficient, PauliWord.Identity)]
            : new PauliExpression(new(word), reading)
                .Read()
                .Select(term => term with { Coefficient = coefficient * term.Coefficient });

    /// <summary>The terms from the cursor to the end of the text.</summary>
    public List<ComplexTerm> Read()
    {
        var terms = Sum();
        return cursor.AtEnd
            ? terms
            : throw cursor.Expected(
                cursor.Next == ',' ? "+ or - between terms, and a decimal point in numbers" : "+ or - between terms"
            );
    }

    private List<ComplexTerm> Sum()
    {
        var (terms, hasJoins) = (new List<ComplexTerm>(), cursor.Depth > 0);
        while (true)
        {
            var newLine = Term(terms);
            if (cursor.AtEnd || cursor.Next is ')' or ']' || !(newLine || cursor.Next is '+' or '-'))
            {
                return terms;
            }

            hasJoins |= !newLine;
            if (hasJoins && newLine && (char.IsLetter(cursor.Next) || cursor.Next == '['))
            {
                throw cursor.Error(
                    "this line could start a new term or go on with the one above: put + or * before it"
                );
            }
        }
    }

    /// <summary>Adds one signed product, and says whether a line ended after it.</summary>
    private bool Term(List<ComplexTerm> terms)
    {
        var product = new Product();
        TakeSigns(product);
        var (start, explicitly, newLine) = (cursor.Position, true, false);
        do
        {
            Multiply(product, explicitly);
            newLine = cursor.Skip();
            while (cursor.Take("/"))
            {
                var divisor = new Product();
                TakeSigns(divisor);
                var at = cursor.Position;
                Multiply(divisor, explicitly: true);
                product.Coefficient /=
                    !divisor.HasOperator && divisor.Coefficient != 0
                        ? divisor.Coefficient
                        : throw cursor.Source.Error(at, "expected a number other than zero to divide by");
                newLine = cursor.Skip();
            }

            explicitly = cursor.Take("*") || cursor.Take("@") || cursor.Take("⊗");
            if (explicitly)
            {
                TakeSigns(product);
            }
        } while (explicitly || (!newLine && (Cursor.IsNamePart(cursor.Next) || cursor.Next is '(' or '[' or '.')));

        try
        {
            product.AddTo(terms, reading.Budget);
        }
        catch (InputException error)
        {
            throw error.At(cursor.Source.Place(start));
        }

        return newLine;
    }

    private void TakeSigns(Product product)
    {
        for (cursor.Skip(); cursor.Next is '+' or '-'; cursor.Position++, cursor.Skip())
        {
            product.Coefficient = cursor.Next == '-' ? -product.Coefficient : product.Coefficient;
        }
    }

    private void Multiply(Product product, bool explicitly)
    {
        if (Numbers.Length(cursor.Rest) > 0)
        {
            product.Coefficient *= explicitly
                ? cursor.Number()!.Value
                : throw cursor.Expected("+, - or * before a number");
            product.HasNumber = true;
            if (cursor.Next is 'j' or 'J' or 'i' && !Cursor.IsNamePart(cursor.Peek(1)))
            {
                cursor.Position++;
                product.Coefficient *= Complex.ImaginaryOne;
            }
        }
        else if (cursor.Next is '(' or '[')
        {
            Group(product);
            product.HasNumber = true;
        }
        else
        {
            Named(product);
        }
    }

    private void Group(Product product)
    {
        var close = cursor.Next == '(' ? ")" : "]";
        cursor.Position++;
        if (!cursor.Take(close))
        {
            cursor.Enter();
            product.Times(Sum(), reading.Budget);
            cursor.Expect(close);
            cursor.Leave();
        }
    }

    private void Named(Product product)
    {
        var start = cursor.Position;
        var name = cursor.While(char.IsLetter);
        if (name is "qml" or "qp" or "np" or "cirq" && cursor.Next == '.')
        {
            cursor.Position++;
            name = cursor.While(char.IsLetter);
        }

        name =
            name.Length == 6 && name.StartsWith("Pauli", StringComparison.OrdinalIgnoreCase) ? name[5..]
            : name.Equals("Identity", StringComparison.OrdinalIgnoreCase) || name is "Id" ? "I"
            : name;
        if (name is [var letter] && Spelling.Letter(letter) is { } pauli && Qubit(pauli, start, product) is { } qubit)
        {
            if (pauli != Pauli.I)
            {
                reading.SawIndex();
                product.Factors.Add((qubit, pauli));
                cursor.Source.Check(product.Factors.Count, Limits.Qubits, "factors in one Pauli word", start);
            }
        }
        else if (name is "i" or "j" && !IsLowerCaseIdentity(name, product))
        {
            product.Coefficient *= Complex.ImaginaryOne;
        }
        else if (Spelling.IsLabel(name) && !Cursor.IsNamePart(cursor.Next))
        {
            Label(product, cursor.Position - name.Length, isIdentity: name is "I" or "i");
        }
        else if (name is "pi" or "π")
        {
            product.Coefficient *= Math.PI;
        }
        else if (
            name is "sqrt" or "float" or "complex"
            && cursor.While(char.IsAsciiDigit).Length < 4
            && cursor.Next == '('
        )
        {
            var argument = new Product();
            Group(argument);
            product.Coefficient *=
                argument.HasOperator ? throw cursor.Source.Error(start, $"expected a number inside {name}()")
                : name is "sqrt" ? Complex.Sqrt(argument.Coefficient)
                : argument.Coefficient;
        }
        else
        {
            cursor.Position = start;
            throw cursor.Expected(Numbers.Real(name) is null ? Factor : "a finite number");
        }
    }

    /// <summary>A lone i is the imaginary unit, but for a whole term of a text that spells its other operators in lower case.</summary>
    private bool IsLowerCaseIdentity(ReadOnlySpan<char> name, Product product) =>
        name is "i"
        && cursor.Depth == 0
        && !product.HasOperator
        && cursor.Rest.TrimStart(' ') is [] or ['+' or '-' or '\n', ..]
        && !(_hasCapitals ??= cursor.Source.Text.AsSpan().ContainsAny('X', 'Y', 'Z'));

    private void Label(Product product, int start, bool isIdentity)
    {
        // Qiskit writes a phase in front: iXY.
        if (!isIdentity && cursor.Since(start) is ['i', .. var rest] && rest.ContainsAnyInRange('A', 'Z'))
        {
            product.Coefficient *= Complex.ImaginaryOne;
            start++;
        }

        if (product.HasLabel || (product.HasOperator && !isIdentity))
        {
            throw cursor.Source.Error(
                start,
                $"found {Source.Quote(cursor.Since(start))} after another operator: expected one label with no spaces, as in XZ, or qubits, as in X0 Z1"
            );
        }

        product.HasLabel = true;
        if (!isIdentity)
        {
            reading.AddLabel(cursor, start, product.Factors);
        }
    }

    /// <summary>The qubit after a letter: X0, X_0, X_{0}, X₀, X[0], X(0), X(wires=[0]), X(q(0)), or X 0 among other factors.</summary>
    private int? Qubit(Pauli pauli, int start, Product product)
    {
        var end = cursor.Position;
        cursor.SkipSpaces();
        var spaced = cursor.Position > end;
        cursor.Position += cursor.Next == '_' ? 1 : 0;
        if (IsDigit(cursor.Next) || (!spaced && pauli != Pauli.I && cursor.Next == '-' && IsDigit(cursor.Peek(1))))
        {
            var qubit = Index();
            return
                !spaced
                || product.HasNumber
                || product.HasOperator
                || cursor.Rest.TrimStart(' ') is [var next, ..] && char.IsLetter(next)
                ? qubit
                : throw cursor.Source.Error(
                    start,
                    $"the number in {Source.Quote(cursor.Since(start))} could be a qubit or a coefficient: write it as in Z1, or as in 1 Z"
                );
        }

        var closers = new Stack<string>();
        while (!spaced && closers.Count < 4 && cursor.Next is '(' or '[' or '{')
        {
            closers.Push(
                cursor.Next == '(' ? ")"
                : cursor.Next == '[' ? "]"
                : "}"
            );
            cursor.Position++;
            _ = cursor.Take("wires=") || cursor.Take("q");
        }

        if (closers.Count == 0)
        {
            cursor.Position = end;
            return null;
        }

        // The identity may list any number of wires.
        var index = pauli == Pauli.I ? 0 : Index();
        cursor.While(c => c == ' ' || (pauli == Pauli.I && (IsDigit(c) || c == ',')));
        foreach (var closer in closers)
        {
            cursor.Expect(closer);
        }

        return index;
    }

    private static bool IsDigit(char c) => c is (>= '0' and <= '9') or (>= '₀' and <= '₉');

    private int Index()
    {
        var (start, index) = (cursor.Position, 0);
        foreach (var digit in cursor.While(IsDigit))
        {
            index = Math.Min(Limits.Qubits, (10 * index) + (int)char.GetNumericValue(digit));
        }

        if (cursor.Position == start || index == Limits.Qubits || cursor.Next == '.')
        {
            cursor.Position = start;
            throw cursor.Expected(Invariant($"a qubit from 0 to {Limits.Qubits - 1}"));
        }

        return index;
    }
}
