using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using ShiftRules.Derivatives;
using ShiftRules.Plans;
using ShiftRules.Plans.Running;
using ShiftRules.Simulation;

namespace ShiftRules.Tests.Storage;

public sealed class PlanFileTests
{
    private static readonly JsonSchema Schema = JsonSchema.FromFile(Paths.InRepository("schemas/plan.schema.json"));

    [Theory]
    [MemberData(nameof(SamplePlans.Names), MemberType = typeof(SamplePlans))]
    public async Task AStoredPlanRunsAsTheOriginalDoes(string name)
    {
        var plan = SamplePlans.Make(name);
        var json = PlanJson.ToBytes(PlanEncoder.Encode(plan));

        var restored = PlanDecoder.Decode(PlanJson.Read(json));

        Assert.Equal(
            Encoding.UTF8.GetString(json),
            Encoding.UTF8.GetString(PlanJson.ToBytes(PlanEncoder.Encode(restored)))
        );
        Assert.Equal(plan.GetType(), restored.GetType());
        AssertSame(await RunAsync(plan), await RunAsync(restored));
        Assert.True(Schema.Evaluate(JsonNode.Parse(json)).IsValid);
    }

    [Theory]
    [MemberData(nameof(SamplePlans.Names), MemberType = typeof(SamplePlans))]
    public async Task CombinedCountsGiveWhatADirectRunOfThoseCountsGives(string name)
    {
        using var scratch = new Scratch();
        var saved = SavedPlan.Save(SamplePlans.Make(name), scratch.Folder);
        var counts = await SamplePlans.CountsAsync(saved.Plan);
        var direct = await PlanRunner.RunAsync(saved.Plan, new FixedCounts(counts), null, default);

        var loaded = SavedPlan.Load(scratch.Folder);

        AssertSame(direct, loaded.CombineNumbers(counts));
        string[] files = [.. loaded.Circuits.Select(circuit => circuit.File), PlanFolder.PlanFileName];
        Assert.Equal(
            files,
            Directory.GetFileSystemEntries(scratch.Folder).Select(Path.GetFileName).Order(StringComparer.Ordinal)
        );
        Assert.True(Schema.Evaluate(JsonNode.Parse(File.ReadAllText(scratch.PathOf("plan.json")))).IsValid);
    }

    [Fact]
    public async Task AResultHasTheTypeOfItsPlan()
    {
        using var scratch = new Scratch();
        SavedPlan.Save(SamplePlans.Make("hessian"), scratch.Folder, CircuitFormat.OpenQasm3);
        var saved = SavedPlan.Load(scratch.Folder);
        var counts = await SamplePlans.CountsAsync(saved.Plan);

        var gradient = saved.Combine<HessianEstimate>(counts).Gradient!;

        Close.Equal(Oracle.Gradient(SamplePlans.H2), gradient.Values, 4 * gradient.StandardErrors.Max());
        Assert.Contains(
            "HessianEstimate",
            Assert.Throws<InputException>(() => saved.Combine<Estimate>(counts)).Message
        );
        Assert.Contains(
            "expected the plan's",
            Assert.Throws<InputException>(() => saved.Combine<HessianEstimate>([])).Message
        );
        Assert.StartsWith("OPENQASM 3.0;", File.ReadAllText(scratch.PathOf(saved.Circuits[0].File)));
    }

