using ShiftRules.Plans;

namespace ShiftRules.Storage;

/// <summary>The language in which a saved plan's circuits are written.</summary>
public abstract class CircuitFormat
{
    internal CircuitFormat() { }

    /// <summary>OpenQASM 2, with only the gates of the first <c>qelib1.inc</c>. Every toolkit reads it.</summary>
    public static CircuitFormat OpenQasm2 { get; } = new OpenQasmFormat(OpenQasm2Writer.Write);

    /// <summary>OpenQASM 3.</summary>
    public static CircuitFormat OpenQasm3 { get; } = new OpenQasmFormat(OpenQasmExport.ToOpenQasm);

    /// <summary>
    /// The files of a plan's folder, each made only when it is asked for: first one for each circuit, in order, and
    /// then any others that they need. A path is relative to the folder, with <c>/</c> between its parts.
    /// </summary>
    internal abstract IEnumerable<(string Path, string Text)> Files(
        IReadOnlyList<ShotRequest> circuits,
        string planId,
        CancellationToken cancellationToken
    );

    /// <summary>A circuit's number from 1, with leading zeros so that the names sort in the plan's order.</summary>
    internal static string NumberOf(int circuit, int circuits) =>
        Invariant($"{circuit + 1}").PadLeft(Invariant($"{circuits}").Length, '0');

    /// <summary>
    /// A file's name without its ending. With the plan's id in it, counts keyed by it fit no other plan.
    /// </summary>
    internal static string StemOf(int circuit, int circuits, string planId) =>
        $"circuit-{NumberOf(circuit, circuits)}-{planId}";

    private sealed class OpenQasmFormat(Func<ShotRequest, CancellationToken, string> write) : CircuitFormat
    {
        internal override IEnumerable<(string Path, string Text)> Files(
            IReadOnlyList<ShotRequest> circuits,
            string planId,
            CancellationToken cancellationToken
        ) =>
            circuits.Select(
                (circuit, c) => ($"{StemOf(c, circuits.Count, planId)}.qasm", write(circuit, cancellationToken))
            );
    }
}
