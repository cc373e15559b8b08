using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Formats;
using ShiftRules.Paulis;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<System.Numerics.Complex>;

namespace ShiftRules.Tests.Formats;

/// <summary>Gates and modifiers against their dense matrices, in which the first operand is the highest bit.</summary>
public class OpenQasmGateTests
{
    private const double A = 7.3;
    private static readonly Complex J = Complex.ImaginaryOne;
    private static readonly Matrix I = Of(1, 0, 0, 1),
        X = Of(0, 1, 1, 0),
        Y = Of(0, -J, J, 0),
        Z = Of(1, 0, 0, -1),
        H = (X + Z) / Math.Sqrt(2);
    private static readonly Matrix Sx = (((1 + J) * I) + ((1 - J) * X)) / 2,
        Swap = (K(I, I) + K(X, X) + K(Y, Y) + K(Z, Z)) / 2;

    private static readonly Dictionary<string, Matrix> Gates = new()
    {
        ["id"] = I,
        ["h"] = H,
        ["x"] = X,
        ["y"] = Y,
        ["z"] = Z,
        ["s"] = P(Math.PI / 2),
        ["sdg"] = P(-Math.PI / 2),
        ["t"] = P(Math.PI / 4),
        ["tdg"] = P(-Math.PI / 4),
        ["sx"] = Sx,
        ["sxdg"] = Sx.ConjugateTranspose(),
        ["swap"] = Swap,
        ["cx"] = C(X),
        ["cy"] = C(Y),
        ["cz"] = C(Z),
        ["ch"] = C(H),
        ["cs"] = C(P(Math.PI / 2)),
        ["csdg"] = C(P(-Math.PI / 2)),
        ["csx"] = C(Sx),
        ["cswap"] = C(Swap),
        ["ccx"] = C(C(X)),
        ["ccz"] = C(C(Z)),
        ["c3x"] = C(C(C(X))),
        ["c3sqrtx"] = C(C(C(Sx))),
        ["c4x"] = C(C(C(C(X)))),
        ["rccx"] = C(Z.DiagonalStack(Y)),
        ["rc3x"] = C(C(J * Z.DiagonalStack(Y))),
        ["dcx"] = Swap * C(X) * Swap * C(X),
        ["iswap"] = Of(1, 0, 0, 0, 0, 0, J, 0, 0, J, 0, 0, 0, 0, 0, 1),
        ["ecr"] = (K(X, I) - K(Y, X)) / Math.Sqrt(2),
        ["gphase(a)"] = Of(Complex.Exp(J * A)),
        ["rx(a)"] = R(X),
        ["ry(a)"] = R(Y),
        ["rz(a)"] = R(Z),
        ["u1(a)"] = P(A),
        ["rxx(a)"] = R(K(X, X)),
        ["yy(a)"] = R(K(Y, Y)),
        ["rzz(a)"] = R(K(Z, Z)),
        ["rzx(a)"] = R(K(Z, X)),
        ["crx(a)"] = C(R(X)),
        ["cry(a)"] = C(R(Y)),
        ["crz(a)"] = C(R(Z)),
        ["cu1(a)"] = C(P(A)),
        ["r(a, 2)"] = R((Math.Cos(2) * X) + (Math.Sin(2) * Y)),
        ["U(a, 1, 2)"] = U(A, 1, 2),
        ["u2(a, 2)"] = U(Math.PI / 2, A, 2),
        ["cu3(1, 2, a)"] = C(U(1, 2, A)),
        ["cu(1, 2, 3, a)"] = C(Complex.Exp(J * A) * U(1, 2, 3)),
        ["pow(1/2) @ x"] = Sx,
        ["pow(0.25) @ z"] = P(Math.PI / 4),
        ["pow(0.5) @ inv @ s"] = P(-Math.PI / 4),
        ["pow(a) @ h"] = Involution(H, A),
        ["pow(a) @ cy"] = C(Involution(Y, A)),
        ["pow(0.5) @ swap"] = Involution(Swap, 0.5),
        ["pow(0.5) @ rx(2*a)"] = R(X),
        ["pow(1000000000001) @ t"] = P(Math.PI / 4),
        ["mine(a)"] = Complex.Exp(J) * C(X) * K(R(Y), H),
    };

    public static TheoryData<string> Names => [.. Gates.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void EachGateHasItsMatrixUnderEveryModifier(string gate)
    {
        var matrix = Gates[gate];
        Check(gate, matrix);
        Check($"ctrl @ {gate}", C(matrix));
        Check($"inv @ negctrl @ pow(2) @ {gate}", (matrix * matrix).ConjugateTranspose().DiagonalStack(Unit(matrix)));
        Check($"negctrl @ pow(-1) @ ctrl @ {gate}", C(matrix.ConjugateTranspose()).DiagonalStack(Unit(C(matrix))));
    }

    [Fact]
    public void Version31HasTheSpecificationsPhases()
    {
        Check("ctrl @ U(a, 1, 2)", C(Complex.Exp(J * A / 2) * U(A, 1, 2)), "3.1");
        Check("ctrl @ u3(a, 1, 2)", C(Complex.Exp(-1.5 * J) * U(A, 1, 2)), "3.1");
    }

    /// <summary>Compares the images of a random state, up to one phase. The version with a control checks that phase.</summary>
    private static void Check(string gate, Matrix expected, string version = "3.0")
    {
        var width = BitOperations.Log2((uint)expected.RowCount);
        var operands = string.Join(", ", Enumerable.Range(0, width).Reverse().Select(q => Invariant($"q[{q}]")));
        var program = Invariant(
            $"OPENQASM {version}; input float a; qubit[{Math.Max(width, 1)}] q; gate mine(t) c, d {{ gphase(1); ry(t) c; h d; cx c, d; }} {gate} {operands};"
        );
        var random = new Random(1);
        var start = CreateVector
            .Dense(expected.RowCount, _ => new Complex(random.Uniform(1), random.Uniform(1)))
            .Normalize(2);
        var state = CreateVector.Dense(
            OpenQasm.Parse(program, PauliSum.Zero).Circuit.Bind([A]).Gates.Aggregate(start.ToArray(), Oracle.Apply)
        );
        var image = expected * start;
        Assert.True((state - (image.ConjugateDotProduct(state) * image)).L2Norm() < 1e-12, gate);
    }

    private static Matrix Of(params Complex[] rows) =>
        Matrix.Build.DenseOfRowMajor((int)Math.Sqrt(rows.Length), (int)Math.Sqrt(rows.Length), rows);

    private static Matrix Unit(Matrix like) => CreateMatrix.DenseIdentity<Complex>(like.RowCount);

    private static Matrix K(Matrix left, Matrix right) => left.KroneckerProduct(right);

    private static Matrix C(Matrix gate) => Unit(gate).DiagonalStack(gate);

    private static Matrix P(double angle) => Of(1, 0, 0, Complex.Exp(J * angle));

    private static Matrix R(Matrix axis) => (Math.Cos(A / 2) * Unit(axis)) - (J * Math.Sin(A / 2) * axis);

    private static Matrix Involution(Matrix gate, double power) =>
        (Unit(gate) + gate + (Complex.Exp(J * Math.PI * power) * (Unit(gate) - gate))) / 2;

    private static Matrix U(double theta, double phi, double lambda) =>
        Of(
            Math.Cos(theta / 2),
            -Complex.Exp(J * lambda) * Math.Sin(theta / 2),
            Complex.Exp(J * phi) * Math.Sin(theta / 2),
            Complex.Exp(J * (phi + lambda)) * Math.Cos(theta / 2)
        );
}
