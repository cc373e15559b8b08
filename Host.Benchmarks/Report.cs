using System.Diagnostics;

namespace ShiftRules.Benchmarks;

/// <summary>Times things, and prints Markdown tables row by row.</summary>
internal static class Report
{
    /// <summary>The least time in seconds of as many runs as fit in the budget. Other work on the machine only ever adds time.</summary>
    public static double Best(Action action, double budget = 1.5)
    {
        var (best, clock) = (double.PositiveInfinity, Stopwatch.StartNew());
        do
        {
            var start = Stopwatch.GetTimestamp();
            action();
            best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }
        while (clock.Elapsed.TotalSeconds < budget);
        return best;
    }

    public static void Header(params string[] names) => Console.WriteLine($"| {string.Join(" | ", names)} |\n|{string.Concat(names.Select(_ => "---|"))}");

    /// <summary>Fractions get three significant digits.</summary>
    public static void Row(params object[] cells) =>
        Console.WriteLine($"| {string.Join(" | ", cells.Select(cell => cell is double number ? Invariant($"{number.ToString(number < 1000 ? "G3" : "N0", null)}") : Invariant($"{cell:N0}")))} |");
}
