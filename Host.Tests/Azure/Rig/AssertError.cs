namespace ShiftRules.Tests.Azure.Rig;

internal static class AssertError
{
    /// <summary>The action throws a <typeparamref name="T"/> whose message has these words.</summary>
    public static async Task SaysAsync<T>(string words, Func<Task> action)
        where T : Exception
    {
        var error = await Assert.ThrowsAsync<T>(action);
        Assert.Contains(words, error.Message);
    }
}
