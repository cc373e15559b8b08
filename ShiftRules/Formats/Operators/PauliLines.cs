using System.Text.RegularExpressions;
using ShiftRules.Formats.Cirq;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Operators;

/// <summary>
/// Tells the layouts of an operator in a text apart: an expression, a table, or words and coefficients on alternate
/// lines.
/// </summary>
internal static partial class PauliLines
{
    public static List<ComplexTerm> Read(Source source, OperatorReading reading)
    {
        CheckNoRowIsLost(source);
        var start = OperatorHeading.SkipName(source);
        if (QiskitOperators.IsPrintedObservable(source.Text.AsSpan(start)))
        {
            return QiskitOperators.PrintedObservable(new(source, start), reading);
        }

        if (CirqText.IsSumConstructor(source.Text.AsSpan(start)))
        {
            return CirqText.ConstructedSum(new(source, start), reading);
        }

        var hasSeveralLines = Lines(source, start).Skip(1).Any();
        Row? header = null;
        if (hasSeveralLines)
        {
            (start, header) = OperatorHeading.SkipTitles(source, start, reading.Options);
        }

        var lines = Lines(source, start);
        if (PauliTable.StartsWithTab(source, header) || lines.Any(line => PauliTable.IsRow(line.Text, hasSeveralLines)))
        {
            if (!hasSeveralLines)
            {
                CheckIsNoDifference(source, lines.First());
            }

            return new PauliTable(new(source) { HasTuples = true }, reading).Read(start, header);
        }

        var firstTwo = hasSeveralLines ? lines.Take(2).ToArray() : [];
        if (firstTwo.Length == 2 && firstTwo[1].Text is not (['+', ..] or ['-', ' ', ..]))
        {
            if (AlternateLines(source, lines, reading) is { } terms)
            {
                return terms;
            }

            CheckUnjoinedLines(source, lines, reading.Options);
        }

        return Expression(new(source, start), reading);
    }

    /// <summary>The lines that are not empty, trimmed and without comments.</summary>
    public static IEnumerable<Cell> Lines(Source source, int start)
    {
        for (var cursor = new Cursor(source, start); !cursor.AtEnd; cursor.Skip())
        {
            var position = cursor.Position;
            cursor.SkipLine();
            var line = Before(Before(cursor.Since(position), "#"), "//");
            yield return new(line.TrimEnd().ToString(), position);
        }
    }

    private static ReadOnlySpan<char> Before(ReadOnlySpan<char> line, string mark)
    {
        var index = line.IndexOf(mark);
        return index < 0 ? line : line[..index];
    }

    private static List<ComplexTerm> Expression(Cursor cursor, OperatorReading reading)
    {
        if (cursor.AtEnd)
        {
            throw cursor.Expected("an operator such as 0.5 Z0 + X1 Y2");
        }

        var start = cursor.Position;
        var terms = new PauliExpression(cursor, reading).Read();
        if (reading.HasNamedQubits)
        {
            CirqText.ReportRounding(cursor.Source, start, reading.Options);
        }

        return terms;
    }

    /// <summary>A spreadsheet's #N/A in a row's first cell would make the row look like a comment.</summary>
    private static void CheckNoRowIsLost(Source source)
    {
        if (source.Text.Contains('#') && SpreadsheetError().Match(source.Text) is { Success: true } error)
        {
            throw source.Error(
                error.Index,
                $"found the spreadsheet error {Source.Quote(error.Value)}, expected a term"
            );
        }
    }

    /// <summary>Refuses a lone line such as "ZZ -0.5".</summary>
    private static void CheckIsNoDifference(Source source, Cell line)
    {
        if (line.Text.Split(' ') is [var label, ['+' or '-', ..]] && PauliSpelling.IsLabel(label))
        {
            throw source.Error(
                line.Position,
                $"the number after {Source.Quote(label)} could be its coefficient or another term: "
                    + "put a coefficient first, or a space after the sign"
            );
        }
    }

    /// <summary>Looks for what else than terms of one sum two or more lines with no sign between could be.</summary>
    private static void CheckUnjoinedLines(Source source, IEnumerable<Cell> lines, ReadOptions options)
    {
        var first = lines.First();
        var quoted = Source.Quote(first.Text);
        if (first.Text.All(c => char.IsAsciiDigit(c) || c == ' ') || lines.All(line => line.Number is not null))
        {
            throw source.Error(
                first.Position,
                $"the line {quoted} could be a count or a constant term: put # before a count, or I after a constant"
            );
        }

        if (first.Number is not null && lines.ElementAt(1).Text.EndsWith('+'))
        {
            throw source.Error(
                first.Position,
                $"the line {quoted} is not joined to the terms below: put # before it, or + after a constant"
            );
        }

        if (lines.All(line => PauliSpelling.IsSignedWord(line.Text) && !line.Text.EndsWith('*')))
        {
            options.Warn?.Invoke(
                $"{source.Place(first.Position)}: the words on these lines have no coefficients, and were added up: "
                    + "if each is an observable of its own, give one at a time"
            );
        }
    }

    /// <summary>The terms, if every other line is a word and the rest are numbers.</summary>
    private static List<ComplexTerm>? AlternateLines(Source source, IEnumerable<Cell> lines, OperatorReading reading)
    {
        var first = lines.First();
        var wordIndex = PauliSpelling.IsWord(first.Text) ? 0 : 1;
        var numberIndex = 1 - wordIndex;
        bool IsTerm(Cell[] pair) =>
            pair.Length == 2
            && PauliSpelling.IsWord(pair[wordIndex].Text)
            && Numbers.Complex(pair[numberIndex].Text) is not null;
        if (!lines.Chunk(2).All(IsTerm))
        {
            return null;
        }

        if (!lines.Skip(2).Any())
        {
            throw source.Error(
                first.Position,
                "a number and a Pauli word on two lines could be a sum or a product: put + or * between them"
            );
        }

        var terms = new List<ComplexTerm>();
        foreach (var pair in lines.Chunk(2))
        {
            var word = new Source(pair[wordIndex].Text, _ => source.Place(pair[wordIndex].Position));
            terms.AddRange(PauliExpression.Scaled(Numbers.Complex(pair[numberIndex].Text)!.Value, word, reading));
        }

        return terms;
    }

    [GeneratedRegex(@"^[ \t]*#(N/A|[A-Z]+(/0)?[!?])(?=[,;\s]|$)", RegexOptions.Multiline)]
    private static partial Regex SpreadsheetError();
}
