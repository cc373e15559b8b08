using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Operators;

/// <summary>What may stand above an operator in a text: comments, titles, a table's header, and its name.</summary>
internal static class OperatorHeading
{
    private const int MostTitles = 20;
    private const int LongestTitle = 1000;

    /// <summary>The position after comments, and after a name such as <c>H =</c> or <c>QubitOperator:</c>.</summary>
    public static int SkipName(Source source, int position = 0)
    {
        var cursor = new Cursor(source, position);
        cursor.Skip();
        while (cursor.Next == '%')
        {
            cursor.SkipLine();
            cursor.Skip();
        }

        var start = cursor.Position;
        var name = cursor.Name().ToString();
        cursor.SkipSpaces();
        if (!IsOperatorsName(name, cursor.Next))
        {
            return start;
        }

        cursor.Position++;
        cursor.Skip();
        if (NamesOtherParticles(name))
        {
            throw source.Error(
                start,
                $"found a {Source.Quote(name)}, expected a qubit operator: map it to qubits first, as by Jordan-Wigner"
            );
        }

        var isSetting = PauliLines.Lines(source, cursor.Position).Take(2).ToArray() is [{ Number: not null }, _];
        if (isSetting && !PauliSpelling.NamesHamiltonian(name))
        {
            throw source.Error(
                start,
                $"found a value for {Source.Quote(name)}, expected the operator's terms: put # before this line"
            );
        }

        return cursor.Position;
    }

    /// <summary>The position after the titles, and the last of them, which may name a table's columns.</summary>
    public static (int Start, Row? Header) SkipTitles(Source source, int start, ReadOptions options)
    {
        Row? header = null;
        var lines = PauliLines
            .Lines(source, start)
            .Where(line => line.Text.AsSpan().ContainsAnyExcept(",;\t \""))
            .Take(MostTitles);
        foreach (var (line, next) in lines.Zip(lines.Skip(1)))
        {
            var isHeader = PauliTable.IsNumberedHeader(line.Text) && next.Text.AsSpan().ContainsAny(",;\t");
            if (!isHeader && (!IsTitle(line.Text, next.Text) || SkipName(source, line.Position) != line.Position))
            {
                break;
            }

            header = new Table(source).Rows(line.Position).Cast<Row?>().FirstOrDefault();
            ReportTitle(source, line, options);
            start = next.Position;
        }

        return (header is null ? start : SkipName(source, start), header);
    }

    private static bool IsOperatorsName(string name, char after)
    {
        if (name is "" or "sep" || PauliSpelling.IsWord(name))
        {
            return false;
        }

        var isKnown =
            name.EndsWith("Operator", StringComparison.OrdinalIgnoreCase) || PauliSpelling.NamesHamiltonian(name);
        return after == '=' || (after == ':' && isKnown);
    }

    private static bool NamesOtherParticles(string name) =>
        name.Contains("Fermion", StringComparison.OrdinalIgnoreCase)
        || name.Contains("Boson", StringComparison.OrdinalIgnoreCase);

    private static void ReportTitle(Source source, Cell line, ReadOptions options)
    {
        var message = $"{source.Place(line.Position)}: took {Source.Quote(line.Text)} for a title";
        var namesNumber = UnusedParts.NamesConstantOrFactor(line.Text) || UnusedParts.NamesCoreEnergy(line.Text);
        if (namesNumber && Tokens(line.Text).Any(token => Numbers.Real(token) is not null))
        {
            options.Warn?.Invoke($"{message}, so its number is no part of the operator");
        }
        else if (
            !line.Text.StartsWith("sep=", StringComparison.Ordinal)
            && !line.Text.Contains("coef", StringComparison.OrdinalIgnoreCase)
        )
        {
            options.Note?.Invoke(message);
        }
    }

    private static string[] Tokens(string line) =>
        line.Split([.. " \t,;:\"*+-()[]=@"], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Whether a line is prose, an underline, or a name with a count, and so no mistyped term.</summary>
    private static bool IsTitle(string line, string next)
    {
        if (line.Length > LongestTitle || !char.IsLetter(line.TrimStart(',', ';', '\t', '"', ' ')[0]))
        {
            return line.Length > 2 && line.All(c => c is '-' or '=' or '*');
        }

        var tokens = Tokens(line);
        var hasNumberCell = line.Split(',', ';', '\t').Any(cell => Numbers.Real(cell.Trim('"')) is not null);
        if (tokens.Any(PauliSpelling.IsIndexedFactor) || Numbers.Real(tokens[0]) is not null || hasNumberCell)
        {
            return false;
        }

        var proseWords = tokens.Count(PauliSpelling.IsProse);
        if (tokens.Any(PauliSpelling.IsWord))
        {
            // A line that starts with an operator, such as Z(left) * Z(right), is a term.
            return proseWords >= 2 && !PauliSpelling.IsLabel(line.Split('(')[0]);
        }

        var isNameAndCount = tokens.Length == 2 && tokens[1].All(char.IsAsciiDigit);
        return proseWords > 0 || (isNameAndCount && Numbers.Length(next.TrimStart('(', '-', '+')) > 0);
    }
}
