using System.Text.Json.Nodes;

namespace ShiftRules.QSharp;

/// <summary>The calls that an import makes to the QDK. Each may take <see cref="Patience"/>, and no longer.</summary>
internal sealed record TimedQdk(TimeSpan Patience, CancellationToken Cancellation)
{
    private static readonly string TraceScript = QdkFiles.Text("trace.js");

    /// <summary>The typed syntax tree of a package, as the compiler prints it.</summary>
    /// <exception cref="QdkException">The compiler gave up.</exception>
    public string PrintTree(Package package) => QdkEngine.Shared.Parse(new(package), Patience, Cancellation);

    /// <summary>Compiles the program, and runs nothing of it.</summary>
    /// <exception cref="QdkException">It is faulty.</exception>
    public void Check(QdkProgram program) => QdkEngine.Shared.Run(program, "()", _ => { }, null, Cancellation);

    /// <summary>The sources of the standard library and the core library.</summary>
    public IEnumerable<SourceFile> LibrarySources()
    {
        var sources = JsonNode.Parse(QdkEngine.Shared.Invoke(TraceScript, "{}", null, Cancellation))!.AsObject();
        return sources.Select(source => new SourceFile(source.Key, (string)source.Value!));
    }

    /// <summary>The lines that an expression logs, with these sources in place of the library's own.</summary>
    /// <exception cref="QdkException">The QDK gave up. An error of the program is only a line of the log.</exception>
    public string[] Log(QdkProgram program, IEnumerable<SourceFile> library, string entry, int repetitions)
    {
        var request = new JsonObject
        {
            ["library"] = new JsonObject(library.Select(file => KeyValuePair.Create(file.Name, (JsonNode?)file.Text))),
            ["program"] = JsonNode.Parse(program.ToJson("unrestricted")),
            ["entry"] = entry,
            ["shots"] = repetitions,
        };
        return QdkEngine.Shared.Invoke(TraceScript, request.ToJsonString(), Patience, Cancellation).Split('\n');
    }
}
