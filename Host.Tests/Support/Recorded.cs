using System.Text.Json;

namespace ShiftRules.Tests.Support;

/// <summary>Compares the tool's JSON with what an earlier build printed.</summary>
internal static class Recorded
{
    /// <summary>
    /// Every recorded field but the time has its recorded value. A later release may add fields, and reword its notes.
    /// </summary>
    public static void AssertHolds(JsonElement recorded, JsonElement actual, string path)
    {
        switch (recorded.ValueKind)
        {
            case JsonValueKind.Object:
                var fields = recorded.EnumerateObject().Where(field => field.Name is not ("notes" or "seconds"));
                foreach (var field in fields)
                {
                    Assert.True(actual.TryGetProperty(field.Name, out var value), $"{path}.{field.Name} is missing");
                    AssertHolds(field.Value, value, $"{path}.{field.Name}");
                }

                break;
            case JsonValueKind.Array:
                Assert.True(recorded.GetArrayLength() == actual.GetArrayLength(), $"{path} has another length");
                foreach (var (index, item) in recorded.EnumerateArray().Index())
                {
                    AssertHolds(item, actual[index], Invariant($"{path}[{index}]"));
                }

                break;
            case JsonValueKind.Number:
                Assert.True(
                    Math.Abs(recorded.GetDouble() - actual.GetDouble()) < 1e-10,
                    $"{path} was {recorded} and is {actual}"
                );
                break;
            default:
                Assert.True(JsonElement.DeepEquals(recorded, actual), $"{path} was {recorded} and is {actual}");
                break;
        }
    }
}
