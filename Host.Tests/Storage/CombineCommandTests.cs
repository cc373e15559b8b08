using System.Text.Json;
using System.Text.Json.Nodes;
using ShiftRules.Plans;

namespace ShiftRules.Tests.Storage;

public sealed class CombineCommandTests : IDisposable
{
    /// <summary>Two circuits. The first reads 8 Z0 + 4 Z1 + 2 Z2 from three bits, and the second X0 from one.</summary>
    private const string Problem = """
        {"qubits": 3, "parameters": {}, "observable": "8 Z0 + 4 Z1 + 2 Z2 + X0",
         "gates": [{"gate": "h", "qubits": [0]}]}
        """;

    private readonly Scratch _scratch = new();

    private string Folder => _scratch.PathOf("plan");

    public void Dispose() => _scratch.Dispose();

    /// <summary>
    /// In every form, qubit 0 alone is 1 in a quarter of the first circuit's shots: E = 4 + 4 + 2 + 1.
    /// </summary>
    [Theory]
    [InlineData("""[{"000": 30, "100": 10}, {"0": 7}]""", "left-to-right")]
    [InlineData("""[{"000": 30, "001": 10}, {"0": 7, "1": 0}]""", "right-to-left")]
    [InlineData("""[{"0 00": 30.0, "0 01": 10.0}, {"0": 7}]""", "right-to-left")]
    [InlineData("""[{"0x0": 30, "0x1": 10}, {"0x0": 7}]""", "right-to-left")]
    [InlineData("""[{"0b0": 30, "0b100": 10}, {"0b0": 7}]""", "left-to-right")]
    [InlineData("""[{"0": 30, "4": 10}, {"0": 7}]""", "left-to-right")]
    [InlineData("[{0: 30, 1: 10}, {0: 7}]", "right-to-left")]
    [InlineData("[Counter({0: 30, 4: 10}), Counter({0: 7})]", "left-to-right")]
    [InlineData("[{(0, 0, 0): 30, (1, 0, 0): np.int64(10)}, {(0,): 7}]", "left-to-right")]
    [InlineData("[{(np.int8(1), np.int8(0), np.int8(0)): 10, (0, 0, 0): 30}, {(np.uint8(0),): 7}]", "left-to-right")]
    [InlineData("""[{"counts": {"0x0": 30, "0x1": 10}}, {"counts": {"0x0": 7}}]""", "right-to-left")]
    [InlineData("""{"counts": [{"000": 30, "001": 10}, {"0": 7}]}""", "right-to-left")]
    [InlineData("""[{"[Zero, Zero, Zero]": 30, "[One, Zero, Zero]": 10}, {"[Zero]": 7}]""", "left-to-right")]
    [InlineData("""{"SECOND.qasm": {"0": 7}, "some/folder/FIRST.qasm": {"000": 30, "100": 10}}""", "left-to-right")]
    [InlineData("""{"FIRST": {"000": 30, "001": 10}, "SECOND": {"0": 7}}""", "right-to-left")]
    public async Task CountsAreReadAsToolkitsGiveThem(string counts, string order)
    {
        var result = (await CombineAsync(counts, "--bit-order", order)).Json();

        Assert.Equal(11, result.Number("value"), 1e-12);
        Assert.Equal(47, result.Number("cost.shots"));
        Assert.Contains("47 shots where the plan asked for 1,000", Assert.Single(result.Texts("notes")));
    }

    [Theory]
    [InlineData("""[{"000": 40}]""", "counts for 1 circuit(s), expected the plan's 2")]
    [InlineData("""{"FIRST": {"000": 40}}""", "found no counts for")]
    [InlineData("""{"circuit-1-0badc0de.qasm": {"000": 40}, "SECOND": {"0": 7}}""", "another plan")]
    [InlineData("""{"FIRST": {"000": 40}, "FIRST.qasm": {"000": 4}, "SECOND": {"0": 7}}""", "a second table")]
    [InlineData("""[{"0": 7}, {"000": 40}]""", "1 bit(s) wide")]
    [InlineData("""[{"10": 30, "11": 10}, {"0": 7}]""", "2 bit(s) wide")]
    [InlineData("""[{"0000": 40}, {"0": 7}]""", "4 bit(s) wide")]
    [InlineData("""[{"0x8": 40}, {"0x0": 7}]""", "4 bit(s) wide")]
    [InlineData("""[{"000": 30, "012": 10}, {"0": 7}]""", "expected a bit string")]
    [InlineData("""[{"000": 30, "0 00": 10}, {"0": 7}]""", "twice")]
    [InlineData("""[{"000": 0.75, "100": 0.25}, {"0": 1}]""", "whole number of shots")]
    [InlineData("""[{"000": 50, "100": -1}, {"0": 7}]""", "whole number of shots")]
    [InlineData("""[{"000": 40}, {"0": 1}]""", "at least two")]
    [InlineData("""[{"000": 40}, null]""", "a table of counts")]
    [InlineData("""[{"000": 40}, {"0": 7}""", "counts.json:1")]
    public async Task FaultyCountsAreRefusedAtTheirPlace(string counts, string message)
    {
        var run = await CombineAsync(counts, "--bit-order", "left-to-right");

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(message, run.Error);
        Assert.Contains("counts.json:1", run.Error);
    }

