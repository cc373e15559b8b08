using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using ShiftRules.Host;

namespace ShiftRules.Tests.Docs;

/// <summary>Runs the command lines of the docs and of <c>--help</c>.</summary>
public partial class CommandSampleTests
{
    public static TheoryData<string> Commands => [.. CommandParser.Root.Subcommands.Select(command => command.Name)];

    [Theory]
    [MemberData(nameof(Commands))]
    public async Task EachCommandsHelpHasAnExampleThatWorks(string command)
    {
        using var scratch = new Scratch();
        var help = await Cli.RunAsync(command, "--help");
        var examples = CommandLine().Matches(help.Output[help.Output.IndexOf("Example:", StringComparison.Ordinal)..]);
        Assert.NotEmpty(examples);
        foreach (Match example in examples)
        {
            await RunAsync(example, scratch);
        }
    }

    [Theory]
    [MemberData(nameof(Page.All), MemberType = typeof(Page))]
    public async Task APagesCommandsWorkAndPrintWhatItShows(string page)
    {
        using var scratch = new Scratch();
        foreach (var sample in Page.Samples(page).Where(sample => sample.Language == "sh"))
        {
            string? printed = null;
            var script = string.Join('\n', sample.Lines).Replace("\\\n", " ", StringComparison.Ordinal);
            foreach (Match line in CommandLine().Matches(script))
            {
                printed = await RunAsync(line, scratch);
            }

            if (sample.Output is not null && printed is not null)
            {
                Page.AssertShows(sample.Output, printed);
            }
        }
    }

    [Fact]
    public void EveryCommandAndOptionIsOnThePageOfCommands()
    {
        var page = Page.Text("docs/commands.md");
        var names = CommandParser.Root.Subcommands.SelectMany(command =>
            command.Options.Select(option => option.Name).Append($"`{command.Name}")
        );
        Assert.DoesNotContain(names, name => !Regex.IsMatch(page, $"{name}[ `]"));
    }

    /// <summary>
    /// What the line prints, with <paramref name="scratch"/> as its working directory; or null where it can only be
    /// parsed.
    /// </summary>
    private static async Task<string?> RunAsync(Match line, Scratch scratch)
    {
        string[] words = [.. CommandLineParser.SplitCommandLine(line.Groups["arguments"].Value.Replace('\'', '"'))];
        var parsed = CommandParser.Parse(words);

        // These need a workspace, an earlier run, or minutes.
        if (words[0] is "resume" or "cancel" or "paper" || (words.Contains("azure") && !words.Contains("--dry-run")))
        {
            return null;
        }

        var paths = parsed
            .CommandResult.Children.OfType<OptionResult>()
            .Where(given => given.Option is Flag { IsPath: true })
            .Select(given => given.Tokens[0].Value)
            .ToHashSet();
        static bool IsInRepository(string word) =>
            word.Contains('/', StringComparison.Ordinal)
            && Path.Exists(Paths.InRepository(word))
            && !word.StartsWith("docs/", StringComparison.Ordinal);
        string Located(string word)
        {
            if (IsInRepository(word))
            {
                return Paths.InRepository(word);
            }

            var isScratchFile = paths.Contains(word) || File.Exists(scratch.PathOf(word));
            return isScratchFile ? scratch.PathOf(word) : word;
        }

        var args = words.Select(Located);
        var run = await Cli.RunAsync(
            [.. args],
            new Dictionary<string, string> { ["SHIFTRULES_RUNS"] = scratch.Folder }
        );

        // A file outside examples/ stands for one of the reader's own.
        if (
            run.ExitCode == Tool.Refused
            && run.Error.Contains("no such file", StringComparison.Ordinal)
            && !run.Error.Contains("examples/", StringComparison.Ordinal)
        )
        {
            return null;
        }

        Assert.True(run.ExitCode == Tool.Done, $"{line.Value}\n{run.Error}");
        if (line.Groups["file"].Success)
        {
            scratch.Write(line.Groups["file"].Value, run.Output);
        }

        return run.Output.Replace(scratch.Folder + Path.DirectorySeparatorChar, "", StringComparison.Ordinal);
    }

    [GeneratedRegex(
        @"^ *(?:shiftrules|dotnet run --project Host --) (?<arguments>[^#>|\n]*)(?:> *(?<file>\S+))?",
        RegexOptions.Multiline
    )]
    private static partial Regex CommandLine();
}
