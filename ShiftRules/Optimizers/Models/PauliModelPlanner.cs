using ShiftRules.Circuits;
using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Optimizers;

/// <summary>The original, reduced and extended models, for one frequency a parameter. Shifts are in quarters of its period.</summary>
internal sealed class PauliModelPlanner(
    Problem problem,
    ImmutableArray<double> centre,
    Spectrum[] spectra,
    PlanOptions? options
) : ModelPlanner(problem, centre, spectra, options)
{
    public Plan<QadModel> Plan(QadModelKind kind)
    {
        Limits.Check(1.5 * Waves.Length * Waves.Length, Limits.Experiments, "evaluations in one plan");
        var all = Enumerable.Range(0, Waves.Length);

        // E^(A) is the value less the observable's constant, which the factor A(x) must not bend.
        var offset = Problem.Observable.Constant;
        OutcomePolynomial Amplitude(double factor) =>
            new OutcomePolynomial { Constant = -factor * offset }.Add(At(), factor);
        OutcomePolynomial Odd(int k) => new OutcomePolynomial().Add(Quarters(k, 1), 0.5).Add(Quarters(k, -1), -0.5);
        OutcomePolynomial Diagonal(int k) =>
            new OutcomePolynomial().Add(Quarters(k, 1), 0.5).Add(Quarters(k, -1), 0.5).Add(At(), -1);
        OutcomePolynomial Even(int k) =>
            kind == QadModelKind.Original
                ? new OutcomePolynomial { Constant = -offset / 2 }.Add(Quarters(k, 2), 0.5)
                : Diagonal(k).Add(Amplitude(0.5));

        // The four corners of a plane, with the signs that pick the part that is odd or even in each parameter.
        OutcomePolynomial Corners(int k, bool isOddInK, int m, bool isOddInM) =>
            (from a in (int[])[1, -1] from b in (int[])[1, -1] select (a, b)).Aggregate(
                new OutcomePolynomial(),
                (sum, corner) =>
                    sum.Add(
                        Quarters(k, corner.a, m, corner.b),
                        (isOddInK ? corner.a : 1) * (isOddInM ? corner.b : 1) / 4.0
                    )
            );

        // Half the second derivative along the diagonal, which has two frequencies, less the two diagonal entries.
        OutcomePolynomial AlongDiagonal(int k, int m) =>
            new OutcomePolynomial()
                .Add(Quarters(k, 1, m, 1), 0.5)
                .Add(Quarters(k, -1, m, -1), 0.5)
                .Add(Quarters(k, 2, m, 2), -0.25)
                .Add(At(), -0.75)
                .Add(Diagonal(k), -0.5)
                .Add(Diagonal(m), -0.5);
        OutcomePolynomial? Pair(int k, bool isOddInK, int m, bool isOddInM) =>
            (isOddInK, isOddInM) switch
            {
                (true, true) => kind == QadModelKind.Reduced ? AlongDiagonal(k, m) : Corners(k, true, m, true),
                _ when kind != QadModelKind.Extended => null,

                // E^(F), which is not symmetric, and E^(G).
                (true, false) or (false, true) => Corners(k, isOddInK, m, isOddInM).Add(Odd(isOddInK ? k : m), -0.5),
                _ => Corners(k, false, m, false)
                    .Add(new OutcomePolynomial { Constant = -offset })
                    .Add(Amplitude(-0.25))
                    .Add(Even(k), -0.5)
                    .Add(Even(m), -0.5),
            };

        var terms = 2 * Waves.Length;
        OutcomePolynomial?[] forms =
        [
            new OutcomePolynomial().Add(At()),
            .. all.SelectMany(k => new[] { Odd(k), Even(k) }),
            .. from j in Enumerable.Range(0, terms)
            from i in Enumerable.Range(0, j / 2 * 2)
            select Pair(i / 2, i % 2 == 0, j / 2, j % 2 == 0),
        ];
        return Builder.Build(forms, estimate =>
        {
            var numbers = new Queue<double>(estimate.Values.Skip(1));
            double[] Take(int count) => [.. Enumerable.Range(0, count).Select(_ => numbers.Dequeue())];
            return new QadModel(
                Centre,
                Waves,
                estimate,
                offset,
                Take(terms),
                [.. Enumerable.Range(0, terms).Select(j => Take(j / 2 * 2))]
            );
        });
    }

    private int Quarters(int k, int count) => At(Step(k, count));

    private int Quarters(int k, int countK, int m, int countM) => At(Step(k, countK), Step(m, countM));

    private (int, double) Step(int wave, int quarters) =>
        (Waves[wave].Parameter, quarters * Math.PI / 2 / Waves[wave].Frequency);
}
