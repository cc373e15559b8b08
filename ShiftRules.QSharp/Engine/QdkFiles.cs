using System.Text;
using System.Text.RegularExpressions;

namespace ShiftRules.QSharp;

/// <summary>
/// The files that the build embeds: the QDK, made fit to run outside a browser, and our own scripts and kernels.
/// </summary>
internal static partial class QdkFiles
{
    private const int PageBytes = 1 << 16;

    public static IEnumerable<string> Names => typeof(QdkFiles).Assembly.GetManifestResourceNames();

    public static string Text(string name) => Encoding.UTF8.GetString(Bytes(name));

    /// <summary>
    /// The QDK's JavaScript module as a function, each call of which gives a fresh copy of its state.
    /// </summary>
    public static string Glue() =>
        $"(function () {{ 'use strict';\n{ModuleSyntax().Replace(Text("qsc_wasm.js"), "")}\n"
        + "return { initSync, initLogging, get_hir, get_library_source_content, get_qir, run, LanguageService }; })";

    /// <summary>
    /// The QDK's WebAssembly, with a maximum written into its memory section so that a runaway program traps.
    /// </summary>
    public static byte[] Wasm(int memoryBytes)
    {
        const byte MemorySection = 5;
        var wasm = Bytes("qsc_wasm_bg.wasm");
        StandardLibrary.Mend(wasm);
        using var reader = new BinaryReader(new MemoryStream(wasm));

        // After a header of 8 bytes, each section is its kind, its size and its content.
        reader.BaseStream.Position = 8;
        while (reader.ReadByte() != MemorySection)
        {
            reader.BaseStream.Seek(reader.Read7BitEncodedInt(), SeekOrigin.Current);
        }

        // The section is its size, the number of memories (one), a flag for having a maximum, the first size in pages,
        // and then any maximum in pages.
        var sectionStart = (int)reader.BaseStream.Position;
        var sectionSize = reader.Read7BitEncodedInt();
        var sectionStop = (int)reader.BaseStream.Position + sectionSize;
        reader.BaseStream.Position += 2;
        var firstPages = reader.Read7BitEncodedInt();

        using var section = new MemoryStream();
        using var writer = new BinaryWriter(section);
        writer.Write([1, 1]);
        writer.Write7BitEncodedInt(firstPages);
        writer.Write7BitEncodedInt(memoryBytes / PageBytes);
        return
        [
            .. wasm.AsSpan(0, sectionStart),
            (byte)section.Length,
            .. section.ToArray(),
            .. wasm.AsSpan(sectionStop),
        ];
    }

    private static byte[] Bytes(string name)
    {
        using var stream = typeof(QdkFiles).Assembly.GetManifestResourceStream(name)
            ?? throw new RunException(
                "this build has no Q# compiler, because npm could not install it: "
                    + "install Node.js and build again, or use the local simulator on a problem that is not in Q#"
            );
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    [GeneratedRegex(@"^export (\{.*)?|, import\.meta\.url", RegexOptions.Multiline)]
    private static partial Regex ModuleSyntax();
}