    [Fact]
    public async Task TheBitOrderIsAskedForOnlyWhereItMatters()
    {
        var asked = await CombineAsync("""[{"000": 30, "100": 10}, {"0": 7}]""");
        var symmetric = await CombineAsync("""[{"000": 30, "101": 10}, {"0": 7}]""");

        Assert.Equal(2, asked.ExitCode);
        Assert.Contains("--bit-order right-to-left if", asked.Error);
        Assert.Equal(10, symmetric.Json().Number("value"), 1e-12);
    }

    [Theory]
    [InlineData("value")]
    [InlineData("grad --method general")]
    [InlineData("hessian --with-gradient")]
    [InlineData("hessian --diagonal-only")]
    [InlineData("metric")]
    [InlineData("landscape --parameter double --order 4")]
    [InlineData("landscape --parameter double --parameter single_up")]
    public async Task CombinePrintsWhatADirectRunPrints(string command)
    {
        // So few shots leave no room for a pilot, and then the direct run draws the same counts.
        var circuits = (await Cli.JsonAsync([.. command.Split(' '), SamplePlans.H2Path, "--dry-run"])).Number(
            "cost.circuits"
        );
        var shots = Invariant($"{Math.Min(20 * circuits, 199 + (2 * circuits))}");
        string[] args = [.. command.Split(' '), SamplePlans.H2Path, "--shots", shots, "--seed", "3"];
        var saving = await Cli.JsonAsync([.. args, "--save-plan", Folder]);
        var counts = await SamplePlans.CountsAsync(SavedPlan.Load(Folder).Plan);
        string[] combine = ["combine", Folder, "--counts", Write(counts), "--bit-order", "left-to-right"];

        var direct = WithoutSimulator(await Cli.JsonAsync(args));
        var combined = await Cli.JsonAsync(combine);

        // The file has the bit strings in another order, so the sums may differ in their last bits.
        Recorded.AssertHolds(direct, combined, command);
        Assert.Equal(FieldNames(direct), FieldNames(combined));
        Assert.Equal((await Cli.RunAsync(args)).Output, (await Cli.RunAsync(combine)).Output);
        Assert.Equal(
            (await Cli.JsonAsync([.. args, "--dry-run"])).Field("cost").ToString(),
            saving.Field("cost").ToString()
        );
    }

    [Fact]
    public async Task TablesInAnotherOrderGetAWarning()
    {
        await Cli.JsonAsync("grad", Paths.Reference("pauli-rotations.json"), "--shots", "9000", "--save-plan", Folder);
        var circuits = SavedPlan.Load(Folder).Circuits;
        var swapped = circuits.Zip(circuits.Reverse(), (own, other) =>
            new Counts([new(new('0', own.Bits), other.Shots)])
        );

        var result = await Cli.JsonAsync("combine", Folder, "--counts", Write(swapped));

        Assert.Contains("for other circuits", Assert.Single(result.Texts("warnings")));
    }

    [Fact]
    public async Task AnExportCanBeCombined()
    {
        await Cli.JsonAsync(
            "export",
            SamplePlans.H2Path,
            "--target",
            "ionq.simulator",
            "--shots",
            "80000",
            "--seed",
            "1",
            "--out",
            Folder
        );
        var counts = await SamplePlans.CountsAsync(SavedPlan.Load(Folder).Plan);

        var result = await Cli.JsonAsync("combine", Folder, "--counts", Write(counts), "--bit-order", "left-to-right");

        Close.Equal(
            Oracle.Gradient(SamplePlans.H2),
            result.Numbers("gradient"),
            4 * result.Numbers("standardError").Max()
        );
    }

    [Theory]
    [InlineData("--save-plan DIR", "needs --shots or --precision")]
    [InlineData("--save-plan DIR --shots 100 --method adjoint", "does not apply to --method adjoint")]
    [InlineData("--save-plan DIR --shots 100 --backend qsharp --noise 0.1", "runs nothing")]
    [InlineData("--circuit-format qasm3 --shots 100", "applies only with --save-plan")]
    public async Task WhatCannotBeSavedIsRefusedAndWritesNothing(string options, string message)
    {
        var args = options.Split(' ').Select(word => word == "DIR" ? Folder : word);

        Assert.Contains(message, await Cli.RefusedAsync(["grad", SamplePlans.H2Path, .. args]));
        Assert.False(Directory.Exists(Folder));
    }

    /// <summary>Only a direct run can say which simulator it used.</summary>
    private static JsonElement WithoutSimulator(JsonElement json)
    {
        var fields = JsonObject.Create(json)!;
        fields.Remove("simulator");
        return JsonSerializer.SerializeToElement(fields);
    }

    private static IEnumerable<string> FieldNames(JsonElement json) =>
        json.EnumerateObject().Select(field => field.Name);

    private string Write(IEnumerable<Counts> counts) =>
        _scratch.Write("counts.json", JsonSerializer.Serialize(counts.Select(own => own.ByOutcome())));

    private async Task<Cli> CombineAsync(string counts, params string[] options)
    {
        await Cli.JsonAsync(
            "value",
            _scratch.Write("problem.json", Problem),
            "--shots",
            "1000",
            "--grouping",
            "qubitwise",
            "--save-plan",
            Folder
        );
        string[] names =
        [
            .. SavedPlan.Load(Folder).Circuits.Select(circuit => Path.GetFileNameWithoutExtension(circuit.File)),
        ];
        var file = _scratch.Write("counts.json", counts.Replace("FIRST", names[0]).Replace("SECOND", names[1]));
        return await Cli.RunAsync(["combine", Folder, "--counts", file, "--json", .. options]);
    }
}
