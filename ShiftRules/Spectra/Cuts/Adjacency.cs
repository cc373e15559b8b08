using ShiftRules.Circuits;

namespace ShiftRules.Spectra;

/// <summary>
/// A graph as its sparse symmetric weight matrix A, divided by <see cref="Scale"/> so that no sum overflows.
/// </summary>
internal sealed class Adjacency
{
    /// <summary>Twice the unit roundoff.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    /// <summary>Row v is the stretch of the entries from start v up to start v + 1.</summary>
    private readonly int[] _starts;
    private readonly (int Vertex, double Weight)[] _entries;

    public Adjacency(Graph graph)
        : this(graph.Vertices, graph.Edges) { }

    public Adjacency(int vertices, IReadOnlyCollection<(int From, int To, double Weight)> edges)
    {
        var largest = edges.Select(edge => Math.Abs(edge.Weight)).DefaultIfEmpty().Max();
        Scale = largest == 0 ? 1 : Math.ScaleB(1, Math.ILogB(largest));
        Edges =
        [
            .. edges.Select(edge => (edge.From, edge.To, Weight: edge.Weight / Scale)).Where(edge => edge.Weight != 0),
        ];
        Total = Edges.Sum(edge => edge.Weight);
        Mass = Edges.Sum(edge => Math.Abs(edge.Weight));
        _starts = RowStarts(vertices, Edges);
        _entries = new (int, double)[_starts[^1]];
        var nextFree = (int[])_starts.Clone();
        foreach (var (from, to, weight) in Edges)
        {
            _entries[nextFree[from]++] = (to, weight);
            _entries[nextFree[to]++] = (from, weight);
        }
    }

    public int Vertices => _starts.Length - 1;

    /// <summary>A power of two, so that dividing by it is exact.</summary>
    public double Scale { get; }

    /// <summary>The edges of non-zero weight, scaled.</summary>
    public ImmutableArray<(int From, int To, double Weight)> Edges { get; }

    /// <summary>Σ w, scaled.</summary>
    public double Total { get; }

    /// <summary>Σ |w|, scaled.</summary>
    public double Mass { get; }

    /// <summary>A bound on the rounding error of any sum of the scaled weights.</summary>
    public double Rounding => 2 * (Edges.Length + Vertices) * Epsilon * Mass;

    /// <summary>A vertex's neighbours, each with the scaled weight of its edge.</summary>
    public ReadOnlySpan<(int Vertex, double Weight)> this[int vertex] =>
        _entries.AsSpan(_starts[vertex].._starts[vertex + 1]);

    /// <summary>The weight of the edges between the two sides, in the graph's own units.</summary>
    public double Cut(bool[] sides) =>
        Scale * Edges.Where(edge => sides[edge.From] != sides[edge.To]).Sum(edge => edge.Weight);

    /// <summary>Row <paramref name="vertex"/> of A times a vector.</summary>
    public double Times(int vertex, double[] vector)
    {
        var sum = 0.0;
        foreach (var (other, weight) in this[vertex])
        {
            sum += weight * vector[other];
        }

        return sum;
    }

    /// <summary>
    /// The connected components that have edges, each with its vertices. One of more than <paramref name="largest"/>
    /// vertices is broken into connected pieces of at most <paramref name="piece"/>; the edges between pieces are lost.
    /// </summary>
    public IEnumerable<(List<int> Members, Adjacency Part)> Parts(int largest = int.MaxValue, int piece = int.MaxValue)
    {
        var isInAComponent = new bool[Vertices];
        var isInAPart = new bool[Vertices];
        for (var root = 0; root < Vertices; root++)
        {
            var component = TakeConnected(root, isInAComponent, int.MaxValue);
            var partSize = component.Count > largest ? piece : int.MaxValue;
            foreach (var start in component)
            {
                var members = TakeConnected(start, isInAPart, partSize);
                if (members.Count > 1)
                {
                    yield return (members, Induced(members));
                }
            }
        }
    }

    private static int[] RowStarts(int vertices, ImmutableArray<(int From, int To, double Weight)> edges)
    {
        var starts = new int[vertices + 1];
        foreach (var (from, to, _) in edges)
        {
            starts[from + 1]++;
            starts[to + 1]++;
        }

        for (var v = 0; v < vertices; v++)
        {
            starts[v + 1] += starts[v];
        }

        return starts;
    }

    /// <summary>
    /// Marks and returns the vertices not yet taken that a breadth-first search finds, up to so many.
    /// </summary>
    private List<int> TakeConnected(int root, bool[] taken, int most)
    {
        List<int> members = taken[root] ? [] : [root];
        taken[root] = true;
        for (var i = 0; i < members.Count; i++)
        {
            foreach (var (other, _) in this[members[i]])
            {
                if (!taken[other] && members.Count < most)
                {
                    taken[other] = true;
                    members.Add(other);
                }
            }
        }

        return members;
    }

    /// <summary>The graph on these vertices, numbered in their order.</summary>
    private Adjacency Induced(List<int> members)
    {
        var position = members.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var edges = new List<(int, int, double)>();
        foreach (var (from, vertex) in members.Index())
        {
            foreach (var (other, weight) in this[vertex])
            {
                if (position.TryGetValue(other, out var to) && from < to)
                {
                    edges.Add((from, to, weight * Scale));
                }
            }
        }

        return new(members.Count, edges);
    }
}
