using System.Text;
using ShiftRules.Formats;

namespace ShiftRules.Tests.Formats;

public sealed class FileTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("utf-32")]
    [InlineData("utf-32BE")]
    [InlineData("latin1")]
    public void EveryEncodingGivesTheSameTextWithOrWithoutItsMark(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        var path = _scratch.PathOf("text");
        foreach (var mark in new[] { encoding.GetPreamble(), [] })
        {
            File.WriteAllBytes(path, [.. mark, .. encoding.GetBytes("# Köln\r\nZ0")]);
            Assert.Equal("# Köln\nZ0", TextFile.Read(path));
        }
    }

    [Fact]
    public void WhatIsNotATextFileIsRefused()
    {
        var path = _scratch.PathOf("data");
        Refusal.Says("data: no such file", () => TextFile.Read(path));
        Refusal.Says("a folder", () => TextFile.Read(_scratch.Folder));
        File.WriteAllBytes(path, [0x1F, 0x8B, 8, 0]);
        Refusal.Says("gzip", () => TextFile.Read(path));
        File.WriteAllBytes(path, [1, 2, 3, 0]);
        Refusal.Says("binary", () => TextFile.Read(path));
        using (var file = File.Create(path))
        {
            file.SetLength(Limits.FileBytes + 1L);
        }

        Refusal.Says("data: too many bytes", () => TextFile.Read(path));
    }

    [Fact]
    public void AFailedWriteLeavesTheOldFileAndNothingElse()
    {
        var path = _scratch.PathOf("new/out.txt");
        AtomicFile.Write(path, "old");
        Assert.Throws<RunException>(() => AtomicFile.Write(path, stream =>
            {
                stream.WriteByte(1);
                throw new IOException("No space left on device");
            }));
        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal(
            [path],
            Directory.GetFiles(_scratch.PathOf("new")).Select(file => _scratch.PathOf($"new/{Path.GetFileName(file)}"))
        );
        AtomicFile.Write(path, "θ");
        Assert.Equal("θ"u8.ToArray(), File.ReadAllBytes(path));
    }

    [Fact]
    public void APathThatCannotHoldAFileIsBadInput()
    {
        Assert.Throws<InputException>(() => AtomicFile.Write(_scratch.Folder, ""));
        Assert.Throws<InputException>(() => AtomicFile.Write(Path.Combine(_scratch.Write("file", ""), "below"), ""));
    }
}
