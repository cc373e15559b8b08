using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Operators;

/// <summary>An operator with one term a row: a word, and its coefficient (real, or real and imaginary) all before it or all after it.</summary>
internal sealed class PauliTable(Table table, OperatorReading reading)
{
    /// <summary>Whether only a table has such a line. Alone, "Z0 -0.5" is a difference; among other lines it is a row.</summary>
    public static bool IsRow(string line, bool several)
    {
        var depth = 0;
        foreach (var c in line)
        {
            depth +=
                c is '(' or '[' ? 1
                : c is ')' or ']' ? -1
                : 0;
            if (c is ';' or '"' or '\'' or ':' || (c == ',' && depth == 0))
            {
                return true;
            }
        }

        var split = line.AsSpan().LastIndexOfAny(' ', '\t');
        return split > 0
            && !char.IsAsciiDigit(line[0])
            && line[(split + 1)..] is var number
            && Numbers.Complex(number) is not null
            && line[..split].TrimEnd() is var word
            && Spelling.IsWord(word)
            && (
                number[0] is '+' or '-'
                    ? several || Spelling.IsLabel(word)
                    : word.Length > 1 || !number.All(char.IsAsciiDigit)
            );
    }

    public List<ComplexTerm> Read(int start, Row? header)
    {
        var columns = header is { Separator: not ' ' } names ? Columns(names) : null;
        return
        [
            .. table
                .Rows(start)
                .SelectMany(row =>
                    Terms(
                        columns is not null && row.Cells.Length <= header!.Value.Cells.Length ? row.Only(columns) : row
                    )
                ),
        ];
    }

    /// <summary>The word's column, and then the coefficient's, if the header names them and has no other that could hold part of one.</summary>
    private static int[]? Columns(Row header)
    {
        var (word, real) = (header.Find(Spelling.WordNames), header.Find([.. Spelling.CoefficientNames, "real", "re"]));
        var imaginary = Array.FindIndex(header.Cells, cell =>
            cell.Text.StartsWith("im", StringComparison.OrdinalIgnoreCase)
            || cell.Text.Contains("imag", StringComparison.OrdinalIgnoreCase)
        );
        return word < 0 || real < 0 || header.Find(Spelling.QubitNames) >= 0 ? null
            : imaginary < 0 ? [word, real]
            : [word, real, imaginary];
    }

    private static bool IsNumber(Cell cell) => cell.Number is not null || Numbers.Complex(cell.Text) is not null;

    private IEnumerable<ComplexTerm> Terms(Row row)
    {
        var cells = Array.FindAll(row.Cells, cell => cell.Text is not ("" or ":"));
        var before = cells.TakeWhile(IsNumber).Count();
        var count = before > 0 ? before : cells.Length - 1 - Array.FindLastIndex(cells, cell => !IsNumber(cell));
        var (numbers, words) = before > 0 ? (cells[..count], cells[count..]) : (cells[^count..], cells[..^count]);
        var word = string.Join(' ', words.Select(cell => cell.Text)).TrimEnd(':');

        // With commas between the cells, 0,5 is more likely a decimal comma than a complex number.
        if (
            count is 0 or > 2
            || !Spelling.IsWord(word)
            || (count == 2 && row.Separator == ',' && !numbers[0].Text.Contains('.') && numbers[1].Number != 0)
        )
        {
            throw table.Expected(
                row,
                "one Pauli word and its coefficient in each row, or terms joined by + and - with decimal points"
            );
        }

        var coefficient = numbers is [{ Number: null, IsBracketed: false } complex]
            ? Numbers.Complex(complex.Text)!.Value
            : new(
                table.Real(numbers[0], "a coefficient"),
                count == 2 ? table.Real(numbers[1], "an imaginary part") : 0
            );
        return PauliExpression.Scaled(coefficient, new(word, _ => table.Source.Place(words[0].Position)), reading);
    }
}
