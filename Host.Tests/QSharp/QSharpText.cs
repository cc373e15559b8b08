using System.Numerics;
using ShiftRules.QSharp;

namespace ShiftRules.Tests.QSharp;

/// <summary>Q# operations written in a test, imported and run.</summary>
internal static class QSharpText
{
    /// <summary>A file whose operation <c>Ansatz(t, q)</c> has this body, from line 3 on.</summary>
    public static string Ansatz(string body, string rest = "") =>
        $"import Std.Arrays.*, Std.Convert.*, Std.Diagnostics.*, Std.Math.*;\noperation Ansatz(t : Double[], q : Qubit[]) : Unit {{\n{body}\n}}\n{rest}\n";

    public static ImportedCircuit Import(string text, int qubits, double[] at, double seconds = Limits.QSharpSeconds)
    {
        using var scratch = new Scratch();
        return QSharpProgram.Import(
            scratch.Write("user.qs", text),
            "Ansatz",
            qubits,
            at.Length,
            at,
            TimeSpan.FromSeconds(seconds),
            default
        );
    }

    /// <summary>Asserts that the imported circuit's state is the QDK simulator's, up to a phase, at a point that the import was not told of.</summary>
    public static ImportedCircuit AssertSameState(string text, int qubits, params double[] at)
    {
        var imported = Import(text, qubits, [.. at.Select(value => value / 2)]);
        SparseState? dump = null;
        var entry = Invariant(
            $"{{ use q = Qubit[{qubits}]; user.Ansatz({KernelSource.Array(at, KernelSource.Number)}, q); Std.Diagnostics.DumpMachine(); ResetAll(q); }}"
        );
        QdkEngine.Shared.Run(
            new(new([new("user.qs", text)])),
            entry,
            output => dump = output.TryGetProperty("state", out _) ? SparseState.Parse(output) : dump,
            null,
            default
        );

        var found = Oracle.State(imported.Circuit, at);
        Complex[] expected = [.. found.Select((_, key) => dump![key])];
        var phase = Complex.FromPolarCoordinates(1, Oracle.Inner(found, expected).Phase);
        Close.Equal([0], [expected.Zip(found, (a, b) => (a - (phase * b)).Magnitude).Max()], 1e-11, text);
        return imported;
    }
}
