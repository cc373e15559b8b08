using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation;

namespace ShiftRules.Benchmarks;

/// <summary>One circuit with every qubit measured, under depolarizing noise. docs/noise.md has the figures.</summary>
internal static class NoiseJobs
{
    private static readonly (string Name, int Qubits, long Shots, double Noise)[] Jobs =
    [
        ("hea", 10, 2000, 0.001),
        ("hea", 10, 1_000_000, 0.001),
        ("hea", 100, 2000, 0.001),
        ("rings", 11, 100_000, 0.01),
        ("rings", 16, 200, 0.01),
    ];

    public static void Run()
    {
        Report.Header("Workload", "Seconds");
        foreach (var (name, qubits, shots, noise) in Jobs)
        {
            var problem = Workloads.Named(name, qubits);
            var everyZ = PauliWord.Of([.. Enumerable.Range(0, qubits).Select(qubit => (qubit, Pauli.Z))]);
            void Sample()
            {
                var experiment = new Experiment(problem.Circuit.Bind(problem.Point(null)));
                var simulator = new NoisySimulator(GateNoise.Depolarizing(noise));
                simulator.SampleAsync([new(experiment, new(everyZ), shots, 1)], null, default).Wait();
            }

            Report.Row(Invariant($"{name}{qubits}, {shots:N0} shots, noise {noise}"), Report.Best(Sample));
        }
    }
}
