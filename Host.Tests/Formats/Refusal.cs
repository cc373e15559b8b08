namespace ShiftRules.Tests.Formats;

internal static class Refusal
{
    /// <summary>Asserts that reading is refused, with a message that has each of the parts that | separates.</summary>
    public static void Says(string parts, Func<object> read)
    {
        var message = Assert.Throws<InputException>(read).Message;
        Assert.All(parts.Split('|'), part =>
            Assert.True(message.Contains(part, StringComparison.Ordinal), $"'{part}' is not in: {message}")
        );
    }
}
