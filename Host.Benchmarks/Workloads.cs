using System.Reflection;
using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Tests.Simulation;

namespace ShiftRules.Benchmarks;

/// <summary>The problems that are timed, and where files are.</summary>
internal static class Workloads
{
    public static string Root { get; } = Path.GetFullPath(Setting("Root"));

    public static string Tool { get; } =
        Path.Combine(Root, Setting("Tool")) + (OperatingSystem.IsWindows() ? ".exe" : "");

    public static string[] Names { get; } = ["qaoa", "hea", "rings", "complete", "brick", "multi"];

    /// <summary>One of <see cref="Names"/>. The page on performance describes them.</summary>
    public static Problem Named(string name, int qubits) =>
        name switch
        {
            "qaoa" => Samples.Qaoa3(Samples.Ladder(qubits)),
            "hea" => Samples.Hea(qubits),
            "complete" => Samples.Qaoa3(Graph.Complete(qubits)),
            "rings" => LayeredCircuits.Rings(qubits),
            "brick" => LayeredCircuits.Brick(qubits),
            "multi" => LayeredCircuits.MultiAngle(qubits),
            _ => throw new ArgumentException($"There is no workload '{name}'.", nameof(name)),
        };

    public static Problem With(this Problem problem, PauliSum observable) =>
        new(problem.Circuit, observable, problem.Values);

    /// <summary>A public input file from the folder beside the checkout, or null if it is not there.</summary>
    public static string? PublicInput(string path)
    {
        var fullPath = Path.Combine(Root, "..", "shared", "inputs", path);
        return File.Exists(fullPath) ? fullPath : null;
    }

    private static string Setting(string key) =>
        typeof(Workloads)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(setting => setting.Key == key)
            .Value!;
}
