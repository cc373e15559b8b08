using System.CommandLine;
using System.CommandLine.Parsing;

namespace ShiftRules.Host;

/// <summary>Says what is wrong with the shape of a command line. Each <see cref="Flag"/> checks its own value.</summary>
internal static class UsageFaults
{
    /// <summary>The first fault, or null.</summary>
    public static string? Of(ParseResult parsed, IReadOnlyList<string> args)
    {
        var commands = parsed.RootCommandResult.Command.Subcommands;
        if (parsed.CommandResult.Command is not ToolCommand command)
        {
            var found = parsed.UnmatchedTokens is [var first, ..] ? $"'{first}'" : "no command";
            return $"found {found}, expected one of {string.Join(", ", commands.Select(other => other.Name))}. See 'shiftrules --help'.";
        }

        var operand = parsed
            .CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(result => result.Tokens)
            .FirstOrDefault()
            ?.Value;
        var fault = UnknownOption(parsed, operand, commands)
            ?? SwitchWithValue(command, args)
            ?? parsed
                .CommandResult.Children.OfType<OptionResult>()
                .Select(WrongCount)
                .FirstOrDefault(text => text is not null)
            ?? (
                parsed.UnmatchedTokens is [var extra, ..]
                    ? $"found the extra argument '{extra}'; a value with spaces needs quotes"
                    : null
            )
            ?? (
                operand is null && command.Arguments is [{ Arity.MinimumNumberOfValues: 1 } needed]
                    ? $"found no {needed.Name}"
                    : null
            )
            ?? (parsed.Errors is [var error, ..] ? error.Message.TrimEnd('.') : null);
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

        static IEnumerable<string> OptionsOf(Command command) =>
            command.Options.Where(option => !option.Hidden).Select(option => option.Name);
        var (name, own) = (unknown.Split('=')[0], parsed.CommandResult.Command);
        var owners = commands.Where(other => OptionsOf(other).Contains(name)).ToList();
        return owners.Contains(own) ? $"{name} is out of place: options follow the command"
            : owners.Count > 0
                ? $"{name} does not apply to {own.Name}, only to {string.Join(", ", owners.Select(other => other.Name))}"
            : $"found the unknown option '{name}', expected one of {string.Join(", ", OptionsOf(own))}";
    }

    private static string? SwitchWithValue(Command command, IReadOnlyList<string> args) =>
        command
            .Options.Where(option =>
                option.Arity.MaximumNumberOfValues == 0
                && args.Any(arg => arg.Split('=', ':') is [var name, _, ..] && name == option.Name)
            )
            .Select(option => $"{option.Name} takes no value")
            .FirstOrDefault();

    private static string? WrongCount(OptionResult given)
    {
        var most = given.Option.Arity.MaximumNumberOfValues;
        var lacksOne =
            given.Tokens.Count < given.IdentifierTokenCount
            || given.Tokens.Any(token => token.Value is ['-', '-', >= 'a' and <= 'z', ..]);
        return most > 0 && lacksOne ? $"{given.Option.Name}: found no value, expected {given.Option.HelpName}"
            : given.Tokens.Count > most ? $"{given.Option.Name} is given more than once"
            : null;
    }
}
