using System.Runtime.InteropServices;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.NoEmit;
using ShiftRules.Benchmarks;
using ShiftRules.Simulation.Kernels;

// The command line is a list of parts, and perhaps "--other PATH" for a build of the tool to compare with.
var chosen = args.ToList();
ToolProcess? other = null;
var flagPosition = chosen.IndexOf("--other");
if (flagPosition >= 0)
{
    var path = chosen.ElementAtOrDefault(flagPosition + 1);
    if (!File.Exists(path))
    {
        Console.Error.WriteLine($"Found '{path}' after --other, expected the tool's executable or its .dll.");
        return 2;
    }

    other = new(Path.GetFullPath(path));
    chosen.RemoveRange(flagPosition, 2);
}

var parts = new OrderedDictionary<string, Action>
{
    ["fresh"] = () => FreshJobs.Run(other),
    ["warm"] = WarmJobs.Run,
    ["growth"] = WarmJobs.Growth,
    ["sampling"] = WarmJobs.Sampling,
    ["scaling"] = FreshJobs.Scaling,
    ["wide"] = WideJobs.Run,
    ["planning"] = PlanningJobs.Run,
    ["noise"] = NoiseJobs.Run,
    ["qdk"] = WarmJobs.Qdk,
    ["kernels"] = () =>
        BenchmarkRunner.Run<KernelBenchmarks>(
            DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessNoEmitToolchain.Instance))
        ),
};
if (chosen.FirstOrDefault(name => !parts.ContainsKey(name)) is { } unknown)
{
    Console.Error.WriteLine(
        $"Found '{unknown}', expected any of: {string.Join(' ', parts.Keys)}. With none, all of them run."
    );
    return 2;
}

var lanes = 1 << KernelSet.Fastest.LaneBits;
Console.WriteLine(
    Invariant(
        $"{RuntimeInformation.FrameworkDescription}, {Environment.ProcessorCount} processors, {lanes} doubles a vector"
    )
);
foreach (var name in chosen.Count > 0 ? chosen : [.. parts.Keys])
{
    Console.WriteLine($"\n## {name}\n");
    parts[name]();
}

return 0;
