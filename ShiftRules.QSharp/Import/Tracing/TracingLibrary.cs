using System.Text.RegularExpressions;

namespace ShiftRules.QSharp;

/// <summary>How an instrumented program runs.</summary>
/// <param name="ChanceOfOne">The probability with which each measurement gives <c>One</c>.</param>
/// <param name="NudgesFunctions">
/// Whether the value of each function is changed in its last bits, so that <c>Sqrt(x * x)</c> can be told from x.
/// </param>
internal readonly record struct TracingSettings(double ChanceOfOne = 0, bool NudgesFunctions = false);

/// <summary>The sources that replace the QDK's standard and core libraries while a program is traced.</summary>
internal static partial class TracingLibrary
{
    private const string Core = "core/core.qs";
    private const string Runtime = "core/qir.qs";

    /// <summary>The one file of the standard library that may declare further namespaces.</summary>
    private const string Namespaces = "Std/legacy_api.qs";

    private static List<SourceFile>? _instrumented;

    public static IEnumerable<SourceFile> Sources(TimedQdk qdk, TracingSettings run)
    {
        var settings = $$"""
            namespace ShiftRules.Run {
                function ChanceOfOne() : Double { {{KernelSource.Number(run.ChanceOfOne)}} }
                function Nudge() : Double { {{(run.NudgesFunctions ? "1.0 + 4e-15" : "1.0")}} }
            }
            """;
        var files = LazyInitializer.EnsureInitialized(ref _instrumented, () => Instrument(qdk));
        return files.Select(file => file.Name == Namespaces ? new(file.Name, file.Text + settings) : file);
    }

    private static List<SourceFile> Instrument(TimedQdk qdk)
    {
        // Without comments the sources compile faster, and the core library has room for our part.
        var sources = qdk.LibrarySources().ToDictionary(file => file.Name, file => WithoutComments(file.Text));
        var standard = new Package([
            .. sources
                .Where(source => source.Key is not (Core or Runtime) && NeedsInstruments().IsMatch(source.Value))
                .Select(source => new SourceFile(source.Key, source.Value)),
        ]);

        // This work is ours, and does not count against the time that the user's program is allowed.
        var nodes = new ProgramSyntax(new(standard), qdk with { Patience = TimeSpan.MaxValue }).Of(standard);
        return
        [
            .. Instrumenter.Instrument(standard, nodes).Sources,
            new(Namespaces, sources[Namespaces] + QdkFiles.Text("Tracing.qs")),
            new(Core, sources[Core] + WithoutComments(QdkFiles.Text("Core.qs"))),
            new(Runtime, sources[Runtime].Replace("QIR.Runtime", "QIR.Natives", StringComparison.Ordinal)),
        ];
    }

    private static string WithoutComments(string text) => CommentLine().Replace(text, "");

    [GeneratedRegex(@"^[ \t]*//.*\n", RegexOptions.Multiline)]
    private static partial Regex CommentLine();

    [GeneratedRegex(@"Double|Result|intrinsic;|[0-9]\.[0-9]|'\w+ : ")]
    private static partial Regex NeedsInstruments();
}
