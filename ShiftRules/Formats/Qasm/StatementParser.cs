using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Qasm;

/// <summary>The grammar of the statements of OpenQASM 2 and 3. A gate's name is looked up as it is parsed, so no gate can call itself.</summary>
internal sealed class StatementParser(Tokens tokens, GateLibrary gates)
{
    private readonly ExpressionParser _expressions = new(tokens);

    /// <summary>The file's statements, each parsed only when the one before has been dealt with.</summary>
    public IEnumerable<Statement> Statements()
    {
        while (tokens.Kind != TokenKind.End)
        {
            var (held, isKept) = (tokens.Held, tokens.Text is "gate" or "def");
            yield return tokens.Text switch
            {
                "include" => Include(),
                "gate" or "opaque" => Gate(),
                "def" => Subroutine(),
                _ => Statement(),
            };
            tokens.Held = isKept ? tokens.Held : held;
        }
    }

    private Statement Statement()
    {
        var site = tokens.Site;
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
            tokens.SkipLine();
            return new Block(site, []);
        }

        if (tokens.Take(";"))
        {
            return new Block(site, []);
        }

        var word = tokens.Name("a statement");
        return word switch
        {
            "if" => new Branch(site, Condition(), Body(), tokens.Take("else") ? Body() : null),
            "while" => new WhileLoop(site, Condition(), Body()),
            "for" => For(site),
            "break" or "continue" or "end" or "return" => Ended(
                new Jump(site, word, word == "return" && tokens.Text != ";" ? _expressions.Parse() : null)
            ),
            "measure" when new Measure(site, _expressions.Operand()) is var measure => Ended(
                new Assign(site, tokens.Take("->") ? _expressions.Operand() : null, measure)
            ),
            "reset" => new Reset(site, Operands()),
            "barrier" or "nop" => new Barrier(site, Operands()),
            "delay" when tokens.Take("[") => Delay(site),
            "gate" or "def" or "opaque" or "include" => throw site.Error(
                $"found '{word}' inside a block, expected it at the top level: is a '}}' missing above?"
            ),
            "OPENQASM" => throw site.Error("found a version statement here, expected it only at the start of the file"),
            "defcal" or "cal" or "defcalgrammar" or "extern" or "switch" => throw site.Error(
                $"'{word}' is not supported, expected a unitary ansatz of gates, constants, loops and subroutines"
            ),
            _ when tokens.Text is "[" or "=" or "+=" or "-=" or "*=" or "/=" => Ended(Assignment(site, word)),
            _ when gates.Subroutines.Contains(word) && tokens.Take("(") => Ended(
                new Assign(site, null, new Call(site, word, tokens.List(_expressions.Parse, ")")))
            ),
            _ => GateCall(site, word),
        };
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
    private Barrier Delay(Site site)
    {
        tokens.List(_expressions.Parse, "]");
        return new(site, Operands());
    }

    private Expression Condition()
    {
        tokens.Expect("(");
        var condition = _expressions.Parse();
        tokens.Expect(")");
        return condition;
    }

    private Block Block()
    {
        var (site, body) = (tokens.Site, new List<Statement>());
        if (tokens.Take("box") && tokens.Take("["))
        {
            tokens.List(_expressions.Parse, "]");
        }

        tokens.Expect("{");
        while (!tokens.Take("}"))
        {
            body.Add(tokens.Kind == TokenKind.End ? throw site.Error("this block never ends, expected '}'") : Body());
        }

        return new(site, body);
    }

    private Statement Include()
    {
        var site = tokens.Site;
        tokens.Advance();
        return Ended(
            new Include(
                site,
                tokens.Kind == TokenKind.Text
                    ? tokens.Advance()[1..^1]
                    : throw tokens.Expected("a file's name in quotes")
            )
        );
    }

    private Declaration Declaration()
    {
        var site = tokens.Site;
        var qualifier = tokens.Text is "const" or "input" or "output" or "let" ? tokens.Advance() : null;
        var (type, name) = qualifier == "let" ? (new("let", []), tokens.Name("a name")) : Typed();
        return new(
            site,
            qualifier,
            type,
            name,
            tokens.Take("=") ? _expressions.Parse()
                : qualifier is "const" or "let" ? throw tokens.Expected("'='")
                : null
        );
    }

    /// <summary><c>qubit[2] q</c>, or <c>qreg q[2]</c>.</summary>
    private (TypeName Type, string Name) Typed()
    {
        _ = tokens.Take("readonly") || tokens.Take("mutable");
        var type =
            tokens.Take("qreg") ? new("qubit", [])
            : tokens.Take("creg") ? new("bit", [])
            : _expressions.Type();
        var name = tokens.Name("a name");
        return (
            type is { Keyword: "qubit" or "bit", Sizes: [] } && tokens.Take("[")
                ? type with
                {
                    Sizes = tokens.List(_expressions.Parse, "]"),
                }
                : type,
            name
        );
    }

    private Assign Assignment(Site site, string name)
    {
        var target = _expressions.Indices(new Variable(site, name));
        var symbol = tokens.Text is "=" or "+=" or "-=" or "*=" or "/="
            ? tokens.Advance()
            : throw tokens.Expected("'='");
        var value = _expressions.Parse();
        return new(site, target, symbol == "=" ? value : new Chain(site, target, [(symbol[..1], value)]));
    }

    private ForLoop For(Site site)
    {
        var name = ExpressionParser.IsType(tokens.Text) ? Typed().Name : tokens.Name("the loop's variable");
        tokens.Expect("in");
        var items =
            !tokens.Take("[") ? _expressions.Operand()
            : tokens.List(_expressions.Index, "]") is [Slice { Start: not null, Stop: not null } range] ? range
            : throw site.Error("expected a range with both its ends, such as [0:3], or a set such as {0, 2}");
        return new(site, name, items, Body());
    }

    private Subroutine Subroutine()
    {
        var site = tokens.Site;
        tokens.Advance();
        var name = tokens.Name("the subroutine's name");
        tokens.Expect("(");
        var formals = tokens.List(Typed, ")");
        var type = tokens.Take("->") ? _expressions.Type() : null;
        gates.Subroutines.Add(name);
        return new(site, name, formals, type, Block());
    }

    private Block Gate()
    {
        var (site, isOpaque) = (tokens.Site, tokens.Advance() == "opaque");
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
            return new(site, []);
        }

        var used = _expressions.Used = [];
        var body = Block();
        _expressions.Used = null;
        return gates.TryDefine(name, new(angles, qubits, body, used))
            ? new(site, [])
            : throw site.Error($"the gate {Source.Quote(name)} is defined twice");
    }

    private GateCall GateCall(Site site, string name)
    {
        var modifiers = new List<(string, Expression?)>();
        while (name is "ctrl" or "negctrl" or "inv" or "pow")
        {
            modifiers.Add((name, name == "pow" || (name != "inv" && tokens.Text == "(") ? Condition() : null));
            tokens.Expect("@");
            name = tokens.Name("a gate");
        }

        var gate = gates.Find(name)
            ?? throw site.Error(
                $"unknown gate {Source.Quote(name)}, expected one of the standard libraries' or one whose 'gate' definition ends above this line"
            );
        return new(
            site,
            modifiers,
            name,
            gate,
            tokens.Take("(") ? tokens.List(_expressions.Parse, ")") : [],
            Operands()
        );
    }
}
