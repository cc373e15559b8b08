using ShiftRules.Circuits;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.EdgeLists;

/// <summary>Collects a file's vertices and edges, numbers the vertices, and settles loops and repeated edges.</summary>
internal sealed class GraphBuilder(Source source, ReadOptions options)
{
    private readonly Dictionary<string, int> _ids = [];
    private readonly List<(Cell Name, double? Number)> _vertices = [];
    private readonly List<(int From, int To, double Weight, int Position)> _edges = [];

    public ReadOptions Options => options;

    /// <summary>The number of vertices that the file states, and the form's first vertex for when the edges show neither 0 nor that number.</summary>
    public (int Count, int First)? Stated { get; private set; }

    /// <summary>The number of edges that the file states, and where.</summary>
    public (double Count, int Position)? StatedEdges { get; set; }

    /// <summary>Whether the form itself lists each edge from both its ends, as a matrix does.</summary>
    public bool IsSymmetric { get; set; }

    public void State(double vertices, int first, int position)
    {
        source.Check(vertices, Limits.Parameters, "vertices", position);
        Stated =
            vertices >= 1
                ? ((int)vertices, first)
                : throw source.Error(position, "the graph has 0 vertices, expected at least 1");
    }

    public int Vertex(Cell name)
    {
        var number = Numbers.Real(name.Text) is { } value && !char.IsLetter(name.Text[0]) ? value : (double?)null;
        if (name.Text.Length == 0 || (number is { } n && !Numbers.IsWhole(n)))
        {
            throw source.Error(
                name.Position,
                $"found {Source.Quote(name.Text)}, expected a vertex: a whole number from 0, or a name"
            );
        }

        var key = number is { } whole ? Invariant($"{(long)whole}") : name.Text;
        if (_ids.TryAdd(key, _vertices.Count))
        {
            _vertices.Add((name with { Text = key }, number));
            source.Check(_vertices.Count, Limits.Parameters, "vertices", name.Position);
        }

        return _ids[key];
    }

    public void Add(Cell from, Cell to, double weight)
    {
        _edges.Add((Vertex(from), Vertex(to), weight, from.Position));
        source.Check(_edges.Count, 2 * Limits.Gates, "edges", from.Position);
    }

    /// <summary>Adds an entry of an adjacency matrix.</summary>
    public void AddEntry(int row, int column, double weight, int position)
    {
        if (weight != 0)
        {
            Add(new(Invariant($"{row}"), position), new(Invariant($"{column}"), position), weight);
        }
    }

    public Graph Build()
    {
        if (_vertices.Count == 0 && Stated is null)
        {
            throw new InputException(source.Name, "found no edges, expected one a line, such as '0 1' or '0 1 2.5'");
        }

        WarnOfOddNames();
        var (index, labels) = NumberVertices();
        var edges = Merge(index);
        if (StatedEdges is var (count, position) && count != _edges.Count && count != edges.Count)
        {
            throw source.Error(
                position,
                Invariant(
                    $"the header states {count} edge(s), but the file lists {_edges.Count}: it may be cut short. "
                ) + "If this row is an edge, give --graph-header no"
            );
        }

        source.Check(edges.Count, Limits.Gates, "edges", 0);
        return new(labels.Length, edges) { Labels = labels };
    }

    /// <summary>Such graphs exist, but more often the file has a slip, or is in a form that is not known here.</summary>
    private void WarnOfOddNames()
    {
        if (
            _vertices.FindIndex(vertex => vertex.Number is null) is >= 0 and var named
            && _vertices.Exists(vertex => vertex.Number is not null)
        )
        {
            var name = _vertices[named].Name;
            options.Note?.Invoke(
                $"{source.Place(name.Position)}: took {Source.Quote(name.Text)} for a vertex, though others are numbers"
            );
        }

        if (
            _vertices
                .Select(vertex => vertex.Name)
                .GroupBy(name => name.Text, StringComparer.OrdinalIgnoreCase)
                .FirstOrDefault(alike => alike.Count() > 1)
                ?.ToArray()
            is [var one, var other, ..]
        )
        {
            options.Note?.Invoke(
                $"{source.Place(other.Position)}: took {Source.Quote(one.Text)} and {Source.Quote(other.Text)} for two vertices"
            );
        }
    }

    private (int[] Index, string[] Labels) NumberVertices()
    {
        var numbered = _vertices.TrueForAll(vertex => vertex.Number is not null);
        if (Stated is var (count, first) && numbered)
        {
            first =
                _ids.ContainsKey("0") ? 0
                : _ids.ContainsKey(Invariant($"{count}")) ? 1
                : first;
            int[] index =
            [
                .. _vertices.Select(vertex =>
                    vertex.Number < first + count
                        ? (int)vertex.Number - first
                        : throw source.Error(
                            vertex.Name.Position,
                            Invariant(
                                $"found vertex {vertex.Name.Text}, but the {count} vertices that the file states are {first} to {first + count - 1}"
                            )
                        )
                ),
            ];
            return (index, [.. Enumerable.Range(first, count).Select(label => Invariant($"{label}"))]);
        }

        if (Stated is { Count: var stated } && stated != _vertices.Count)
        {
            throw new InputException(
                source.Name,
                Invariant($"the file states {stated} vertices, but names {_vertices.Count}: {Source.Some(_ids.Keys)}")
            );
        }

        int[] order = [.. Enumerable.Range(0, _vertices.Count).OrderBy(id => numbered ? _vertices[id].Number : 0)];
        var rank = new int[order.Length];
        for (var i = 0; i < order.Length; i++)
        {
            rank[order[i]] = i;
        }

        return (rank, [.. order.Select(id => _vertices[id].Name.Text)]);
    }

    private List<(int From, int To, double Weight)> Merge(int[] index)
    {
        var merged = new List<(int From, int To, double Weight)>();
        var seen = new Dictionary<(int, int), (int Index, int Position)>();
        var repeated = options.RepeatedEdges;
        foreach (var (from, to, weight, position) in _edges.Where(edge => edge.From != edge.To))
        {
            var pair = (Math.Min(from, to), Math.Max(from, to));
            if (seen.TryAdd(pair, (merged.Count, position)))
            {
                merged.Add((index[from], index[to], weight));
                continue;
            }

            var (at, earlier) = seen[pair];
            var known = merged[at];
            if (
                weight == known.Weight
                && (repeated == RepeatedEdges.Once || (repeated is null && IsSymmetric && known.From == index[to]))
            )
            {
                continue;
            }

            if (repeated != RepeatedEdges.Sum || !double.IsFinite(known.Weight + weight))
            {
                var ends = $"{Source.Quote(_vertices[from].Name.Text)} and {Source.Quote(_vertices[to].Name.Text)}";
                var advice =
                    weight == known.Weight
                        ? ": give --repeated-edges once to count such duplicates once, or --repeated-edges sum to add their weights"
                        : Invariant(
                            $", with the weights {known.Weight} and {weight}: remove one, or give --repeated-edges sum to add them"
                        );
                throw source.Error(
                    position,
                    Invariant($"the edge between {ends} is listed twice (first on line {source.Line(earlier)}){advice}")
                );
            }

            merged[at] = known with { Weight = known.Weight + weight };
        }

        if (_edges.FindIndex(edge => edge.From == edge.To) is >= 0 and var loop)
        {
            var loops = _edges.Count(edge => edge.From == edge.To);
            options.Note?.Invoke(
                Invariant($"{source.Place(_edges[loop].Position)}: left out {loops} self-loop(s), which no cut crosses")
            );
        }

        return merged;
    }
}
