using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Simulation.Noise;

/// <summary>
/// A density matrix ρ is held as the real means r[P] = tr(ρP) of all Pauli words. Each qubit is an axis: two bits of
/// the index, which hold its <see cref="Pauli"/>. Any run of operations on two qubits is then a real 16 × 16 matrix,
/// stored column by column.
/// </summary>
internal static class PauliTransfer
{
    /// <summary>The words on two qubits.</summary>
    public const int Size = 16;

    /// <summary>At 16 w + p: the sign σ in iPW = σQ if the words P and W anticommute, and otherwise 0.</summary>
    private static readonly int[] ProductSigns = MakeProductSigns();

    /// <summary>An index with one more axis, which holds I. The axes from that one on move up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int WithIAt(int axis, int index)
    {
        var lowerAxes = (1 << (2 * axis)) - 1;
        return ((index & ~lowerAxes) << 2) | (index & lowerAxes);
    }

    /// <summary>The matrix of operations on the qubit <paramref name="first"/>, its axis 0, and one other.</summary>
    public static double[] MatrixOf(List<NoisyOperation> operations, int first, GateNoise noise)
    {
        var matrix = new double[Size * Size];
        for (var p = 0; p < Size; p++)
        {
            matrix[(Size * p) + p] = 1;
        }

        operations.ForEach(operation => Apply(operation, first, noise, matrix));
        return matrix;
    }

    /// <summary>The means of I, X, Z and Y after operations on one qubit that starts in |0⟩.</summary>
    public static double[] MeansAfter(List<NoisyOperation> operations, GateNoise noise)
    {
        var means = new double[Size];
        means[(int)Pauli.I] = 1;
        means[(int)Pauli.Z] = 1;
        operations.ForEach(operation => Apply(operation, operation.First, noise, means));
        return means[..4];
    }

    /// <summary>
    /// Multiplies a matrix into two axes of a state. A group is 16 means that differ only on those axes, and this takes
    /// the groups from <paramref name="firstGroup"/> up to <paramref name="endGroup"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe void Multiply(
        double[] matrix,
        int firstAxis,
        int secondAxis,
        double[] state,
        int firstGroup,
        int endGroup
    )
    {
        var offsets = stackalloc int[Size];
        var product = stackalloc double[Size];
        for (var p = 0; p < Size; p++)
        {
            offsets[p] = ((p & 3) << (2 * firstAxis)) | ((p >> 2) << (2 * secondAxis));
        }

        var lowerAxis = Math.Min(firstAxis, secondAxis);
        var higherAxis = Math.Max(firstAxis, secondAxis);
        fixed (double* columns = matrix)
        fixed (double* means = state)
        {
            for (var number = firstGroup; number < endGroup; number++)
            {
                var group = means + WithIAt(higherAxis, WithIAt(lowerAxis, number));
                var low = Vector512<double>.Zero;
                var high = Vector512<double>.Zero;
                for (var p = 0; p < Size; p++)
                {
                    var mean = Vector512.Create(group[offsets[p]]);
                    low = Vector512.MultiplyAddEstimate(mean, Vector512.Load(columns + (Size * p)), low);
                    high = Vector512.MultiplyAddEstimate(mean, Vector512.Load(columns + (Size * p) + 8), high);
                }

                low.Store(product);
                high.Store(product + 8);
                for (var p = 0; p < Size; p++)
                {
                    group[offsets[p]] = product[p];
                }
            }
        }
    }

    /// <summary>Applies an operation to each column of 16 means.</summary>
    private static void Apply(NoisyOperation operation, int first, GateNoise noise, double[] columns)
    {
        int ShiftOf(int qubit) => qubit == first ? 0 : 2;
        if (operation.Gate is not { } gate)
        {
            Strike(ShiftOf(operation.First), noise, columns);
            return;
        }

        var rotations =
            gate.Kind == GateKind.Exp
                ? gate.Exponent.Terms
                : FixedGates.Exponents(gate.Kind, gate.Qubits).SelectMany(terms => terms);
        foreach (var (angle, word) in rotations)
        {
            var onFirst = (int)word[operation.First] << ShiftOf(operation.First);
            var onSecond = (int)word[operation.Second] << ShiftOf(operation.Second);
            Rotate(onFirst | onSecond, angle, columns);
        }
    }

    /// <summary>A strike scales a word's mean by 1 - 2q, for the chance q of an error that anticommutes.</summary>
    private static void Strike(int shift, GateNoise noise, double[] columns)
    {
        Span<double> factors = stackalloc double[4];
        factors[(int)Pauli.I] = 1;
        factors[(int)Pauli.X] = 1 - (2 * (noise.Y + noise.Z));
        factors[(int)Pauli.Y] = 1 - (2 * (noise.X + noise.Z));
        factors[(int)Pauli.Z] = 1 - (2 * (noise.X + noise.Y));
        for (var k = 0; k < columns.Length; k++)
        {
            columns[k] *= factors[(k >> shift) & 3];
        }
    }

    /// <summary>For U = exp(iθW) and a word P that anticommutes with W, U†PU = cos 2θ P + sin 2θ iPW.</summary>
    private static void Rotate(int word, double angle, double[] columns)
    {
        var (sin, cos) = Math.SinCos(2 * angle);
        for (var p = 0; p < Size; p++)
        {
            var q = p ^ word;
            var sign = ProductSigns[(Size * word) + p];
            if (sign == 0 || q < p)
            {
                continue;
            }

            for (var column = 0; column < columns.Length; column += Size)
            {
                var meanOfP = columns[column + p];
                var meanOfQ = columns[column + q];
                columns[column + p] = (cos * meanOfP) + (sign * sin * meanOfQ);
                columns[column + q] = (cos * meanOfQ) - (sign * sin * meanOfP);
            }
        }
    }

    private static int[] MakeProductSigns()
    {
        static PauliWord WordOf(int index) => PauliWord.Of((0, (Pauli)(index & 3)), (1, (Pauli)(index >> 2)));

        var signs = new int[Size * Size];
        for (var k = 0; k < signs.Length; k++)
        {
            // PW = i^power Q, and the power is odd if they anticommute.
            var (_, power) = WordOf(k % Size).Times(WordOf(k / Size));
            signs[k] = power % 2 == 0 ? 0 : power - 2;
        }

        return signs;
    }
}
