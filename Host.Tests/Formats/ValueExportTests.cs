using ShiftRules.Circuits;
using ShiftRules.Formats;

namespace ShiftRules.Tests.Formats;

/// <summary>Parameter values as pandas saves them, and under the names that Qiskit's exporter changes.</summary>
public class ValueExportTests
{
    /// <summary>The values a = 0.5 and beta = -0.25.</summary>
    public static TheoryData<string> Forms =>
        [
            ",0\n0,0.5\n1,-0.25",
            ",theta\n1,-0.25\n0,0.5",
            "k,0\n0,0.5\n1,-0.25",
            "step,theta\n1,0.5\n2,-0.25",
            ",Unnamed: 0,theta\n0,0,0.5\n1,1,-0.25",
            "\t0\n0\t0.5\n1\t-0.25",
            ";0\n0;0,5\n1;-0,25",
            "0\n0.5\n-0.25",
            "0,0.5\n1,-0.25",
            "0,1\n0.5,-0.25",
            ",0,1\n0,0.5,-0.25",
            ",0\nbeta,-0.25\na,0.5",
            ",beta,a\n0,-0.25,0.5",
            ",param,best\n0,beta,-0.25\n1,a,0.5",
            "0,beta,-0.25\n1,a,0.5",
            "name,error,value\nbeta,0.01,-0.25\na,0.01,0.5",
            """{"1": -0.25, "0": 0.5}""",
            """{"theta": {"0": 0.5, "1": -0.25}}""",
            """{"0": {"theta": 0.5}, "1": {"theta": -0.25}}""",
            """{"beta": {"0": -0.25}, "a": {"0": 0.5}}""",
            """{"beta": [-0.25], "a": [0.5]}""",
            """
                {"cirq_type": "ParamResolver",
                 "param_dict": [["beta", -0.25], [{"cirq_type": "sympy.Symbol", "name": "a"}, 0.5]]}
                """,
            """{"name": ["beta", "a"], "value": [-0.25, 0.5]}""",
            """{"x": [-0.25, 0.5], "labels": ["beta", "a"]}""",
            """[{"theta": 0.5}, {"theta": -0.25}]""",
            """[{"beta": -0.25, "a": 0.5}]""",
            """{"name": null, "index": ["beta", "a"], "data": [-0.25, 0.5]}""",
            """{"columns": ["beta", "a"], "data": [[-0.25, 0.5]]}""",
            """{"schema": {}, "data": [{"index": 0, "values": 0.5}, {"index": 1, "values": -0.25}]}""",
        ];

    [Theory]
    [MemberData(nameof(Forms))]
    public void EveryExportGivesTheSameValuesWithNoWarning(string text) =>
        Assert.Equal(("0.5 -0.25", ""), Read(text, "a beta"));

    [Theory]
    [InlineData(",0\n0,0.5\n1,-0.25")]
    [InlineData("0,0.5\n1,-0.25")]
    [InlineData("""{"0": 0.5, "1": -0.25}""")]
    [InlineData("""{"theta": {"0": 0.5, "1": -0.25}}""")]
    public void WithNoCircuitAnIndexGivesNeitherNamesNorValues(string text)
    {
        var (names, values) = ParameterValues.ParseUnnamed(text);
        Assert.Empty(names);
        Assert.Equal([0.5, -0.25], values.ToArray());
    }

    [Theory]
    [InlineData("beta,gamma\n2,1\n4,3")]
    [InlineData(",beta,gamma\n0,2,1\n1,4,3")]
    [InlineData("""{"beta": [2, 4], "gamma": [1, 3]}""")]
    public void AColumnMayHoldAVector(string text) =>
        Assert.Equal(("1 2 3 4", ""), Read(text, "gamma_1 beta_1 gamma_2 beta_2"));

    [Fact]
    public void AVectorMayHaveOneElement() => Assert.Equal(("1 2", ""), Read("beta,gamma\n2,1", "gamma_1 beta_1"));

