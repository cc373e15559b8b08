using ShiftRules.Simulation;

namespace ShiftRules.Tests.Simulation;

public class AdjointTests
{
    [Fact]
    public void MatchesFiniteDifferencesOnEveryKindOfGate()
    {
        for (var seed = 0; seed < 12; seed++)
        {
            var problem = Samples.Random(seed, qubits: 1 + (seed % 5), hard: true);
            Close.Equal(Oracle.Gradient(problem), new LocalSimulator().AdjointGradient(problem), 1e-10, Invariant($"seed {seed}"));
        }
    }
}
