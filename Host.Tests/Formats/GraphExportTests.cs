using ShiftRules.Formats;

namespace ShiftRules.Tests.Formats;

/// <summary>Graphs as networkx, pandas and other programs save them.</summary>
public class GraphExportTests
{
    private const string NetworkxComments = "#save.py\n# GMT Thu Jan  1 00:00:00 2026\n# \n";

    /// <summary>The square 0-1-2-3 with the weights 1, 2.5, -1 and 1.</summary>
    public static TheoryData<string> Squares =>
        [
            ",0,1,2\n0,0,1,1.0\n1,1,2,2.5\n2,2,3,-1.0\n3,0,3,1.0",
            "\tsource\ttarget\tweight\n0\t0\t1\t1.0\n1\t1\t2\t2.5\n2\t2\t3\t-1.0\n3\t0\t3\t1.0",
            "0,a,b,1.0\n1,b,c,2.5\n2,c,d,-1.0\n3,a,d,1.0",
            "0,1,2\na,b,1.0\nb,c,2.5\nc,d,-1.0\na,d,1.0",
            "weight,p,q\n1,0,1\n2.5,1,2\n-1,2,3\n1,0,3",
            "cost,u,v,weight\n9,0,1,1\n9,1,2,2.5\n9,2,3,-1\n9,0,3,1",
            ",u,v,w,x\nu,0,1,0,1\nv,1,0,2.5,0\nw,0,2.5,0,-1\nx,1,0,-1,0",
            "0,1,2,3\n0,1,0,1\n1,0,2.5,0\n0,2.5,0,-1\n1,0,-1,0",
            "0,0,1,0,1\n1,1,0,2.5,0\n2,0,2.5,0,-1\n3,1,0,-1,0",
            "array([[0, 1, 0, 1], [1, 0, 2.5, 0], [0, 2.5, 0, -1], [1, 0, -1, 0]])",
            "EdgeDataView([(0, 1, {}), (1, 2, {'weight': 2.5}), (2, 3, {'weight': -1}), (0, 3, {})])",
            "{(0, 1): {}, (1, 2): {'weight': 2.5}, (2, 3): {'weight': -1}, (0, 3): {}}",
            """{"my graph": [[0, 1], [1, 2, 2.5], [2, 3, -1], [0, 3]], "seed": 1}""",
            """{"source": [0, 1, 2, 0], "target": [1, 2, 3, 3], "weight": [1, 2.5, -1, 1]}""",
            """{"columns": [0, 1, 2], "index": [0, 1, 2, 3], "data": [[0,1,1], [1,2,2.5], [2,3,-1], [0,3,1]]}""",
            """
                {"source": {"0": 0, "1": 1, "2": 2, "3": 0}, "target": {"0": 1, "1": 2, "2": 3, "3": 3},
                 "weight": {"0": 1, "1": 2.5, "2": -1, "3": 1}}
                """,
            """
                {"0": {"0": 0, "1": 1, "2": 1}, "1": {"0": 1, "1": 2, "2": 2.5},
                 "2": {"0": 2, "1": 3, "2": -1}, "3": {"0": 0, "1": 3, "2": 1}}
                """,
            """
                {"schema": {"primaryKey": ["index"]}, "data": [
                 {"index": 0, "u": 0, "v": 1, "weight": 1}, {"index": 1, "u": 1, "v": 2, "weight": 2.5},
                 {"index": 2, "u": 2, "v": 3, "weight": -1}, {"index": 3, "u": 0, "v": 3, "weight": 1}]}
                """,
            """
                {"source": 0, "target": 1}
                {"source": 1, "target": 2, "weight": 2.5}
                {"source": 2, "target": 3, "weight": -1}
                {"source": 0, "target": 3}
                """,
            """
                {"directed": false, "graph": [], "nodes": [{"id": 0}, {"id": 1}, {"id": 2}, {"id": 3}], "adjacency": [
                 [{"id": 1}, {"id": 3}], [{"id": 0}, {"id": 2, "weight": 2.5}],
                 [{"id": 1, "weight": 2.5}, {"id": 3, "weight": -1}], [{"id": 2, "weight": -1}, {"id": 0}]]}
                """,
            NetworkxComments + "0 2\n1 {}\n3 {}\n1 1\n2 {'weight': 2.5}\n2 1\n3 {'weight': -1}\n3 0",
            "*Vertices 4\n1 \"a b\" 0.1 0.2\n2 c\n3 d\n4 e\n*Edges\n1 2\n2 3 2.5 c Blue\n3 4 -1\n1 4 1.0",
            """
                Creator "someone" graph [ directed 0
                  node [ id 7 label "K&#246;ln" ] node [ id 5 label "b" ]
                  node [ id 1 label "c" ] node [ id 2 label "d" ]
                  edge [ source 7 target 5 graphics [ width 3 ] ] edge [ source 5 target 1 weight 2.5 ]
                  edge [ source 1 target 2 weight -1 ] edge [ source 7 target 2 ] ]
                """,
            """
                <?xml version="1.0" encoding="utf-8"?>
                <graphml xmlns="http://graphml.graphdrawing.org/xmlns">
                  <key id="d0" for="edge" attr.name="weight"><default>2.5</default></key>
                  <key id="d1" for="node" attr.name="weight"/>
                  <graph edgedefault="undirected">
                    <node id="a"><data key="d1">9</data></node><node id="b"/><node id="c"/><node id="d"/>
                    <edge source="a" target="b"><data key="d0">1</data></edge><edge source="b" target="c"/>
                    <edge source="c" target="d"><data key="d0">-1</data></edge><edge source="a" target="d" weight="1"/>
                  </graph>
                </graphml>
                """,
        ];

