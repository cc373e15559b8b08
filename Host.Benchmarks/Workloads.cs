using System.Reflection;
using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Benchmarks;

/// <summary>The problems that are timed, and where files are.</summary>
internal static class Workloads
{
    public static string Root { get; } = Path.GetFullPath(Setting("Root"));

    public static string Tool { get; } =
        Path.Combine(Root, Setting("Tool")) + (OperatingSystem.IsWindows() ? ".exe" : "");

    /// <summary>
    /// qaoa and hea are the standard pair. In the other two every term's light cone has all the qubits: QAOA on the
    /// complete graph, and hea with rings of cx of growing range in place of its lines.
    /// </summary>
    public static Problem Named(string name, int qubits) =>
        name switch
        {
            "qaoa" => Samples.Qaoa3(Samples.Ladder(qubits)),
            "hea" => Samples.Hea(qubits),
            "complete" => Samples.Qaoa3(Graph.Complete(qubits)),
            _ => Rings(qubits),
        };

    public static Problem With(this Problem problem, PauliSum observable) =>
        new(problem.Circuit, observable, problem.Values);

    /// <summary>A public input file from the folder beside the checkout, or null if it is not there.</summary>
    public static string? PublicInput(string path) =>
        Path.Combine(Root, "..", "shared", "inputs", path) is var full && File.Exists(full) ? full : null;

    private static Problem Rings(int n)
    {
        var hea = Samples.Hea(n);
        var rotations = hea.Circuit.Gates.Where(gate => gate.Kind == GateKind.Exp).Chunk(2 * n);
        var gates = rotations.SelectMany(
            (layer, l) => layer.Concat(Enumerable.Range(0, n).Select(q => Gate.Named("cx", [q, (q + 1 + (2 * l)) % n])))
        );
        return Samples.Build(n, hea.Observable, [.. hea.Values!], gates);
    }

    private static string Setting(string key) =>
        typeof(Workloads)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(setting => setting.Key == key)
            .Value!;
}
