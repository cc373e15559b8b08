using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Formats;
using ShiftRules.Paulis;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<System.Numerics.Complex>;

namespace ShiftRules.Tests.Formats;

/// <summary>Gates and modifiers against their dense matrices, in which the first operand is the highest bit.</summary>
public class OpenQasmGateTests
{
    private const double Input = 7.3;
    private static readonly Complex J = Complex.ImaginaryOne;
    private static readonly Matrix I = Of(1, 0, 0, 1);
    private static readonly Matrix X = Of(0, 1, 1, 0);
    private static readonly Matrix Y = Of(0, -J, J, 0);
    private static readonly Matrix Z = Of(1, 0, 0, -1);
    private static readonly Matrix H = (X + Z) / Math.Sqrt(2);
    private static readonly Matrix Sx = (((1 + J) * I) + ((1 - J) * X)) / 2;
    private static readonly Matrix Swap = (Tensor(I, I) + Tensor(X, X) + Tensor(Y, Y) + Tensor(Z, Z)) / 2;

    private static readonly Dictionary<string, Matrix> Gates = new()
    {
        ["id"] = I,
        ["h"] = H,
        ["x"] = X,
        ["y"] = Y,
        ["z"] = Z,
        ["s"] = Phase(Math.PI / 2),
        ["sdg"] = Phase(-Math.PI / 2),
        ["t"] = Phase(Math.PI / 4),
        ["tdg"] = Phase(-Math.PI / 4),
        ["sx"] = Sx,
        ["sxdg"] = Sx.ConjugateTranspose(),
        ["swap"] = Swap,
        ["cx"] = Controlled(X),
        ["cy"] = Controlled(Y),
        ["cz"] = Controlled(Z),
        ["ch"] = Controlled(H),
        ["cs"] = Controlled(Phase(Math.PI / 2)),
        ["csdg"] = Controlled(Phase(-Math.PI / 2)),
        ["csx"] = Controlled(Sx),
        ["cswap"] = Controlled(Swap),
        ["ccx"] = Controlled(Controlled(X)),
        ["ccz"] = Controlled(Controlled(Z)),
        ["c3x"] = Controlled(Controlled(Controlled(X))),
        ["c3sqrtx"] = Controlled(Controlled(Controlled(Sx))),
        ["c4x"] = Controlled(Controlled(Controlled(Controlled(X)))),
        ["rccx"] = Controlled(Z.DiagonalStack(Y)),
        ["rc3x"] = Controlled(Controlled(J * Z.DiagonalStack(Y))),
        ["dcx"] = Swap * Controlled(X) * Swap * Controlled(X),
        ["iswap"] = Of(1, 0, 0, 0, 0, 0, J, 0, 0, J, 0, 0, 0, 0, 0, 1),
        ["ecr"] = (Tensor(X, I) - Tensor(Y, X)) / Math.Sqrt(2),
        ["gphase(a)"] = Of(Complex.Exp(J * Input)),
        ["rx(a)"] = Rotation(X),
        ["ry(a)"] = Rotation(Y),
        ["rz(a)"] = Rotation(Z),
        ["u1(a)"] = Phase(Input),
        ["rxx(a)"] = Rotation(Tensor(X, X)),
        ["yy(a)"] = Rotation(Tensor(Y, Y)),
        ["rzz(a)"] = Rotation(Tensor(Z, Z)),
        ["rzx(a)"] = Rotation(Tensor(Z, X)),
        ["crx(a)"] = Controlled(Rotation(X)),
        ["cry(a)"] = Controlled(Rotation(Y)),
        ["crz(a)"] = Controlled(Rotation(Z)),
        ["cu1(a)"] = Controlled(Phase(Input)),
        ["r(a, 2)"] = Rotation((Math.Cos(2) * X) + (Math.Sin(2) * Y)),
        ["U(a, 1, 2)"] = U(Input, 1, 2),
        ["u2(a, 2)"] = U(Math.PI / 2, Input, 2),
        ["cu3(1, 2, a)"] = Controlled(U(1, 2, Input)),
        ["cu(1, 2, 3, a)"] = Controlled(Complex.Exp(J * Input) * U(1, 2, 3)),
        ["pow(1/2) @ x"] = Sx,
        ["pow(0.25) @ z"] = Phase(Math.PI / 4),
        ["pow(0.5) @ inv @ s"] = Phase(-Math.PI / 4),
        ["pow(a) @ h"] = PowerOfInvolution(H, Input),
        ["pow(a) @ cy"] = Controlled(PowerOfInvolution(Y, Input)),
        ["pow(0.5) @ swap"] = PowerOfInvolution(Swap, 0.5),
        ["pow(0.5) @ rx(2*a)"] = Rotation(X),
        ["pow(1000000000001) @ t"] = Phase(Math.PI / 4),
        ["mine(a)"] = Complex.Exp(J) * Controlled(X) * Tensor(Rotation(Y), H),
    };

