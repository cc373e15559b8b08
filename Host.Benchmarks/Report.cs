using System.Diagnostics;

namespace ShiftRules.Benchmarks;

/// <summary>Times things, and prints Markdown tables row by row.</summary>
internal static class Report
{
    /// <summary>
    /// The least time in seconds of as many runs as fit in the budget. Other work on the machine only ever adds time.
    /// </summary>
    public static double Best(Action action, double budget = 1.5)
    {
        var best = double.PositiveInfinity;
        var clock = Stopwatch.StartNew();
        do
        {
            var start = Stopwatch.GetTimestamp();
            action();
            best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalSeconds);
        } while (clock.Elapsed.TotalSeconds < budget);
        return best;
    }

    public static void Header(params string[] names) =>
        Console.WriteLine($"| {string.Join(" | ", names)} |\n|{string.Concat(names.Select(_ => "---|"))}");

    public static void Row(params object[] cells) => Console.WriteLine($"| {string.Join(" | ", cells.Select(Text))} |");

    /// <summary>Fractions get three significant digits.</summary>
    private static string Text(object cell) =>
        cell is double number and < 1000 ? Invariant($"{number:G3}") : Invariant($"{cell:N0}");
}
