using System.CommandLine;
using System.CommandLine.Parsing;

namespace ShiftRules.Host;

/// <summary>
/// Says what is wrong with the shape of a command line. Each <see cref="Flag"/> checks its own value.
/// </summary>
internal static class UsageFaults
{
    /// <summary>The first fault, or null.</summary>
    public static string? Of(ParseResult parsed, IReadOnlyList<string> args)
    {
        var commands = parsed.RootCommandResult.Command.Subcommands;
        if (parsed.CommandResult.Command is not ToolCommand command)
        {
            var found = parsed.UnmatchedTokens is [var first, ..] ? $"'{first}'" : "no command";
            return $"found {found}, expected one of {NamesOf(commands)}. See 'shiftrules --help'.";
        }

        var operand = CommandParser.OperandOf(parsed);
        var fault = UnknownOption(parsed, operand, commands)
            ?? SwitchWithValue(command, args)
            ?? WrongNumberOfValues(parsed)
            ?? ExtraArgument(parsed)
            ?? MissingOperand(command, operand)
            ?? ParserError(parsed);
        return fault is null ? null : $"{fault}. See 'shiftrules {command.Name} --help'.";
    }

    private static string? UnknownOption(ParseResult parsed, string? operand, IEnumerable<Command> commands)
    {
        // An unknown option lands in the positional argument if that is still free. After "--" nothing is an option.
        var unknown = parsed
            .UnmatchedTokens.Prepend(operand)
            .FirstOrDefault(text => text is ['-', not (>= '0' and <= '9'), ..]);
        if (unknown is null || parsed.Tokens.Any(token => token.Type == TokenType.DoubleDash))
        {
            return null;
        }

        var name = unknown.Split('=')[0];
        var command = parsed.CommandResult.Command;
        var owners = commands.Where(other => VisibleOptions(other).Any(option => option.Name == name)).ToList();
        if (owners.Contains(command))
        {
            return $"{name} is out of place: options follow the command";
        }

        return owners.Count > 0
            ? $"{name} does not apply to {command.Name}, only to {NamesOf(owners)}"
            : $"found the unknown option '{name}', expected one of {NamesOf(VisibleOptions(command))}";
    }

    private static string? SwitchWithValue(Command command, IReadOnlyList<string> args)
    {
        // An argument such as --json=true or --json:true attaches a value to the name.
        var namesWithValue = args.Select(arg => arg.Split('=', ':'))
            .Where(parts => parts.Length > 1)
            .Select(parts => parts[0]);
        var misused = command.Options.FirstOrDefault(option =>
            option.Arity.MaximumNumberOfValues == 0 && namesWithValue.Contains(option.Name)
        );
        return misused is null ? null : $"{misused.Name} takes no value";
    }

    private static string? WrongNumberOfValues(ParseResult parsed)
    {
        foreach (var given in parsed.CommandResult.Children.OfType<OptionResult>())
        {
            // An option whose value is missing swallows the next option's name.
            var swallowedOption = given.Tokens.Any(token => token.Value is ['-', '-', >= 'a' and <= 'z', ..]);
            var lacksValue = given.Tokens.Count < given.IdentifierTokenCount || swallowedOption;
            var mostValues = given.Option.Arity.MaximumNumberOfValues;
            if (mostValues > 0 && lacksValue)
            {
                return $"{given.Option.Name}: found no value, expected {given.Option.HelpName}";
            }

            if (given.Tokens.Count > mostValues)
            {
                return $"{given.Option.Name} is given more than once";
            }
        }

        return null;
    }

    private static string? ExtraArgument(ParseResult parsed) =>
        parsed.UnmatchedTokens is [var extra, ..]
            ? $"found the extra argument '{extra}'; a value with spaces needs quotes"
            : null;

    private static string? MissingOperand(Command command, string? operand) =>
        operand is null && command.Arguments is [{ Arity.MinimumNumberOfValues: 1 } needed]
            ? $"found no {needed.Name}"
            : null;

    private static string? ParserError(ParseResult parsed) =>
        parsed.Errors is [var error, ..] ? error.Message.TrimEnd('.') : null;

    private static IEnumerable<Option> VisibleOptions(Command command) =>
        command.Options.Where(option => !option.Hidden);

    private static string NamesOf(IEnumerable<Symbol> symbols) =>
        string.Join(", ", symbols.Select(symbol => symbol.Name));
}
