using ShiftRules.Circuits;
using ShiftRules.Formats;

namespace ShiftRules.Tests.Formats;

public class ParameterValueTests
{
    internal static readonly Circuit Two = new(1, ["a", "beta"], []);

    public static TheoryData<string> Forms =>
        [
            "0.5,-0.25",
            "0.5, \u22120.25,",
            ".5 -2.5e-1",
            "0,5;-0,25",
            "0,5\t-0,25",
            "1/2, -1 / 4",
            "sin(pi/6)*0 + 0.5,-sqrt(1/16)",
            "a=0.5,beta=-0.25",
            "BETA = -0.25; A = 1/2",
            "a=0.5 beta=-0.25",
            "a=0,5;beta=-0,25",
            "a: 0.5\nbeta: -0.25",
            "a = 0,5\nbeta = -0,25",
            "# start\r\n0.5\r\n\r\n-0.25\r\n",
            "value\n0,5\n-0,25",
            "Best point so far\n0.5\n-0.25",
            "value,name,note\n0.5,a,\n-0.25,beta,new",
            "a,beta,note\n0.5,-0.25,best",
            "beta,a\n-0.25,0.5",
            "name;value\nbeta;-0,25\na;0,5",
            "parameter value\na 0.5\nbeta -0.25",
            "[0.5, -0.25]",
            "(0.5, -0.25)",
            "[ 0.5  -0.25]",
            "array([[ 0.5 ],\n [-0.25]])",
            "tensor([0.5, -0.25], requires_grad=True)",
            "[np.float64(0.5), np.float64(-0.25)]",
            """{"beta": -0.25, "a": "1/2"}""",
            """[["beta", -0.25], ["a", 0.5]]""",
            """{"parameters": ["beta", "a"], "value": -1.1, "values": [-0.25, 0.5], "history": []}""",
            """{"qubits": 1, "parameters": {"a": 0.5, "beta": -0.25}, "gates": []}""",
        ];

    [Theory]
    [MemberData(nameof(Forms))]
    public void EveryFormGivesTheSameValues(string text) =>
        Assert.Equal([0.5, -0.25], ParameterValues.Parse(text, Two).ToArray());

    [Theory]
    [InlineData("0.5,-0.25", "")]
    [InlineData("[[0.5], [-0.25]]", "")]
    [InlineData("x=0.5,y=-1/4", "x y")]
    [InlineData("y,x\n0.5,-0.25", "y x")]
    [InlineData("""{"x": 0.5, "y": -0.25}""", "x y")]
    [InlineData("""{"parameters": ["t0", "t1"], "value": 3, "values": [0.5, -0.25]}""", "t0 t1")]
    public void WithNoCircuitTheTextDecidesTheParameters(string text, string names)
    {
        var given = ParameterValues.ParseUnnamed(text);
        Assert.Equal([0.5, -0.25], given.Values.ToArray());
        Assert.Equal(names, string.Join(' ', given.Names));
    }

    [Fact]
    public void WithNoCircuitAColumnOfDecimalCommasIsAmbiguous() =>
        Refusal.Says("decimal marks or separators", () => ParameterValues.ParseUnnamed("0,5\n1,25"));

    [Fact]
    public void QiskitsKeysAreNames() =>
        Assert.Equal(
            [0.1, -0.2],
            ParameterValues
                .Parse("{ParameterVectorElement(θ[0]): -0.2, Parameter(a): 0.1}", new(1, ["a", "_θ_0_"], []))
                .ToArray()
        );

    [Fact]
    public void NamesMayChangeOnlySomeValues() =>
        Assert.Equal([1, Math.PI], ParameterValues.Parse("beta=pi", Two, [1, 2]).ToArray());

    [Theory]
    [InlineData("θ[1]=2,θ[0]=1")]
    [InlineData("{'θ': [1, 2]}")]
    public void QiskitsNamesMatchTheirExportedForm(string text) =>
        Assert.Equal([1, 2], ParameterValues.Parse(text, new(1, ["_θ_0_", "_θ_1_"], [])).ToArray());

    [Theory]
    [InlineData("", "found 0 parameter value(s), expected 2 (a, beta)")]
    [InlineData("0.1", "found 1 parameter value(s), expected 2")]
    [InlineData("0,5,0,25", "found 4 parameter value(s)")]
    [InlineData("0.1,,0.2", "v:1:5|empty")]
    [InlineData("0.1,x", "v:1:5|'x'")]
    [InlineData("x,0.1", "v:1:1|'x'")]
    [InlineData("0.1,(0.2)", "minus sign")]
    [InlineData("0.1,nan", "finite")]
    [InlineData("[0.1, Infinity]", "finite")]
    [InlineData("0.1,1/0", "infinite")]
    [InlineData("a=0.1", "no value is given for 'beta'")]
    [InlineData("a=0.1,a=0.2", "'a' is given twice")]
    [InlineData("a=0.1,c=0.2", "unknown parameter 'c'|'a', 'beta'")]
    [InlineData("c=0.1\na=0.2\nbeta=0.3", "unknown parameter 'c'")]
    [InlineData("a=0.1,0.2", "some values have names")]
    [InlineData("a,beta\n1,2\n3,4", "only one row")]
    [InlineData("b,alpha\n1,2", "unknown parameter 'b'")]
    [InlineData("start", "or a file's name")]
    public void FaultsAreNamedWithTheirPlace(string text, string message) =>
        Refusal.Says(message, () => ParameterValues.Parse(text, Two, name: "v"));
}
