namespace ShiftRules.Storage;

/// <summary>
/// A place in a stored plan, such as <c>$.circuits[3].shots</c>, and the checks that name it when they fail.
/// </summary>
internal sealed class JsonPlace
{
    private readonly JsonPlace? _parent;
    private readonly string? _field;
    private readonly int _index;

    private JsonPlace(JsonPlace? parent, string? field, int index)
    {
        _parent = parent;
        _field = field;
        _index = index;
    }

    public static JsonPlace Root { get; } = new(null, null, 0);

    public JsonPlace this[string field] => new(this, field, 0);

    public JsonPlace this[int index] => new(this, null, index);

    public void Require(bool holds, string expected)
    {
        if (!holds)
        {
            throw Fault(expected);
        }
    }

    public InputException Fault(string expected) => new($"{this}: found something else, expected {expected}");

    /// <summary>The item that the position at this place refers to.</summary>
    public T ItemOf<T>(IReadOnlyList<T> items, int position, string listName)
    {
        RequireBelow(position, items.Count, $"the {listName}");
        return items[position];
    }

    public void RequireBelow(int position, int count, string what)
    {
        if (position < 0 || position >= count)
        {
            throw new InputException(
                Invariant($"{this}: found {position}, expected a position from 0 among {what}, which are {count}")
            );
        }
    }

    /// <summary>Decodes each item of the list at this place.</summary>
    public ImmutableArray<TResult> Each<T, TResult>(IEnumerable<T> items, Func<T, JsonPlace, TResult> decode) =>
        [.. items.Select((item, index) => decode(item, this[index]))];

    public override string ToString()
    {
        if (_parent is null)
        {
            return "$";
        }

        return _field is null ? Invariant($"{_parent}[{_index}]") : $"{_parent}.{_field}";
    }
}
