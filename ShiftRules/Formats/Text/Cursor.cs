using System.Globalization;
using System.Runtime.CompilerServices;

namespace ShiftRules.Formats.Text;

/// <summary>A position in a text, with the steps that all the grammars share.</summary>
internal sealed class Cursor(Source source, int position = 0)
{
    private readonly string _text = source.Text;

    public Source Source => source;

    public int Position { get; set; } = position;

    /// <summary>How many nested constructs are open.</summary>
    public int Depth { get; private set; }

    /// <summary>Whether # starts a comment.</summary>
    public bool HashComments { get; init; } = true;

    /// <summary>Whether // and /* start comments.</summary>
    public bool SlashComments { get; init; } = true;

    public bool AtEnd => Position >= _text.Length;

    /// <summary>The next character, or NUL at the end.</summary>
    public char Next => Peek(0);

    public ReadOnlySpan<char> Rest => _text.AsSpan(Position);

    public static bool IsNameStart(char c) => char.IsLetter(c) || c == '_' || char.IsSurrogate(c);

    public static bool IsNamePart(char c) =>
        IsNameStart(c)
        || char.IsNumber(c)
        || (
            c > 127
            && char.GetUnicodeCategory(c) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark
        );

    public char Peek(int ahead) => (uint)(Position + ahead) < _text.Length ? _text[Position + ahead] : '\0';

    public ReadOnlySpan<char> Since(int start) => _text.AsSpan(start, Position - start);

    /// <summary>Moves past spaces and comments, and says whether that crossed the end of a line.</summary>
    public bool Skip()
    {
        var crossed = false;
        while (true)
        {
            if (char.IsWhiteSpace(Next))
            {
                crossed |= Next == '\n';
                Position++;
            }
            else if ((Next == '#' && HashComments) || (Next == '/' && Peek(1) == '/' && SlashComments))
            {
                SkipLine();
            }
            else if (Next == '/' && Peek(1) == '*' && SlashComments)
            {
                var length = Rest[2..].IndexOf("*/");
                if (length < 0)
                {
                    throw Error("this comment never ends, expected '*/'");
                }

                Position += length + 4;
            }
            else
            {
                return crossed;
            }
        }
    }

    public void SkipSpaces()
    {
        while (Next is ' ' or '\t')
        {
            Position++;
        }
    }

    /// <summary>Moves to the end of the line.</summary>
    public void SkipLine()
    {
        var length = Rest.IndexOf('\n');
        Position += length >= 0 ? length : Rest.Length;
    }

    /// <summary>Moves past spaces and comments, and then past <paramref name="text"/> if it is next.</summary>
    public bool Take(string text)
    {
        Skip();
        var found = Next == text[0] && Rest.StartsWith(text);
        Position += found ? text.Length : 0;
        return found;
    }

    public void Expect(string text)
    {
        if (!Take(text))
        {
            throw Expected($"'{text}'");
        }
    }

    /// <summary>The name that starts here, or nothing.</summary>
    public ReadOnlySpan<char> Name() => IsNameStart(Next) ? While(IsNamePart) : [];

    public ReadOnlySpan<char> While(Func<char, bool> test)
    {
        var start = Position;
        while (!AtEnd && test(Next))
        {
            Position++;
        }

        return Since(start);
    }

    /// <summary>The unsigned, finite decimal number that starts here, if one does.</summary>
    public double? Number()
    {
        var start = Position;
        Position += Numbers.Length(Rest);
        if (Position == start)
        {
            return null;
        }

        var value = double.Parse(Since(start), CultureInfo.InvariantCulture);
        if (!double.IsFinite(value))
        {
            throw source.Error(
                start,
                $"the number {Source.Quote(Since(start))} is infinite in double precision, expected a finite number"
            );
        }

        return value;
    }

    /// <summary>Opens a nested construct. <see cref="Leave"/> closes it.</summary>
    public void Enter(int limit = Limits.Nesting)
    {
        Depth++;
        source.Check(Depth, limit, "levels of nesting", Position);
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw Error("the nesting is too deep for this thread's stack");
        }
    }

    public void Leave() => Depth--;

    public InputException Error(string cause) => source.Error(Position, cause);

    public InputException Expected(string what) => Error($"found {DescribeNext()}, expected {what}");

    private string DescribeNext()
    {
        if (AtEnd)
        {
            return "the end of the text";
        }

        if (char.IsControl(Next))
        {
            return Next == '\n' ? "the end of the line" : Invariant($"the character U+{(int)Next:X4}");
        }

        var length = 1;
        while (IsNamePart(Next) && (IsNamePart(Peek(length)) || Peek(length) == '.'))
        {
            length++;
        }

        return Source.Quote(Rest[..length]);
    }
}
