namespace ShiftRules.QSharp;

/// <summary>
/// Mends the QDK's standard library, which hides a phase under two or more controls from all but its own simulator. The
/// WebAssembly holds that library as source text, and compiles it on every call.
/// </summary>
internal static class StandardLibrary
{
    public static void Mend(Span<byte> wasm)
    {
        // A phase under two or more controls goes to an intrinsic that only the simulator applies, so that
        // Controlled R1([a, b], ...) would be another gate.
        Replace(
            wasm,
            """
                    if Length(ctls) == 0 {
                        GlobalPhase([], theta);
                    } else {
                        Controlled Rz(ctls[1...], (theta, ctls[0]));
                        GlobalPhase(ctls[1...], theta / 2.0);
                    }
            """u8,
            "mutable a = theta; for k in 0..Length(ctls) - 1 { "u8
                + "Controlled Rz(ctls[k + 1...], (a, ctls[k])); a /= 2.0; } GlobalPhase([], a);"u8
        );
    }

    private static void Replace(Span<byte> wasm, ReadOnlySpan<byte> faulty, ReadOnlySpan<byte> mended)
    {
        var start = wasm.IndexOf(faulty);
        if (start < 0)
        {
            throw new InvalidOperationException(
                "This QDK's standard library has changed: check whether it still needs mending."
            );
        }

        // The text keeps its length, so that nothing else in the WebAssembly moves.
        var place = wasm.Slice(start, faulty.Length);
        place.Fill((byte)' ');
        mended.CopyTo(place);
    }
}
