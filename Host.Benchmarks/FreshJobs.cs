using ShiftRules.Circuits;
using ShiftRules.Formats;
using ShiftRules.Paulis;

namespace ShiftRules.Benchmarks;

/// <summary>
/// The tool as a user runs it: a new process each time, so compiling and first touches of memory count.
/// </summary>
internal static class FreshJobs
{
    private const int Repeats = 3;

    private static readonly string[] Adjoint = ["--method", "adjoint"];
    private static readonly string[] OnStateVectors = ["--simulator", "statevector"];

    /// <summary>Times gradients. Another build, if there is one, takes turns with this one.</summary>
    public static void Run(ToolProcess? other)
    {
        string[] otherColumns = other is null
            ? []
            : ["Other's `seconds`", "Other's process, s", "Other's MiB", "Ratio"];
        Report.Header(["`grad` of", "Evaluations", "`seconds`", "Whole process, s", "Peak MiB", .. otherColumns]);
        void ShowWorkload(string name, int qubits, string[] flags, string[] ownFlags) =>
            WithFile(Workloads.Named(name, qubits), path =>
                Show(
                    string.Join(' ', [Invariant($"{name}{qubits}"), .. flags, .. ownFlags]),
                    [path, .. flags],
                    ownFlags,
                    other
                )
            );

        foreach (var name in Workloads.Names)
        {
            ShowWorkload(name, 20, [], []);
        }

        ShowWorkload("hea", 20, [], OnStateVectors);
        ShowWorkload("rings", 20, Adjoint, []);
        ShowWorkload("qaoa", 100, [], []);
        ShowWorkload("hea", 100, [], []);
        ShowWorkload("brick", 100, [], []);
        ShowWorkload("brick", 1000, [], []);
        Show("H2", ["examples/h2.json"], [], other);
        if (Workloads.PublicInput("hamiltonians/LiH_STO-3G_SINGLET_JW.json") is { } hamiltonian)
        {
            const string Ansatz = "Host.Tests/Reference/chemistry/lih.json";
            Show("LiH", [Ansatz, "--observable", hamiltonian, "--qubit-order", "left-to-right"], [], other);
        }
    }

    /// <summary>The last column stays level if time grows as gates × 2^N.</summary>
    public static void Scaling()
    {
        Report.Header("Qubits", "Adjoint `seconds`", "Peak MiB", "Warm value, s", "ps for a gate and an amplitude");
        for (var qubits = 12; qubits <= 26; qubits += 2)
        {
            var problem = Workloads.Named("rings", qubits);
            var adjoint = TimeOnce(problem, [.. Adjoint, .. OnStateVectors]);
            var value = WarmJobs.Value(problem);
            var picoseconds = Math.ScaleB(1e12 * value / problem.Circuit.Gates.Length, -qubits);
            Report.Row(qubits, adjoint.Seconds, adjoint.PeakBytes >> 20, value, picoseconds);
        }

        // The observable is narrow, so that few gates count, but its light cone has all the qubits.
        var wide = Samples.Hea(26, layers: 2).With(PauliSum.X(25) + PauliSum.Z(24));
        var gradient = TimeOnce(wide, OnStateVectors);
        Console.WriteLine(
            Invariant($"\nA shift gradient on 26 qubits, {gradient.Evaluations} evaluations: {gradient.Seconds:F1} s, ")
                + Invariant($"{gradient.PeakBytes >> 20} MiB at the peak.")
        );
    }

    /// <summary>A row for one gradient. Only this build gets <paramref name="ownFlags"/>, which may be new.</summary>
    private static void Show(string name, string[] arguments, string[] ownFlags, ToolProcess? other)
    {
        var ownTimings = new List<ProcessTiming?>();
        var otherTimings = new List<ProcessTiming?>();
        for (var repeat = 0; repeat < Repeats; repeat++)
        {
            ownTimings.Add(ToolProcess.Own.Time(["grad", .. arguments, .. ownFlags]));
            otherTimings.Add(other?.Time(["grad", .. arguments]));
        }

        var own = Quickest(ownTimings) ?? throw new InvalidOperationException($"The gradient of {name} failed.");
        List<object> cells = [name, own.Evaluations, own.Seconds, own.WholeProcess, own.PeakBytes >> 20];
        if (Quickest(otherTimings) is { } theirs)
        {
            cells.AddRange(theirs.Seconds, theirs.WholeProcess, theirs.PeakBytes >> 20);
            cells.Add(theirs.WholeProcess / own.WholeProcess);
        }
        else if (other is not null)
        {
            cells.AddRange("fails", "", "", "");
        }

        Report.Row([.. cells]);
    }

    private static ProcessTiming? Quickest(List<ProcessTiming?> timings) =>
        timings.OfType<ProcessTiming>().MinBy(timing => timing.WholeProcess);

    private static ProcessTiming TimeOnce(Problem problem, string[] flags)
    {
        ProcessTiming? timing = null;
        WithFile(problem, path => timing = ToolProcess.Own.Time(["grad", path, .. flags]));
        return timing ?? throw new InvalidOperationException("The gradient failed.");
    }

    /// <summary>Calls <paramref name="use"/> with the path of a temporary file that holds the problem.</summary>
    private static void WithFile(Problem problem, Action<string> use)
    {
        var path = Path.Combine(Path.GetTempPath(), Path.GetRandomFileName() + ".json");
        try
        {
            File.WriteAllText(path, ProblemFile.Write(problem));
            use(path);
        }
        finally
        {
            File.Delete(path);
        }
    }
}
