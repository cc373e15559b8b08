using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Paulis;
using Complex = System.Numerics.Complex;

namespace ShiftRules.Circuits;

/// <summary>
/// exp(iH) as one rotation for each word of H's Lie algebra (or two), with angles fitted by Levenberg-Marquardt.
/// The length depends on neither the size of H nor the tolerance. A fit is used only once it has been multiplied out.
/// </summary>
internal sealed class FittedProduct
{
    private const int MostWords = 255;
    private const double MostWork = 1e7;
    private const int Attempts = 12;

    /// <summary>After this many attempts, each word gets two rotations.</summary>
    private const int ShortAttempts = 3;

    private readonly PauliAlgebra _algebra;
    private readonly List<PauliWord> _words;

    /// <summary>exp(-iH), which a perfect product turns into a phase.</summary>
    private readonly Complex[] _inverse;

    /// <summary>For each word P, the pairs of words (A, B) with iPA = B, which a rotation about P mixes.</summary>
    private readonly (int From, int To)[][] _planes;

    private FittedProduct(PauliAlgebra algebra, List<PauliWord> words, PauliSum exponent)
    {
        _algebra = algebra;
        _words = words;
        _inverse = algebra.Exp(-1 * exponent);
        var positions = words.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        (int, int)[] Planes(PauliWord axis) =>
            [
                .. words
                    .Where(word => axis.Times(word).Power == 3)
                    .Select(word => (positions[word], positions[axis.Times(word).Word])),
            ];
        _planes = [.. words.Select(Planes)];
    }

    /// <summary>
    /// The factors exp(i c P) in time order, or null if no product shorter than <paramref name="toBeat"/> is found.
    /// </summary>
    public static PauliTerm[]? Find(
        PauliSum exponent,
        double tolerance,
        PauliAlgebra algebra,
        double toBeat,
        CancellationToken cancellationToken
    )
    {
        var words = exponent.Norm * algebra.Size > MostWork ? null : LieClosure(exponent);
        if (words is null || words.Count >= toBeat)
        {
            return null;
        }

        // Multiplying out cannot show less than its own rounding, which the angles of H have too.
        var goal = Math.Max(tolerance, 2e-15 * (words.Count + (exponent.Norm * Math.Sqrt(algebra.Size))));
        var fit = new FittedProduct(algebra, words, exponent);
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            var length = attempt < ShortAttempts ? words.Count : 2 * words.Count;
            var rotations =
                length < toBeat ? fit.Descend(Start(exponent, length, attempt), goal, cancellationToken) : null;
            if (rotations is not null)
            {
                return rotations;
            }
        }

        return null;
    }

    /// <summary>
    /// The first start is the first-order formula. The others are scattered by a Weyl sequence, so results repeat.
    /// </summary>
    private static Vector<double> Start(PauliSum exponent, int length, int attempt)
    {
        double FirstOrder(int j) => j < exponent.Terms.Length ? exponent.Terms[j].Coefficient : 0;
        double Scattered(int j) => Math.PI * ((j + 1) * Math.Sqrt(attempt + 1.5) % 1);
        return Vector<double>.Build.Dense(length, attempt == 0 ? FirstOrder : Scattered);
    }

    /// <summary>H's words, and then all their nested commutators; null if there are too many.</summary>
    private static List<PauliWord>? LieClosure(PauliSum exponent)
    {
        var words = exponent.Terms.Select(term => term.Word).ToList();
        var seen = words.ToHashSet();
        for (var i = 0; i < words.Count && words.Count <= MostWords; i++)
        {
            var word = words[i];
            words.AddRange(
                exponent
                    .Terms.Where(term => !term.Word.Commutes(word))
                    .Select(term => term.Word.Times(word).Word)
                    .Where(seen.Add)
            );
        }

        return words.Count <= MostWords ? words : null;
    }

    /// <summary>Half the squared Frobenius distance from a phase, 1 - |w₀|, in a form that does not cancel.</summary>
    private static double Misfit(Complex[] residual) =>
        residual.Skip(1).Sum(w => (w.Real * w.Real) + (w.Imaginary * w.Imaginary)) / (1 + residual[0].Magnitude);

    /// <summary>
    /// The rotations that bring the residual V exp(-iH) within the goal of a phase, or null if the descent stalls.
    /// </summary>
    private PauliTerm[]? Descend(Vector<double> angles, double goal, CancellationToken cancellationToken)
    {
        var residual = _algebra.Rotate(_inverse, Rotations(angles));
        var damping = 1.0;
        for (var iteration = 0; iteration < 80 && damping < 1e6; iteration++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (PauliAlgebra.Distance(residual) <= goal / 2)
            {
                // The other half of the goal pays for leaving out the smallest rotations.
                var negligible = goal / (2 * angles.Count);
                return [.. Rotations(angles).Where(rotation => Math.Abs(Math.Sin(rotation.Coefficient)) > negligible)];
            }

            var trial = angles - DampedStep(angles, residual, damping);
            var trialResidual = _algebra.Rotate(_inverse, Rotations(trial));
            if (Misfit(trialResidual) < Misfit(residual))
            {
                angles = trial;
                residual = trialResidual;
                damping /= 3;
            }
            else
            {
                damping *= 5;
            }
        }

        return null;
    }

    /// <summary>
    /// The residual is a phase times 1 + i Σ e_k P_k + ..., and a change δ of the angles adds Jδ to e.
    /// The step that would remove e is Jᵀ (J Jᵀ + λ)⁻¹ e, with λ = damping × |e|.
    /// </summary>
    private Vector<double> DampedStep(Vector<double> angles, Complex[] residual, double damping)
    {
        var phase = Complex.FromPolarCoordinates(1, -residual[0].Phase);
        var error = Vector<double>.Build.Dense(_words.Count, k =>
            (phase * residual[_algebra.IndexOf(_words[k])]).Imaginary
        );
        var jacobian = Jacobian(angles);
        var lambda = Matrix<double>.Build.DenseDiagonal(_words.Count, 1e-12 + (damping * error.L2Norm()));
        var normal = jacobian.TransposeAndMultiply(jacobian) + lambda;
        return jacobian.TransposeThisAndMultiply(normal.Cholesky().Solve(error));
    }

    private IEnumerable<PauliTerm> Rotations(IEnumerable<double> angles) =>
        angles.Select((angle, j) => new PauliTerm(angle, _words[j % _words.Count]));

    /// <summary>Column j is the j-th word, conjugated by the rotations after it.</summary>
    private Matrix<double> Jacobian(Vector<double> angles)
    {
        var size = _words.Count;
        var columns = new double[size * angles.Count];
        for (var j = 0; j < angles.Count; j++)
        {
            // Rotation j turns each earlier column by twice its angle, in each of its planes.
            var (sin, cos) = Math.SinCos(2 * angles[j]);
            for (var column = 0; column < j * size; column += size)
            {
                foreach (var (from, to) in _planes[j % size])
                {
                    var a = columns[column + from];
                    var b = columns[column + to];
                    columns[column + from] = (cos * a) - (sin * b);
                    columns[column + to] = (sin * a) + (cos * b);
                }
            }

            columns[(j * size) + (j % size)] = 1;
        }

        return Matrix<double>.Build.Dense(size, angles.Count, columns);
    }
}
