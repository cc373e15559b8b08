using ShiftRules.Formats.Building;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Qasm;

/// <summary>The statements of OpenQASM 2 and 3. A gate is looked up as it is parsed, so none can call itself.</summary>
internal sealed class StatementParser(TokenStream tokens, GateLibrary gates, ProgramMessages messages)
{
    private readonly ExpressionParser _expressions = new(tokens);

    /// <summary>The file's statements, each parsed only when the one before has been dealt with.</summary>
    public IEnumerable<Statement> Statements()
    {
        while (tokens.Kind != TokenKind.End)
        {
            var heldBefore = tokens.Held;
            var staysInMemory = tokens.Text is "gate" or "def";
            yield return tokens.Text switch
            {
                "include" => Include(),
                "gate" or "opaque" => Gate(),
                "def" => Subroutine(),
                _ => Statement(),
            };
            if (!staysInMemory)
            {
                tokens.Held = heldBefore;
            }
        }
    }

    private Statement Statement()
    {
        var place = tokens.Place;
        if (
            tokens.Text is "const" or "input" or "output" or "let" or "qreg" or "creg"
            || ExpressionParser.IsType(tokens.Text)
        )
        {
            return Ended(Declaration());
        }

        if (tokens.Text is "{" or "box")
        {
            return Block();
        }

        if (tokens.Text is "@")
        {
            messages.Note(place, "passed over this annotation, and any other");
            tokens.SkipLine();
            return new BlockStatement(place, []);
        }

        if (tokens.Take(";"))
        {
            return new BlockStatement(place, []);
        }

        var word = tokens.Name("a statement");
        return word switch
        {
            "if" => new IfStatement(place, InParentheses(), Body(), tokens.Take("else") ? Body() : null),
            "while" => new WhileLoop(place, InParentheses(), Body()),
            "for" => For(place),
            "break" or "continue" or "end" or "return" => Ended(Jump(place, word)),
            "measure" => Ended(Measurement(place)),
            "reset" => new ResetStatement(place, Operands()),
            "barrier" or "nop" => new BarrierStatement(place, Operands()),
            "delay" when tokens.Take("[") => Delay(place),
            "gate" or "def" or "opaque" or "include" => throw place.Error(
                $"found '{word}' inside a block, expected it at the top level: is a '}}' missing above?"
            ),
            "OPENQASM" => throw place.Error(
                "found a version statement here, expected it only at the start of the file"
            ),
            "defcal" or "cal" or "defcalgrammar" or "extern" or "switch" => throw place.Error(
                $"'{word}' is not supported, expected a unitary ansatz of gates, constants, loops and subroutines"
            ),
            _ when tokens.Text is "[" or "=" or "+=" or "-=" or "*=" or "/=" => Ended(Assignment(place, word)),
            _ when gates.Subroutines.Contains(word) && tokens.Take("(") => Ended(
                new AssignStatement(place, null, new CallExpression(place, word, tokens.List(_expressions.Parse, ")")))
            ),
            _ => GateCall(place, word),
        };
    }

    private JumpStatement Jump(SourcePlace place, string keyword) =>
        new(place, keyword, keyword == "return" && tokens.Text != ";" ? _expressions.Parse() : null);

    /// <summary>What follows <c>measure</c> at the start of a statement.</summary>
    private AssignStatement Measurement(SourcePlace place)
    {
        var measure = new MeasureExpression(place, _expressions.Operand());
        return new(place, tokens.Take("->") ? _expressions.Operand() : null, measure);
    }

    private Statement Body() => tokens.Nested(Statement);

    private Statement Ended(Statement statement)
    {
        tokens.Expect(";");
        return statement;
    }

    private List<Expression> Operands() =>
        tokens.List(
            () => tokens.Kind == TokenKind.Name ? _expressions.Operand() : throw tokens.Expected("a qubit or ';'"),
            ";"
        );

    /// <summary>What follows <c>delay[</c>. Its duration changes no state, so only its qubits are kept.</summary>
    private BarrierStatement Delay(SourcePlace place)
    {
        tokens.List(_expressions.Parse, "]");
        return new(place, Operands());
    }

    private Expression InParentheses()
    {
        tokens.Expect("(");
        var expression = _expressions.Parse();
        tokens.Expect(")");
        return expression;
    }

    private BlockStatement Block()
    {
        var place = tokens.Place;
        var body = new List<Statement>();
        if (tokens.Take("box") && tokens.Take("["))
        {
            tokens.List(_expressions.Parse, "]");
        }

        tokens.Expect("{");
        while (!tokens.Take("}"))
        {
            if (tokens.Kind == TokenKind.End)
            {
                throw place.Error("this block never ends, expected '}'");
            }

            body.Add(Body());
        }

        return new(place, body);
    }

    private Statement Include()
    {
        var place = tokens.Place;
        tokens.Advance();
        if (tokens.Kind != TokenKind.Text)
        {
            throw tokens.Expected("a file's name in quotes");
        }

        return Ended(new IncludeStatement(place, tokens.Advance()[1..^1]));
    }

    private Declaration Declaration()
    {
        var place = tokens.Place;
        var qualifier = tokens.Text is "const" or "input" or "output" or "let" ? tokens.Advance() : null;
        var (type, name) = qualifier == "let" ? (new("let", []), tokens.Name("a name")) : TypeAndName();
        if (qualifier is "const" or "let" && tokens.Text != "=")
        {
            throw tokens.Expected("'='");
        }

        return new(place, qualifier, type, name, tokens.Take("=") ? _expressions.Parse() : null);
    }

