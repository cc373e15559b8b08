using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Tests.Circuits;

public class GateTests
{
    [Theory]
    [InlineData("single-excitation", 2, 0b10, 0b01)]
    [InlineData("double-excitation", 4, 0b1100, 0b0011)]
    public void AnExcitationTurnsItsPairAndLeavesTheRest(string name, int qubits, int from, int to)
    {
        var gate = Gate.Named(name, [.. Enumerable.Range(0, qubits)], 0.7).Bind([]);
        for (var start = 0; start < 1 << qubits; start++)
        {
            var state = new Complex[1 << qubits];
            state[start] = 1;
            var turned = Oracle.Apply(state, gate);
            Assert.Equal(start == from || start == to ? Math.Cos(0.35) : 1, turned[start].Real, 1e-14);
            var reaching = start switch
            {
                _ when start == from => Math.Sin(0.35),
                _ when start == to => Math.Cos(0.35),
                _ => 0,
            };
            Assert.Equal(reaching, turned[to].Real, 1e-14);
        }
    }

    [Fact]
    public void WordsMultiplyLikeTheirMatrices()
    {
        var random = new Random(1);
        static Matrix<Complex> MatrixOf(PauliWord word) => DenseOperator.ToMatrix(PauliSum.Of(1, word), [0, 1, 2]);
        for (var trial = 0; trial < 100; trial++)
        {
            var a = random.Word(3);
            var b = random.Word(3);
            var (word, power) = a.Times(b);
            var left = MatrixOf(a);
            var right = MatrixOf(b);
            var product = Complex.Pow(Complex.ImaginaryOne, power) * MatrixOf(word);
            Assert.True(((left * right) - product).FrobeniusNorm() < 1e-14);
            Assert.Equal(((left * right) - (right * left)).FrobeniusNorm() == 0, a.Commutes(b));
        }
    }

    [Fact]
    public void EveryAngleOperationHasTheRightDerivatives()
    {
        ImmutableArray<double> at = [0.6, 0.7];
        var x = Angle.Parameter(0);
        var y = Angle.Parameter(1);
        foreach (var operation in Enum.GetValues<AngleOperation>().Skip(1))
        {
            var binary = operation is <= AngleOperation.Power or AngleOperation.ArcTan2;
            var angle = Angle.Apply(operation, x * y, binary ? x + (y * y) : null);
            Assert.Equal(Oracle.Slope(s => angle.Evaluate([at[0] + s, at[1]])), angle.Slope(at, 0), 1e-10);
            Assert.Equal(Oracle.Slope(s => angle.Slope([at[0], at[1] + s], 0)), angle.Curvature(at, 0, 1), 1e-10);
        }
    }

    [Theory]
    [InlineData("cx", new[] { 1, 1 }, "twice")]
    [InlineData("rx", new[] { 0 }, "needs an angle")]
    [InlineData("cnot", new[] { 0, 1 }, "unknown gate 'cnot'")]
    [InlineData("h", new[] { 0, 1 }, "expected 1")]
    public void AFaultyGateIsRefused(string name, int[] qubits, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Gate.Named(name, qubits)).Message);
}
