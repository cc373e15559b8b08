using System.Diagnostics;
using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Formats;
using ShiftRules.Plans;
using ShiftRules.Simulation;
using ShiftRules.Spectra;

namespace ShiftRules.Benchmarks;

/// <summary>What large plans cost beside their simulation.</summary>
internal static class PlanningJobs
{
    public static void Run()
    {
        Report.Header("Plan", "Evaluations", "Planning, s", "Running and combining, s", "Plan's MiB");
        Show("Gradient of qaoa100", () => Workloads.Named("qaoa", 100), problem => Gradient.Plan(problem));
        Show(
            "Gradient, 2,000 parameters on 10 qubits",
            () => Samples.Hea(10, layers: 100),
            problem => Gradient.Plan(problem)
        );
        Show(
            "Gradient, 2,016 parameters on 14 qubits",
            () => Samples.Hea(14, layers: 72),
            problem => Gradient.Plan(problem)
        );
        Show(
            "Gradient of hea12, 10,000 terms",
            () => Samples.Hea(12).With(new Random(1).Sum(12, 11_000, weight: 12)),
            problem => Gradient.Plan(problem)
        );
        Show(
            "Hessian, 200 parameters on 10 qubits",
            () => Samples.Hea(10, layers: 10),
            problem => Hessian.Plan(problem)
        );
        if (Workloads.PublicInput("graphs/G14.txt") is { } path)
        {
            var seconds = Report.Best(() => CutBounds.Upper(Graphs.Read(path)));
            Console.WriteLine(Invariant($"\nThe semidefinite bound on the cut of G14: {seconds:G3} s."));
        }
    }

    /// <summary>Each plan is of a new problem, since plans of one problem share their analysis.</summary>
    private static void Show<T>(string name, Func<Problem> create, Func<Problem, Plan<T>> make)
    {
        Plan<T>? plan = null;
        var planning = double.PositiveInfinity;
        var bytes = 0L;
        for (var repeat = 0; repeat < 3; repeat++)
        {
            var problem = create();
            plan = null;
            var bytesBefore = GC.GetTotalMemory(forceFullCollection: true);
            var clock = Stopwatch.StartNew();
            plan = make(problem);
            _ = plan.Cost;
            planning = Math.Min(planning, clock.Elapsed.TotalSeconds);
            bytes = GC.GetTotalMemory(forceFullCollection: true) - bytesBefore;
        }

        var running = Report.Best(() => plan!.RunAsync(new LocalSimulator()).Wait());
        Report.Row(name, plan!.Cost.Evaluations, planning, running, Math.ScaleB(bytes, -20));
    }
}