    /// <summary>The parameters are the names that qiskit.qasm3.dumps gives to those in the text.</summary>
    [Theory]
    [InlineData("x=2,t=1", "t_0 x_1")]
    [InlineData("t=2,T=1", "T t_0")]
    [InlineData("t=1,t[0]=2", "t_0 _t_0_")]
    [InlineData("""{"angle": 2, "$\\gamma$": 1}""", "___gamma_ angle_0")]
    [InlineData("""{"a b": 2, "2θ": 1}""", "_2θ _a_b")]
    public void RenamedParametersAreFoundByTheirOriginalNames(string text, string parameters) =>
        Assert.Equal(("1 2", ""), Read(text, parameters));

    [Theory]
    [InlineData("""{"x": [1, 2, 3]}""", "x_0 x_1 phi")]
    [InlineData("""{"x": [1, 2, 3], "fun": 0}""", "t_0 x_1 phi")]
    [InlineData("""{"x": [2, 3], "y": [1]}""", "y_0 x_0 x_1")]
    public void AListCalledXIsAnOptimisersResultUnlessAllFieldsAreVectors(string text, string parameters) =>
        Assert.Equal(("1 2 3", ""), Read(text, parameters));

    [Fact]
    public void ANameThatFitsTwoParametersIsRefused() =>
        Refusal.Says("unknown parameter 'x'", () => Read("x=1", "x_0 x_1"));

    [Theory]
    [InlineData("0,0.5\n1,0.25", "0 0.5 1 0.25", "looks like labels")]
    [InlineData("degrees\n5,6,7,8", "5 6 7 8", "in radians")]
    [InlineData("p,q\n5,6\n7,8", "5 6 7 8", "names no parameters")]
    [InlineData("# b,a,c,d\n5,6,7,8", "5 6 7 8", "this comment's")]
    [InlineData("""{"0": {"0": 5, "1": 7}, "1": {"0": 6, "1": 8}}""", "5 6 7 8", "may be rows")]
    public void WhatMayMeanSomethingElseGetsAWarning(string text, string expected, string warning)
    {
        var (values, warnings) = Read(text, "a b c d");
        Assert.Equal(expected, values);
        Assert.Contains(warning, warnings, StringComparison.Ordinal);
    }

    [Fact]
    public void FieldsThatAreNotUsedAreNamed()
    {
        var notes = new List<string>();
        ParameterValues.Parse(
            """{"x": [1, 2], "fun": 3}""",
            ParameterValueTests.Two,
            null,
            "v",
            new() { Note = notes.Add }
        );
        Assert.Equal(["v:1:15: did not use 'fun'"], notes);
    }

    [Theory]
    [InlineData(",0\n0,0.5", "found 1 parameter value(s), expected 2")]
    [InlineData(",0\n0,0.5\n2,0.25", "each number from 0 once")]
    [InlineData(",0\n0,0.5\n1,", "an empty cell")]
    [InlineData(",0\na,0.5\nc,0.25", "unknown parameter 'c'")]
    [InlineData(",start,end\na,1,2\nbeta,3,4", "one column of numbers")]
    [InlineData("""{"0": 0.5, "1": null}""", "an empty cell")]
    [InlineData("""{"a": [], "beta": 1}""", "a number for 'a'")]
    [InlineData("""[{"a": 1, "beta": 2}, {"a": 3, "beta": 4}]""", "only one row")]
    public void WhatDoesNotFitIsRefused(string text, string message) =>
        Refusal.Says(message, () => Read(text, "a beta"));

    private static (string Values, string Warnings) Read(string text, string parameters)
    {
        var warnings = new List<string>();
        var options = new ReadOptions { Warn = warnings.Add, Note = _ => { } };
        var values = ParameterValues.Parse(text, new Circuit(1, parameters.Split(' '), []), null, "v", options);
        return (string.Join(' ', values.Select(value => Invariant($"{value}"))), string.Join('\n', warnings));
    }
}
