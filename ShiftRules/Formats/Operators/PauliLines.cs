using System.Numerics;
using System.Text.RegularExpressions;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Operators;

/// <summary>The layout of an operator in a text: titles, and then an expression, a table, or words and coefficients on lines in turn.</summary>
internal static partial class PauliLines
{
    private const int MostTitles = 20;

    public static List<ComplexTerm> Read(Source source, OperatorReading reading)
    {
        var table = new Table(source);
        var cursor = new Cursor(source, Start(source));
        var indexed = SkipTitles(cursor, table, reading.Options);
        cursor.Position = Start(source, cursor.Position);
        var lines = Lines(source, cursor.Position);
        var several = lines.Skip(1).Any();
        if (lines.Any(line => IsRow(line.Text, several)))
        {
            return [.. table.Rows(cursor.Position).SelectMany(row => Terms(table, indexed ? row with { Cells = row.Cells[1..] } : row, reading))];
        }

        if (several && lines.Take(2).ToArray() is [var first, var second] && second.Text[0] != '+' && !second.Text.StartsWith("- ", StringComparison.Ordinal))
        {
            if (Pairs(source, lines, reading) is { } paired)
            {
                return paired;
            }

            if (first.Text.All(c => char.IsAsciiDigit(c) || c == ' '))
            {
                throw source.Error(first.Position, $"the line {Source.Quote(first.Text)} could be a count or a constant term: put # before a count, or I after a constant");
            }
        }

        return cursor.AtEnd ? throw cursor.Expected("an operator such as 0.5 Z0 + X1 Y2") : new PauliExpression(cursor, reading).Read();
    }

    /// <summary>Where the operator starts: after comments, and after a name such as <c>H =</c> or <c>QubitOperator:</c>.</summary>
    public static int Start(Source source, int position = 0)
    {
        var cursor = new Cursor(source, position);
        for (cursor.Skip(); cursor.Next == '%'; cursor.Skip())
        {
            cursor.SkipLine();
        }

        var start = cursor.Position;
        var name = cursor.Name().ToString();
        cursor.SkipSpaces();
        if (name.Length == 0 || cursor.Next is not ('=' or ':') || Word().IsMatch(name) || name is "sep"
            || (cursor.Next == ':' && !name.EndsWith("Operator", StringComparison.OrdinalIgnoreCase) && !OperatorName().IsMatch(name)))
        {
            return start;
        }

        if (!OperatorName().IsMatch(name) && cursor.Rest[1..].TrimStart(' ') is var rest && Numbers.Length(rest) > 0 && rest[Numbers.Length(rest)..].TrimStart(' ') is ['\n', ..])
        {
            throw cursor.Source.Error(start, $"found a value for {Source.Quote(name)}, expected the operator's terms: put # before this line");
        }

        cursor.Position++;
        cursor.Skip();
        return name.Contains("Fermion", StringComparison.OrdinalIgnoreCase) || name.Contains("Boson", StringComparison.OrdinalIgnoreCase)
            ? throw source.Error(start, $"found a {name}, expected a qubit operator: map it to qubits first, as by Jordan-Wigner")
            : cursor.Position;
    }

    /// <summary>Whether the text is one Pauli word, dense or with qubits.</summary>
    public static bool IsWord(string text) => Word().IsMatch(text);

    /// <summary>The terms of <paramref name="word"/>, times a coefficient.</summary>
    public static IEnumerable<ComplexTerm> Scaled(Complex coefficient, Source word, OperatorReading reading) =>
        new PauliExpression(new(word.Text.Trim().Length == 0 ? new Source("I", word.Place) : word), reading).Read().Select(term => term with { Coefficient = coefficient * term.Coefficient });

    private static IEnumerable<Cell> Lines(Source source, int start)
    {
        for (var cursor = new Cursor(source, start); !cursor.AtEnd; cursor.Skip())
        {
            var position = cursor.Position;
            cursor.SkipLine();
            var line = cursor.Since(position);
            line = line.IndexOf('#') is >= 0 and var hash ? line[..hash] : line;
            line = line.IndexOf("//") is >= 0 and var slashes ? line[..slashes] : line;
            yield return new(line.TrimEnd().ToString(), position);
        }
    }

    /// <summary>Moves past lines that are not terms and could not be mistyped ones. Says whether one heads a column of row numbers.</summary>
    private static bool SkipTitles(Cursor cursor, Table table, ReadOptions options)
    {
        var indexed = false;
        var lines = Lines(cursor.Source, cursor.Position).Where(line => line.Text.AsSpan().ContainsAnyExcept(",;\t \"")).Take(MostTitles).ToArray();
        foreach (var (line, next) in lines.Zip(lines.Skip(1)))
        {
            var tokens = line.Text.Split([' ', '\t', ',', ';', ':', '"', '*', '+', '-', '(', ')', '[', ']', '=', '@'], 50, StringSplitOptions.RemoveEmptyEntries);
            var prose = tokens.Count(token => Prose().IsMatch(token));
            var isTitle = !tokens.Any(token => IndexedFactor().IsMatch(token)) && (tokens is [var word, ..] && char.IsLetter(word[0]) ? prose >= 2
                || (!tokens.Any(IsWord) && (prose == 1 || tokens is [_, var count] && count.All(char.IsAsciiDigit) && Numbers.Length(next.Text.TrimStart('(', '-', '+')) > 0))
                : tokens.Length == 0 && line.Text.Length > 2 && line.Text.All(c => c is '-' or '=' or '*'));
            if (!isTitle || Start(cursor.Source, line.Position) != line.Position || (tokens.Length > 0 && Numbers.Real(tokens[0]) is not null))
            {
                break;
            }

            indexed = table.Rows(line.Position).FirstOrDefault().Cells is [{ Text: "" or "index" or "Index" or "id" }, _, _, ..];
            if (!line.Text.StartsWith("sep=", StringComparison.Ordinal) && !line.Text.Contains("coef", StringComparison.OrdinalIgnoreCase))
            {
                options.Warn?.Invoke($"{cursor.Source.Place(line.Position)}: took {Source.Quote(line.Text)} for a title");
            }

            cursor.Position = next.Position;
        }

        return indexed;
    }

