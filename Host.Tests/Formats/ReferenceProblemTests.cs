using ShiftRules.Formats;

namespace ShiftRules.Tests.Formats;

public class ReferenceProblemTests
{
    [Theory]
    [MemberData(nameof(References.All), MemberType = typeof(References))]
    public void ReadsToItsKnownValueAndWritesBack(string name)
    {
        var reference = References.Load(name);
        Assert.Equal(reference.Value, Oracle.Value(reference.Problem), 1e-9);
        Assert.Equal(
            Oracle.Value(reference.Problem),
            Oracle.Value(ProblemFile.Parse(ProblemFile.Write(reference.Problem)))
        );
    }

    [SharedFact]
    public void LiHReadsToItsKnownValue()
    {
        var reference = References.LiH();
        Assert.Equal(reference.Value, Oracle.Value(reference.Problem), 1e-9);
    }
}
