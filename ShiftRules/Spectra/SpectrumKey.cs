using System.Runtime.InteropServices;

namespace ShiftRules.Spectra;

/// <summary>A spectrum as the key of a dictionary. Two keys are equal if their numbers are exactly the same.</summary>
internal readonly record struct SpectrumKey(Spectrum Spectrum)
{
    public bool Equals(SpectrumKey other) =>
        Spectrum.Bandwidth == other.Spectrum.Bandwidth
        && Spectrum.Frequencies.AsSpan().SequenceEqual(other.Spectrum.Frequencies.AsSpan());

    public override int GetHashCode()
    {
        var hash = default(HashCode);
        hash.Add(Spectrum.Bandwidth);
        hash.AddBytes(MemoryMarshal.AsBytes(Spectrum.Frequencies.AsSpan()));
        return hash.ToHashCode();
    }
}
