using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation;
using ShiftRules.Simulation.Execution;
using ShiftRules.Simulation.Kernels;
using ShiftRules.Simulation.MatrixProduct;

namespace ShiftRules.Tests.Simulation.MatrixProduct;

public class EngineChoiceTests
{
    [Theory]
    [InlineData("narrow", SimulationMethod.StateVector)]
    [InlineData("narrow cones", SimulationMethod.StateVector)]
    [InlineData("wide cones", SimulationMethod.MatrixProductState)]
    [InlineData("slow cones", SimulationMethod.MatrixProductState)]
    public async Task TheCheaperEngineRuns(string kind, SimulationMethod expected)
    {
        var problem = kind switch
        {
            "narrow" => Samples.Hea(12),
            "narrow cones" => Samples.Qaoa3(Chains.Ring(100)),
            "wide cones" => Samples.Hea(60),
            _ => Samples.Hea(28),
        };
        var simulator = new LocalSimulator();
        Assert.Empty(simulator.UsedMethods);
        await simulator.ValueAsync(problem);
        Assert.Equal([expected], simulator.UsedMethods);
    }

    [Fact]
    public async Task ShotsThatStateVectorsDrawQuicklyKeepTheirNumbers()
    {
        var plan = Expectation.Plan(Samples.Hea(18), options: new() { Shots = 1000, Seed = 3 });
        Assert.Equal(
            (await plan.RunAsync(Chains.Vectors)).Values[0],
            (await plan.RunAsync(new LocalSimulator())).Values[0]
        );
    }

    [Fact]
    public void ATryThatOutgrowsItsBondFallsBackToStateVectors()
    {
        var problem = Chains.Bricks(new(1), qubits: 10, layers: 8, size: 2);
        Evaluation[] batch = [new(new(Batches.Bound(problem)), [problem.Observable])];
        var context = new SimulationContext(KernelSet.Fastest, 1, null, CancellationToken.None);
        var tried = new List<int>();
        var found = EngineChooser.Cheaper(
            () => StateVectorEngine.Evaluate(batch, 1, context),
            bond =>
            {
                tried.Add(bond);
                return new MatrixProductEngine(new([batch[0].Experiment]), 0, bond, context).Evaluate(batch, 1);
            },
            bondToTry: _ => 8,
            context
        );
        Assert.Equal([8], tried);
        Assert.Equal(Oracle.Value(problem), found[0][0], 1e-12);
    }

    [Fact]
    public async Task AForcedEngineIsNotReplaced()
    {
        var error = await Assert.ThrowsAsync<InputException>(() => Chains.Vectors.ValueAsync(Samples.Hea(60)));
        Assert.Contains("too many qubits", error.Message, StringComparison.Ordinal);
        var unknown = new LocalSimulator { Method = (SimulationMethod)7 };
        await Assert.ThrowsAsync<InputException>(() => unknown.ValueAsync(Samples.Hea(2)));
    }

    [Fact]
    public async Task TooMuchEntanglementIsRefusedWithAdvice()
    {
        var bricks = Chains.Bricks(new(1), qubits: 40, layers: 60, size: 3);
        var problem = new Problem(bricks.Circuit, PauliSum.Z(20), bricks.Values);
        var error = await Assert.ThrowsAsync<InputException>(() => new LocalSimulator().ValueAsync(problem));
        Assert.Contains("too much entanglement", error.Message, StringComparison.Ordinal);
        Assert.Contains("PlanOptions.Tolerance", error.Message, StringComparison.Ordinal);
    }
}
