using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>The vertices that a file names. Each has an id, by first appearance, and in the end a qubit.</summary>
internal sealed class VertexNames(Source source, Remarks remarks)
{
    private readonly Dictionary<string, int> _ids = [];
    private readonly List<(Cell Name, double? Number)> _vertices = [];
    private readonly HashSet<int> _listed = [];
    private (int Count, int First)? _stated;
    private Cell? _paddedNumber;

    public bool IsEmpty => _vertices.Count == 0 && _stated is null;

    private bool AreNumbered => _vertices.TrueForAll(vertex => vertex.Number is not null);

    public Cell this[int id] => _vertices[id].Name;

    /// <summary>
    /// Whether a text can name a vertex. A number must be a whole one from 0, a dictionary is an edge's attributes, and
    /// an escape character is a terminal's colour code.
    /// </summary>
    public static bool IsName(Cell name) =>
        name.Text is not ("" or "{}" or ['{', '\'' or '"', ..])
        && !name.Text.Contains('\e')
        && (NumberOf(name) is null || name.IsWhole);

    /// <summary>One spelling for all those of a vertex: 2 for 2.0, and (0,1) for (0, 1) and JSON's [0, 1].</summary>
    public static string Key(Cell name)
    {
        if (name.Text is ['(' or '[', .. var inner, ')' or ']'] && inner.Contains(','))
        {
            return $"({inner.Replace(" ", "", StringComparison.Ordinal)})";
        }

        return name.IsWhole ? Invariant($"{(long)name.Number!.Value}") : name.Text;
    }

    /// <summary>Takes the number of vertices that the file states.</summary>
    /// <param name="count">The number.</param>
    /// <param name="first">The form's first vertex, for when the edges show neither 0 nor that number.</param>
    /// <param name="position">Where it stands.</param>
    public void StateCount(double count, int first, int position)
    {
        source.Check(count, Limits.Parameters, "vertices", position);
        if (count < 1)
        {
            throw source.Error(position, "the graph has 0 vertices, expected at least 1");
        }

        _stated = ((int)count, first);
    }

    /// <summary>Takes an entry of the file's own list of vertices, which should have each exactly once.</summary>
    public void List(Cell name)
    {
        if (!_listed.Add(IdOf(name)))
        {
            throw source.Error(
                name.Position,
                $"the vertex {name} is listed twice, expected a name of its own for each"
            );
        }
    }

    public int IdOf(Cell name)
    {
        if (!IsName(name))
        {
            throw source.Error(name.Position, $"found {name}, expected a vertex: a whole number from 0, or a name");
        }

        var key = Key(name);
        if (_ids.TryAdd(key, _vertices.Count))
        {
            _vertices.Add((name, NumberOf(name)));
            source.Check(_vertices.Count, Limits.Parameters, "vertices", name.Position);
        }

        var id = _ids[key];
        if (name.Text != this[id].Text && name.Ordinal is not null && this[id].Ordinal is not null)
        {
            _paddedNumber ??= name;
        }

        return id;
    }

    /// <summary>
    /// Such graphs exist, but more often the file has a slip, or is in a form that is not known here.
    /// </summary>
    public void WarnOfOddNames()
    {
        var named = _vertices.FindIndex(vertex => vertex.Number is null);
        if (named >= 0 && _vertices.Exists(vertex => vertex.Number is not null))
        {
            remarks.Warn(this[named].Position, $"took {this[named]} for a vertex, though others are numbers");
        }

        var alike = _vertices
            .Select(vertex => vertex.Name)
            .GroupBy(name => name.Text, StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault(group => group.Count() > 1);
        if (alike?.ToArray() is [var one, var other, ..])
        {
            remarks.Warn(other.Position, $"took {one} and {other} for two vertices");
        }

        if (_paddedNumber is { } padded)
        {
            remarks.Warn(padded.Position, $"took {this[IdOf(padded)]} and {padded} for one vertex");
        }

        if (_listed.Count > 0 && _listed.Count < _vertices.Count)
        {
            var unlisted = this[Enumerable.Range(0, _vertices.Count).First(id => !_listed.Contains(id))];
            remarks.Warn(unlisted.Position, $"added the vertex {unlisted}, which the file's list of vertices lacks");
        }
    }

    /// <summary>The qubit of each id, and the label of each qubit.</summary>
    public (int[] Qubits, string[] Labels) AssignQubits()
    {
        if (_stated is { } stated && AreNumbered)
        {
            return ByStatedRange(stated.Count, FirstNumber(stated.Count, stated.First));
        }

        if (_stated is { Count: var count } && count != _vertices.Count)
        {
            throw new InputException(
                source.Name,
                Invariant($"the file states {count} vertices, but names {_vertices.Count}: {Source.Some(_ids.Keys)}")
            );
        }

        var ids = Enumerable.Range(0, _vertices.Count);
        int[] order = [.. AreNumbered ? ids.OrderBy(id => _vertices[id].Number) : ids];
        var qubits = new int[order.Length];
        foreach (var (qubit, id) in order.Index())
        {
            qubits[id] = qubit;
        }

        return (qubits, Array.ConvertAll(order, Label));
    }

    /// <summary>Words such as "nan" and "Infinity" are names.</summary>
    private static double? NumberOf(Cell name) => char.IsLetter(name.Text[0]) ? null : Numbers.Real(name.Text);

    private string Label(int id) => this[id].IsWhole ? Key(this[id]) : this[id].Text;

    private int FirstNumber(int count, int usual)
    {
        if (_ids.ContainsKey("0"))
        {
            return 0;
        }

        return _ids.ContainsKey(Invariant($"{count}")) ? 1 : usual;
    }

    private (int[] Qubits, string[] Labels) ByStatedRange(int count, int first)
    {
        var last = first + count - 1;
        var outside = _vertices.FindIndex(vertex => vertex.Number > last);
        if (outside >= 0)
        {
            throw source.Error(
                this[outside].Position,
                Invariant($"found vertex {Label(outside)}, ")
                    + Invariant($"but the {count} vertices that the file states are {first} to {last}")
            );
        }

        int[] qubits = [.. _vertices.Select(vertex => (int)vertex.Number!.Value - first)];
        return (qubits, [.. Enumerable.Range(first, count).Select(label => Invariant($"{label}"))]);
    }
}