    /// <summary><c>qubit[2] q</c>, or <c>qreg q[2]</c>.</summary>
    private (TypeName Type, string Name) TypeAndName()
    {
        if (tokens.Text is "readonly" or "mutable")
        {
            tokens.Advance();
        }

        var type = tokens.Text is "qreg" or "creg" ? RegisterType(tokens.Advance()) : _expressions.Type();
        var name = tokens.Name("a name");
        if (type is { Keyword: "qubit" or "bit", Sizes: [] } && tokens.Take("["))
        {
            type = new(type.Keyword, tokens.List(_expressions.Parse, "]"));
        }

        return (type, name);
    }

    private static TypeName RegisterType(string keyword) => new(keyword == "qreg" ? "qubit" : "bit", []);

    private AssignStatement Assignment(SourcePlace place, string name)
    {
        var target = _expressions.Indices(new NameExpression(place, name));
        var symbol = tokens.Text is "=" or "+=" or "-=" or "*=" or "/="
            ? tokens.Advance()
            : throw tokens.Expected("'='");
        var value = _expressions.Parse();
        return new(place, target, symbol == "=" ? value : new ChainExpression(place, target, [(symbol[..1], value)]));
    }

    private ForLoop For(SourcePlace place)
    {
        var name = ExpressionParser.IsType(tokens.Text) ? TypeAndName().Name : tokens.Name("the loop's variable");
        tokens.Expect("in");
        var items = tokens.Take("[") ? LoopRange(place) : _expressions.Operand();
        return new(place, name, items, Body());
    }

    private RangeExpression LoopRange(SourcePlace place) =>
        tokens.List(_expressions.Index, "]") is [RangeExpression { Start: not null, Stop: not null } range]
            ? range
            : throw place.Error("expected a range with both its ends, such as [0:3], or a set such as {0, 2}");

    private Subroutine Subroutine()
    {
        var place = tokens.Place;
        tokens.Advance();
        var name = tokens.Name("the subroutine's name");
        tokens.Expect("(");
        var formals = tokens.List(TypeAndName, ")");
        var type = tokens.Take("->") ? _expressions.Type() : null;
        gates.Subroutines.Add(name);
        return new(place, name, formals, type, Block());
    }

    private BlockStatement Gate()
    {
        var place = tokens.Place;
        var isOpaque = tokens.Advance() == "opaque";
        var name = tokens.Name("the gate's name");
        var angles = tokens.Take("(") ? tokens.List(() => tokens.Name("an angle's name"), ")") : [];
        List<string> qubits = [];
        while (tokens.Kind == TokenKind.Name)
        {
            qubits.Add(tokens.Advance());
            if (!tokens.Take(","))
            {
                break;
            }
        }

        if (isOpaque)
        {
            tokens.Expect(";");
            gates.OpaqueNames.Add(name);
            return new(place, []);
        }

        var mentioned = new HashSet<string>();
        _expressions.MentionedNames = mentioned;
        var body = Block();
        _expressions.MentionedNames = null;
        return gates.TryDefine(name, new(angles, qubits, body, mentioned))
            ? new(place, [])
            : throw place.Error($"the gate {Source.Quote(name)} is defined twice");
    }

    private QasmGateCall GateCall(SourcePlace place, string name)
    {
        var modifiers = new List<(string, Expression?)>();
        while (name is "ctrl" or "negctrl" or "inv" or "pow")
        {
            var hasArgument = name == "pow" || (name != "inv" && tokens.Text == "(");
            modifiers.Add((name, hasArgument ? InParentheses() : null));
            tokens.Expect("@");
            name = tokens.Name("a gate");
        }

        var gate = gates.Find(name)
            ?? throw place.Error(
                $"unknown gate {Source.Quote(name)}, "
                    + "expected one of the standard libraries' or one whose 'gate' definition ends above this line"
            );
        if (gate is LibraryGate && name != "delay" && gates.OpaqueNames.Contains(name))
        {
            messages.Warn(place, $"took the opaque gate {Source.Quote(name)} for the standard one of that name");
        }

        var angles = tokens.Take("(") ? tokens.List(_expressions.Parse, ")") : [];
        if (gate is UserGate own)
        {
            ReplaceUnusedLabels(own, angles);
        }

        return new(place, modifiers, name, gate, angles, Operands());
    }

    /// <summary>
    /// Qiskit passes labels to gates that do not use them: <c>pauli(XYZ)</c>, <c>initialize(r, l)</c>.
    /// </summary>
    private static void ReplaceUnusedLabels(UserGate gate, List<Expression> arguments)
    {
        for (var i = 0; i < Math.Min(arguments.Count, gate.Angles); i++)
        {
            var isLabel =
                arguments[i] is NameExpression { Name: var name }
                && (name is "r" or "l" || !name.AsSpan().ContainsAnyExcept("IXYZ"));
            if (isLabel && !gate.MentionedNames.Contains(gate.AngleNames[i]))
            {
                arguments[i] = new ConstantExpression(arguments[i].Place, UnusableValue.Label);
            }
        }
    }
}
