using ShiftRules.Plans;

namespace ShiftRules.QSharp;

/// <summary>Seeded random values of the parameters, at which an import is made and checked.</summary>
internal sealed class CheckPoints(int parameters, ImmutableArray<double>? usersPoint)
{
    /// <summary>The values at which the circuit will be used, if they are known.</summary>
    public ImmutableArray<double>? UsersPoint => usersPoint;

    /// <summary>Points far apart, at which each parameter takes both signs, small and large.</summary>
    public ImmutableArray<double>[] Scattered() => [Draw(1, -2, 2), Draw(1, 2, -2), Draw(2, -40, 40), Draw(2, 40, -40)];

    /// <summary>
    /// Pairs of points, each pair from another region, since an operation may be defined on part of the line only. The
    /// first region suits <c>Sqrt</c>, <c>Log</c> and <c>ArcSin</c>.
    /// </summary>
    public IEnumerable<(ImmutableArray<double> First, ImmutableArray<double> Second)> Pairs()
    {
        yield return (Draw(3, 0.02, 0.98), Draw(4, 0.02, 0.98));
        if (usersPoint is { } at)
        {
            foreach (var (from, to) in new[] { (-0.01, 0.01), (0, 0.001), (-0.001, 0) })
            {
                yield return (Add(at, Draw(5, from, to)), Add(at, Draw(6, from, to)));
            }
        }

        foreach (var (from, to) in new[] { (-0.98, -0.02), (-2, 2), (4, 40), (1e-4, 1e-3) })
        {
            yield return (Draw(7, from, to), Draw(8, from, to));
        }
    }

    private static ImmutableArray<double> Add(ImmutableArray<double> point, ImmutableArray<double> step) =>
        [.. point.Zip(step, (value, change) => value + change)];

    private ImmutableArray<double> Draw(int seed, double from, double to)
    {
        var random = new SeededRandom((ulong)seed);
        return [.. Enumerable.Range(0, parameters).Select(_ => from + ((to - from) * random.NextDouble()))];
    }
}
