using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace ShiftRules.Tests.Docs;

/// <summary>Compiles the docs' C# programs against the public API alone, and runs them.</summary>
public class CSharpSampleTests
{
    /// <summary>A console project's implicit usings, and a console whose output no other test shares.</summary>
    private const string Prelude = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        public static class Console
        {
            public static readonly StringWriter Printed = new();
            public static void WriteLine(object? value) => Printed.WriteLine(value);
        }
        """;

    private static readonly MetadataReference[] Libraries =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static TheoryData<string> Pages => [.. Page.Names.Where(page => Programs(page).Any())];

    [Theory]
    [MemberData(nameof(Pages))]
    public async Task APagesProgramsRunAndPrintWhatItShows(string page)
    {
        foreach (var sample in Programs(page))
        {
            var program = Compile(
                string.Join('\n', sample.Lines)
                    .Replace("\"examples/", $"@\"{Paths.Root}/examples/", StringComparison.Ordinal)
            );
            await Task.Run(() =>
            {
                System.Globalization.CultureInfo.CurrentCulture = System.Globalization.CultureInfo.InvariantCulture;
                program.EntryPoint!.Invoke(null, [Array.Empty<string>()]);
            });
            Page.AssertShows(
                sample.Output ?? ["..."],
                program.GetType("Console")!.GetField("Printed")!.GetValue(null)!.ToString()!
            );
        }
    }

    private static IEnumerable<Sample> Programs(string page) =>
        Page.Samples(page)
            .Where(sample =>
                sample.Language == "csharp" && sample.Lines[0].StartsWith("using ", StringComparison.Ordinal)
            );

    private static Assembly Compile(string text)
    {
        using var image = new MemoryStream();
        var result = CSharpCompilation
            .Create(
                $"Sample{Guid.NewGuid():N}",
                [CSharpSyntaxTree.ParseText(Prelude), CSharpSyntaxTree.ParseText(text)],
                Libraries,
                new(OutputKind.ConsoleApplication, nullableContextOptions: NullableContextOptions.Enable)
            )
            .Emit(image);
        var errors = result.Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        Assert.True(result.Success, $"{text}\n{string.Join('\n', errors)}");
        return Assembly.Load(image.ToArray());
    }
}
