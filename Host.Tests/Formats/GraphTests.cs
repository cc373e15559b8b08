using ShiftRules.Circuits;
using ShiftRules.Formats;

namespace ShiftRules.Tests.Formats;

public class GraphTests
{
    public static TheoryData<string> Weighted =>
        [
            "0 1 1\n1 2 2.5\n2 3 -1\n0 3 1",
            "# a square\r\n\r\n1\t2\t1\r\n2\t3\t2.5 # heavy\r\n3\t4\t\u22121\r\n1\t4\t1\r\n",
            "0 1\n1 2 2.5\n2 3 -1\n0 3",
            "0.0e+00 1.0e+00 1\n1.0 2.0 2.5\n2 3 -1\n0 3 1\n2 2 7",
            "10 20 1\n20 30 2,5\n30 40 -1\n10 40 1",
            "4 4 \n1 2 1\n2 3 2.5\n3 4 -1\n1 4 1",
            "4\n4\n0 1 1\n1 2 2.5\n2 3 -1\n0 3 1",
            "A square graph, drawn 2024\n4\n0 1 1\n1 2 2.5\n2 3 -1\n0 3 1",
            "c a square\np edge 4 4\ne 1 2 1\ne 2 3 2.5\nc more; and, \"more\ne 3 4 -1\ne 1 4 1",
            "%%MatrixMarket matrix coordinate real symmetric\n% a square\n4 4 4\n2 1 1\n3 2 2.5\n4 3 -1\n4 1 1",
            "0 1 {}\n1 2 {'weight': 2.5, 'colour': 'red'}\n2 3 {'weight': -1}\n0 3 {}",
            "Exported edges,,\nSource,Target,Weight\n0,1,1\n,,\n1, 2, 2.5\n\"2\",\"3\",\"-1\"\n0,3,1,",
            ",weight,from,to,note\n0,1,0,1,x\n1,2.5,1,2,\n2,-1,2,3,y\n3,1,0,3,z",
            "von;nach;Gewicht\nKöln;New York;1\nNew York;Rome;2,5\nRome;Oslo;-1\nKöln;Oslo;1",
            "u v 1\nv w 2.5\nw x -1\nu x 1",
            "0 1 0 1\n1 0 2.5 0\n0 2.5 0 -1\n1 0 -1 0",
            "4\n0 1 0 1\n1 0 2.5 0\n0 2.5 0 -1\n1 0 -1 0",
            "a -- b\nb -> c 2.5\nc - d -1\na <-> d",
            "(0, 1, 1),\n(1, 2, 2.5),\n(2, 3, -1),\n(0, 3, 1)",
            "('a', 'b', {})\n('b', 'c', {'weight': 2.5})\n('c', 'd', {'weight': -1})\n('a', 'd', {})",
            "[[0, 1], [1, 2, 2.5], [2, 3, -1], [0, 3]]",
            "[(0, 1, {}), (1, 2, {'weight': 2.5}), (2, 3, {'weight': -1}), (0, 3, {})]",
            "[[0, 1, 0, 1], [1, 0, 2.5, 0], [0, 2.5, 0, -1], [1, 0, -1, 0]]",
            """{"n": 4, "edges": [[0, 1], [1, 2], [2, 3], [0, 3]], "weights": [1, 2.5, -1, 1]}""",
            """{"directed": false, "graph": {}, "nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}, {"id": "d"}],"""
                + """ "links": [{"source": "a", "target": "b"}, {"source": "b", "target": "c", "weight": 2.5}, """
                + """{"source": "c", "target": "d", "weight": -1}, {"source": "a", "target": "d"}]}""",
            """{"0": {"1": 1, "3": 1}, "1": {"0": 1, "2": 2.5}, "2": {"1": 2.5, "3": -1}, "3": {"2": -1, "0": 1}}""",
        ];

    [Theory]
    [MemberData(nameof(Weighted))]
    public void EveryFormGivesTheSameSquare(string text) =>
        Assert.Equal("4: 0-1 1, 0-3 1, 1-2 2.5, 2-3 -1", Describe(Graphs.Parse(text)));

    [Theory]
    [InlineData("0 1", "2: 0-1 1")]
    [InlineData("1 2\n2 3\n3 1", "3: 0-1 1, 0-2 1, 1-2 1")]
    [InlineData("3 3\n0 1\n1 2\n2 0", "3: 0-1 1, 0-2 1, 1-2 1")]
    [InlineData("0 1 1\n1 0 1\n1 1 0", "3: 0-1 1, 0-2 1, 1-2 1")]
    [InlineData("0 1 1\n1 2 1\n0 2 1", "3: 0-1 1, 0-2 1, 1-2 1")]
    [InlineData("u v\n0 1\n1 2", "3: 0-1 1, 1-2 1")]
    [InlineData("alice bob\nbob carol", "3: 0-1 1, 1-2 1")]
    [InlineData("a 1\nb 1", "3: 0-1 1, 1-2 1")]
    [InlineData("4\n0 1\n1 2", "4: 0-1 1, 1-2 1")]
    [InlineData("3\n1 2\n2 3", "3: 0-1 1, 1-2 1")]
    [InlineData("p edge 2 0", "2: ")]
    [InlineData("0 -- 1\n1 -- 2", "3: 0-1 1, 1-2 1")]
    [InlineData("0 to 1\n1 to 2", "3: 0-1 1, 1-2 1")]
    [InlineData("e 1 2\ne 2 3", "3: 0-1 1, 1-2 1")]
    [InlineData("0 1 0\n0 0 1\n0 0 0", "3: 0-1 1, 1-2 1")]
    [InlineData("3\n0 1 0\n1 0 1\n0 1 0", "3: 0-1 1, 1-2 1")]
    [InlineData("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}", "3: 0-1 1, 1-2 1")]
    [InlineData("""{"a": ["b"], "b": ["a", "c"], "c": [], "d": []}""", "4: 0-1 1, 1-2 1")]
    public void SmallCasesAreToldApart(string text, string expected) =>
        Assert.Equal(expected, Describe(Graphs.Parse(text)));

