using ShiftRules.Circuits;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>Collects a file's vertices and edges, and settles directions, loops and repeated edges.</summary>
internal sealed class GraphBuilder
{
    private readonly List<ListedEdge> _edges = [];
    private int? _directedAt;

    public GraphBuilder(Table table, ReadOptions options)
    {
        Table = table;
        Options = options;
        Remarks = new(table.Source, options);
        Vertices = new(table.Source, Remarks);
        Weights = new(table, Remarks);
    }

    /// <summary>The file, with its rules for numbers.</summary>
    public Table Table { get; }

    public Source Source => Table.Source;

    public ReadOptions Options { get; }

    public Remarks Remarks { get; }

    public VertexNames Vertices { get; }

    public EdgeWeights Weights { get; }

    /// <summary>The number of edges that the file states, where, and what to do if that is no such number.</summary>
    public (double Count, int Position, string Advice)? StatedEdges { get; set; }

    /// <summary>Whether the form itself may list each edge from both its ends, as a matrix does.</summary>
    public bool ListsBothEnds { get; set; }

    /// <summary>Records that the file calls its edges directed. Two opposite ones are then a repeated edge.</summary>
    public void MarkDirected(int position) => _directedAt ??= position;

    public void Add(Cell from, Cell to, double weight)
    {
        _edges.Add(new(Vertices.IdOf(from), Vertices.IdOf(to), weight, from.Position));
        Source.Check(_edges.Count, 2 * Limits.Gates, "edges", from.Position);
    }

    public Graph Build()
    {
        if (Vertices.IsEmpty)
        {
            throw new InputException(Source.Name, "found no edges, expected one a line, such as '0 1' or '0 1 2.5'");
        }

        Weights.Report();
        Vertices.WarnOfOddNames();
        if (_directedAt is { } position)
        {
            Remarks.Warn(position, "the graph is directed, but a cut takes no account of an edge's direction");
        }

        var (qubits, labels) = Vertices.AssignQubits();
        var edges = WithoutLoops(_edges);
        if (ListsBothEnds && _directedAt is null)
        {
            edges = WithoutMirrorImages(edges);
        }

        edges = WithoutRepeats(edges);
        CheckStatedEdges(edges.Count);
        Source.Check(edges.Count, Limits.Gates, "edges", 0);
        return new(labels.Length, edges.Select(edge => (qubits[edge.From], qubits[edge.To], edge.Weight)))
        {
            Labels = labels,
        };
    }

    private List<ListedEdge> WithoutLoops(List<ListedEdge> edges)
    {
        var loops = edges.FindAll(edge => edge.From == edge.To);
        if (loops.Count > 0)
        {
            Remarks.Note(loops[0].Position, Invariant($"left out {loops.Count} self-loop(s), which no cut crosses"));
        }

        return edges.FindAll(edge => edge.From != edge.To);
    }

    /// <summary>Drops each listing that only repeats an earlier one from its other end.</summary>
    private List<ListedEdge> WithoutMirrorImages(List<ListedEdge> edges)
    {
        var kept = new List<ListedEdge>();
        var awaitingMirror = new Dictionary<(int From, int To, double Weight), int>();
        foreach (var edge in edges)
        {
            var mirror = (edge.To, edge.From, edge.Weight);
            if (awaitingMirror.GetValueOrDefault(mirror) > 0)
            {
                awaitingMirror[mirror]--;
                continue;
            }

            var own = (edge.From, edge.To, edge.Weight);
            awaitingMirror[own] = awaitingMirror.GetValueOrDefault(own) + 1;
            kept.Add(edge);
        }

        var isOneSided = kept.Count == edges.Count;
        var isSymmetric = 2 * kept.Count == edges.Count;
        if (isOneSided || isSymmetric || Options.RepeatedEdges == RepeatedEdges.Once)
        {
            return kept;
        }

        if (Options.RepeatedEdges == RepeatedEdges.Sum)
        {
            return edges;
        }

        var lone = kept.Find(edge => awaitingMirror[(edge.From, edge.To, edge.Weight)] > 0);
        Remarks.Warn(
            lone.Position,
            $"the edge between {Ends(lone)} is listed from one end and others from both, as in a directed graph: "
                + "counted each once"
        );
        return kept;
    }

    private List<ListedEdge> WithoutRepeats(List<ListedEdge> edges)
    {
        var merged = new List<ListedEdge>();
        var indices = new Dictionary<(int, int), int>();
        foreach (var edge in edges)
        {
            var pair = (Math.Min(edge.From, edge.To), Math.Max(edge.From, edge.To));
            if (indices.TryAdd(pair, merged.Count))
            {
                merged.Add(edge);
            }
            else
            {
                merged[indices[pair]] = Merge(merged[indices[pair]], edge);
            }
        }

        return merged;
    }

    private ListedEdge Merge(ListedEdge first, ListedEdge again)
    {
        var isSame = first.Weight == again.Weight;
        if (Options.RepeatedEdges == RepeatedEdges.Once && isSame)
        {
            return first;
        }

        var sum = first.Weight + again.Weight;
        if (Options.RepeatedEdges == RepeatedEdges.Sum && double.IsFinite(sum))
        {
            return first with { Weight = sum };
        }

        var advice = isSame
            ? ": set ReadOptions.RepeatedEdges = Once to count such duplicates once,"
            : Invariant($", with the weights {first.Weight} and {again.Weight}: remove one,");
        throw Source.Error(
            again.Position,
            Invariant($"the edge between {Ends(again)} is listed twice (first on line {Source.Line(first.Position)})")
                + $"{advice} or set ReadOptions.RepeatedEdges = Sum to add their weights"
        );
    }

    private void CheckStatedEdges(int distinct)
    {
        if (StatedEdges is { } stated && stated.Count != _edges.Count && stated.Count != distinct)
        {
            throw Source.Error(
                stated.Position,
                Invariant($"the header states {stated.Count} edge(s), but the file lists {_edges.Count}: ")
                    + $"it may be cut short{stated.Advice}"
            );
        }
    }

    private string Ends(ListedEdge edge) => $"{Vertices[edge.From]} and {Vertices[edge.To]}";

    /// <summary>An edge as the file lists it, between two ids of <see cref="VertexNames"/>.</summary>
    private readonly record struct ListedEdge(int From, int To, double Weight, int Position);
}
