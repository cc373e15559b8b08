using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.QSharp;
using ShiftRules.Simulation;

namespace ShiftRules.Benchmarks;

/// <summary>
/// The library called again and again in one process, as an optimiser calls it. Planning and combining count.
/// </summary>
internal static class WarmJobs
{
    /// <summary>The workloads that are timed on 12 and 20 qubits.</summary>
    private static readonly string[] Names = ["qaoa", "hea", "complete", "rings"];

    private static LocalSimulator Simulator => new() { Method = SimulationMethod.StateVector };

    public static void Run()
    {
        Report.Header("Workload", "Value, ms", "Shift gradient, ms", "Adjoint gradient, ms");
        foreach (var qubits in new[] { 12, 20 })
        {
            foreach (var name in Names)
            {
                var problem = Workloads.Named(name, qubits);
                var gradient = ShiftGradient(problem);
                var value = Value(problem);
                var adjoint = Report.Best(() => Simulator.AdjointGradient(problem));
                Report.Row(Invariant($"{name}{qubits}"), 1e3 * value, 1e3 * gradient, 1e3 * adjoint);
            }
        }
    }

    /// <summary>The last column is 10 if time grows as the width does.</summary>
    public static void Growth()
    {
        Report.Header("Shift gradient of", "100 qubits, ms", "1,000 qubits, ms", "Ratio");
        foreach (var name in new[] { "brick", "multi" })
        {
            var wide = ShiftGradient(Workloads.Named(name, 1000), budget: 4);
            var narrow = ShiftGradient(Workloads.Named(name, 100));
            Report.Row(name, 1e3 * narrow, 1e3 * wide, wide / narrow);
        }
    }

    /// <summary>One circuit with every qubit measured.</summary>
    public static void Sampling()
    {
        Report.Header(
            "Workload",
            "1 shot, ms",
            "10^6 shots, ms",
            "10^12 shots, ms",
            "A value from 10^6 shots, with its error, ms"
        );
        foreach (var name in Names)
        {
            var problem = Workloads.Named(name, 20);
            var experiment = new Experiment(problem.Circuit.Bind(problem.Point(null)));
            var measurement = new Measurement(
                PauliWord.Of([.. Enumerable.Range(0, 20).Select(qubit => (qubit, Pauli.Z))])
            );
            double Time(long shots) =>
                1e3
                * Report.Best(() =>
                    Simulator.SampleAsync([new(experiment, measurement, shots, 1)], null, default).Wait()
                );
            var value = Report.Best(() =>
                Expectation.Plan(problem, options: new() { Shots = 1_000_000 }).RunAsync(Simulator).Wait()
            );
            Report.Row($"{name}20", Time(1), Time(1_000_000), Time(1_000_000_000_000), 1e3 * value);
        }
    }

    public static void Qdk()
    {
        Report.Header("Value of", "QDK, ms", "Local, ms", "Ratio");
        foreach (var (name, qubits) in new[] { ("qaoa", 12), ("hea", 12), ("qaoa", 16), ("hea", 16) })
        {
            var problem = Workloads.Named(name, qubits);
            var qsharp = new QSharpSimulator();
            var qdk = Report.Best(() => Expectation.Plan(problem).RunAsync(qsharp).Wait(), budget: 3);
            var local = Value(problem);
            Report.Row(Invariant($"{name}{qubits}"), 1e3 * qdk, 1e3 * local, qdk / local);
        }
    }

    public static double Value(Problem problem) =>
        Report.Best(() => Expectation.Plan(problem).RunAsync(Simulator).Wait());

    private static double ShiftGradient(Problem problem, double budget = 1.5) =>
        Report.Best(() => Gradient.Plan(problem).RunAsync(Simulator).Wait(), budget);
}
