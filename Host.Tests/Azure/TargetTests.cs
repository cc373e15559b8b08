using System.Diagnostics;
using System.Text.Json.Nodes;
using Json.Schema;
using ShiftRules.Azure;
using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Tests.Azure.Rig;

namespace ShiftRules.Tests.Azure;

public sealed class TargetTests
{
    private static readonly string BuiltIn = File.ReadAllText(Paths.InRepository("azure-targets.json"));
    private static readonly JsonSchema Schema = JsonSchema.FromFile(
        Paths.InRepository("schemas/azure-targets.schema.json")
    );

    /// <summary>H, CX, CX and X, with all three qubits measured, 1,000 times.</summary>
    private static readonly ShotRequest Ghz = new(
        new(new(3, [new(GateKind.H, 0), new(GateKind.Cx, 0, 1), new(GateKind.Cx, 1, 2), new(GateKind.X, 2)])),
        new(PauliWord.Of((0, Pauli.Z), (1, Pauli.Z), (2, Pauli.Z))),
        1000,
        0
    );

    [Fact]
    public void TheBuiltInFileFitsItsSchema()
    {
        Assert.True(Schema.Evaluate(JsonNode.Parse(BuiltIn)).IsValid);
        Assert.Equal(
            ["ionq", "quantinuum", "rigetti"],
            AzureTarget.List().Select(target => target.Provider).Distinct()
        );
    }

    [Theory]
    [InlineData("ionq.simulator", "USD", 0)]
    [InlineData("ionq.qpu.aria-1", "USD", 12.4166 + (1000 * ((2 * 0.00022) + (2 * 0.000975))))]
    [InlineData("ionq.qpu.forte-1", "USD", 25.7899 + (1000 * ((2 * 0.0001645) + (2 * 0.001121))))]
    [InlineData("quantinuum.qpu.h2-1", "HQC", 5 + (1000 * (2 + (10 * 2) + (5 * (3 + 3))) / 5000.0))]
    [InlineData("rigetti.qpu.cepheus-1-108q", "USD", 0.02 * 56)]
    public void PricesFollowTheProvidersFormulas(string id, string currency, double amount)
    {
        var target = AzureTarget.Find(id);
        Assert.Equal(currency, target.Currency);
        Assert.Equal(amount, (double)target.Compile(Ghz, default).Amount, 1e-9);
    }

    [Theory]
    [InlineData("{\"debias\": false}", "USD 2,578.99")]
    [InlineData("{\"debias\": true}", "USD 16,819.50")]
    [InlineData("{}", "USD 16,819.50")]
    public void DebiasingRaisesThePriceOfAJob(string mitigation, string hundredJobs)
    {
        var target = TargetFile
            .Parse(BuiltIn.Replace("{\"debias\": false}", mitigation), "mine.json")
            .Single(target => target.Id == Bench.Paid);
        Assert.Equal(hundredJobs, target.PriceOf(100 * target.Prices.PerJob).ToString());
    }

    [Theory]
    [InlineData("\"format\": 1", "\"format\": 2", "found format 2")]
    [InlineData("\"qubits\": 29", "\"qubits\": 0", "found 0 qubits")]
    [InlineData("\"qubits\": 29,", "", "fields missing, expected 'qubits'")]
    [InlineData("\"qubits\": 29", "\"qubits\": \"29\"", "line 6, $.targets[0].qubits: found a value of the wrong kind")]
    [InlineData("\"base\"", "null", "profile: found null")]
    [InlineData("\"perJob\": 5", "\"perjob\": 5", "line 30, $.targets[5].price.perjob: found a field that")]
    [InlineData("\"perJob\": 5", "\"perJob\": -5", "found -5 in the price")]
    [InlineData("\"base\"", "\"full\"", "found the profile 'full'")]
    [InlineData("{\"error-mitigation\"", "{\"shots\": 1, \"error-mitigation\"", "found 'shots' in inputParams")]
    public void TheReaderAndTheSchemaRefuseTheSameFaults(string from, string to, string message)
    {
        var text = BuiltIn.Replace(from, to);
        var error = Assert.Throws<InputException>(() => TargetFile.Parse(text, "mine.json"));
        Assert.StartsWith("mine.json: ", error.Message);
        Assert.Contains(message, error.Message);
        Assert.False(Schema.Evaluate(JsonNode.Parse(text)).IsValid);
    }

    [Fact]
    public void AnEditedFileMayHaveCommentsAndTrailingCommas() =>
        Assert.Equal(
            AzureTarget.List().Count,
            TargetFile.Parse("// Our contract\n" + BuiltIn.Replace("}\n  ]", "},\n  ]"), "mine.json").Length
        );

    [Fact]
    public void AMutatedFileIsReadOrRefused()
    {
        var accepted = Mutator.Fuzz([BuiltIn], 1000, text =>
        {
            var targets = TargetFile.Parse(text, "mine.json");
            Assert.All(targets, target => Assert.True(target.Prices.ToTariff(2).PerJob >= 0));
        });
        Assert.InRange(accepted, 1, 999);
    }

    [LlvmTheory]
    [InlineData("ionq.qpu.forte-1")]
    [InlineData("quantinuum.qpu.h2-1")]
    [InlineData("quantinuum.qpu.helios-1")]
    public async Task LlvmAcceptsWhatIsSent(string id)
    {
        using var scratch = new Scratch();
        foreach (var request in new[] { Ghz, Bench.Rotated([1e-9, -3, 1e7]) })
        {
            var path = scratch.Write("job.ll", AzureTarget.Find(id).Compile(request, default).Qir);
            using var llvm = Process.Start(new ProcessStartInfo("llvm-as", [path]) { RedirectStandardError = true })!;
            Assert.Equal("", await llvm.StandardError.ReadToEndAsync());
            await llvm.WaitForExitAsync();
            Assert.Equal(0, llvm.ExitCode);
        }
    }
}
