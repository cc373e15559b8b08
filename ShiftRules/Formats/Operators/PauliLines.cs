using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Operators;

/// <summary>The layout of an operator in a text: titles, and then an expression, a table, or words and coefficients on lines in turn.</summary>
internal static class PauliLines
{
    private const int MostTitles = 20;

    public static List<ComplexTerm> Read(Source source, OperatorReading reading)
    {
        var start = Start(source);
        var several = Lines(source, start).Skip(1).Any();
        var header = several ? SkipTitles(source, ref start, reading.Options) : null;
        var lines = Lines(source, start);
        if (lines.Any(line => PauliTable.IsRow(line.Text, several)))
        {
            return !several && lines.First().Text.Split(' ') is [var label, ['+' or '-', ..]] && Spelling.IsLabel(label)
                ? throw source.Error(
                    start,
                    $"the number after {Source.Quote(label)} could be its coefficient or another term: put a coefficient first, or a space after the sign"
                )
                : new PauliTable(new(source) { HasTuples = true }, reading).Read(start, header);
        }

        if (
            several
            && lines.Take(2).ToArray() is [var first, var second]
            && second.Text is not (['+', ..] or ['-', ' ', ..])
        )
        {
            if (Pairs(source, lines, reading) is { } paired)
            {
                return paired;
            }

            if (first.Text.All(c => char.IsAsciiDigit(c) || c == ' ') || lines.All(line => line.Number is not null))
            {
                throw source.Error(
                    first.Position,
                    $"the line {Source.Quote(first.Text)} could be a count or a constant term: put # before a count, or I after a constant"
                );
            }

            if (first.Number is not null && second.Text.EndsWith('+'))
            {
                throw source.Error(
                    first.Position,
                    $"the line {Source.Quote(first.Text)} is not joined to the terms below: put # before it, or + after a constant"
                );
            }
        }

        var cursor = new Cursor(source, start);
        return cursor.AtEnd
            ? throw cursor.Expected("an operator such as 0.5 Z0 + X1 Y2")
            : new PauliExpression(cursor, reading).Read();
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
        if (
            name is "" or "sep"
            || cursor.Next is not ('=' or ':')
            || Spelling.IsWord(name)
            || (
                cursor.Next == ':'
                && !name.EndsWith("Operator", StringComparison.OrdinalIgnoreCase)
                && !Spelling.NamesHamiltonian(name)
            )
        )
        {
            return start;
        }

        cursor.Position++;
        cursor.Skip();
        if (
            name.Contains("Fermion", StringComparison.OrdinalIgnoreCase)
            || name.Contains("Boson", StringComparison.OrdinalIgnoreCase)
        )
        {
            throw source.Error(
                start,
                $"found a {Source.Quote(name)}, expected a qubit operator: map it to qubits first, as by Jordan-Wigner"
            );
        }

        return
            !Spelling.NamesHamiltonian(name)
            && Lines(source, cursor.Position).Take(2).ToArray() is [{ Number: not null }, _]
            ? throw source.Error(
                start,
                $"found a value for {Source.Quote(name)}, expected the operator's terms: put # before this line"
            )
            : cursor.Position;
    }

    /// <summary>The lines that are not empty, trimmed and without comments.</summary>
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

    /// <summary>Moves past the titles, and returns the last, which may name a table's columns.</summary>
    private static Row? SkipTitles(Source source, ref int start, ReadOptions options)
    {
        Row? header = null;
        var lines = Lines(source, start)
            .Where(line => line.Text.AsSpan().ContainsAnyExcept(",;\t \""))
            .Take(MostTitles);
        foreach (
            var (line, next) in lines
                .Zip(lines.Skip(1))
                .TakeWhile(pair =>
                    IsTitle(pair.First.Text, pair.Second.Text)
                    && Start(source, pair.First.Position) == pair.First.Position
                )
        )
        {
            header = new Table(source).Rows(line.Position).Cast<Row?>().FirstOrDefault();
            if (
                !line.Text.StartsWith("sep=", StringComparison.Ordinal)
                && !line.Text.Contains("coef", StringComparison.OrdinalIgnoreCase)
            )
            {
                options.Note?.Invoke($"{source.Place(line.Position)}: took {Source.Quote(line.Text)} for a title");
            }

            start = next.Position;
        }

        start = header is null ? start : Start(source, start);
        return header;
    }

    /// <summary>Whether a line is words of a language, a rule, or a name with a count, and so could not be a mistyped term.</summary>
    private static bool IsTitle(string line, string next)
    {
        if (line.Length > 1000 || !char.IsLetter(line.TrimStart(',', ';', '\t', '"', ' ')[0]))
        {
            return line.Length > 2 && line.All(c => c is '-' or '=' or '*');
        }

        var tokens = line.Split([.. " \t,;:\"*+-()[]=@"], StringSplitOptions.RemoveEmptyEntries);
        var prose = tokens.Count(Spelling.IsProse);
        return !tokens.Any(Spelling.IsIndexedFactor)
            && Numbers.Real(tokens[0]) is null
            && !line.Split(',', ';', '\t').Any(cell => Numbers.Real(cell.Trim('"')) is not null)
            && (
                prose >= 2
                || (
                    !tokens.Any(Spelling.IsWord)
                    && (
                        prose == 1
                        || (
                            tokens is [_, var count]
                            && count.All(char.IsAsciiDigit)
                            && Numbers.Length(next.TrimStart('(', '-', '+')) > 0
                        )
                    )
                )
            );
    }

    /// <summary>The terms, if every other line is a word and the rest are numbers.</summary>
    private static List<ComplexTerm>? Pairs(Source source, IEnumerable<Cell> lines, OperatorReading reading)
    {
        var first = lines.First();
        var at = Spelling.IsWord(first.Text) ? 0 : 1;
        if (
            !lines
                .Chunk(2)
                .All(pair =>
                    pair.Length == 2 && Spelling.IsWord(pair[at].Text) && Numbers.Complex(pair[1 - at].Text) is not null
                )
        )
        {
            return null;
        }

        return lines.Skip(2).Any()
            ?
            [
                .. lines
                    .Chunk(2)
                    .SelectMany(pair =>
                        PauliExpression.Scaled(
                            Numbers.Complex(pair[1 - at].Text)!.Value,
                            new(pair[at].Text, _ => source.Place(pair[at].Position)),
                            reading
                        )
                    ),
            ]
            : throw source.Error(
                first.Position,
                "a number and a Pauli word on two lines could be a sum or a product: put + or * between them"
            );
    }
}
