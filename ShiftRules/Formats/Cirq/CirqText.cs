using System.Globalization;
using System.Text.RegularExpressions;
using ShiftRules.Formats.Operators;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;

namespace ShiftRules.Formats.Cirq;

/// <summary>Qubits and Pauli sums as Cirq prints them.</summary>
internal static partial class CirqText
{
    private const string SumConstructor = "cirq.PauliSum(";

    /// <summary>A key by which t2 comes before t10.</summary>
    public static string SortKey(string name) =>
        Digits().Replace(name, digits => Invariant($"{digits.Value.PadLeft(8, '0')}:{digits.Length}"));

    /// <summary>The names in the comment <c>// Qubits: [q(0), q(1)]</c> of Cirq's OpenQASM, and its position.</summary>
    public static (ImmutableArray<string> Names, int Position)? QubitsComment(Source program)
    {
        if (!program.Text.Contains("Qubits: [", StringComparison.Ordinal))
        {
            return null;
        }

        var comment = Comment().Match(program.Text);
        if (!comment.Success)
        {
            return null;
        }

        var names = ListedName().Matches(comment.Groups["names"].Value).Select(name => name.Value.Trim());
        return ([.. names], comment.Index);
    }

    /// <summary>Moves past a qubit's name or constructor, and returns the name. A plain number is no name.</summary>
    public static string? TakeQubit(Cursor cursor)
    {
        // Most operators number their qubits, and need no search.
        if (char.IsAsciiDigit(cursor.Next) || cursor.Rest.StartsWith("wires"))
        {
            return null;
        }

        var qubit = Qubit().Match(cursor.Source.Text, cursor.Position);
        if (!qubit.Success)
        {
            return null;
        }

        cursor.Position += qubit.Length;
        int Coordinate(int index) => int.Parse(qubit.Groups["at"].Captures[index].Value, CultureInfo.InvariantCulture);
        return qubit.Groups["at"].Captures.Count switch
        {
            1 => CirqQubit.Line(Coordinate(0)).Name,
            2 => CirqQubit.Grid(Coordinate(0), Coordinate(1)).Name,
            _ => qubit.Groups["name"].Value,
        };
    }

    public static bool IsSumConstructor(ReadOnlySpan<char> text) => text.StartsWith(SumConstructor);

    /// <summary>
    /// cirq.PauliSum(cirq.LinearDict({frozenset({(cirq.LineQubit(0), cirq.X), ...}): (0.5+0j), ...}))
    /// </summary>
    public static List<ComplexTerm> ConstructedSum(Cursor cursor, OperatorReading reading)
    {
        var terms = new List<ComplexTerm>();
        cursor.Expect(SumConstructor);
        cursor.Expect("cirq.LinearDict({");
        do
        {
            var word = reading.Limit.Spend(FrozenSet(cursor, reading));
            cursor.Expect(":");
            cursor.Skip();
            var start = cursor.Position;
            var coefficient = Numbers.Complex(cursor.While(c => c is not (',' or '}')).Trim())
                ?? throw cursor.Source.Error(start, "expected a number as the coefficient");
            terms.Add(new(coefficient, word));
        } while (cursor.Take(","));

        cursor.Expect("}))");
        cursor.Skip();
        return cursor.AtEnd ? terms : throw cursor.Expected("the end of the text");
    }

    /// <summary>Says so if the coefficients look as <c>str(PauliSum)</c> prints them: with three decimals.</summary>
    public static void ReportRounding(Source source, int start, ReadOptions options)
    {
        var decimals = CoefficientsDecimals().Matches(source.Text, start).Select(match => match.Value).ToList();
        if (decimals.Count == 0 || decimals.Exists(digits => digits.Length != 3))
        {
            return;
        }

        // A third decimal of 0 in every term is a sign that the numbers were round to begin with.
        var say = decimals.TrueForAll(digits => digits.EndsWith('0')) ? options.Note : options.Warn;
        say?.Invoke(
            $"{source.Place(start)}: Cirq prints a sum's coefficients rounded to three decimals: "
                + "repr() and cirq.to_json() keep all their digits"
        );
    }

    private static PauliWord FrozenSet(Cursor cursor, OperatorReading reading)
    {
        var factors = new List<(int, Pauli)>();
        cursor.Expect("frozenset(");
        if (cursor.Take("{"))
        {
            do
            {
                cursor.Expect("(");
                var qubit = reading.NamedQubit(TakeQubit(cursor) ?? throw cursor.Expected("a qubit"));
                cursor.Expect(",");
                cursor.Expect("cirq.");
                factors.Add((qubit, PauliSpelling.Letter(cursor.Next) ?? throw cursor.Expected("X, Y or Z")));
                cursor.Position++;
                cursor.Expect(")");
            } while (cursor.Take(","));

            cursor.Expect("}");
        }

        cursor.Expect(")");
        return PauliWord.Of([.. factors]);
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    [GeneratedRegex(@"^[ \t]*// ?Qubits: \[(?<names>.*)\][ \t]*$", RegexOptions.Multiline)]
    private static partial Regex Comment();

    /// <summary>The text up to a comma that is not in parentheses.</summary>
    [GeneratedRegex(@"(?:[^,(]|\([^()]*\))+")]
    private static partial Regex ListedName();

    [GeneratedRegex(
        """
            \G(?: (?:cirq\.)?(?:q|LineQubit|GridQubit)\( (?<at>-?[0-9]{1,9}) (?:,\s*(?<at>-?[0-9]{1,9}))? \)
                | \( (?<at>-?[0-9]{1,9}) ,\s* (?<at>-?[0-9]{1,9}) \)
                | (?:cirq\.)?NamedQubit\( ['"](?<name>[^'"\n]*)['"] \)
                | (?<name>[\p{L}_][^()\n]*) )
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Qubit();

    [GeneratedRegex(@"(?<=[0-9]\.)[0-9]+(?=\*)")]
    private static partial Regex CoefficientsDecimals();
}
