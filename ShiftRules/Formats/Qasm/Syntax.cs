namespace ShiftRules.Formats.Qasm;

internal abstract record Expression(Site Site);

internal sealed record Constant(Site Site, Value Value) : Expression(Site);

internal sealed record Variable(Site Site, string Name) : Expression(Site);

internal sealed record Unary(Site Site, string Operator, Expression Operand) : Expression(Site);

/// <summary>Operations of one precedence, from the left. Being flat, a long sum costs no stack.</summary>
internal sealed record Chain(Site Site, Expression First, List<(string Operator, Expression Operand)> Rest)
    : Expression(Site);

/// <summary>A function, a cast or a subroutine, applied.</summary>
internal sealed record Call(Site Site, string Name, List<Expression> Arguments) : Expression(Site);

internal sealed record Indexed(Site Site, Expression Target, List<Expression> Indices) : Expression(Site);

/// <summary>start:step:stop, with both ends included.</summary>
internal sealed record Slice(Site Site, Expression? Start, Expression? Step, Expression? Stop) : Expression(Site);

internal sealed record Set(Site Site, List<Expression> Items) : Expression(Site);

internal sealed record Measure(Site Site, Expression Qubits) : Expression(Site);

internal abstract record Statement(Site Site)
{
    /// <summary>A lower bound on the gates that this expands to, by which most runaway programs are refused unexpanded.</summary>
    public virtual double LeastGates => 0;
}

internal sealed record Block(Site Site, List<Statement> Body) : Statement(Site)
{
    /// <summary>Any statement but these may hold a jump past the rest.</summary>
    public override double LeastGates { get; } =
        Body.TrueForAll(statement => statement is GateCall or Declaration or Assign or Barrier)
            ? Body.Sum(statement => statement.LeastGates)
            : 0;
}

internal sealed record Include(Site Site, string File) : Statement(Site);

/// <summary>A type's keyword (for an array, that of its items), and its sizes if it is a register or an array.</summary>
internal sealed record TypeName(string Keyword, List<Expression> Sizes)
{
    public bool IsInteger => Keyword is "int" or "uint" or "bool";
}

/// <summary>A variable or register. Its qualifier is <c>const</c>, <c>input</c>, <c>output</c>, <c>let</c> or none.</summary>
internal sealed record Declaration(Site Site, string? Qualifier, TypeName Type, string Name, Expression? Value)
    : Statement(Site);

/// <summary>An assignment, or with no target an expression that is evaluated for its effect.</summary>
internal sealed record Assign(Site Site, Expression? Target, Expression Value) : Statement(Site);

internal sealed record Reset(Site Site, List<Expression> Qubits) : Statement(Site);

internal sealed record Barrier(Site Site, List<Expression> Qubits) : Statement(Site);

internal sealed record Branch(Site Site, Expression Condition, Statement Then, Statement? Else) : Statement(Site);

internal sealed record ForLoop(Site Site, string Name, Expression Items, Statement Body) : Statement(Site);

internal sealed record WhileLoop(Site Site, Expression Condition, Statement Body) : Statement(Site);

/// <summary><c>break</c>, <c>continue</c>, <c>return</c> or <c>end</c>.</summary>
internal sealed record Jump(Site Site, string Keyword, Expression? Value) : Statement(Site);

internal sealed record Subroutine(
    Site Site,
    string Name,
    List<(TypeName Type, string Name)> Formals,
    TypeName? Returns,
    Block Body
) : Statement(Site);

/// <summary>Modifiers are <c>ctrl</c>, <c>negctrl</c>, <c>inv</c> and <c>pow</c>, outermost first.</summary>
internal sealed record GateCall(
    Site Site,
    List<(string Name, Expression? Argument)> Modifiers,
    string Name,
    GateDefinition Gate,
    List<Expression> Angles,
    List<Expression> Qubits
) : Statement(Site)
{
    public override double LeastGates => Gate is UserGate own ? Math.Clamp(own.Body.LeastGates, 1, 1e15) : 1;
}

internal abstract record GateDefinition(int Angles, int Qubits);

/// <summary>A gate that the program defines. Used holds the names that its body mentions.</summary>
internal sealed record UserGate(List<string> AngleNames, List<string> QubitNames, Block Body, HashSet<string> Used)
    : GateDefinition(AngleNames.Count, QubitNames.Count);

internal sealed record LibraryGate(int Angles, int Qubits, Func<Circuits.Angle[], int[], Operation[]> Expand)
    : GateDefinition(Angles, Qubits);
