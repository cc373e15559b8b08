using System.Security.Cryptography;

namespace ShiftRules.QSharp;

/// <summary>
/// The bytes from which the QDK seeds its generators: a chain of SHA-256 hashes that starts at a seed. The QDK asks
/// again and again during a long run, and would repeat its shots if it got the same answer twice.
/// </summary>
internal sealed class EntropyStream(byte[] seed)
{
    private byte[] _block = seed;

    public byte[] Next(int count)
    {
        var bytes = new List<byte>();
        while (bytes.Count < count)
        {
            _block = SHA256.HashData(_block);
            bytes.AddRange(_block);
        }

        return [.. bytes[..count]];
    }
}
