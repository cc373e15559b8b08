using System.Diagnostics;
using System.Text.Json;
using ShiftRules.Circuits;
using ShiftRules.Formats;
using ShiftRules.Paulis;

namespace ShiftRules.Benchmarks;

/// <summary>
/// The tool as a user runs it: a new process each time, so the JIT and the first touch of memory count.
/// </summary>
internal static class FreshJobs
{
    public static void Run()
    {
        Report.Header("Job", "Evaluations", "`seconds`", "Whole process, s", "Peak MiB");
        void Show(string name, Timing timing) =>
            Report.Row(name, timing.Evaluations, timing.Seconds, timing.Process, timing.PeakBytes >> 20);
        foreach (var name in new[] { "qaoa", "hea", "complete", "rings" })
        {
            Show($"{name}20 shift gradient", Time(Workloads.Named(name, 20), 5, "grad"));
            Show($"{name}20 adjoint gradient", Time(Workloads.Named(name, 20), 5, "grad", "--method", "adjoint"));
        }

        Show("qaoa100 shift gradient", Time(Workloads.Named("qaoa", 100), 5, "grad"));
        Show("H2 shift gradient", Time(5, "grad", "examples/h2.json"));
        if (Workloads.PublicInput("hamiltonians/LiH_STO-3G_SINGLET_JW.json") is { } lih)
        {
            Show(
                "LiH shift gradient",
                Time(
                    5,
                    "grad",
                    "Host.Tests/Reference/chemistry/lih.json",
                    "--observable",
                    lih,
                    "--qubit-order",
                    "left-to-right"
                )
            );
        }
    }

    /// <summary>The last column stays level if time grows as gates × 2^N.</summary>
    public static void Scaling()
    {
        Report.Header(
            "Qubits",
            "Gates",
            "Adjoint `seconds`",
            "Peak MiB",
            "Warm value, s",
            "ps for a gate and an amplitude"
        );
        for (var qubits = 12; qubits <= 26; qubits += 2)
        {
            var problem = Workloads.Named("rings", qubits);
            var (adjoint, value, gates) = (
                Time(problem, 2, "grad", "--method", "adjoint"),
                WarmJobs.Value(problem),
                problem.Circuit.Gates.Length
            );
            Report.Row(
                qubits,
                gates,
                adjoint.Seconds,
                adjoint.PeakBytes >> 20,
                value,
                Math.ScaleB(1e12 * value / gates, -qubits)
            );
        }

        var gradient = Time(Samples.Hea(26, layers: 2).With(PauliSum.X(25) + PauliSum.Z(24)), 1, "grad");
        var vectors = gradient.PeakBytes / Math.ScaleB(16, 26);
        Console.WriteLine(
            Invariant(
                $"\nA shift gradient on 26 qubits, {gradient.Evaluations} evaluations: {gradient.Seconds:F1} s, {vectors:F2} state vectors at the peak."
            )
        );
    }

    private static Timing Time(Problem problem, int runs, params string[] arguments)
    {
        var path = Path.Combine(Path.GetTempPath(), Path.GetRandomFileName() + ".json");
        try
        {
            File.WriteAllText(path, ProblemFile.Write(problem));
            return Time(runs, [.. arguments, path]);
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static Timing Time(int runs, params string[] arguments) =>
        Enumerable.Range(0, runs).Select(_ => Once(arguments)).MinBy(timing => timing.Seconds)!;

    private static Timing Once(string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        var start = new ProcessStartInfo(Workloads.Tool, [.. arguments, "--json"])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Workloads.Root,
        };
        using var process = Process.Start(start)!;
        var (output, errors, peak) = (
            process.StandardOutput.ReadToEndAsync(),
            process.StandardError.ReadToEndAsync(),
            0L
        );
        while (!process.WaitForExit(20))
        {
            try
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                // It has just ended.
            }
        }

        var whole = clock.Elapsed.TotalSeconds;
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"'{string.Join(' ', arguments)}' failed: {errors.Result}");
        }

        var json = JsonElement.Parse(output.Result);
        return new(
            json.GetProperty("cost").GetProperty("evaluations").GetInt32(),
            json.GetProperty("seconds").GetDouble(),
            whole,
            peak
        );
    }

    private sealed record Timing(int Evaluations, double Seconds, double Process, long PeakBytes);
}
