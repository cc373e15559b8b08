using System.Numerics;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Operators;

/// <summary>
/// An operator with one term a row: a word, and its coefficient before or after it. The coefficient is one number, or a
/// real and an imaginary part.
/// </summary>
internal sealed class PauliTable(Table table, OperatorReading reading)
{
    /// <summary>
    /// Whether only a table has such a line. "Z0 -0.5" is a row among others, and alone a difference.
    /// </summary>
    public static bool IsRow(string line, bool isAmongOthers) =>
        HasSeparator(line) || IsWordAndNumber(line, isAmongOthers);

    /// <summary>
    /// Whether a line is the header that pandas gives to columns with no names: 0,1 or ,0,1 or pauli,0.
    /// </summary>
    public static bool IsNumberedHeader(string line)
    {
        var cells = line.Split(',', ';', '\t').Select(cell => cell.Trim(' ', '"'));
        var header = string.Join(',', cells).TrimEnd(',');
        var isSeriesOfWords =
            header is [.. var index, ',', '0']
            && PauliSpelling.WordNames.Contains(index, StringComparer.OrdinalIgnoreCase);
        return isSeriesOfWords || header is ",0" or "0,1" or ",0,1";
    }

    /// <summary>Whether a header's first cell, before a tab, is empty. Pandas puts its index in that column.</summary>
    public static bool StartsWithTab(Source source, Row? header) =>
        header is { Separator: '\t', Position: > 0 } row && source.Text[row.Position - 1] == '\t';

    public List<ComplexTerm> Read(int start, Row? header)
    {
        var rows = table.Rows(start);
        if (StartsWithTab(table.Source, header))
        {
            var named = header!.Value.Cells.Where(cell => cell.Text.Length > 0);
            header = new([new("", header.Value.Position), .. named], '\t');
        }

        if (header is { Separator: not ' ' } names && UsedColumns(names) is { } columns)
        {
            rows = rows.Select(row => row.Cells.Length <= names.Cells.Length ? row.Only(columns) : row);
        }

        return [.. rows.SelectMany(Terms)];
    }

    private static bool HasSeparator(string line)
    {
        var depth = 0;
        foreach (var c in line)
        {
            if (c is '(' or '[')
            {
                depth++;
            }
            else if (c is ')' or ']')
            {
                depth--;
            }
            else if (c is ';' or '"' or ':' || (c is ',' or '\'' && depth == 0) || (c == '\'' && !IsCirqs(line)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Cirq quotes the name in <c>cirq.NamedQubit('a')</c>.</summary>
    private static bool IsCirqs(string line) => line.Contains("cirq.", StringComparison.Ordinal);

    private static bool IsWordAndNumber(string line, bool isAmongOthers)
    {
        var split = line.AsSpan().LastIndexOfAny(' ', '\t');
        if (split <= 0 || char.IsAsciiDigit(line[0]))
        {
            return false;
        }

        var word = line[..split].TrimEnd();
        var number = line[(split + 1)..];
        if (Numbers.Complex(number) is null || !PauliSpelling.IsWord(word))
        {
            return false;
        }

        // In "Z 1" the number may be a qubit.
        return number[0] is '+' or '-'
            ? isAmongOthers || PauliSpelling.IsLabel(word)
            : word.Length > 1 || !number.All(char.IsAsciiDigit);
    }

    private static bool IsNumber(Cell cell) => cell.Number is not null || Numbers.Complex(cell.Text) is not null;

    private static bool NamesImaginaryPart(Cell cell) =>
        cell.Text.StartsWith("im", StringComparison.OrdinalIgnoreCase)
        || cell.Text.Contains("imag", StringComparison.OrdinalIgnoreCase);

    /// <summary>The columns of the word and the coefficient, where the header tells them from the others.</summary>
    private int[]? UsedColumns(Row header)
    {
        if (header.Cells is [{ Text: "" }, { Text: "0" }, { Text: "1" }])
        {
            return [1, 2];
        }

        if (header.Find(PauliSpelling.QubitNames) >= 0)
        {
            throw table.Expected(header, "no column of qubits: write each word with its qubits, as in X0 Z1");
        }

        var word = header.Find(PauliSpelling.WordNames);
        var real = header.Find([.. PauliSpelling.CoefficientNames, "real", "re"]);
        if (word < 0 || real < 0)
        {
            return null;
        }

        var imaginary = Array.FindIndex(header.Cells, NamesImaginaryPart);
        int[] used = imaginary < 0 ? [word, real] : [word, real, imaginary];
        foreach (var (column, cell) in header.Cells.Index())
        {
            if (!used.Contains(column))
            {
                reading.Unused.Add(cell.Text, table.Source, cell.Position, isSuspect: true);
            }
        }

        return used;
    }

    private IEnumerable<ComplexTerm> Terms(Row row)
    {
        var cells = Array.FindAll(row.Cells, cell => cell.Text is not ("" or ":"));
        var leading = cells.TakeWhile(IsNumber).Count();
        var trailing = cells.Length - 1 - Array.FindLastIndex(cells, cell => !IsNumber(cell));
        var numbers = leading > 0 ? cells[..leading] : cells[^trailing..];
        var wordCells = leading > 0 ? cells[leading..] : cells[..^trailing];
        var word = string.Join(' ', wordCells.Select(cell => cell.Text)).TrimEnd(':');

        // With commas between the cells, 0,5 is more likely a decimal comma than a complex number.
        var mayBeDecimalComma =
            numbers.Length == 2 && row.Separator == ',' && !numbers[0].Text.Contains('.') && numbers[1].Number != 0;
        if (numbers.Length is 0 or > 2 || !PauliSpelling.IsWord(word) || mayBeDecimalComma)
        {
            throw table.Expected(
                row,
                "one Pauli word and its coefficient in each row, or terms joined by + and - with decimal points"
            );
        }

        reading.LookForProjectors(word);
        var wordText = new Source(word, _ => table.Source.Place(wordCells[0].Position));
        return PauliExpression.Scaled(Coefficient(numbers), wordText, reading);
    }

    private Complex Coefficient(Cell[] numbers)
    {
        if (numbers is [{ Number: null, IsBracketed: false } complex])
        {
            return Numbers.Complex(complex.Text)!.Value;
        }

        var real = table.Real(numbers[0], "a coefficient");
        return new(real, numbers.Length == 2 ? table.Real(numbers[1], "an imaginary part") : 0);
    }
}
