using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Frames;

/// <summary>The tables that pandas' to_json and to_dict write. Each method is null for data of another shape.</summary>
internal static class PandasJson
{
    /// <summary>The orients that name themselves: "split" and "table".</summary>
    public static DataFrame? Described(Literal data)
    {
        if (data.Find("data") is not { Kind: LiteralKind.List } rows)
        {
            return null;
        }

        var keys = data.Members.Select(member => member.Key.Text);
        if (keys.All(key => key is "schema" or "data") && data.Find("schema") is not null)
        {
            return Records(rows);
        }

        var isSplit = keys.All(key => key is "name" or "columns" or "index" or "data") && keys.Count() > 1;
        return isSplit ? Split(data, rows) : null;
    }

    /// <summary>The orient "records": [{column: cell}].</summary>
    public static DataFrame? Records(Literal list)
    {
        if (SharedKeys(list.Items) is not { } columns)
        {
            return null;
        }

        return new(RowOf(columns), list.Items.Select(record => RowOf(Values(record))));
    }

    /// <summary>The orients "columns", {column: {row: cell}}, and "index", {row: {column: cell}}.</summary>
    /// <param name="data">The outer object.</param>
    /// <param name="areColumnNames">Whether some keys are evidently the names of columns.</param>
    public static DataFrame? Nested(Literal data, Func<Cell[], bool> areColumnNames)
    {
        if (SharedKeys(data.Members.Select(member => member.Value)) is not { } innerKeys)
        {
            return null;
        }

        var byIndex = new DataFrame(
            RowOf([new("", data.Position), .. innerKeys]),
            data.Members.Select(member => RowOf([member.Key.ToCell(), .. Values(member.Value)]))
        );
        Cell[] outerKeys = [.. data.Keys];
        var outerAreNumbers = outerKeys.All(key => key.IsWhole);
        var innerAreNumbers = innerKeys.All(key => key.IsWhole);
        if (areColumnNames(innerKeys) || (outerAreNumbers && !innerAreNumbers))
        {
            return byIndex;
        }

        return byIndex.Transposed() with
        {
            MayBeTransposed = outerAreNumbers,
        };
    }

    /// <summary>The orient "list": {column: [cells]}.</summary>
    public static DataFrame? Lists(Literal data)
    {
        Literal[] lists = [.. data.Members.Select(member => member.Value)];
        var length = lists.Length == 0 ? 0 : lists[0].Items.Count();
        if (length == 0 || lists.Any(list => list.Items.Count() != length || list.Items.Any(IsObject)))
        {
            return null;
        }

        var columns = Array.ConvertAll(lists, list => list.Items.ToArray());
        var rows = Enumerable.Range(0, length).Select(k => RowOf(columns.Select(column => column[k].ToCell())));
        return new(RowOf(data.Keys), rows);
    }

    /// <summary>{"columns": [...], "index": [...], "data": [[...]]}. A Series has a "name" and a flat list.</summary>
    private static DataFrame Split(Literal data, Literal rows)
    {
        var names = data.Find("columns")?.List("the columns' names").Select(name => name.ToCell()).ToArray();
        var cells = rows.Items.Select(row =>
            row.Kind == LiteralKind.List ? row.Items.Select(cell => cell.ToCell()) : [row.ToCell()]
        );
        if (names is null)
        {
            var width = cells.FirstOrDefault()?.Count() ?? 1;
            names = [.. Enumerable.Range(0, width).Select(k => Cell.OfOrdinal(k, data.Position))];
        }

        if (names.Length == 0 || cells.Any(row => row.Count() != names.Length))
        {
            throw rows.Expected("rows with a cell for each column");
        }

        if (data.Find("index") is not { } index)
        {
            return new(RowOf(names), cells.Select(RowOf));
        }

        if (index.Items.Count() != cells.Count())
        {
            throw index.Expected("a label for each row");
        }

        return new(
            RowOf([new("", data.Position), .. names]),
            index.Items.Zip(cells, (label, row) => RowOf([label.ToCell(), .. row]))
        );
    }

    /// <summary>The keys, if all the objects have the same ones in the same order, and no object inside.</summary>
    private static Cell[]? SharedKeys(IEnumerable<Literal> objects)
    {
        Cell[] keys = [.. objects.Take(1).SelectMany(first => first.Keys)];
        bool Fits(Literal record) =>
            IsObject(record)
            && record.Keys.Select(key => key.Text).SequenceEqual(keys.Select(key => key.Text))
            && !record.Members.Any(member => IsObject(member.Value));
        return keys.Length > 0 && objects.All(Fits) ? keys : null;
    }

    private static bool IsObject(Literal data) => data.Kind == LiteralKind.Object;

    private static IEnumerable<Cell> Values(Literal record) => record.Members.Select(member => member.Value.ToCell());

    private static Row RowOf(IEnumerable<Cell> cells) => new([.. cells], ',');
}
