using System.Numerics;
using ShiftRules.Circuits;
using ShiftRules.Formats;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Tests.QSharp;

namespace ShiftRules.Tests.Circuits;

public class SynthesisTests
{
    [Fact]
    public void CommutingSumsAreExact()
    {
        for (var seed = 0; seed < 200; seed++)
        {
            var exponent = RandomExperiments.CommutingSum(seed);
            Assert.True(Synthesis.IsExact(exponent));
            Assert.InRange(Error(exponent, 0, out _), 0, 1e-13);
        }
    }

    [Theory]
    [InlineData("rzz", 2, 1)]
    [InlineData("cry", 2, 1)]
    [InlineData("cp", 2, 1)]
    [InlineData("single-excitation", 2, 2)]
    [InlineData("double-excitation", 4, 14)]
    public void NamedGatesTakeFewTwoQubitGates(string name, int qubits, int expected)
    {
        var exponent = Gate.Named(name, [.. Enumerable.Range(0, qubits)], 0.4).Bind([]).Exponent;
        Assert.InRange(Error(exponent, 0, out var gates), 0, 1e-14);
        Assert.Equal(expected, gates.Count(gate => gate.Qubits.Length > 1));
    }

    [Theory]
    [InlineData("0.3 X0 + 1.1 Z0", 1e-12, 6)]
    [InlineData("400 X0 + 1100 Z0 Z1 + 3 X1", 1e-10, 12)]
    [InlineData("2.2 X0 + 2.2 X1 + 2.2 X2 + 0.7 Z0 Z1 + 0.45 Z1 Z2", 1e-12, 40)]
    [InlineData("X0 Z1 Z2 Z3 Z4 X5 + 2 Z0 - Z5 + Y2", 1e-12, 90)]
    [InlineData("X0 + 2 Z0 + X1 - 0.5 Z1 + X2 + 3 Z2 + Z0 Z1 + 1.5 Z1 Z2", 1e-12, 500)]
    [InlineData("1e-7 X0 + 1e-7 Z0", 1e-12, 3)]
    [InlineData("X0 + Z0 + X1 + Z1 + X2 + Z2 + X3 + Z3 + X4 + Z4 + Z0 Z1 + Z1 Z2 + Z2 Z3 + Z3 Z4", 1e-4, 2000)]
    public void OtherSumsAreWithinTheTolerance(string exponent, double tolerance, int mostGates)
    {
        Assert.False(Synthesis.IsExact(Observables.Parse(exponent)));
        Assert.InRange(Error(Observables.Parse(exponent), tolerance, out var gates), 0, tolerance);
        Assert.InRange(gates.Count, 1, mostGates);
    }

    [Fact]
    public void RandomSumsAreWithinTheToleranceByFitAndByTheProvenBound()
    {
        for (var seed = 0; seed < 24; seed++)
        {
            var random = new Random(seed);
            var exponent = random.Uniform(3) * random.Sum(3, random.Next(2, 8));
            Assert.InRange(Error(exponent, 1e-11, out var gates), 0, 1e-11);
            Assert.InRange(gates.Count, 1, 700);
            if (!exponent.IsCommuting)
            {
                var small = 0.1 * exponent;
                var tolerance = seed % 2 == 0 ? 1e-3 : 1e-7;
                var formula = ProductFormula.Shortest(small, tolerance, null);
                Assert.InRange(Error(small, formula.Rotations().SelectMany(PauliRotations.Exponential)), 0, tolerance);
            }
        }
    }

    [Fact]
    public void AGateThatWouldTakeTooManyRotationsIsRefusedByItsPosition()
    {
        var chain = PauliSum.Combine([
            .. Enumerable.Range(0, 40).Select(q => (30.0, PauliSum.X(q) + (PauliSum.Z(q) * PauliSum.Z(q + 1)))),
        ]);
        var error = Assert.Throws<InputException>(() => NativeGates(new(new(41, [new(GateKind.H, 0), new(chain)]))));
        Assert.Matches("^gate 2: .*PlanOptions.Tolerance", error.Message);
    }

    [Fact]
    public void ZeroAnglesShiftsAndAnOverlapsTailCostNoGates()
    {
        var x = -0.5 * PauliSum.X(0);
        var circuit = new BoundCircuit(2, [new(0 * x), new(0.3 * x), new(GateKind.Cx, 0, 1)]);
        static string Names(Experiment experiment) =>
            string.Join(' ', NativeGates(experiment).Select(gate => gate.Name));

        Assert.Equal("rx cx", Names(new(circuit, new Shift(new([(1, x)]), 1))));
        Assert.Equal("cx", Names(new(circuit, new Shift(new([(1, x)]), -0.3))));
        Assert.Equal("rx cx", Names(new(circuit) { Split = new(1, 0.4, x) }));
        Assert.Equal("rx", Names(new(circuit, new Shift(new([(0, x)]), 1)) { Protocol = Protocol.Overlap }));
    }

    private static List<NativeGate> NativeGates(Experiment experiment, double tolerance = 1e-10) =>
        new ShotRequest(experiment, new(PauliWord.Identity), 1, 0, tolerance).Unroll(default).Before;

    private static double Error(PauliSum exponent, double tolerance, out List<NativeGate> gates)
    {
        // A circuit's own gates get a quarter of an experiment's tolerance.
        gates = NativeGates(new(new(Math.Max(1, exponent.Qubits), [new(exponent)])), 4 * tolerance);
        return Error(exponent, gates);
    }

    /// <summary>The distance, up to a phase, of what the gates and exp(i exponent) make of a random state.</summary>
    private static double Error(PauliSum exponent, IEnumerable<NativeGate> gates)
    {
        var random = new Random(1);
        Complex[] state =
        [
            .. Enumerable.Range(0, 1 << exponent.Qubits).Select(_ => new Complex(random.Uniform(1), random.Uniform(1))),
        ];
        var expected = Oracle.Apply(state, new(exponent));
        var found = gates
            .Select(gate => Gate.Named(gate.Name, gate.Qubits, gate.IsRotation ? gate.Angle : (Angle?)null).Bind([]))
            .Aggregate(state, Oracle.Apply);
        var phase = Complex.FromPolarCoordinates(1, Oracle.Inner(found, expected).Phase);
        var squaredDistance = expected.Zip(found, (a, b) => Math.Pow((a - (phase * b)).Magnitude, 2)).Sum();
        return Math.Sqrt(squaredDistance / Oracle.Inner(state, state).Real);
    }
}