    /// <summary>Whether only a table has such a line. Alone, "Z0 -0.5" is a difference; among other lines it is a row.</summary>
    private static bool IsRow(string line, bool several)
    {
        var depth = 0;
        foreach (var c in line)
        {
            depth += c is '(' or '[' ? 1 : c is ')' or ']' ? -1 : 0;
            if (c is ';' or '"' or ':' || (c == ',' && depth == 0))
            {
                return true;
            }
        }

        var split = line.AsSpan().LastIndexOfAny(' ', '\t');
        return split > 0 && !char.IsAsciiDigit(line[0]) && line[(split + 1)..] is var number && Numbers.Complex(number) is not null && line[..split].TrimEnd() is var word && IsWord(word)
            && (number[0] is '+' or '-' ? several || OperatorReading.IsLabel(word) : word.Length > 1 || !number.All(char.IsAsciiDigit));
    }

    /// <summary>A word, with its coefficient (real, or real and imaginary) all before it or all after it.</summary>
    private static IEnumerable<ComplexTerm> Terms(Table table, Row row, OperatorReading reading)
    {
        static bool IsNumber(Cell cell) => cell.Number is not null || Numbers.Complex(cell.Text) is not null;
        var cells = row.Cells.Where(cell => cell.Text is not ("" or ":")).ToArray();
        var before = cells.TakeWhile(IsNumber).Count();
        var count = before > 0 ? before : cells.Reverse().TakeWhile(IsNumber).Count();
        var (numbers, words) = before > 0 ? (cells[..count], cells[count..]) : (cells[^count..], cells[..^count]);
        var word = string.Join(' ', words.Select(cell => cell.Text)).TrimEnd(':');
        if (count is 0 or > 2 || !(IsWord(word) || (word.Length == 0 && count == 1)) || (count == 2 && before > 0 && row.Separator == ',' && !numbers[0].Text.Contains('.')))
        {
            throw row.Cells.Length == 0 ? new InputException("a row holds only its number, expected a term")
                : table.Expected(row, "one Pauli word and its coefficient in each row, or terms joined by + and - with decimal points");
        }

        var coefficient = numbers is [{ Number: null } complex] ? Numbers.Complex(complex.Text)!.Value
            : new(table.Real(numbers[0], "a coefficient"), count == 2 ? table.Real(numbers[1], "an imaginary part") : 0);
        return Scaled(coefficient, new(word, _ => table.Source.Place(words is [var first, ..] ? first.Position : row.Position)), reading);
    }

    /// <summary>The terms, if every other line is a word and the rest are numbers.</summary>
    private static List<ComplexTerm>? Pairs(Source source, IEnumerable<Cell> lines, OperatorReading reading)
    {
        var first = lines.First();
        var at = IsWord(first.Text) ? 0 : 1;
        if (!lines.Chunk(2).All(pair => pair.Length == 2 && IsWord(pair[at].Text) && Numbers.Complex(pair[1 - at].Text) is not null))
        {
            return null;
        }

        return lines.Skip(2).Any()
            ? [.. lines.Chunk(2).SelectMany(pair => Scaled(Numbers.Complex(pair[1 - at].Text)!.Value, new(pair[at].Text, _ => source.Place(pair[at].Position)), reading))]
            : throw source.Error(first.Position, "a number and a Pauli word on two lines could be a sum or a product: put + or * between them");
    }

    [GeneratedRegex(@"^(?>\[?)(?>[IXYZixyz]+(?![\w(])|(?>[IXYZixyz][_(]?[0-9]+\)?[ *@]*)+|(?<=\[))\]?\z")]
    private static partial Regex Word();

    [GeneratedRegex(@"^(?>(qml\.)?Pauli[XYZ]|Identity|(?>[IXYZixyz]_?[0-9]+)+)\z")]
    private static partial Regex IndexedFactor();

    /// <summary>A word of a language: it has lower-case letters, and mostly not those of a label.</summary>
    [GeneratedRegex(@"^(?!(sqrt|pi|np\..*|qml\..*|wires)\z)(?=.*?[a-hj-w\u00C0-\u1FFF].*?[A-HJ-Wa-hj-w\u00C0-\u1FFF]|[A-HJ-W].*?[A-HJ-Wa-hj-w]|[\u3040-\uD7AF])\p{L}")]
    private static partial Regex Prose();

    [GeneratedRegex(@"^(?:[Hh]|[Hh]amiltonian|HAMILTONIAN|[Oo]bservable)\z")]
    private static partial Regex OperatorName();
}
