using System.IO.Compression;
using System.Text;
using ShiftRules.Circuits;
using ShiftRules.Formats;

namespace ShiftRules.Tests.Formats;

public sealed class NumpyFileTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("<f8", "000000000000F8BF", -1.5)]
    [InlineData(">f8", "BFF8000000000000", -1.5)]
    [InlineData("<f4", "0000C0BF", -1.5)]
    [InlineData(">f2", "BE00", -1.5)]
    [InlineData("<i8", "FEFFFFFFFFFFFFFF", -2)]
    [InlineData(">i4", "FFFFFFFE", -2)]
    [InlineData("<i2", "0201", 258)]
    [InlineData("|i1", "FE", -2)]
    [InlineData("|u1", "FE", 254)]
    [InlineData("|b1", "01", 1)]
    public void EveryTypeIsReadInEveryVersion(string type, string data, double expected)
    {
        foreach (var version in new byte[] { 1, 2, 3 })
        {
            Assert.Equal([expected], Values(Npy(type, "(1,)", data, version: version), 1));
        }
    }

    [Theory]
    [InlineData("(2, 3)", false, "010203040506")]
    [InlineData("(2, 3)", true, "010402050306")]
    [InlineData("(3, 1, 2)", true, "010305020406")]
    public void ValuesComeRowByRow(string shape, bool isFortran, string data) =>
        Assert.Equal([1, 2, 3, 4, 5, 6], Values(Npy("|u1", shape, data, isFortran), 6));

    [Theory]
    [InlineData("|u1", "(3, 3)", "000200020001000100", "3: 0-1 2, 1-2 1")]
    [InlineData("|u1", "(2, 2)", "00010102", "3: 0-1 1, 1-2 1")]
    [InlineData("<U1", "(1, 2)", "6100000022000000", "2: 0-1 1")]
    public void AGraphIsAMatrixOrEdges(string type, string shape, string data, string expected) =>
        Assert.Equal(expected, GraphTests.Describe(Graphs.Read(Save(Npy(type, shape, data)))));

    [Fact]
    public void AnArchiveMustHoldOneArray()
    {
        Assert.Equal([7], Values(Npz("x.npy"), 1));
        Refusal.Says("the arrays 'x', 'y', expected one", () => Values(Npz("x.npy", "y.npy"), 1));
        Refusal.Says("a zip archive or a spreadsheet", () => Values(Npz("sheet.xml"), 1));
        Refusal.Says("damaged", () => Values(Npz("x.npy")[..^9], 1));
    }

    [Theory]
    [InlineData("|O", "(1,)", "80", "pickled")]
    [InlineData("<c16", "(1,)", "", "complex")]
    [InlineData("<f16", "(1,)", "", "type '<f16'")]
    [InlineData("<f4", "(1,)", "0000C07F", "finite")]
    [InlineData("|u1", "(2,)", "01", "cut short")]
    [InlineData("|u1", "(1,)", "0102", "several arrays")]
    [InlineData("|u1", "(2000000000, 0)", "", "empty")]
    [InlineData("|u1", "(2000000000, 2000000000)", "", "too many values")]
    [InlineData("|u1", "(-1,)", "", "damaged")]
    public void WhatIsNoArrayOfRealNumbersIsRefused(string type, string shape, string data, string message) =>
        Refusal.Says($"array.npy|{message}", () => Values(Npy(type, shape, data), 1));

    [Fact]
    public void AFileThatIsCutAnywhereIsRefused()
    {
        var whole = Npy("<i2", "(1,)", "0100");
        for (var length = 0; length < whole.Length; length++)
        {
            Assert.Throws<InputException>(() => Values(whole[..length], 1));
        }
    }

    private static byte[] Npy(string type, string shape, string data, bool isFortran = false, byte version = 1)
    {
        var header = Encoding.ASCII.GetBytes(
            $"{{'descr': '{type}', 'fortran_order': {isFortran}, 'shape': {shape}, }}\n"
        );
        byte[] length = version == 1 ? [(byte)header.Length, 0] : [(byte)header.Length, 0, 0, 0];
        return [0x93, .. "NUMPY"u8, version, 0, .. length, .. header, .. Convert.FromHexString(data)];
    }

    private static byte[] Npz(params string[] names)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var name in names)
            {
                using var entry = archive.CreateEntry(name).Open();
                entry.Write(Npy("|u1", "()", "07"));
            }
        }

        return bytes.ToArray();
    }

    private string Save(byte[] bytes)
    {
        var path = _scratch.PathOf("array.npy");
        File.WriteAllBytes(path, bytes);
        return path;
    }

    private double[] Values(byte[] bytes, int count)
    {
        var names = Enumerable.Range(0, count).Select(k => Invariant($"t{k}"));
        return [.. ParameterValues.Read(Save(bytes), new Circuit(1, names, []))];
    }
}