    [Fact]
    public void AnExactPlanIsNotSaved()
    {
        using var scratch = new Scratch();
        var refusal = Assert.Throws<InputException>(() =>
            SavedPlan.Save(Gradient.Plan(SamplePlans.H2), scratch.Folder)
        );
        Assert.Contains("PlanOptions.Shots", refusal.Message);
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Folder));
    }

    [Fact]
    public void ASaveReplacesAnEarlierPlanAndNothingElse()
    {
        using var scratch = new Scratch();
        var mine = scratch.Write("circuit-mine.qasm", "mine");
        var first = SavedPlan.Save(SamplePlans.Make("hessian"), scratch.Folder);

        var second = SavedPlan.Save(SamplePlans.Make("value"), scratch.Folder);

        Assert.Equal(second.Circuits.Length + 3, Directory.GetFileSystemEntries(scratch.Folder).Length);
        Assert.Equal(first.Id, SavedPlan.Load(scratch.PathOf(PlanFolder.ReplacedFileName)).Id);
        Assert.Equal("mine", File.ReadAllText(mine));

        // A file in the way, or a plan.json of something else, stops the save before anything is lost.
        scratch.Write(first.Circuits[0].File, "mine too");
        Assert.Contains(
            "belongs to no saved plan",
            Assert.Throws<InputException>(() => SavedPlan.Save(first.Plan, scratch.Folder)).Message
        );
        Assert.Equal(second.Id, SavedPlan.Load(scratch.Folder).Id);
        Assert.All(second.Circuits, circuit => Assert.True(File.Exists(scratch.PathOf(circuit.File))));
        var foreign = scratch.Write("plan.json", """{"holiday": "yes"}""");
        Assert.Contains(
            "cannot be replaced",
            Assert.Throws<InputException>(() => SavedPlan.Save(first.Plan, scratch.Folder)).Message
        );
        Assert.Contains("holiday", File.ReadAllText(foreign));
    }

    [Theory]
    [InlineData("circuits/0/file", "\"../outside.qasm\"", "inside the plan's folder")]
    [InlineData("circuits/0/file", "\"/tmp/outside.qasm\"", "inside the plan's folder")]
    [InlineData("circuits/0/file", "\"C:\\\\outside.qasm\"", "inside the plan's folder")]
    [InlineData("otherFiles", "[\"src/../../outside\"]", "inside the plan's folder")]
    [InlineData("format", "2", "found plan format 2, expected 1")]
    [InlineData("circuits/0/shots", "-1", "$.circuits[0]")]
    [InlineData("circuits/0/bits", "70", "$.circuits[0]")]
    [InlineData("baseCircuits/0/qubits", "2000000000", "$.baseCircuits[0].qubits")]
    [InlineData("evaluations/0/readout", "99", "$.evaluations[0].readout")]
    [InlineData("polynomials/0/outcomes/1", "9999", "$.polynomials[0].outcomes")]
    [InlineData("polynomials/0/weights/0", "1e999", "too large for double precision")]
    [InlineData("places", "[0]", "$.result")]
    [InlineData("notes", "[null]", "found null")]
    [InlineData("extra", "1", "a field that this format does not have")]
    public void AFaultInThePlanFileIsNamed(string path, string json, string message)
    {
        using var scratch = new Scratch();
        SavedPlan.Save(SamplePlans.Make("gradient"), scratch.Folder);
        var file = scratch.PathOf("plan.json");
        var root = JsonNode.Parse(File.ReadAllText(file))!;
        var steps = path.Split('/');
        var parent = steps[..^1]
            .Aggregate(root, (node, step) => (int.TryParse(step, out var index) ? node[index] : node[step])!);
        if (int.TryParse(steps[^1], out var last))
        {
            parent[last] = JsonNode.Parse(json);
        }
        else
        {
            parent[steps[^1]] = JsonNode.Parse(json);
        }

        File.WriteAllText(file, root.ToJsonString());

        var refusal = Assert.Throws<InputException>(() => SavedPlan.Load(scratch.Folder));
        Assert.Equal(file, refusal.Place);
        Assert.Contains(message, refusal.Message);
    }

    /// <summary>Each trial changes one number of a plan. What is still accepted must combine without a crash.</summary>
    [Theory]
    [InlineData("stochastic")]
    [InlineData("projective")]
    [InlineData("odd curve")]
    [InlineData("overlaps")]
    public void APlanWithAnotherNumberIsRefusedOrWorks(string name)
    {
        var json = Encoding.UTF8.GetString(
            PlanJson.ToBytes(PlanEncoder.Encode(SavedPlan.InOneRound(SamplePlans.Make(name))))
        );
        var numbers = System.Text.RegularExpressions.Regex.Matches(json, @"(?<=[:,\[])-?[0-9][0-9.eE+-]*");
        string[] replacements = ["-1", "0", "1", "2", "7", "64", "2147483647", "0.5"];
        var random = new Random(1);
        var refused = 0;
        for (var trial = 0; trial < 150; trial++)
        {
            var number = numbers[random.Next(numbers.Count)];
            var changed = json.Remove(number.Index, number.Length)
                .Insert(number.Index, replacements[random.Next(replacements.Length)]);
            try
            {
                CombineZeros(PlanDecoder.Decode(PlanJson.Read(Encoding.UTF8.GetBytes(changed))));
            }
            catch (InputException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 10, 140);
    }

    /// <summary>
    /// The tool wrote these plans and results. They stand for counts that users have paid for: never rewrite them.
    /// </summary>
    [Theory]
    [InlineData("stochastic-gradient")]
    [InlineData("hessian")]
    [InlineData("projective-metric")]
    [InlineData("curve")]
    [InlineData("surface")]
    public async Task AFrozenPlanOfFormatOneGivesItsResult(string name)
    {
        var start = Paths.InRepository($"Host.Tests/Storage/format-1/{name}");

        var result = await Cli.JsonAsync(
            "combine",
            $"{start}.plan.json",
            "--counts",
            $"{start}.counts.json",
            "--bit-order",
            "right-to-left"
        );

        Recorded.AssertHolds(JsonElement.Parse(File.ReadAllText($"{start}.result.json")), result, name);
    }

    private static Task<Estimate> RunAsync(Plan plan) => PlanRunner.RunAsync(plan, new LocalSimulator(), null, default);

    private static void CombineZeros(Plan plan)
    {
        var requests = plan.Rounds().Single();
        Counts[] zeros = [.. requests.Select(request => new Counts([new(new('0', request.Bits), 5)]))];
        var numbers = PlanRunner.RunAsync(plan, new FixedCounts(zeros), null, default).GetAwaiter().GetResult();
        (plan.Shape as CurveShape)?.Read(numbers).Minimum();
    }

    private static void AssertSame(Estimate expected, Estimate actual)
    {
        Assert.Equal(expected.Values, actual.Values.AsEnumerable());
        Assert.Equal(expected.StandardErrors, actual.StandardErrors.AsEnumerable());
        Assert.Equal(expected.BiasBounds, actual.BiasBounds.AsEnumerable());
        Assert.Equal(expected.Cost, actual.Cost);
    }

    private sealed class FixedCounts(IReadOnlyList<Counts> counts) : IBackend
    {
        public Task<IReadOnlyList<Counts>> SampleAsync(
            IReadOnlyList<ShotRequest> batch,
            IProgress<double>? progress,
            CancellationToken cancellationToken
        ) => Task.FromResult(counts);
    }
}
