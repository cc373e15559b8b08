using System.Text.Json;
using ShiftRules.QSharp;

namespace ShiftRules.Tests.QSharp;

/// <summary>Opens Q# files as the QDK's editor does.</summary>
internal static class QSharpEditor
{
    /// <summary>The errors, lints and unformatted places in the opened files, and the tests found.</summary>
    /// <param name="files">The text of each file, by its absolute path.</param>
    /// <param name="isOpen">Which paths to open.</param>
    public static (string?[] Problems, string?[] Tests) Inspect(
        Dictionary<string, string> files,
        Func<string, bool> isOpen
    )
    {
        var script = File.ReadAllText(Paths.InRepository("Host.Tests/QSharp/language-service.js"));
        var argument = JsonSerializer.Serialize(new { files, open = files.Keys.Where(isOpen) });
        var found = JsonElement.Parse(QdkEngine.Shared.Evaluate(script, argument));
        return (found.Texts("problems"), found.Texts("tests"));
    }
}
