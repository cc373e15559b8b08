namespace ShiftRules;

internal static class DictionaryExtensions
{
    /// <summary>The value for a key. If there is none, it is made and added first.</summary>
    public static TValue GetOrAdd<TKey, TValue>(
        this Dictionary<TKey, TValue> dictionary,
        TKey key,
        Func<TKey, TValue> make
    )
        where TKey : notnull
    {
        if (!dictionary.TryGetValue(key, out var value))
        {
            value = make(key);
            dictionary[key] = value;
        }

        return value;
    }
}
