using ShiftRules.Plans;

namespace ShiftRules.QSharp;

/// <summary>Seeded random parameter values at which an import is checked, after the user's own if they are known.</summary>
internal static class CheckPoints
{
    /// <summary>
    /// Sets of points, each narrower than the last, since an operation may be defined on part of the line only. In the
    /// first every parameter takes both signs, small and large; the second suits <c>Sqrt</c> and <c>ArcSin</c>; the third is near the user's.
    /// </summary>
    public static List<ImmutableArray<double>[]> Sets(int parameters, IReadOnlyList<double>? at)
    {
        ImmutableArray<double>[] anywhere =
        [
            Draw(parameters, 1, -2, 2),
            Draw(parameters, 1, 2, -2),
            Draw(parameters, 2, -40, 40),
            Draw(parameters, 2, 40, -40),
        ];
        ImmutableArray<double>[] positive =
        [
            .. Enumerable.Range(3, 4).Select(seed => Draw(parameters, seed, 0.02, 0.98)),
        ];
        if (at is null)
        {
            return [anywhere, positive];
        }

        var near = positive.Select(point => point.Zip(at, (u, value) => value + ((u - 0.5) / 50)).ToImmutableArray());
        return
        [
            [
                [.. at],
                .. anywhere,
            ],
            [
                [.. at],
                .. positive,
            ],
            [
                [.. at],
                .. near,
            ],
        ];
    }

    private static ImmutableArray<double> Draw(int parameters, int seed, double from, double to)
    {
        var random = new SeededRandom((ulong)seed);
        return [.. Enumerable.Range(0, parameters).Select(_ => from + ((to - from) * random.NextDouble()))];
    }
}
