using System.Diagnostics;

namespace ShiftRules.Tests.CommandLine;

/// <summary>What only the real executable shows: signals, pipes and what it loads.</summary>
public class ProcessTests
{
    /// <summary>Host's own output, which has the same path below its project as ours.</summary>
    private static readonly string Executable = Path.Combine(
        Paths.Root,
        "Host",
        Path.GetRelativePath(Paths.InRepository("Host.Tests"), AppContext.BaseDirectory),
        "ShiftRules.Tool"
    );

    [LinuxFact]
    public async Task AClosedPipeEndsQuietly()
    {
        using var scratch = new Scratch();
        var inputs = string.Concat(
            Enumerable.Range(0, 5000).Select(k => Invariant($"input float a_rather_long_name_{k};\n"))
        );
        var file = scratch.Write("wide.qasm", $"OPENQASM 3;\n{inputs}qubit q;\n");
        Assert.Equal(
            new(0, "p", ""),
            await ShellAsync($"set -o pipefail; \"$0\" spectrum '{file}' --whole | head -c 1")
        );
    }

    [LinuxFact]
    public async Task AFullDiskIsAFailedRun()
    {
        var run = await ShellAsync("\"$0\" value examples/h2.json --json >/dev/full");
        Assert.Equal(1, run.ExitCode);
        Assert.Matches("^error: cannot write to standard output: [^\n]+\n$", run.Error);
    }

    [LinuxFact]
    public async Task TheExitCodeSurvivesAFullStandardError() =>
        Assert.Equal(2, (await ShellAsync("\"$0\" value absent.json 2>/dev/full")).ExitCode);

    [LinuxFact]
    public async Task AProblemMayComeThroughAPipeInAnyLocale()
    {
        var run = await ShellAsync(
            "cat examples/ising.qasm | LC_ALL=de_DE.UTF-8 \"$0\" value /dev/stdin "
                + "--observable examples/ising.txt --at 0,0.5,0,0 --json"
        );
        Assert.Equal(-6, run.Json().Number("value"), 12);
    }

    /// <summary>The tool is stuck reading a pipe, where no cancellation token reaches it.</summary>
    [LinuxFact]
    public async Task AnInterruptEndsEvenWorkThatDoesNotListen()
    {
        using var scratch = new Scratch();
        var pipe = scratch.PathOf("pipe");
        var run = await ShellAsync(
            $"set -m; mkfifo '{pipe}'; \"$0\" value '{pipe}' --json & exec 3>'{pipe}'; kill -TERM $!; wait $!"
        );
        Assert.Equal((130, ""), (run.ExitCode, run.Output));
    }

    /// <summary>A copy of the tool that lacks the heavy libraries can only succeed if it never loads them.</summary>
    [LinuxFact]
    public async Task AShortLocalRunLoadsNoV8AzureOrGraphics()
    {
        using var scratch = new Scratch();
        string[] files =
        [
            "ShiftRules.Tool",
            "ShiftRules.Tool.dll",
            "ShiftRules.Tool.runtimeconfig.json",
            "ShiftRules.dll",
            "System.CommandLine.dll",
            "MathNet.Numerics.dll",
        ];
        foreach (var name in files)
        {
            File.Copy(Path.Combine(Path.GetDirectoryName(Executable)!, name), scratch.PathOf(name));
        }

        var run = await ShellAsync($"'{scratch.PathOf("ShiftRules.Tool")}' grad examples/h2.json");
        Assert.Equal((0, ""), (run.ExitCode, run.Error));
    }

    /// <summary>Runs a line of bash at the repository's root, with the tool as $0.</summary>
    private static async Task<Cli> ShellAsync(string line)
    {
        using var shell = Process.Start(
            new ProcessStartInfo("bash", ["-c", line, Executable])
            {
                WorkingDirectory = Paths.Root,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        var output = shell.StandardOutput.ReadToEndAsync();
        var error = shell.StandardError.ReadToEndAsync();
        await shell.WaitForExitAsync();
        return new(shell.ExitCode, await output, await error);
    }

    private sealed class LinuxFactAttribute : FactAttribute
    {
        public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "It needs bash and /dev/full.";
    }
}
