using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.Tests.Simulation.MatrixProduct;

/// <summary>No error exceeds its bound, and no bound exceeds the tolerance.</summary>
public class TruncationTests
{
    private static readonly Protocol[] Protocols = Enum.GetValues<Protocol>();

    [Theory]
    [InlineData(0.1)]
    [InlineData(1e-4)]
    public async Task EveryKindOfOutcomeIsWithinTheReportedDistance(double allowed)
    {
        for (var seed = 0; seed < Protocols.Length; seed++)
        {
            var batch = Batches.Evaluations(new(seed), Weak(seed), Protocols[seed], 9);
            var truncation = new TruncationAllowance(allowed);
            var simulator = ((ITruncatingBackend)Chains.Simulator()).Within(truncation);
            var found = await simulator.EvaluateAsync(batch, null, CancellationToken.None);
            var exact = await Chains.Vectors.EvaluateAsync(batch);
            Assert.InRange(truncation.Reached, allowed / 100, allowed);
            foreach (var (evaluation, outcomes, truths) in batch.Zip(found, exact))
            {
                var sizes = evaluation.Observables.Select(sum => sum.Norm + Math.Abs(sum.Constant)).DefaultIfEmpty(1);
                foreach (var (size, outcome, truth) in sizes.Zip(outcomes, truths))
                {
                    Assert.Equal(truth, outcome, 2 * size * truncation.Reached);
                }
            }
        }
    }

    /// <summary>An overlap shows the distance itself: 1 - |⟨ψ|ψ̃⟩|² is at most its square.</summary>
    [Theory]
    [InlineData(0.1)]
    [InlineData(1e-3)]
    public void ATruncatedStateIsWithinItsDistanceOfTheTrueOne(double allowed)
    {
        var couplings = Enumerable.Range(0, 7).Select(q => (0.4, PauliSum.Z(q) * PauliSum.Z(q + 1)));
        var fields = Enumerable.Range(0, 8).Select(q => (0.3, PauliSum.X(q)));
        BoundCircuit[] circuits = [Batches.Bound(Weak(1)), new(8, [new(PauliSum.Combine([.. couplings, .. fields]))])];
        foreach (var circuit in circuits)
        {
            var (amplitudes, error) = Chains.Amplitudes(circuit, allowed);
            var truth = PlainState.Zero(circuit.Qubits).Apply(circuit.Gates).Amplitudes;
            var inner = amplitudes
                .Zip(truth, (a, b) => System.Numerics.Complex.Conjugate(a) * b)
                .Aggregate((a, b) => a + b);
            var fidelity = Math.Pow(inner.Magnitude, 2) / amplitudes.Sum(a => Math.Pow(a.Magnitude, 2));
            Assert.InRange(error, 0, allowed);
            Assert.InRange(Math.Sqrt(1 - fidelity), error / 1000, error);
        }
    }

    [Theory]
    [InlineData("value")]
    [InlineData("gradient")]
    [InlineData("adjoint")]
    [InlineData("sampled")]
    public async Task AToleranceBoundsTheBiasBoundWhichBoundsTheError(string quantity)
    {
        const double Tolerance = 0.05;
        var problem = Weak(2);
        var options = new PlanOptions { Tolerance = Tolerance, Seed = 1 };
        var simulator = Chains.Simulator();
        var found = quantity switch
        {
            "value" => await Expectation.Plan(problem, options: options).RunAsync(simulator),
            "gradient" => await Gradient.Plan(problem, options: options).RunAsync(simulator),
            "adjoint" => simulator.EstimateAdjointGradient(problem, Tolerance),
            _ => await Expectation
                .Plan(problem, options: options with { Shots = 1_000_000_000_000 })
                .RunAsync(simulator),
        };
        var exact = found.Values.Length == 1 ? [Oracle.Value(problem)] : Chains.Vectors.AdjointGradient(problem);
        Assert.InRange(found.BiasBounds.Max(), Tolerance / 100, Tolerance);
        for (var k = 0; k < exact.Length; k++)
        {
            var noise = found.StandardErrors.IsEmpty ? 1e-12 : 5 * found.StandardErrors[k];
            Assert.Equal(exact[k], found.Values[k], found.BiasBounds[k] + noise);
        }
    }

    [Fact]
    public async Task WithoutAToleranceOnlyRoundingIsCut()
    {
        var problem = Weak(3);
        var exact = await Expectation.Plan(problem).RunAsync(Chains.Simulator());
        var sampled = await Expectation.Plan(problem, options: new() { Precision = 0.1 }).RunAsync(Chains.Simulator());
        Assert.Equal(Oracle.Value(problem), exact.Values[0], 1e-12);
        Assert.Empty(exact.BiasBounds);
        Assert.Empty(sampled.BiasBounds);
    }

    private static Problem Weak(int seed) => Chains.Bricks(new(seed), qubits: 10, layers: 10, size: 0.3);
}
