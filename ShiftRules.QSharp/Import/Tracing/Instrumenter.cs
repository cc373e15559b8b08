using System.Text.RegularExpressions;

namespace ShiftRules.QSharp;

/// <summary>
/// Rewrites a package so that running it logs its gates, its arithmetic on doubles and its comparisons, through the
/// functions of Tracing.qs. For example, <c>a * b</c> becomes <c>Product(a, b)</c>. No gate is simulated any more.
/// </summary>
internal sealed partial class Instrumenter
{
    private const string Tracing = " ShiftRules.Tracing.";
    private const string Record = "ShiftRules.Log.Record";
    private const string GatePrefix = "__quantum__qis__";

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

    /// <summary>What stands for an intrinsic, or null if it does no harm as it is.</summary>
    private static string? BodyOfIntrinsic(SyntaxNode callable, string[] inputs)
    {
        var name = callable.Name!;
        var logged = string.Join(' ', inputs.Select(input => $"{{{input}}}"));
        var operands = string.Join(", ", inputs);

        // The simulator knows an intrinsic by its name alone, so a local copy of the declaration reaches it.
        var original = callable.Text[KeywordOfCallable().Match(callable.Text).Index..];
        return name switch
        {
            $"{GatePrefix}m__body" => $"{Tracing}Measured({operands})",
            $"{GatePrefix}mresetz__body" =>
                $"let result = {Tracing}Measured({operands}); {Record}($\"reset {logged}\"); result",
            $"{GatePrefix}reset__body" => $"{Record}($\"reset {logged}\");",
            _ when name.StartsWith(GatePrefix, StringComparison.Ordinal) =>
                $"{Record}($\"gate {GateName(name)} {logged}\");",
            _ when ValueOrigins.IsFunction(name) =>
                $"{original} {Tracing}Computed(\"{name}\", [{operands}], {Tracing}Nudged({name}({operands})))",
            "Truncate" => $"{original} {name}({Tracing}Inspected({operands}))",
            "PermuteLabels" => $"{original} {name}({operands}); {Record}($\"relabel {logged}\");",
            "CheckZero" => $"{Record}(\"peek\"); true",
            "ConfigurePauliNoise" or "ConfigureQubitLoss" => $"{Record}(\"noise\");",
            "Message" or "DumpMachine" or "DumpRegister" => "",
            "DrawRandomInt" or "DrawRandomDouble" or "DrawRandomBool" =>
                $"fail \"found a call of {name}, expected the same circuit in every run: draw outside the operation\"",
            "Apply" => OnlyOnSimulator("ApplyUnitary"),
            "ApplyClassicalFunctionInternal" => OnlyOnSimulator("ApplyClassicalFunction"),
            "PostSelectZ" => OnlyOnSimulator(name),
            _ => null,
        };
    }

    private static string OnlyOnSimulator(string name) =>
        $"fail \"only a simulator has {name}, and a circuit to differentiate must not need it\"";

    /// <summary>The gate's name in a problem file: <c>__quantum__qis__s__adj</c> is <c>sdg</c>.</summary>
    private static string GateName(string intrinsic) =>
        intrinsic[GatePrefix.Length..]
            .Replace("__body", "", StringComparison.Ordinal)
            .Replace("__adj", "dg", StringComparison.Ordinal);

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

    [GeneratedRegex(@"\b(function|operation)\b")]
    private static partial Regex KeywordOfCallable();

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
            if (firstStatement.Detail.StartsWith("Fail:", StringComparison.Ordinal))
            {
                MarkAsCheck(condition);
            }
        }
    }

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
        var isIntrinsic = callable.Children.Exists(child => child.Detail == "Gen: Intrinsic");
        var body = isIntrinsic ? BodyOfIntrinsic(callable, inputs) : null;
        switch ($"{callable.Namespace}.{callable.Name}")
        {
            case "Std.Intrinsic.AND":
                // Its own adjoint measures the target and corrects the phase, which amounts to a CCX.
                var ccx = $"{GatePrefix}ccx__body({string.Join(", ", inputs)});";
                body = $"body ... {{ {ccx} }} adjoint ... {{ {ccx} {Record}($\"uncomputed {{{inputs[2]}}}\"); }}";
                break;
            case "Std.Diagnostics.DumpOperation":
                body = "";
                break;
            case "Std.Intrinsic.Measure":
                MarkAsMeasurement(callable, string.Join(", ", inputs));
                break;
            case "Std.Measurement.MResetX" or "Std.Measurement.MResetY":
                MarkAsMeasurement(callable, $"[Pauli{callable.Name![^1]}], [{inputs[0]}]");
                break;
        }

        if (body is not null)
        {
            _edits.Replace(callable.File, callable.File.Text.IndexOf('{', input.End), callable.End, $"{{ {body} }}");
        }
    }

    private void MarkAsMeasurement(SyntaxNode callable, string basesAndQubits)
    {
        var block = callable.Children[1].Children[0];
        _edits.Wrap(block, $"{{{Tracing}EndMeasurement({Tracing}BeginMeasurement({basesAndQubits}), ");
        _edits.Replace(block.File, block.End, block.End, "}");
    }
}
