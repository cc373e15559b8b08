using ShiftRules.Circuits;
using ShiftRules.Formats.Building;

namespace ShiftRules.Formats.Qasm;

internal abstract record Expression(SourcePlace Place);

internal sealed record ConstantExpression(SourcePlace Place, QasmValue Value) : Expression(Place);

internal sealed record NameExpression(SourcePlace Place, string Name) : Expression(Place);

internal sealed record UnaryExpression(SourcePlace Place, string Operator, Expression Operand) : Expression(Place);

/// <summary>Operations of one precedence, from the left. Being flat, a long sum costs no stack.</summary>
internal sealed record ChainExpression(
    SourcePlace Place,
    Expression First,
    List<(string Operator, Expression Operand)> Rest
) : Expression(Place);

/// <summary>A function, a cast or a subroutine, applied.</summary>
internal sealed record CallExpression(SourcePlace Place, string Name, List<Expression> Arguments) : Expression(Place);

internal sealed record IndexExpression(SourcePlace Place, Expression Target, List<Expression> Indices)
    : Expression(Place);

/// <summary>start:step:stop, with both ends included.</summary>
internal sealed record RangeExpression(SourcePlace Place, Expression? Start, Expression? Step, Expression? Stop)
    : Expression(Place);

internal sealed record SetExpression(SourcePlace Place, List<Expression> Items) : Expression(Place);

internal sealed record MeasureExpression(SourcePlace Place, Expression Qubits) : Expression(Place);

internal abstract record Statement(SourcePlace Place)
{
    /// <summary>A lower bound on the gates that this expands to. It refuses most runaway programs early.</summary>
    public virtual double LeastGates => 0;
}

internal sealed record BlockStatement(SourcePlace Place, List<Statement> Body) : Statement(Place)
{
    /// <summary>Any statement but these may hold a jump past the rest.</summary>
    public override double LeastGates { get; } =
        Body.TrueForAll(statement => statement is QasmGateCall or Declaration or AssignStatement or BarrierStatement)
            ? Body.Sum(statement => statement.LeastGates)
            : 0;
}

internal sealed record IncludeStatement(SourcePlace Place, string File) : Statement(Place);

/// <summary>A type's keyword (for an array, that of its items), and the sizes of a register or an array.</summary>
internal sealed record TypeName(string Keyword, List<Expression> Sizes)
{
    public bool IsInteger => Keyword is "int" or "uint" or "bool";
}

/// <summary>A variable or a register. Its qualifier is const, input, output, let or none.</summary>
internal sealed record Declaration(SourcePlace Place, string? Qualifier, TypeName Type, string Name, Expression? Value)
    : Statement(Place);

/// <summary>An assignment, or with no target an expression that is evaluated for its effect.</summary>
internal sealed record AssignStatement(SourcePlace Place, Expression? Target, Expression Value) : Statement(Place);

internal sealed record ResetStatement(SourcePlace Place, List<Expression> Qubits) : Statement(Place);

internal sealed record BarrierStatement(SourcePlace Place, List<Expression> Qubits) : Statement(Place);

internal sealed record IfStatement(SourcePlace Place, Expression Condition, Statement Then, Statement? Else)
    : Statement(Place);

internal sealed record ForLoop(SourcePlace Place, string Name, Expression Items, Statement Body) : Statement(Place);

internal sealed record WhileLoop(SourcePlace Place, Expression Condition, Statement Body) : Statement(Place);

/// <summary><c>break</c>, <c>continue</c>, <c>return</c> or <c>end</c>.</summary>
internal sealed record JumpStatement(SourcePlace Place, string Keyword, Expression? Value) : Statement(Place);

internal sealed record Subroutine(
    SourcePlace Place,
    string Name,
    List<(TypeName Type, string Name)> Formals,
    TypeName? Returns,
    BlockStatement Body
) : Statement(Place);

/// <summary>Modifiers are <c>ctrl</c>, <c>negctrl</c>, <c>inv</c> and <c>pow</c>, outermost first.</summary>
internal sealed record QasmGateCall(
    SourcePlace Place,
    List<(string Name, Expression? Argument)> Modifiers,
    string Name,
    QasmGate Gate,
    List<Expression> Angles,
    List<Expression> Qubits
) : Statement(Place)
{
    public override double LeastGates => Gate is UserGate own ? Math.Clamp(own.Body.LeastGates, 1, 1e15) : 1;
}

internal abstract record QasmGate(int Angles, int Qubits);

/// <summary>A gate that the program defines, with the names that its body mentions.</summary>
internal sealed record UserGate(
    List<string> AngleNames,
    List<string> QubitNames,
    BlockStatement Body,
    HashSet<string> MentionedNames
) : QasmGate(AngleNames.Count, QubitNames.Count);

internal sealed record LibraryGate(int Angles, int Qubits, Func<Angle[], int[], GateOperation[]> Expand)
    : QasmGate(Angles, Qubits);
