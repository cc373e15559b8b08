using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Simulation;

namespace ShiftRules.Tests.Simulation;

public class AdjointTests
{
    [Fact]
    public void MatchesFiniteDifferencesOnEveryKindOfGate()
    {
        for (var seed = 0; seed < 18; seed++)
        {
            var problem = Samples.Random(seed, qubits: seed < 15 ? 1 + (seed % 5) : seed - 8, hard: seed < 16);
            var expected = Oracle.Gradient(problem);
            foreach (var simulator in new[] { new(), Batches.Tiled(8), Batches.Tiled(4), Batches.Tiled(2) })
            {
                Close.Equal(expected, simulator.AdjointGradient(problem), 1e-10, Invariant($"seed {seed}"));
            }
        }
    }

    [Theory]
    [InlineData(12, 9.317186091, 3.900535791)]
    [InlineData(16, 12.423881323, 3.403657267)]
    [InlineData(20, 15.529851654, 3.006524832)]
    public void TheStandardWorkloadsHaveTheirKnownNorms(int qubits, double qaoa, double hea)
    {
        static double Norm(Problem problem) =>
            Math.Sqrt(new LocalSimulator().AdjointGradient(problem).Sum(slope => slope * slope));
        Assert.Equal(qaoa, Norm(Samples.Qaoa3(Samples.Ladder(qubits))), 1e-9);
        Assert.Equal(hea, Norm(Samples.Hea(qubits)), 1e-9);
    }

    [Fact]
    public void DifferentiatesAGateWhoseAngleIsZero()
    {
        var problem = Samples.Build(
            2,
            PauliSum.Y(0) + PauliSum.X(1),
            [0, 0, 5],
            Gate.Exp((Angle.Parameter(0), PauliSum.X(0) + PauliSum.Z(0))),
            Gate.Named("ry", [1], Angle.Parameter(1))
        );
        Close.Equal([2, 1, 0], new LocalSimulator().AdjointGradient(problem), 1e-14);
    }

    [Fact]
    public void NoBitDependsOnTheThreadCount()
    {
        var problem = Samples.Random(4, qubits: 11, gates: 100);
        Assert.Equal(
            Batches.Tiled(threads: 1).AdjointGradient(problem).ToArray(),
            Batches.Tiled(threads: 3).AdjointGradient(problem).ToArray()
        );
    }
}
