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
    private readonly PauliAlgebra _algebra;
    private readonly List<PauliWord> _words;
    private readonly Complex[] _inverse;

    /// <summary>For each word P, the pairs of words (A, B) with iPA = B, which a rotation about P mixes.</summary>
    private readonly (int From, int To)[][] _planes;

    private FittedProduct(PauliAlgebra algebra, List<PauliWord> words, PauliSum exponent)
    {
        (_algebra, _words, _inverse) = (algebra, words, algebra.Exp(-1 * exponent));
        var positions = words.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        (int, int)[] Planes(PauliWord axis) =>
            [
                .. words
                    .Where(word => axis.Times(word).Power == 3)
                    .Select(word => (positions[word], positions[axis.Times(word).Word])),
            ];
        _planes = [.. words.Select(Planes)];
    }

    /// <summary>The factors exp(i c P) in time order, or null if no product shorter than <paramref name="toBeat"/> is found.</summary>
    public static PauliTerm[]? Find(
        PauliSum exponent,
        double tolerance,
        PauliAlgebra algebra,
        double toBeat,
        CancellationToken cancellationToken
    )
    {
        if (exponent.Norm * algebra.Size > MostWork || LieClosure(exponent) is not { } words || words.Count >= toBeat)
        {
            return null;
        }

        // Multiplying out cannot show less than its own rounding, which the angles of H have too.
        var goal = Math.Max(tolerance, 2e-15 * (words.Count + (exponent.Norm * Math.Sqrt(algebra.Size))));
        var fit = new FittedProduct(algebra, words, exponent);
        for (var attempt = 0; attempt < 12; attempt++)
        {
            // The first start is the first-order formula; the others are scattered by a Weyl sequence, so results repeat.
            var length = words.Count * (attempt < 3 ? 1 : 2);
            var start =
                attempt == 0
                    ? Vector<double>.Build.Dense(length, j =>
                        j < exponent.Terms.Length ? exponent.Terms[j].Coefficient : 0
                    )
                    : Vector<double>.Build.Dense(length, j => Math.PI * ((j + 1) * Math.Sqrt(attempt + 1.5) % 1));
            if (length < toBeat && fit.Descend(start, goal, cancellationToken) is { } rotations)
            {
                return rotations;
            }
        }

        return null;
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

    private PauliTerm[]? Descend(Vector<double> angles, double goal, CancellationToken cancellationToken)
    {
        var residual = _algebra.Rotate(_inverse, Rotations(angles));
        var damping = 1.0;
        for (var iteration = 0; iteration < 80 && damping < 1e6; iteration++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (PauliAlgebra.Distance(residual) <= goal / 2)
            {
                return
                [
                    .. Rotations(angles)
                        .Where(rotation => Math.Abs(Math.Sin(rotation.Coefficient)) > goal / (2 * angles.Count)),
                ];
            }

            // With the product V, V exp(-iH) = phase × (1 + i Σ e_k P_k + ...), and a change of the angles adds J δ to e.
            var phase = Complex.FromPolarCoordinates(1, -residual[0].Phase);
            var error = Vector<double>.Build.Dense(_words.Count, k =>
                (phase * residual[_algebra.IndexOf(_words[k])]).Imaginary
            );
            var jacobian = Jacobian(angles);
            var normal =
                jacobian.TransposeAndMultiply(jacobian)
                + Matrix<double>.Build.DenseDiagonal(_words.Count, 1e-12 + (damping * error.L2Norm()));
            var trial = angles - jacobian.TransposeThisAndMultiply(normal.Cholesky().Solve(error));
            var next = _algebra.Rotate(_inverse, Rotations(trial));
            (angles, residual, damping) =
                Misfit(next) < Misfit(residual) ? (trial, next, damping / 3) : (angles, residual, damping * 5);
        }

        return null;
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
            var (sin, cos) = Math.SinCos(2 * angles[j]);
            for (var at = 0; at < j * size; at += size)
            {
                foreach (var (from, to) in _planes[j % size])
                {
                    var (a, b) = (columns[at + from], columns[at + to]);
                    (columns[at + from], columns[at + to]) = ((cos * a) - (sin * b), (sin * a) + (cos * b));
                }
            }

            columns[(j * size) + (j % size)] = 1;
        }

        return Matrix<double>.Build.Dense(size, angles.Count, columns);
    }
}
