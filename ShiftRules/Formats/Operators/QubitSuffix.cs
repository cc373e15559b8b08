using ShiftRules.Formats.Text;
using ShiftRules.Paulis;

namespace ShiftRules.Formats.Operators;

/// <summary>
/// Reads the qubit after a Pauli letter: X0, X_0, X_{0}, X₀, X[0], X(0), X(wires=[0]), X 0, or Cirq's X(q(0, 1)).
/// The cursor stands after the letter, whose factor begins at <paramref name="factorStart"/>.
/// </summary>
internal readonly struct QubitSuffix(Cursor cursor, OperatorReading reading, Pauli pauli, int factorStart)
{
    private const int DeepestBrackets = 4;

    /// <summary>The circuit's qubit, which is 0 for the identity; null if no qubit follows.</summary>
    /// <param name="isAmongFactors">Whether the term has other factors, so that the 1 of <c>X 1</c> is a qubit.</param>
    public int? Read(bool isAmongFactors)
    {
        try
        {
            return Written(isAmongFactors);
        }
        catch (InputException error)
        {
            throw error.At(cursor.Source.Place(factorStart));
        }
    }

    private static bool IsDigit(char c) => c is (>= '0' and <= '9') or (>= '₀' and <= '₉');

    private int? Written(bool isAmongFactors)
    {
        var letterEnd = cursor.Position;
        cursor.SkipSpaces();
        var isSpaced = cursor.Position > letterEnd;
        if (cursor.Next == '_')
        {
            cursor.Position++;
        }

        var isNegative = !isSpaced && pauli != Pauli.I && cursor.Next == '-' && IsDigit(cursor.Peek(1));
        if (IsDigit(cursor.Next) || isNegative)
        {
            var number = Number();
            if (isSpaced && !isAmongFactors)
            {
                CheckAnotherFactorFollows();
            }

            return Numbered(number);
        }

        if (!isSpaced && cursor.Next is '(' or '[' or '{')
        {
            return CirqName() is { } name ? reading.NamedQubit(name) : Numbered(NumberInBrackets());
        }

        cursor.Position = letterEnd;
        return null;
    }

    private int Numbered(int number) => pauli == Pauli.I ? 0 : reading.NumberedQubit(number);

    private void CheckAnotherFactorFollows()
    {
        var rest = cursor.Rest.TrimStart(' ');
        if (rest.IsEmpty || !char.IsLetter(rest[0]))
        {
            throw new InputException(
                $"the number in {Source.Quote(cursor.Since(factorStart))} could be a qubit or a coefficient: "
                    + "write it as in Z1, or as in 1 Z"
            );
        }
    }

    /// <summary>Moves past a name of Cirq's in parentheses, if one is next. Cirq prints no identity factors.</summary>
    private string? CirqName()
    {
        if (cursor.Next != '(' || pauli == Pauli.I)
        {
            return null;
        }

        var start = cursor.Position;
        cursor.Position++;
        if (Cirq.CirqText.TakeQubit(cursor) is { } name && cursor.Take(")"))
        {
            return name;
        }

        cursor.Position = start;
        return null;
    }

    private int NumberInBrackets()
    {
        var closers = new Stack<string>();
        while (closers.Count < DeepestBrackets && cursor.Next is '(' or '[' or '{')
        {
            closers.Push(")]}"["([{".IndexOf(cursor.Next)].ToString());
            cursor.Position++;
            if (!cursor.Take("wires="))
            {
                cursor.Take("q");
            }
        }

        var number = 0;
        if (pauli == Pauli.I)
        {
            // The identity may list any number of wires.
            cursor.While(c => IsDigit(c) || c is ' ' or ',');
        }
        else
        {
            number = Number();
        }

        foreach (var closer in closers)
        {
            cursor.Expect(closer);
        }

        return number;
    }

    private int Number()
    {
        var start = cursor.Position;
        var number = 0;
        foreach (var digit in cursor.While(IsDigit))
        {
            number = Math.Min(Limits.Qubits, (10 * number) + (int)char.GetNumericValue(digit));
        }

        if (cursor.Position == start || number == Limits.Qubits || cursor.Next == '.')
        {
            cursor.Position = start;
            throw cursor.Expected(Invariant($"a qubit from 0 to {Limits.Qubits - 1}"));
        }

        return number;
    }
}
