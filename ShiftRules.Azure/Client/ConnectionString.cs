namespace ShiftRules.Azure;

/// <summary>Reads a workspace's connection string. No message quotes it, as the key could be anywhere in it.</summary>
internal static class ConnectionString
{
    private static readonly string[] FieldNames =
    [
        "SubscriptionId",
        "ResourceGroupName",
        "WorkspaceName",
        "ApiKey",
        "QuantumEndpoint",
        "TenantId",
    ];

    /// <summary>The values by field name, in which case does not matter.</summary>
    public static Dictionary<string, string> Parse(string text)
    {
        var fields = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        var parts = text.Trim('"', '\'')
            .Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        foreach (var (index, part) in parts.Index())
        {
            var sides = part.Split('=', 2, StringSplitOptions.TrimEntries);
            var name = sides[0];
            var value = sides.Length == 2 ? sides[1] : "";
            var isKnown = FieldNames.Contains(name, StringComparer.OrdinalIgnoreCase);
            if (!isKnown || value.Length == 0 || fields.ContainsKey(name))
            {
                throw new InputException(
                    Invariant($"part {index + 1} of the connection string is unknown, empty or repeated: ")
                        + $"expected NAME=VALUE for {string.Join(", ", FieldNames)}"
                );
            }

            fields[name] = value;
        }

        return fields;
    }
}
