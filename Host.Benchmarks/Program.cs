using System.Runtime.InteropServices;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.NoEmit;
using ShiftRules.Benchmarks;
using ShiftRules.Simulation.Kernels;

var parts = new OrderedDictionary<string, Action>
{
    ["fresh"] = FreshJobs.Run,
    ["warm"] = WarmJobs.Run,
    ["sampling"] = WarmJobs.Sampling,
    ["scaling"] = FreshJobs.Scaling,
    ["planning"] = PlanningJobs.Run,
    ["qdk"] = WarmJobs.Qdk,
    ["kernels"] = () =>
        BenchmarkRunner.Run<KernelBenchmarks>(
            DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessNoEmitToolchain.Instance))
        ),
};
if (args.FirstOrDefault(name => !parts.ContainsKey(name)) is { } unknown)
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
foreach (var name in args.Length > 0 ? args : [.. parts.Keys])
{
    Console.WriteLine($"\n## {name}\n");
    parts[name]();
}

return 0;
