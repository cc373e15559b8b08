using ShiftRules.Circuits;
using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Optimizers;

/// <summary>
/// The models for one frequency a parameter: the original and the reduced one, Eq. (52), and the extended one,
/// Eq. (101). Shifts are in quarters of a period, which is π/2 for a Pauli rotation. Here k and m number the waves.
/// </summary>
internal sealed class PauliModelPlanner(
    Problem problem,
    ImmutableArray<double> centre,
    Spectrum[] spectra,
    QadModelKind kind,
    PlanOptions? options
) : ModelPlanner(problem, centre, spectra, options)
{
    /// <summary>The observable's constant, which the factor A(x) must not bend.</summary>
    private double Offset => Problem.Observable.Constant;

    public Plan<QadModel> Plan()
    {
        Limits.Check(1.5 * Waves.Length * Waves.Length, Limits.Experiments, "evaluations in one plan");
        OutcomePolynomial?[] numbers =
        [
            new OutcomePolynomial().Add(OutcomeAt()),
            .. Enumerable.Range(0, Waves.Length).SelectMany(k => new[] { Odd(k), Even(k) }),
            .. from j in Enumerable.Range(0, 2 * Waves.Length)
            from i in Enumerable.Range(0, PauliModelShape.TermsOfEarlierWaves(j))
            select Pair(k: i / 2, isOddInK: i % 2 == 0, m: j / 2, isOddInM: j % 2 == 0),
        ];
        return Builder.Build(numbers, new PauliModelShape(Centre, Waves, Offset));
    }

    /// <summary>A multiple of E^(A) = E(x0) - offset.</summary>
    private OutcomePolynomial Amplitude(double factor) =>
        new OutcomePolynomial { Constant = -factor * Offset }.Add(OutcomeAt(), factor);

    /// <summary>E^(B)_k = [E(π/2) - E(-π/2)] / 2.</summary>
    private OutcomePolynomial Odd(int k) => new OutcomePolynomial().Add(OnAxis(k, 1), 0.5).Add(OnAxis(k, -1), -0.5);

    /// <summary>E^(C)_k = [E(π) - offset] / 2, which is also H_kk + E^(A) / 2 and then needs no new point.</summary>
    private OutcomePolynomial Even(int k) =>
        kind == QadModelKind.Original
            ? new OutcomePolynomial { Constant = -Offset / 2 }.Add(OnAxis(k, 2), 0.5)
            : Curvature(k).Add(Amplitude(0.5));

    /// <summary>H_kk = [E(π/2) + E(-π/2)] / 2 - E(0).</summary>
    private OutcomePolynomial Curvature(int k) =>
        new OutcomePolynomial().Add(OnAxis(k, 1), 0.5).Add(OnAxis(k, -1), 0.5).Add(OutcomeAt(), -1);

    /// <summary>The coefficient of a product of two terms, or null where the model has none.</summary>
    private OutcomePolynomial? Pair(int k, bool isOddInK, int m, bool isOddInM)
    {
        // E^(D)_km is H_km.
        if (isOddInK && isOddInM)
        {
            return kind == QadModelKind.Reduced ? AlongDiagonal(k, m) : Corners(k, true, m, true);
        }

        if (kind != QadModelKind.Extended)
        {
            return null;
        }

        // E^(F)_km = corners - E^(B) / 2, with the E^(B) of the odd wave. It is not symmetric.
        var corners = Corners(k, isOddInK, m, isOddInM);
        if (isOddInK || isOddInM)
        {
            return corners.Add(Odd(isOddInK ? k : m), -0.5);
        }

        // E^(G)_km = corners - offset - E^(A) / 4 - E^(C)_k / 2 - E^(C)_m / 2.
        return corners
            .Add(new OutcomePolynomial { Constant = -Offset })
            .Add(Amplitude(-0.25))
            .Add(Even(k), -0.5)
            .Add(Even(m), -0.5);
    }

    /// <summary>
    /// The mean of the four values E(±π/2, ±π/2), with the signs that pick the part which is odd or even in each
    /// wave. Odd in both, it is Eq. (100).
    /// </summary>
    private OutcomePolynomial Corners(int k, bool isOddInK, int m, bool isOddInM)
    {
        var sum = new OutcomePolynomial();
        foreach (var signK in (int[])[1, -1])
        {
            foreach (var signM in (int[])[1, -1])
            {
                var sign = (isOddInK ? signK : 1) * (isOddInM ? signM : 1);
                sum = sum.Add(OnPlane(k, signK, m, signM), sign / 4.0);
            }
        }

        return sum;
    }

    /// <summary>H_km = (E'' - H_kk - H_mm) / 2, Eq. (36), with E'' along the diagonal from Eq. (37).</summary>
    private OutcomePolynomial AlongDiagonal(int k, int m) =>
        new OutcomePolynomial()
            .Add(OnPlane(k, 1, m, 1), 0.5)
            .Add(OnPlane(k, -1, m, -1), 0.5)
            .Add(OnPlane(k, 2, m, 2), -0.25)
            .Add(OutcomeAt(), -0.75)
            .Add(Curvature(k), -0.5)
            .Add(Curvature(m), -0.5);

    private int OnAxis(int k, int quarters) => OutcomeAt(ShiftOf(k, quarters));

    private int OnPlane(int k, int quartersOfK, int m, int quartersOfM) =>
        OutcomeAt(ShiftOf(k, quartersOfK), ShiftOf(m, quartersOfM));

    private (int Parameter, double Amount) ShiftOf(int wave, int quarters) =>
        (Waves[wave].Parameter, quarters * Math.PI / 2 / Waves[wave].Frequency);
}
