using System.Numerics;
using ShiftRules.Circuits;
using ShiftRules.QSharp;

namespace ShiftRules.Tests.QSharp;

/// <summary>Q# operations written in a test, imported and run.</summary>
internal static class QSharpText
{
    public const string Imports = "import Std.Arrays.*, Std.Convert.*, Std.Diagnostics.*, Std.Math.*;\n";

    /// <summary>A file whose operation <c>Ansatz(t, q)</c> has this body, from line 3 on.</summary>
    public static string Ansatz(string body, string rest = "") =>
        $"{Imports}operation Ansatz(t : Double[], q : Qubit[]) : Unit {{\n{body}\n}}\n{rest}\n";

    public static ImportedCircuit Read(string text, QSharpOptions options)
    {
        using var scratch = new Scratch();
        return QSharpProgram.Read(scratch.Write("user.qs", text), options);
    }

    /// <summary>The options for an operation that <see cref="Ansatz"/> wrote.</summary>
    public static QSharpOptions ForAnsatz(int qubits, params double[] at) =>
        new()
        {
            Operation = "Ansatz",
            Qubits = qubits,
            Values = at,
        };

    public static string Refusal(string text, QSharpOptions options) =>
        Assert.Throws<InputException>(() => Read(text, options)).Message;

    /// <summary>
    /// Imports an <see cref="Ansatz"/>, and compares its state at a point that the import was not told of.
    /// </summary>
    public static ImportedCircuit AssertSameState(string text, int qubits, params double[] at)
    {
        var imported = Read(text, ForAnsatz(qubits, [.. at.Select(value => value / 2)]));
        var call = $"user.Ansatz({KernelSource.Array(at, KernelSource.Number)}, q);";
        AssertSameState(imported.Circuit, at, text, qubits, call);
        return imported;
    }

    /// <summary>
    /// Asserts that a circuit's state is, up to a phase, the one that the QDK's simulator gives for statements on the
    /// qubits <c>q</c>, with the program and the library as they are written.
    /// </summary>
    public static void AssertSameState(Circuit circuit, double[] at, string text, int qubits, string statements)
    {
        SparseState? dump = null;
        QdkEngine.Shared.Run(
            new(new([new("user.qs", text)])),
            Invariant($"{{ use q = Qubit[{qubits}]; {statements} Std.Diagnostics.DumpMachine(); ResetAll(q); }}"),
            output => dump = output.TryGetProperty("state", out _) ? SparseState.Parse(output) : dump,
            null,
            default
        );

        var found = Oracle.State(circuit, at);
        Complex[] expected = [.. found.Select((_, key) => dump![key])];
        var phase = Complex.FromPolarCoordinates(1, Oracle.Inner(found, expected).Phase);
        Close.Equal([0], [expected.Zip(found, (a, b) => (a - (phase * b)).Magnitude).Max()], 1e-11, text);
    }
}
