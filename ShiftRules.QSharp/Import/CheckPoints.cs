using ShiftRules.Plans;

namespace ShiftRules.QSharp;

/// <summary>Seeded random parameter values at which an import is checked, after the user's own if they are known.</summary>
internal static class CheckPoints
{
    /// <summary>Small and large, and each with its opposite, so that every parameter takes both signs.</summary>
    public static List<ImmutableArray<double>> Anywhere(int parameters, IReadOnlyList<double>? at) =>
        WithOwn([Draw(parameters, 1, -2, 2), Draw(parameters, 1, 2, -2), Draw(parameters, 2, -40, 40), Draw(parameters, 2, 40, -40)], at);

    /// <summary>For operations whose angles exist only on part of the line, as those with <c>Sqrt</c> or <c>ArcSin</c> do.</summary>
    public static List<ImmutableArray<double>> Positive(int parameters, IReadOnlyList<double>? at) =>
        WithOwn([.. Enumerable.Range(3, 4).Select(seed => Draw(parameters, seed, 0.02, 0.98))], at);

    private static List<ImmutableArray<double>> WithOwn(List<ImmutableArray<double>> points, IReadOnlyList<double>? at) => at is null ? points : [[.. at], .. points];

    private static ImmutableArray<double> Draw(int parameters, int seed, double from, double to)
    {
        var random = new SeededRandom((ulong)seed);
        return [.. Enumerable.Range(0, parameters).Select(_ => from + ((to - from) * random.NextDouble()))];
    }
}