    [Theory]
    [MemberData(nameof(Squares))]
    public void EveryExportGivesTheSameSquareWithNoWarning(string text) =>
        Assert.Equal(("4: 0-1 1, 0-3 1, 1-2 2.5, 2-3 -1", ""), Read(text));

    [Theory]
    [InlineData(NetworkxComments + "0 1 2\n1 2\n2\n3", "4: 0-1 1, 0-2 1, 1-2 1")]
    [InlineData(NetworkxComments + "(0, 0) (0, 1)\n(0, 1)", "2: 0-1 1")]
    [InlineData(NetworkxComments + "0 0\n1 0\n2 0", "3: ")]
    [InlineData("0 1 2\n1\n2", "3: 0-1 1, 0-2 1")]
    [InlineData("0 1 2\n1 0 2\n2 0 1", "3: 0-1 1, 0-2 1, 1-2 1")]
    [InlineData("0: 1 2\n1: 0\n2: 0", "3: 0-1 1, 0-2 1")]
    [InlineData("a: [b, c]\nb: [a]\nc: [a]", "3: 0-1 1, 0-2 1")]
    [InlineData("[[1, 2], [0], [0]]", "3: 0-1 1, 0-2 1")]
    [InlineData("[[0, 1, 2, 0], [1, 2, 3, 3]]", "4: 0-1 1, 0-3 1, 1-2 1, 2-3 1")]
    [InlineData("0.0 2.0\n2.0 0.0", "2: 0-1 2")]
    [InlineData(",0,1\n0,0,2\n1,1,2", "3: 0-2 1, 1-2 1")]
    [InlineData(",0,1,2\n0,0,1,2\n1,1,0,0\n2,2,0,0", "3: 0-1 1, 0-2 2")]
    [InlineData("u w\nu v\nw x", "4: 0-1 1, 0-2 1, 1-3 1")]
    [InlineData("""{"matrix": [[0, 2], [2, 0]]}""", "2: 0-1 2")]
    [InlineData("""{"graph": [[0, 1]], "weights": [3], "n": 3}""", "3: 0-1 3")]
    [InlineData("id,p,q\n7,0,1\n8,1,2", "3: 0-1 1, 1-2 1")]
    [InlineData("""{"u": ["v"], "v": ["u"]}""", "2: 0-1 1")]
    [InlineData("""{"p": {"0": 0, "1": 1}, "q": {"0": 1, "1": 2}}""", "3: 0-1 1, 1-2 1")]
    public void ListsAndTablesOfOneShapeAreToldApart(string text, string expected) =>
        Assert.Equal((expected, ""), Read(text));

