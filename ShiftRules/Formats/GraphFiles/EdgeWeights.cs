using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>
/// Finds each edge's weight among its fields, by one rule for all forms, and reports the other fields.
/// </summary>
internal sealed class EdgeWeights(Table table, Remarks remarks)
{
    private readonly Dictionary<string, EdgeFieldKind> _kinds = [];
    private readonly OrderedDictionary<string, Cell> _unused = [];
    private Cell? _likelyWeight;

    /// <summary>The weight. It is 1 if there is none, as in networkx, unless other numbers could be meant.</summary>
    public double Of(IReadOnlyList<EdgeField> fields)
    {
        var weight = OnlyField(fields, EdgeFieldKind.Weight);
        if (weight is null)
        {
            weight = OnlyField(fields, EdgeFieldKind.LikelyWeight);
            _likelyWeight ??= weight?.Name;
        }

        foreach (var field in fields)
        {
            var kind = KindOf(field);
            if (weight is null && kind == EdgeFieldKind.Unknown && (field.Value.IsNumber || field.NestsNumbers))
            {
                throw table.Source.Error(
                    field.Name.Position,
                    $"the numbers under {field.Name} may or may not be weights: name them 'weight', or remove them"
                );
            }

            if (field != weight && kind != EdgeFieldKind.Identifier)
            {
                _unused.TryAdd(field.Name.Text, field.Name);
            }
        }

        return weight is { } found ? table.Real(found.Value, "a weight") : 1;
    }

    /// <summary>Records fields that the form itself says are no weights.</summary>
    public void PassOver(IEnumerable<Cell> names)
    {
        foreach (var name in names)
        {
            _unused.TryAdd(name.Text, name);
        }
    }

    public void Report()
    {
        if (_likelyWeight is { } name)
        {
            remarks.Warn(name.Position, $"took {name} for the edges' weight: name it 'weight', or remove it");
        }

        remarks.NoteUnused(_unused.Values);
    }

    private EdgeField? OnlyField(IReadOnlyList<EdgeField> fields, EdgeFieldKind kind)
    {
        EdgeField? found = null;
        foreach (var field in fields.Where(field => KindOf(field) == kind))
        {
            if (found is { } earlier)
            {
                throw table.Source.Error(
                    field.Name.Position,
                    $"both {earlier.Name} and {field.Name} may be the weight: name only one of them 'weight'"
                );
            }

            found = field;
        }

        return found;
    }

    private EdgeFieldKind KindOf(EdgeField field)
    {
        if (!_kinds.TryGetValue(field.Name.Text, out var kind))
        {
            kind = FieldNames.KindOf(field.Name);
            _kinds[field.Name.Text] = kind;
        }

        return kind;
    }
}
