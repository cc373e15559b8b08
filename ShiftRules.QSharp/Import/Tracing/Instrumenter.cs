using System.Text.RegularExpressions;

namespace ShiftRules.QSharp;

/// <summary>
/// Rewrites a package so that running it logs its gates, its arithmetic on doubles and its comparisons, through the
/// functions of Tracing.qs. For example, <c>a * b</c> becomes <c>Product(a, b)</c>. No gate is simulated any more.
/// </summary>
internal sealed partial class Instrumenter
{
    /// <summary>What comes before the name of a function of Tracing.qs. The blank parts it from a keyword.</summary>
    public const string Tracing = " ShiftRules.Tracing.";

    /// <summary>The function that stands for each operator, by the compiler's name of that operator.</summary>
    private static readonly Dictionary<string, string> Arithmetic = new()
    {
        ["Add"] = "Sum",
        ["Sub"] = "Difference",
        ["Mul"] = "Product",
        ["Div"] = "Quotient",
        ["Exp"] = "Power",
        ["Mod"] = "Remainder",
    };

    private readonly SourceEdits _edits = new();

    /// <summary>The instrumented copy of a package, given the nodes of its syntax tree.</summary>
    public static Package Instrument(Package package, List<SyntaxNode> nodes)
    {
        var instrumenter = new Instrumenter();

        // The compiler makes some nodes twice out of one text.
        foreach (var node in nodes.DistinctBy(node => (node.File.Name, node.Start, node.End, node.Kind, node.Detail)))
        {
            instrumenter.Visit(node);
        }

        return instrumenter._edits.ApplyTo(package);
    }

    private static bool IsComplex(string type) => QSharpType.Display(type) == "Complex";

    /// <summary>The function that stands for an operator on these types, or null if it needs no log.</summary>
    private static string? FunctionFor(string name, string left, string right)
    {
        if (left != right || !Arithmetic.TryGetValue(name, out var function))
        {
            return null;
        }

        if (left == QSharpType.Double)
        {
            return function;
        }

        var isGeneric = left.StartsWith("Param<", StringComparison.Ordinal) && left.EndsWith('>');
        if (name == "Exp" || !(isGeneric || IsComplex(left)))
        {
            return null;
        }

        return isGeneric ? function : function + "OfComplex";
    }

    /// <summary>The operations that an expression calls.</summary>
    private static IEnumerable<string> OperationsCalledIn(SyntaxNode expression) =>
        expression
            .Subtree()
            .Where(node => node.Detail == "Call:" && node.Children[0].Type.Contains("=>", StringComparison.Ordinal))
            .Select(call => call.Children[0].Text);

    [GeneratedRegex(@"^(BinOp|AssignOp) \((?<operator>\w+)\)")]
    private static partial Regex BinaryOperator();

    [GeneratedRegex(@"\G([\s)]|//.*)*")]
    private static partial Regex AfterOperand();

    /// <summary>The types whose values may come from a parameter or a measurement.</summary>
    [GeneratedRegex("Double|Result|UDT<|Param<\"")]
    private static partial Regex Inspectable();

    [GeneratedRegex(@"'\w+\s*:")]
    private static partial Regex ConstrainedTypeParameter();

    private void Visit(SyntaxNode node)
    {
        if (node.IsNamedCallable)
        {
            VisitCallable(node);
        }
        else if (node.Children.Count == 2 && BinaryOperator().Match(node.Detail) is { Success: true } match)
        {
            VisitOperator(node, match.Groups["operator"].Value);
        }
        else if (node is { Detail: "Call:", Children: [var callee, _] })
        {
            // A function that returns nothing, such as Fact, can do nothing but fail.
            if (node.Type == "Unit" && callee.Type.EndsWith("-> Unit)", StringComparison.Ordinal))
            {
                MarkAsCheck(node);
            }
        }
        else if (node is { Detail: "If:", Children: [var condition, { Children: [var firstStatement, ..] }, ..] })
        {
            // The same holds for the condition of `if ... { fail ... }`.
            if (firstStatement.Detail.StartsWith("Fail:", StringComparison.Ordinal))
            {
                MarkAsCheck(condition);
            }
        }
    }