    [Theory]
    [InlineData("0,1\n0,2\n1,3", "4: 0-1 1, 0-2 1, 1-3 1", "for an edge, though pandas' default header")]
    [InlineData("0,1\n0,1\n1,2", "3: 0-1 1, 1-2 1", "for pandas' default header")]
    [InlineData("0,0,1\n1,0,2", "3: 0-1 1, 0-2 1", "the rows' numbers")]
    [InlineData("0,2,3\n1,2,4", "3: 0-2 3, 1-2 4", "though it counts the rows")]
    [InlineData("p,q,time\n0,1,17", "2: 0-1 17", "for source, target and weight")]
    [InlineData("p,q\nOslo,Rome", "4: 0-1 1, 2-3 1", "occur nowhere else")]
    [InlineData("u v\nw x", "2: 0-1 1", "though vertices are letters")]
    [InlineData("0 1 2\n1 3\n2 3", "4: 0-1 2, 1-3 1, 2-3 1", "may be neighbours")]
    [InlineData("""{"graph": {"edges": [[0, 1]]}, "weights": [3]}""", "2: 0-1 1", "did not use 'weights'")]
    [InlineData("1 2 3\n2 3 1\n3 1 2", "3: 0-1 3, 0-2 2, 1-2 1", "if they list neighbours")]
    [InlineData("0 1 {'cost': 3}", "2: 0-1 3", "took 'cost' for the edges' weight")]
    [InlineData("01 2\n1 3", "3: 0-1 1, 0-2 1", "for one vertex")]
    [InlineData("0 1\n1 2\n2", "3: 0-1 1, 1-2 1", "cut short")]
    [InlineData("[[0, 1, 2], [1, 2, 3]]", "3: 0-1 2, 1-2 3", "transpose")]
    [InlineData("1 2 3\n2 4 5\n3 5 6", "5: 0-1 3, 1-3 5, 2-4 6", "adjacency matrix")]
    [InlineData("1 -1 0 0\n-1 1 0 0\n0 0 0 0\n0 0 0 0", "4: 0-1 -1", "its diagonal")]
    [InlineData("""{"a": ["b"], "b": ["a", "c"]}""", "3: 0-1 1, 1-2 1", "listed from one end")]
    [InlineData("""{"p": ["a", "b"], "q": ["b", "c"]}""", "5: 0-1 1, 0-2 1, 2-3 1, 3-4 1", "if they are columns")]
    [InlineData("""{"edges": [[0, 1]], "J": [2.5]}""", "2: 0-1 1", "did not use 'J'")]
    [InlineData("""{"nodes": [0, 1], "edges": [[0, 2]]}""", "3: 0-2 1", "list of vertices lacks")]
    [InlineData("""{"directed": true, "edges": [[0, 1]]}""", "2: 0-1 1", "directed")]
    [InlineData("graph [ directed 1 node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]", "2: 0-1 1", "directed")]
    [InlineData("*Vertices 2\n*Arcs\n1 2", "2: 0-1 1", "directed")]
    [InlineData(
        "<graphml><graph edgedefault='directed'><edge source='a' target='b'/></graph></graphml>",
        "2: 0-1 1",
        "directed"
    )]
    public void WhatMayMeanSomethingElseGetsAWarning(string text, string expected, string warning)
    {
        var (graph, warnings) = Read(text);
        Assert.Equal(expected, graph);
        Assert.Contains(warning, warnings, StringComparison.Ordinal);
    }

    [Fact]
    public void TheHeaderOptionSettlesPandasDefaultHeader()
    {
        const string Text = "0,1\n0,2\n1,2";
        Assert.Equal(("3: 0-2 1, 1-2 1", ""), Read(Text, new() { GraphHeader = true }));
        Assert.Equal(("3: 0-1 1, 0-2 1, 1-2 1", ""), Read(Text, new() { GraphHeader = false }));
    }