    public static TheoryData<string> Names => [.. Gates.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void EachGateHasItsMatrixUnderEveryModifier(string gate)
    {
        var matrix = Gates[gate];
        Check(gate, matrix);
        Check($"ctrl @ {gate}", Controlled(matrix));
        Check(
            $"inv @ negctrl @ pow(2) @ {gate}",
            (matrix * matrix).ConjugateTranspose().DiagonalStack(IdentityLike(matrix))
        );
        Check(
            $"negctrl @ pow(-1) @ ctrl @ {gate}",
            Controlled(matrix.ConjugateTranspose()).DiagonalStack(IdentityLike(Controlled(matrix)))
        );
    }

    [Fact]
    public void Version31HasTheSpecificationsPhases()
    {
        Check("ctrl @ U(a, 1, 2)", Controlled(Complex.Exp(J * Input / 2) * U(Input, 1, 2)), "3.1");
        Check("ctrl @ u3(a, 1, 2)", Controlled(Complex.Exp(-1.5 * J) * U(Input, 1, 2)), "3.1");
    }

    /// <summary>
    /// Compares the images of a random state, up to one phase. The version with a control checks that phase.
    /// </summary>
    private static void Check(string gate, Matrix expected, string version = "3.0")
    {
        var width = BitOperations.Log2((uint)expected.RowCount);
        var operands = string.Join(", ", Enumerable.Range(0, width).Reverse().Select(q => Invariant($"q[{q}]")));
        var program =
            Invariant($"OPENQASM {version}; input float a; qubit[{Math.Max(width, 1)}] q;")
            + $"gate mine(t) c, d {{ gphase(1); ry(t) c; h d; cx c, d; }} {gate} {operands};";
        var random = new Random(1);
        var start = CreateVector
            .Dense(expected.RowCount, _ => new Complex(random.Uniform(1), random.Uniform(1)))
            .Normalize(2);
        var state = CreateVector.Dense(
            OpenQasm.Parse(program, PauliSum.Zero).Circuit.Bind([Input]).Gates.Aggregate(start.ToArray(), Oracle.Apply)
        );
        var image = expected * start;
        Assert.True((state - (image.ConjugateDotProduct(state) * image)).L2Norm() < 1e-12, gate);
    }

    private static Matrix Of(params Complex[] rows) =>
        Matrix.Build.DenseOfRowMajor((int)Math.Sqrt(rows.Length), (int)Math.Sqrt(rows.Length), rows);

    private static Matrix IdentityLike(Matrix like) => CreateMatrix.DenseIdentity<Complex>(like.RowCount);

    private static Matrix Tensor(Matrix left, Matrix right) => left.KroneckerProduct(right);

    private static Matrix Controlled(Matrix gate) => IdentityLike(gate).DiagonalStack(gate);

    private static Matrix Phase(double angle) => Of(1, 0, 0, Complex.Exp(J * angle));

    private static Matrix Rotation(Matrix axis) =>
        (Math.Cos(Input / 2) * IdentityLike(axis)) - (J * Math.Sin(Input / 2) * axis);

    private static Matrix PowerOfInvolution(Matrix gate, double power) =>
        (IdentityLike(gate) + gate + (Complex.Exp(J * Math.PI * power) * (IdentityLike(gate) - gate))) / 2;

    private static Matrix U(double theta, double phi, double lambda) =>
        Of(
            Math.Cos(theta / 2),
            -Complex.Exp(J * lambda) * Math.Sin(theta / 2),
            Complex.Exp(J * phi) * Math.Sin(theta / 2),
            Complex.Exp(J * (phi + lambda)) * Math.Cos(theta / 2)
        );
}