    /// <summary>Marks an expression whose comparisons can only make the program fail.</summary>
    private void MarkAsCheck(SyntaxNode expression)
    {
        // What any other operation compares may decide its gates.
        var operations = OperationsCalledIn(expression).ToList();
        var onlyLooks = operations.TrueForAll(name => name.Split('.')[^1] is "CheckZero" or "CheckAllZero");
        var needsMark = operations.Count > 0 || expression.Subtree().Any(node => Inspectable().IsMatch(node.Type));
        if (onlyLooks && needsMark)
        {
            _edits.Wrap(expression, $"{Tracing}EndCheck({Tracing}BeginCheck(), ");
        }
    }

    private void VisitOperator(SyntaxNode node, string name)
    {
        if (name is "Eq" or "Neq" or "Lt" or "Lte" or "Gt" or "Gte")
        {
            node.Children.ForEach(MarkAsInspected);
        }
        else if (FunctionFor(name, node.Children[0].Type, node.Children[1].Type) is { } function)
        {
            ReplaceByCall(node, function);
        }
    }

    private void MarkAsInspected(SyntaxNode operand)
    {
        // Complex is the one struct that can be compared, and it has no text.
        if (IsComplex(operand.Type))
        {
            _edits.Wrap(operand, $"{Tracing}InspectedComplex(");
        }
        else if (Inspectable().IsMatch(operand.Type) && !operand.Type.Contains("UDT<", StringComparison.Ordinal))
        {
            _edits.Wrap(operand, $"{Tracing}Inspected(");
        }
    }

    private void ReplaceByCall(SyntaxNode node, string function)
    {
        var left = node.Children[0];

        // An operand's span leaves out its parentheses.
        var sign = left.End + AfterOperand().Match(node.File.Text, left.End).Length;
        if (node.Detail.StartsWith("AssignOp", StringComparison.Ordinal))
        {
            _edits.Replace(node.File, sign, sign + 1, "");
            _edits.Wrap(node, $"{Tracing}{function}({left.Text}, ", from: sign + "+=".Length);
        }
        else
        {
            _edits.Wrap(node, $"{Tracing}{function}(");
            _edits.Replace(node.File, sign, sign + 1, ", ");
        }
    }

    private void VisitCallable(SyntaxNode callable)
    {
        var input = callable.Children[0];

        // A value of a generic type can be logged only if the type is declared to have a text.
        foreach (Match parameter in ConstrainedTypeParameter().Matches(callable.File.Text[callable.Start..input.Start]))
        {
            var colonEnd = callable.Start + parameter.Index + parameter.Length;
            _edits.Replace(callable.File, colonEnd, colonEnd, " Show +");
        }

        string[] inputs = [.. input.Subtree().Reverse().Select(pattern => pattern.Name).OfType<string>()];
        if (LoggingBodies.For(callable, inputs) is { } body)
        {
            _edits.Replace(callable.File, callable.File.Text.IndexOf('{', input.End), callable.End, $"{{ {body} }}");
        }
        else if (callable.FullName == "Std.Intrinsic.Measure")
        {
            MarkAsMeasurement(callable, string.Join(", ", inputs));
        }
        else if (callable.FullName is "Std.Measurement.MResetX" or "Std.Measurement.MResetY")
        {
            MarkAsMeasurement(callable, $"[Pauli{callable.FullName[^1]}], [{inputs[0]}]");
        }
    }

    /// <summary>The body <c>{ ... }</c> becomes <c>{ EndMeasurement(BeginMeasurement(...), { ... }) }</c>.</summary>
    private void MarkAsMeasurement(SyntaxNode callable, string basesAndQubits)
    {
        var block = callable.Subtree().Where(node => node.Kind == "Block").MinBy(node => node.Start)!;
        _edits.Wrap(block, $"{{{Tracing}EndMeasurement({Tracing}BeginMeasurement({basesAndQubits}), ");
        _edits.Replace(block.File, block.End, block.End, "}");
    }
}
