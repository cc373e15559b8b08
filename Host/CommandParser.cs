using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using ShiftRules.Host.Azure;
using ShiftRules.Host.Commands;

namespace ShiftRules.Host;

/// <summary>Matches a command line with a command and its options.</summary>
internal static class CommandParser
{
    private static readonly Lock ParserLock = new();

    // Values such as -0.1,0.2 and @file are text, not bundled options or response files.
    private static readonly ParserConfiguration PlainText = new()
    {
        EnablePosixBundling = false,
        ResponseFileTokenReplacer = null,
    };

    public static RootCommand Root { get; } = Build();

    /// <summary>The parsed line. It has an action only where it asks for help, the version or completions.</summary>
    public static ParseResult Parse(IReadOnlyList<string> args)
    {
        // System.CommandLine fills in its symbols lazily, and tests parse on many threads.
        lock (ParserLock)
        {
            var parsed = Root.Parse(args is ["help", ..] ? [.. args.Skip(1), "--help"] : args, PlainText);
            var isMeantToRun = parsed.Action is null or ParseErrorAction;
            if (isMeantToRun && UsageFaults.Of(parsed, args) is { } fault)
            {
                throw new InputException(fault);
            }

            return parsed;
        }
    }

    /// <summary>The positional argument of a parsed line, or null.</summary>
    public static string? OperandOf(ParseResult parsed)
    {
        var tokens = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens);
        return tokens.FirstOrDefault()?.Value;
    }

    private static RootCommand Build()
    {
        var root = new RootCommand(
            "Gradients, Hessians, metric tensors and optimisers for quantum circuits, by general parameter-shift rules."
        )
        {
            HelpName = "shiftrules",
        };
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
        foreach (var command in AllCommands.Create())
        {
            // Scripts pass these to every command.
            command.Ignore(
                RunOptions.Seed,
                RunOptions.Threads,
                RunOptions.Prefer,
                ReadingOptions.Order,
                AzureOptions.Yes
            );
            root.Add(command);
        }

        return root;
    }

    private sealed class HelpWithExamples(HelpAction standard) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            standard.Invoke(parseResult);
            var examples = parseResult.CommandResult.Command is ToolCommand command
                ? command.Examples
                : ["grad examples/h2.json", "grad --help"];
            parseResult.InvocationConfiguration.Output.WriteLine(
                $"Example:{string.Concat(examples.Select(line => $"\n  shiftrules {line}"))}"
            );
            return Tool.Done;
        }
    }
}
