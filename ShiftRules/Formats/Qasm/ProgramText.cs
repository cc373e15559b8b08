using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Qasm;

/// <summary>A program's statements, with those of the files that it includes in their place.</summary>
internal sealed class ProgramText
{
    private readonly TokenStream _tokens;
    private readonly string? _folder;
    private readonly ProgramMessages _messages;
    private readonly HashSet<string> _included = [];
    private int _characters;

    /// <summary>With no <paramref name="folder"/>, only the standard libraries can be included.</summary>
    public ProgramText(Source source, string? folder, ProgramMessages messages)
    {
        _tokens = new(source, messages);
        _folder = folder;
        _messages = messages;
        _characters = source.Text.Length;
        Version = TakeVersion(_tokens);
        Gates = new(Version);
        HasInputs = DeclaresInput(source);
    }

    public double Version { get; }

    public bool HasInputs { get; }

    /// <summary>The gates that the statements so far can name.</summary>
    public GateLibrary Gates { get; }

    public IEnumerable<Statement> Statements() => Statements(_tokens);

    /// <summary>The version statement is optional only in OpenQASM 3.</summary>
    private static double TakeVersion(TokenStream tokens)
    {
        if (!tokens.Text.Equals("OPENQASM", StringComparison.OrdinalIgnoreCase))
        {
            return 3;
        }

        tokens.Advance();
        var version = Numbers.Real(tokens.Text) ?? 0;
        if (version is not (>= 2 and < 4))
        {
            throw tokens.Expected("the version 2.0, 3.0 or 3.1");
        }

        tokens.Advance();
        tokens.Expect(";");
        return version;
    }

    /// <summary>An input may follow the first gates, so this looks ahead. A register may be named input.</summary>
    private static bool DeclaresInput(Source source)
    {
        if (!source.Text.Contains("input", StringComparison.Ordinal))
        {
            return false;
        }

        var tokens = new TokenStream(source, new(ReadOptions.Default));
        while (tokens.Kind != TokenKind.End)
        {
            if (tokens.Advance() == "input" && ExpressionParser.IsType(tokens.Text))
            {
                return true;
            }

            tokens.Held = 0;
        }

        return false;
    }

    private IEnumerable<Statement> Statements(TokenStream file) =>
        new StatementParser(file, Gates, _messages)
            .Statements()
            .SelectMany(statement => statement is IncludeStatement include ? Included(include, file) : [statement]);

    private IEnumerable<Statement> Included(IncludeStatement include, TokenStream outer)
    {
        var isStandard =
            Path.GetFileName(include.File).ToLowerInvariant() is "stdgates.inc" or "qelib1.inc" or "stdgates.qasm";
        if (isStandard || !_included.Add(include.File))
        {
            return [];
        }

        var path = Path.Join(_folder, include.File);
        var leavesFolder = Path.IsPathRooted(include.File) || include.File.Contains("..", StringComparison.Ordinal);
        if (_folder is null || leavesFolder || !File.Exists(path))
        {
            throw include.Place.Error(
                $"cannot include {Source.Quote(include.File)}, "
                    + "expected stdgates.inc, qelib1.inc, or a file in the program's folder"
            );
        }

        var source = new Source(TextFile.Read(path), path);
        var (includer, position) = include.Place;
        _characters += source.Text.Length;
        includer.Check(_included.Count, Limits.Nesting, "included files", position);
        includer.Check(_characters, Limits.FileBytes, "characters with the included files", position);
        if (DeclaresInput(source))
        {
            throw include.Place.Error("the included file declares an input, expected inputs in the program itself");
        }

        var tokens = new TokenStream(source, _messages) { Held = outer.Held };
        TakeVersion(tokens);
        return Statements(tokens);
    }
}