    [Fact]
    public void VerticesKeepTheirNames()
    {
        Assert.Equal(["2", "7", "10"], Graphs.Parse("10 2\n7 2").Labels);
        Assert.Equal(["b", "a", "c"], Graphs.Parse("b a\na c").Labels);
    }

    [Fact]
    public void AnEdgeListedTwiceNeedsAnAnswer()
    {
        const string Text = "0 1 2\n1 2 1\n1 0 2\n2 3 1";
        Refusal.Says("g:3:1|listed twice (first on line 1)|RepeatedEdges = Once|RepeatedEdges = Sum", () =>
            Graphs.Parse(Text, "g")
        );
        Assert.Equal(
            "4: 0-1 2, 1-2 1, 2-3 1",
            Describe(Graphs.Parse(Text, options: new() { RepeatedEdges = RepeatedEdges.Once }))
        );
        Assert.Equal(
            "4: 0-1 4, 1-2 1, 2-3 1",
            Describe(Graphs.Parse(Text, options: new() { RepeatedEdges = RepeatedEdges.Sum }))
        );
        Refusal.Says("weights 2 and 3", () =>
            Graphs.Parse("0 1 2\n0 1 3", options: new() { RepeatedEdges = RepeatedEdges.Once })
        );
    }

    [Theory]
    [InlineData("3 2\n1 2\n1 3", 2, 3)]
    [InlineData("person,friend\nann,bob\nbob,cy", 2, 3)]
    public void AFirstRowThatMayBeAHeaderNeedsAnAnswer(string text, int without, int with)
    {
        Refusal.Says("ReadOptions.GraphHeader", () => Graphs.Parse(text));
        Assert.Equal(without, Graphs.Parse(text, options: new() { GraphHeader = true }).Edges.Length);
        Assert.Equal(with, Graphs.Parse(text, options: new() { GraphHeader = false }).Edges.Length);
    }

    [Fact]
    public void WhatIsPassedOverIsReported()
    {
        var warnings = new List<string>();
        Graphs.Parse("My small graph here\n0 1\n1 1", "g", new() { Warn = warnings.Add });
        Assert.Equal(
            ["g:1:1: took 'My small graph here' for a title", "g:3:1: left out 1 self-loop(s), which no cut crosses"],
            warnings
        );
    }

    [Theory]
    [InlineData("link 1 2\nlink 2 3", "g:1:1: took 'link' for a vertex, though others are numbers")]
    [InlineData("Oslo Rome\nrome Bern\nBern Oslo", "g:2:1: took 'Rome' and 'rome' for two vertices")]
    public void OddNamesAreReported(string text, string expected)
    {
        var warnings = new List<string>();
        Graphs.Parse(text, "g", new() { Warn = warnings.Add });
        Assert.Equal([expected], warnings);
    }

    [Theory]
    [InlineData("# nothing", "no edges")]
    [InlineData("(0,1),(1,2)", "g:1:1|square brackets")]
    [InlineData("(0, 1) (1, 2)\n(2, 3) (3, 0)", "g:1:1|square brackets")]
    [InlineData("0 1\n2", "g:2:1|two vertices")]
    [InlineData("2020 - 2021\n0 1\n1 2", "g:1:6|ReadOptions.GraphHeader")]
    [InlineData("0 1\n1 x", "g:2:3|'x'")]
    [InlineData("0 x\n1 2\n2 3", "g:1:3|'x'")]
    [InlineData("0 1\n1 -2", "g:2:3|whole number")]
    [InlineData("0 1.5", "whole number")]
    [InlineData("0 1 heavy\n1 2 1", "g:1:5|a weight")]
    [InlineData("0 1 #N/A", "a weight")]
    [InlineData("0,1,2\n1,2,", "on every edge or on none")]
    [InlineData("a,\"b\nc\",d", "not closed")]
    [InlineData("0 1 nan", "finite")]
    [InlineData("0 1 2 3\n1 2 3 4", "two vertices")]
    [InlineData("4 3\n1 2 1\n2 3 1", "states 3 edge(s), but the file lists 2")]
    [InlineData("4 4\n0 1\n1 2\n2 3", "states 4 edge(s), but the file lists 3")]
    [InlineData("p edge 3 2\ne 1 2 5\ne 2 3", "g:3:3|a weight")]
    [InlineData("p edge 3 1\ne 1 4", "g:2:5|vertex 4")]
    [InlineData("source,target,weight\n0,1,\n1,2,3", "g:2:1")]
    [InlineData("source,target,time\n0,1,17", "'time' may or may not be weights")]
    [InlineData("0 1 {'capacity': 3}", "'capacity' may or may not be weights")]
    [InlineData("OPENQASM 2.0;\nqreg q[2];\nh q[0];\ncx q[0], q[1];", "g:1:1")]
    [InlineData("graph G { a -- b }", "DOT")]
    [InlineData("p edge 2000000000 1\ne 1 2", "too many vertices")]
    public void FaultsAreNamedWithTheirPlace(string text, string message) =>
        Refusal.Says(message, () => Graphs.Parse(text, "g"));

    internal static string Describe(Graph graph) =>
        Invariant($"{graph.Vertices}: ")
        + string.Join(
            ", ",
            graph
                .Edges.Select(edge =>
                    Invariant($"{Math.Min(edge.From, edge.To)}-{Math.Max(edge.From, edge.To)} {edge.Weight}")
                )
                .Order(StringComparer.Ordinal)
        );
}
