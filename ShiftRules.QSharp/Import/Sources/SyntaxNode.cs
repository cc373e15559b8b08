namespace ShiftRules.QSharp;

/// <summary>A node of the compiler's typed syntax tree, with its place in a source.</summary>
/// <param name="kind">Such as <c>Callable</c>, <c>Block</c>, <c>Pat</c> (a pattern) or <c>Expr</c>.</param>
/// <param name="file">The source.</param>
/// <param name="start">The position of its first character.</param>
/// <param name="end">The position after its last.</param>
internal sealed class SyntaxNode(string kind, SourceFile file, int start, int end)
{
    public string Kind => kind;

    public SourceFile File => file;

    public int Start => start;

    public int End => end;

    /// <summary>
    /// Its Q# type as the compiler prints it, if it has one. For a callable, the type that it returns.
    /// </summary>
    public string Type { get; set; } = "";

    /// <summary>The name of a callable, a struct or a field, or the one that a pattern binds.</summary>
    public string? Name { get; set; }

    /// <summary>The rest of what the compiler prints, such as <c>If:</c> or <c>BinOp (Mul):</c>.</summary>
    public string Detail { get; init; } = "";

    /// <summary>The namespace that the node is in.</summary>
    public string Namespace { get; init; } = "";

    public string FullName => $"{Namespace}.{Name}";

    /// <summary>The compiler's number for the declaration that the node is in.</summary>
    public int Item { get; init; }

    public List<SyntaxNode> Children { get; } = [];

    /// <summary>Whether it is a use of a variable or a callable.</summary>
    public bool IsName => Detail.StartsWith("Var:", StringComparison.Ordinal);

    /// <summary>Whether it declares a function or an operation, and is no lambda.</summary>
    public bool IsNamedCallable => kind == "Callable" && Name is [not '.', ..];

    public string Text => file.Text[start..end];

    public bool Contains(SyntaxNode other) => file.Name == other.File.Name && start <= other.Start && other.End <= end;

    /// <summary>This node and all below it.</summary>
    public IEnumerable<SyntaxNode> Subtree()
    {
        var pending = new Stack<SyntaxNode>([this]);
        while (pending.TryPop(out var node))
        {
            yield return node;
            node.Children.ForEach(pending.Push);
        }
    }
}
