using System.Text;
using System.Xml;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>GraphML with one flat graph. No document type is read, so the file can refer to no other.</summary>
internal sealed class GraphMl
{
    private readonly XmlReader _xml;
    private readonly GraphBuilder _graph;
    private readonly List<int> _lineStarts;

    /// <summary>The name of the attribute that each key's id stands for.</summary>
    private readonly Dictionary<string, Cell> _attributeNames = [];

    /// <summary>The values for edges that do not give their own.</summary>
    private readonly List<EdgeField> _defaults = [];

    private GraphMl(XmlReader xml, int start, GraphBuilder graph)
    {
        _xml = xml;
        _graph = graph;
        _lineStarts = [start];
        var text = graph.Source.Text;
        for (var end = text.IndexOf('\n', start); end >= 0; end = text.IndexOf('\n', end + 1))
        {
            _lineStarts.Add(end + 1);
        }
    }

    private int Position => PositionOf(((IXmlLineInfo)_xml).LineNumber, ((IXmlLineInfo)_xml).LinePosition);

    public static void Read(Cursor start, GraphBuilder graph)
    {
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };
        using var xml = XmlReader.Create(new StringReader(graph.Source.Original[start.Position..]), settings);
        var reader = new GraphMl(xml, start.Position, graph);
        try
        {
            reader.ReadDocument();
        }
        catch (XmlException error)
        {
            var position = reader.PositionOf(error.LineNumber, error.LinePosition);
            throw graph.Source.Error(position, $"the XML is faulty: {error.Message}");
        }
    }

    private int PositionOf(int line, int column)
    {
        var lineStart = _lineStarts[Math.Clamp(line - 1, 0, _lineStarts.Count - 1)];
        return Math.Min(lineStart + Math.Max(column - 1, 0), _graph.Source.Text.Length);
    }

    private void ReadDocument()
    {
        _xml.MoveToContent();
        if (_xml.LocalName != "graphml")
        {
            throw Unexpected("'graphml': of the XML formats, only GraphML is read");
        }

        var hasGraph = false;
        foreach (var element in Children())
        {
            if (element == "key" && !hasGraph)
            {
                ReadKey();
            }
            else if (element == "graph" && !hasGraph)
            {
                ReadGraph();
                hasGraph = true;
            }
            else if (element is not ("desc" or "data"))
            {
                throw Unexpected("keys and then one graph");
            }
        }

        // Anything after the root element is an error, which reading on brings to light.
        while (_xml.Read())
        {
            continue;
        }
    }

    private void ReadKey()
    {
        var id = Attribute("id");
        var name = id with { Text = _xml.GetAttribute("attr.name") ?? _xml.GetAttribute("yfiles.type") ?? id.Text };
        if (_xml.GetAttribute("for") is not (null or "edge" or "all"))
        {
            return;
        }

        if (!_attributeNames.TryAdd(id.Text, name))
        {
            throw _graph.Table.Expected(id, "an id that no other key has");
        }

        foreach (var element in Children())
        {
            // networkx declares an attribute once for each type of its values, each time with the default.
            if (element == "default" && !_defaults.Exists(field => field.Name.Text == name.Text))
            {
                _defaults.Add(new(name, Content()));
                _graph.Source.Check(_defaults.Count, Limits.EdgeDefaults, "default values for edges", name.Position);
            }
        }
    }

    private void ReadGraph()
    {
        var isDirected = _xml.GetAttribute("edgedefault") == "directed";
        foreach (var element in Children())
        {
            if (element == "node")
            {
                ReadNode();
            }
            else if (element == "edge")
            {
                ReadEdge(isDirected);
            }
            else if (element is not ("desc" or "data"))
            {
                throw Unexpected("a node, or an edge with two ends");
            }
        }
    }

    private void ReadNode()
    {
        _graph.Vertices.List(Attribute("id"));
        if (Children().Any(element => element is not ("desc" or "data" or "port")))
        {
            throw Unexpected("a node's data: nested graphs are not read");
        }
    }

    private void ReadEdge(bool isDirectedByDefault)
    {
        var from = Attribute("source");
        var to = Attribute("target");
        if (_xml.GetAttribute("directed") is { } directed ? directed is "true" or "1" : isDirectedByDefault)
        {
            _graph.MarkDirected(from.Position);
        }

        var fields = ForeignAttributes();
        foreach (var element in Children())
        {
            if (element == "data")
            {
                var key = Attribute("key");
                var name = _attributeNames.GetValueOrDefault(key.Text, key);
                fields.Add(new(name, Content()));
            }
            else if (element != "desc")
            {
                throw Unexpected("an edge's data");
            }
        }

        var given = fields.Select(field => field.Name.Text).ToHashSet();
        fields.AddRange(_defaults.Where(field => !given.Contains(field.Name.Text)));
        _graph.Add(from, to, _graph.Weights.Of(fields));
    }

    /// <summary>An edge's XML attributes that GraphML does not define. Some programs put the weight there.</summary>
    private List<EdgeField> ForeignAttributes()
    {
        var fields = new List<EdgeField>();
        while (_xml.MoveToNextAttribute())
        {
            if (_xml.LocalName is not ("id" or "source" or "target" or "directed" or "sourceport" or "targetport"))
            {
                fields.Add(new(new(_xml.LocalName, Position), new(_xml.Value.Trim(), Position)));
            }
        }

        _xml.MoveToElement();
        return fields;
    }

    /// <summary>Moves to each element directly inside the current one, and gives its name.</summary>
    private IEnumerable<string> Children() =>
        ChildNodes().Where(type => type == XmlNodeType.Element).Select(_ => _xml.LocalName);

    /// <summary>The text directly inside the current element.</summary>
    private Cell Content()
    {
        var position = Position;
        var text = new StringBuilder();
        foreach (var type in ChildNodes())
        {
            if (type is XmlNodeType.Text or XmlNodeType.CDATA)
            {
                text.Append(_xml.Value);
            }
        }

        return new(text.ToString().Trim(), position);
    }

    private IEnumerable<XmlNodeType> ChildNodes()
    {
        if (_xml.IsEmptyElement)
        {
            yield break;
        }

        var depth = _xml.Depth;
        while (_xml.Read() && _xml.Depth > depth)
        {
            _graph.Source.Check(_xml.Depth, Limits.Nesting, "levels of nesting", Position);
            if (_xml.Depth == depth + 1)
            {
                yield return _xml.NodeType;
            }
        }
    }

    private Cell Attribute(string name) =>
        _xml.GetAttribute(name) is { } value
            ? new(value.Trim(), Position)
            : throw _graph.Source.Error(Position, $"this '{_xml.LocalName}' has no '{name}'");

    private InputException Unexpected(string what) => _graph.Table.Expected(new Cell(_xml.LocalName, Position), what);
}
