namespace ShiftRules.Tests.Support;

/// <summary>Assertions on lists of numbers.</summary>
internal static class Close
{
    public static void Equal(
        IEnumerable<double> expected,
        IEnumerable<double> actual,
        double tolerance,
        string context = ""
    )
    {
        var wanted = expected.ToArray();
        var found = actual.ToArray();
        Assert.Equal(wanted.Length, found.Length);
        for (var i = 0; i < wanted.Length; i++)
        {
            Assert.True(
                Math.Abs(wanted[i] - found[i]) <= tolerance,
                Invariant($"{context} entry {i}: expected {wanted[i]:R} within {tolerance}, found {found[i]:R}")
            );
        }
    }
}
