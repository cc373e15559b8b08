using System.Text;
using ShiftRules.Azure;
using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Formats;
using ShiftRules.Plans;
using ShiftRules.Tests.Azure.Rig;

namespace ShiftRules.Tests.Azure;

public sealed class JournalTests
{
    /// <summary>
    /// Written by version 0.1.0: a split request, a retried job, a lost qubit and a bill. Never regenerate it.
    /// </summary>
    private static readonly string Frozen = Paths.InRepository("Host.Tests/Azure/journal-format-1.jsonl");

    private static ShotRequest[] FrozenBatch => [Bench.Giving("10", 10_001), Bench.Rotated([1, -0.25])];

    [Fact]
    public async Task AJournalOfFormatOneIsReplayedWithoutAnyRequest()
    {
        await using var bench = await Bench.StartAsync();
        File.Copy(Frozen, bench.Journal);
        await using var backend = bench.Open(Bench.Paid);
        Assert.Equal(
            ["10: 10001", "00: 70, 10: 27"],
            (await backend.SampleAsync(FrozenBatch, null, default)).Select(Bench.Text)
        );
        Assert.Equal("USD 105.90", backend.Spent.ToString());
        Assert.StartsWith("3 of 10,101 shots", Assert.Single(backend.Notes));
        Assert.Empty(bench.Server.Requests);
    }

    [Fact]
    public async Task AnotherBatchIsRefusedAndNeverMixedIn()
    {
        await using var bench = await Bench.StartAsync();
        await bench.AbandonAsync([Bench.Rotated([1, 2])]);
        var requests = bench.Server.Requests.Count;
        ShotRequest[] others =
        [
            Bench.Rotated([1, 2.00001]),
            Bench.Rotated([2, 1]),
            Bench.Rotated([1, 2], 101),
            Bench.Rotated([1, 2, 0]),
        ];
        foreach (var other in others)
        {
            await AssertError.SaysAsync<InputException>("batch 1 now has other circuits", () =>
                bench.RunAsync([other])
            );
        }

        Assert.Contains("found a run on", Assert.Throws<InputException>(() => bench.Open("ionq.simulator")).Message);
        var otherWorkspace = AzureWorkspace.FromConnectionString(
            bench.Server.ConnectionString.Replace("=lab", "=other")
        );
        await using (var elsewhere = bench.Open(workspace: otherWorkspace))
        {
            var refusal = await Assert.ThrowsAsync<InputException>(() =>
                elsewhere.SampleAsync([Bench.Rotated([1, 2])], null, default)
            );
            Assert.Contains("group/lab, but", refusal.Message);
        }

        Assert.Equal(requests, bench.Server.Requests.Count);
        Assert.Equal(100, (await bench.RunAsync([Bench.Rotated([1, Math.BitIncrement(2.0)])]))[0].Shots);
    }

    [Theory]
    [MemberData(nameof(References.All), MemberType = typeof(References))]
    public void TheStoredProblemGivesTheSameBatch(string name)
    {
        static string Batch(Problem problem)
        {
            var options = AzureTarget.Find(Bench.Paid).Prefer(new() { Shots = 100_000, Seed = 3 }, problem.Circuit);
            return BatchFingerprint.Of(Gradient.Plan(problem, options: options).Rounds()[0], default);
        }

        var problem = References.Load(name).Problem;
        Assert.Equal(Batch(problem), Batch(ProblemFile.Parse(ProblemFile.Write(problem))));
    }

    [Fact]
    public void ARunIsHeldByOneAtATime()
    {
        using var scratch = new Scratch();
        var path = scratch.Write("run.jsonl", File.ReadAllText(Frozen));
        using (RunJournal.Open(path))
        {
            Assert.Contains("another process", Assert.Throws<RunException>(() => RunJournal.Open(path)).Message);
        }

        RunJournal.Open(path).Dispose();
    }

    [Theory]
    [InlineData("\"00\":70", "\"00\":71", "damaged line")]
    [InlineData("{\"format\":1}", "{\"format\":3}", "run.jsonl:1: found journal format 3, expected 1 to 2")]
    [InlineData("{\"format\":1}", "qubits: 3", "expected a run's journal")]
    [InlineData("\n", "", "no record of a run")]
    public void ADamagedJournalIsRefusedAndLeftAsItIs(string from, string to, string message)
    {
        using var scratch = new Scratch();
        var text = File.ReadAllText(Frozen).Replace(from, to);
        var path = scratch.Write("run.jsonl", text);
        Assert.Contains(message, Assert.Throws<InputException>(() => RunJournal.Open(path)).Message);
        Assert.Equal(text, File.ReadAllText(path));
    }

    /// <summary>With fresh checksums the mutations get past them, to the records.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AMutatedJournalIsReadOrRefused(bool resealed)
    {
        using var scratch = new Scratch();
        var path = scratch.PathOf("run.jsonl");
        var lines = File.ReadAllLines(Frozen);
        static string RecordOf(string line) => line[line.IndexOf("{\"type", StringComparison.Ordinal)..^1];
        static byte[] Reseal(string records)
        {
            var sealedLines = records
                .Split('\n')
                .SelectMany(record => JournalLines.Seal(Encoding.UTF8.GetBytes(record)));
            return [.. "{\"format\":1}\n"u8, .. sealedLines];
        }

        var sample = string.Join('\n', resealed ? lines.Skip(1).Select(RecordOf) : lines.Append(""));
        var accepted = Mutator.Fuzz([sample], 600, text =>
        {
            File.WriteAllBytes(path, resealed ? Reseal(text) : Encoding.UTF8.GetBytes(text));
            using var journal = RunJournal.Open(path);
            Assert.True(journal.Ledger.Spent >= 0);
        });
        Assert.InRange(accepted, 1, 400);
    }
}