    [Fact]
    public void ASymmetricMatrixRepeatsNoEdge() =>
        Assert.Equal(("3: 0-1 2", ""), Read("0 2 0\n2 0 0\n0 0 0", new() { RepeatedEdges = RepeatedEdges.Sum }));

    [Theory]
    [InlineData("source,target,weight,colour\n0,1,2,red", "did not use 'colour'")]
    [InlineData("""{"edges": [[0, 1]], "seed": 1}""", "did not use 'seed'")]
    [InlineData("p edge 2 1\nn 1 5\ne 1 2", "did not use the vertices' values")]
    public void WhatIsNotUsedIsNamed(string text, string note)
    {
        var notes = new List<string>();
        Graphs.Parse(text, "g", new() { Note = notes.Add });
        Assert.Contains(note, Assert.Single(notes), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("i,j,v\n0,1,2", "'v' may or may not be weights")]
    [InlineData("u,v,cost,value\n0,1,2,3", "both 'cost' and 'value'")]
    [InlineData(",p,q,r\n0,0,1,2", "columns named source, target")]
    [InlineData("u\tv\tweight\tyear\n0\t1\t\t1999", "a cell under each")]
    [InlineData("""[{"source": 0, "target": 1, "attributes": {"weight": 2}}]""", "'attributes' may or may not")]
    [InlineData("""{"train": [[0, 1]], "test": [[1, 2]]}""", "found the fields 'train', 'test'")]
    [InlineData("""{"pairs": [0, 1, 1, 2]}""", "found the fields 'pairs'")]
    [InlineData("""{"0": {"1": {"0": {"weight": 2}}}, "1": {"0": {"0": {"weight": 2}}}}""", "found the fields")]
    [InlineData("""{"nodes": [0, 0], "edges": []}""", "listed twice")]
    [InlineData("u,v,cost\n0,1,2\n1,2,", "g:3:1|a cell under each")]
    [InlineData(",a,b,c,d\na,0,1,0,0\nb,1,0,0,0\nc,0,0,0,0\ne,0,0,0,0", "g:5:1|'e'|one row for each vertex")]
    [InlineData("title\na 1\nb {}\nb 0", "expected a vertex")]
    [InlineData("""{"source": ["a"], "target": ["b"], "nodes": ["a", "b"]}""", "found the fields 'source'")]
    [InlineData("Title: my graph\nAuthor: me", "an edge with no colon")]
    [InlineData(",source,target\n0,a,b\n,source,target", "the header again")]
    [InlineData("0 2\n1 {}", "ends before all the neighbours of '0'")]
    [InlineData("%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 1", "skew")]
    [InlineData("*Vertices 2\n*Matrix\n0 1\n1 0", "g:2:1|other sections")]
    [InlineData("graph [ node [ id 0 ] edge [ source 0 target 1 ] ]", "g:1:46|the id of one")]
    [InlineData("graph [ node [ id 0 ]", "expected ']'")]
    [InlineData("graph [ node [ id 0 ] ] graph [ ]", "a second 'graph'")]
    [InlineData("<gexf/>", "only GraphML")]
    [InlineData("<graphml>\n<graph>", "g:2:|the XML is faulty")]
    [InlineData("<graphml><graph/><graph/></graphml>", "one graph")]
    [InlineData("<graphml><graph><hyperedge/></graph></graphml>", "two ends")]
    [InlineData("<graphml><graph><node id='a'><graph/></node></graph></graphml>", "nested")]
    [InlineData("<!DOCTYPE graphml [<!ENTITY e 'a'>]><graphml><graph><node id='&e;'/></graph></graphml>", "undeclared")]
    public void WhatIsNotRecognisedIsRefused(string text, string message) =>
        Refusal.Says(message, () => Graphs.Parse(text, "g"));

    private static (string Graph, string Warnings) Read(string text, ReadOptions? options = null)
    {
        var warnings = new List<string>();
        var graph = Graphs.Parse(text, "g", (options ?? new()) with { Warn = warnings.Add, Note = _ => { } });
        return (GraphTests.Describe(graph), string.Join('\n', warnings));
    }
}
