using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using ShiftRules.Host.Azure;
using ShiftRules.Host.Commands;

namespace ShiftRules.Host;

/// <summary>Matches a command line with a command and its options, or says what is wrong with it.</summary>
internal static class CommandParser
{
    private static readonly Lock Parsing = new();

    public static RootCommand Root { get; } = Build();

    /// <summary>The parsed line. It has an action only where it asks for help, the version or completions.</summary>
    public static ParseResult Parse(IReadOnlyList<string> args)
    {
        // System.CommandLine fills in its symbols lazily, and tests parse on many threads.
        lock (Parsing)
        {
            var parsed = Root.Parse(args is ["help", ..] ? [.. args.Skip(1), "--help"] : args, new() { EnablePosixBundling = false, ResponseFileTokenReplacer = null });
            return parsed.Action is null or ParseErrorAction ? Checked(parsed, args) : parsed;
        }
    }

    private static RootCommand Build()
    {
        var root = new RootCommand("Gradients, Hessians, metric tensors and optimisers for quantum circuits, by general parameter-shift rules.") { HelpName = "shiftrules" };
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
        foreach (var command in AllCommands.Create())
        {
            // Scripts pass these to every command.
            command.Ignore(RunOptions.Seed, RunOptions.Threads, RunOptions.Prefer, ReadingOptions.Order, AzureOptions.Yes);
            root.Add(command);
        }

        return root;
    }

    private static ParseResult Checked(ParseResult parsed, IReadOnlyList<string> args)
    {
        if (parsed.CommandResult.Command is not ToolCommand command)
        {
            var found = parsed.UnmatchedTokens is [var first, ..] ? $"'{first}'" : "no command";
            throw new InputException($"found {found}, expected one of {string.Join(", ", Root.Subcommands.Select(c => c.Name))}. See 'shiftrules --help'.");
        }

        // An unknown option lands in the positional argument if that is still free.
        var operands = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens).Select(token => token.Value);
        var hasSeparator = parsed.Tokens.Any(token => token.Type == TokenType.DoubleDash);
        var unknown = hasSeparator ? null : operands.Concat(parsed.UnmatchedTokens).FirstOrDefault(text => text is ['-', _, ..] && !char.IsAsciiDigit(text[1]));
        var valued = command.Options.FirstOrDefault(option => IsSwitch(option) && args.Any(arg => arg.Split('=', ':') is [var name, _, ..] && name == option.Name));
        var fault = unknown is not null ? Unknown(unknown.Split('=')[0], command)
            : valued is not null ? $"{valued.Name} takes no value"
            : Misused(parsed) ?? (parsed.UnmatchedTokens is [var extra, ..] ? $"found the extra argument '{extra}'; a value with spaces needs quotes"
            : parsed.Errors.Count > 0 ? command.Arguments is [var operand] && !operands.Any() ? $"found no {operand.Name}" : parsed.Errors[0].Message.TrimEnd('.')
            : null);
        return fault is null ? parsed : throw new InputException($"{fault}. See 'shiftrules {command.Name} --help'.");
    }

    private static string Unknown(string name, ToolCommand command)
    {
        var owners = Root.Subcommands.Where(other => other.Options.Any(option => option.Name == name && !option.Hidden)).Select(other => other.Name).ToList();
        return command.Options.Any(option => option.Name == name) ? $"{name} is out of place: options follow the command"
            : owners.Count > 0 ? $"{name} does not apply to {command.Name}, only to {string.Join(", ", owners)}"
            : $"found the unknown option '{name}', expected one of {string.Join(", ", command.Options.Where(option => !option.Hidden).Select(option => option.Name))}";
    }

    private static bool IsSwitch(Option option) => option.Arity.MaximumNumberOfValues == 0;

    private static string? Misused(ParseResult parsed) => parsed.CommandResult.Children.OfType<OptionResult>().Select(given =>
        IsSwitch(given.Option) ? null
        : given.Tokens.Count < given.IdentifierTokenCount || given.Tokens.Any(token => token.Value is ['-', '-', >= 'a' and <= 'z', ..])
            ? $"{given.Option.Name}: found no value, expected {given.Option.HelpName}"
        : given.Tokens.Count > given.Option.Arity.MaximumNumberOfValues ? $"{given.Option.Name} is given more than once"
        : null).FirstOrDefault(fault => fault is not null);

    private sealed class HelpWithExamples(HelpAction standard) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            standard.Invoke(parseResult);
            var examples = parseResult.CommandResult.Command is ToolCommand command ? command.Examples : ["grad examples/h2.json", "grad --help"];
            parseResult.InvocationConfiguration.Output.WriteLine($"Example:{string.Concat(examples.Select(line => $"\n  shiftrules {line}"))}");
            return Tool.Done;
        }
    }
}
