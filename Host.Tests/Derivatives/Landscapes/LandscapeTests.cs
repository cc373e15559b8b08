using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.MaxCut;
using ShiftRules.Paulis;
using ShiftRules.Simulation;

namespace ShiftRules.Tests.Derivatives.Landscapes;

public class LandscapeTests
{
    private static readonly LocalSimulator Simulator = new(1);

    [Theory]
    [MemberData(nameof(References.All), MemberType = typeof(References))]
    public async Task ReferenceDerivativesAndDistantValuesAreReproduced(string name)
    {
        var (problem, value, gradient, hessian, _) = References.Load(name);
        foreach (var k in Enumerable.Range(0, gradient.Length).Where(k => Landscape.Supports(problem.Circuit, k)))
        {
            var curve = await Landscape.Plan(problem, k).RunAsync(Simulator);
            double[] expected = [value, gradient[k], hessian[(k * gradient.Length) + k]];
            Assert.All(expected.Index(), entry =>
                Assert.Equal(
                    entry.Item,
                    curve.Derivative(curve.Centre, entry.Index),
                    1e-9 * Math.Max(1, Math.Abs(entry.Item))
                )
            );
            var edge = curve.Centre + curve.Window;
            foreach (var (at, found) in new[] { curve.Minimum(), curve.Maximum(), (edge, curve.Value(edge)) })
            {
                Assert.Equal(Oracle.Value(problem, Oracle.Moved(problem.Values!, k, at - curve.Centre)), found, 1e-9);
            }
        }
    }

    [Fact]
    public async Task PlanesOfRandomCircuitsAreReproducedAndTheirMinimumIsGlobal()
    {
        for (var seed = 0; seed < 10; seed++)
        {
            var problem = Samples.Random(seed, qubits: 3, parameters: 4, gates: 12);
            var surface = await Landscape
                .PlanSurface(problem, (2, 0), landscape: new() { Window = 3 })
                .RunAsync(Simulator);
            var (x, y, lowest) = surface.Minimum();
            Assert.Equal(Oracle.Value(problem, [y, problem.Values![1], x, problem.Values[3]]), lowest, 1e-8);
            var steps = Enumerable.Range(-60, 121).Select(i => i / 20.0).ToArray();
            var grid = surface
                .Values(steps.Select(step => surface.Centre.X + step), steps.Select(step => surface.Centre.Y + step))
                .Enumerate()
                .ToArray();
            Assert.True(lowest <= grid.Min() + 1e-10 && surface.Maximum().Value >= grid.Max() - 1e-10);
        }
    }

    [Fact]
    public async Task TwoParametersOfOneGateAreFittedWithinTheBound()
    {
        var problem = Samples.Build(
            1,
            PauliSum.Z(0),
            [1, 0.5],
            Gate.Exp((Angle.Parameter(0), PauliSum.X(0)), (Angle.Parameter(1), PauliSum.Y(0)))
        );
        var surface = await Landscape
            .PlanSurface(problem, (0, 1), options: new() { Tolerance = 1e-4 })
            .RunAsync(Simulator);
        Assert.InRange(surface.BiasBound(2, -1), 1e-9, 1e-4);
        Assert.Equal(Math.Cos(2 * Math.Sqrt(5)), surface.Value(2, -1), surface.BiasBound(2, -1));
        Assert.Equal(-1, surface.Minimum().Value, 1e-4);
    }

    [Theory]
    [InlineData(1e-1)]
    [InlineData(1e-5)]
    public async Task ARoughFitBoundsTheBiasOfItsDerivatives(double tolerance)
    {
        var problem = Samples.Build(
            1,
            PauliSum.Z(0),
            [9],
            Gate.Exp((Angle.Parameter(0), PauliSum.X(0)), (0.1, PauliSum.Y(0)))
        );
        var fine = await Landscape.Plan(problem, 0).RunAsync(Simulator);
        var rough = await Landscape.Plan(problem, 0, options: new() { Tolerance = tolerance }).RunAsync(Simulator);
        Assert.InRange(rough.BiasBound(9), tolerance / 100, tolerance);
        foreach (var x in new[] { 9, 10.3, 9 + Math.PI })
        {
            for (var order = 0; order < 5; order++)
            {
                Assert.Equal(fine.Derivative(x, order), rough.Derivative(x, order), rough.BiasBound(x, order));
            }
        }
    }

    [Fact]
    public async Task OneLayerOfQaoaOnARingCutsThreeQuartersOfTheEdges()
    {
        var problem = Qaoa.MaxCut(new Graph(6, Enumerable.Range(0, 6).Select(i => (i, (i + 1) % 6, 1.0))), 1);
        var surface = await Landscape
            .PlanSurface(problem, (0, 1), [0.1, 0.2], new() { Window = 4 })
            .RunAsync(Simulator);
        var (gamma, beta, cut) = surface.Maximum();
        Assert.Equal(4.5, cut, 1e-11);
        Close.Equal([Math.PI / 4, Math.PI / 8], [gamma, beta], 1e-6);
    }

    [Fact]
    public async Task AnAngleNeedsToBeAffineOnlyInTheVariedParameters()
    {
        var a = Angle.Parameter(0);
        var b = Angle.Parameter(1);
        var problem = Samples.Build(1, PauliSum.Z(0), [0.3, 2], Gate.Named("ry", [0], (a * b * b) + (a / b)));
        Assert.Equal(Math.Cos(4.5 * 7), (await Landscape.Plan(problem, 0).RunAsync(Simulator)).Value(7), 1e-12);
        Assert.Equal("gate 1", Assert.Throws<InputException>(() => Landscape.Plan(problem, 1)).Place);
        Assert.Throws<InputException>(() =>
            Landscape.PlanSurface(Samples.Build(1, PauliSum.Z(0), [1, 2], Gate.Named("ry", [0], a * b)), (0, 1))
        );
    }

    [Fact]
    public async Task AKnownCentreSavesItsCircuit()
    {
        var problem = Samples.Build(1, PauliSum.Z(0), [0.4], Gate.Named("ry", [0], Angle.Parameter(0)));
        var curve = await Landscape
            .Plan(problem, 0, landscape: new() { CentreValue = Math.Cos(0.4) })
            .RunAsync(Simulator);
        Assert.Equal(2, curve.Samples.Cost.Evaluations);
        Close.Equal([Math.PI, -1], [curve.Minimum().At, curve.Minimum().Value], 1e-13);
    }

    [Fact]
    public async Task TheErrorBandCovers()
    {
        const int Runs = 300;
        var problem = References.Load("gapped-spectrum").Problem;
        var exact = await Landscape.Plan(problem, 0).RunAsync(Simulator);
        var covered = 0;
        for (var seed = 0; seed < Runs; seed++)
        {
            var curve = await Landscape
                .Plan(problem, 0, options: new() { Shots = 20_000, Seed = seed })
                .RunAsync(Simulator);
            covered += Enumerable
                .Range(0, 6)
                .Count(i =>
                    Math.Abs(curve.Derivative(0.9 * i, i % 2) - exact.Derivative(0.9 * i, i % 2))
                    <= 1.96 * curve.StandardError(0.9 * i, i % 2)
                );
        }

        Assert.InRange(covered / (6.0 * Runs), 0.93, 0.97);
    }
}
