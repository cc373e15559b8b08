using System.Text.Json;
using ShiftRules.Azure;
using ShiftRules.Derivatives;
using ShiftRules.Formats;
using ShiftRules.Tests.Azure.Rig;

namespace ShiftRules.Tests.Azure;

/// <summary>
/// From the command line through QIR and the server's own interpreter, to the exact numbers of the reference problems.
/// </summary>
public sealed class EstimateTests
{
    [Theory]
    [InlineData("grad", "controlled-rotations", "ionq.qpu.forte-1", "50000")]
    [InlineData("grad", "shared-across-layers", "quantinuum.sim.h2-1e")]
    [InlineData("grad --method stochastic --max-circuits 40", "drift", "ionq.simulator")]
    [InlineData("hessian", "shared-in-one-layer", "ionq.simulator", "4000000")]
    [InlineData("metric --method hadamard", "pauli-rotations", "ionq.simulator")]
    [InlineData("metric --method projective", "pauli-rotations", "quantinuum.sim.h2-1e")]
    public async Task AResultAgreesWithTheExactOneWithinItsErrorBars(
        string command,
        string name,
        string target,
        string shots = "200000"
    )
    {
        await using var bench = await Bench.StartAsync();
        var reference = References.Load(name);
        var (field, exact) = command.Split(' ')[0] switch
        {
            "grad" => ("gradient", reference.Gradient),
            "hessian" => ("hessian", reference.Hessian),
            _ => ("metric", reference.Metric),
        };
        string[] options =
        [
            "--backend",
            "azure",
            "--target",
            target,
            "--shots",
            shots,
            "--seed",
            "1",
            "--yes",
            "--json",
        ];
        var json = (await bench.ToolAsync([.. command.Split(' '), Paths.Reference($"{name}.json"), .. options])).Json();
        var values = json.Numbers(field);
        var errors = json.Numbers("standardError");
        var biases = json.TryGetProperty("biasBound", out _) ? json.Numbers("biasBound") : new double[exact.Length];
        Assert.Equal(exact.Length, values.Length);
        Assert.All(exact, (wanted, k) => Assert.Equal(wanted, values[k], (4 * errors[k]) + biases[k] + 1e-9));
        Assert.True(errors.Max() < 0.2 * exact.Max(Math.Abs), "The error bars are too wide to show a fault.");
        Assert.Equal(json.Number("cost.shots"), bench.Provider.Jobs.Values.Sum(job => job.Shots));
    }

    [Fact]
    public async Task TheManualsSampleRuns()
    {
        await using var bench = await Bench.StartAsync();
        var problem = ProblemFile.Parse(AzureCommandTests.Problem);
        var workspace = bench.Server.Workspace;
        var journal = bench.Journal;

        var target = AzureTarget.Find("ionq.qpu.forte-1");
        var plan = Gradient.Plan(problem, options: target.Prefer(new() { Shots = 20_000, Seed = 1 }, problem.Circuit));
        var price = target.PriceOf(plan);
        await using var backend = new AzureBackend(workspace, target, journal, new() { MaxCost = 700 });
        var gradient = await plan.RunAsync(backend);

        Assert.Equal(price, backend.Spent);
        Close.Equal([-Math.Sin(0.3), Math.Sin(0.7) / 2], gradient.Values, 4 * gradient.StandardErrors.Max());
        var sample = File.ReadAllText(Paths.InRepository("docs/azure.md")).Split("```csharp\n")[1].Split("\n```")[0];
        Assert.Contains(
            sample.Replace("\n", "\n        "),
            File.ReadAllText(Paths.InRepository("Host.Tests/Azure/EstimateTests.cs"))
        );
    }

    [Theory]
    [InlineData("controlled-rotations", "")]
    [InlineData("unused-and-phase", "")]
    [InlineData("excitations", "")]
    [InlineData("nonlinear-angles", "--shots 1000000")]
    [InlineData("noncommuting-generator", "--tolerance 1e-3")]
    public async Task AnExportAndItsManifestGiveTheGradient(string name, string options)
    {
        using var scratch = new Scratch();
        var json = await Cli.JsonAsync([
            "export",
            Paths.Reference($"{name}.json"),
            "--target",
            "quantinuum.sim.h2-1e",
            "--out",
            scratch.Folder,
            .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ]);
        var manifest = JsonElement.Parse(File.ReadAllText(scratch.PathOf("manifest.json")));
        var means = ExactMeans(manifest, scratch);
        var exact = References.Load(name).Gradient;
        Assert.Equal(exact.Length, manifest.Field("gradient").GetArrayLength());
        foreach (var (k, entry) in manifest.Field("gradient").EnumerateArray().Index())
        {
            // A derivative is constant + Σ weight × mean.
            var terms = entry.Field("terms").EnumerateArray();
            var sum = terms.Sum(term => term.Number("weight") * means.GetValueOrDefault((int)term.Number("mean")));
            Assert.Equal(exact[k], entry.Number("constant") + sum, entry.Number("biasBound") + 1e-9);
        }

        Assert.Equal(json.Number("cost.circuits"), Directory.GetFiles(scratch.Folder, "*.ll").Length);
    }

    /// <summary>A manifest's means by their numbers, from the exact probabilities of its circuits.</summary>
    private static Dictionary<int, double> ExactMeans(JsonElement manifest, Scratch export)
    {
        var means = new Dictionary<int, double>();
        foreach (var circuit in manifest.Field("circuits").EnumerateArray())
        {
            var qir = File.ReadAllText(export.PathOf(circuit.Field("file").GetString()!));
            var probabilities = QirMachine.Run(qir, circuit.Field("entryPoint").GetString()!);
            foreach (var parity in circuit.Field("parities").EnumerateArray())
            {
                int Sign(string bits) => parity.Numbers("bits").Count(bit => bits[(int)bit] == '1') % 2 == 0 ? 1 : -1;
                var average = probabilities.Sum(entry => Sign(entry.Key) * entry.Value);
                var mean = (int)parity.Number("mean");
                means[mean] = means.GetValueOrDefault(mean) + (parity.Number("coefficient") * average);
            }
        }

        return means;
    }
}
