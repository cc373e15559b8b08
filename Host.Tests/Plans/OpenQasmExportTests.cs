using System.Text.RegularExpressions;
using ShiftRules.Formats;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation;
using ShiftRules.Tests.QSharp;

namespace ShiftRules.Tests.Plans;

public class OpenQasmExportTests
{
    [Fact]
    public async Task AProgramReadBackGivesTheRequestsDistribution()
    {
        foreach (var (seed, protocol) in Enumerable.Range(0, 30).Select(seed => (seed, (Protocol)(seed / 10))))
        {
            var request = RandomExperiments.Request(seed, protocol, 1_000_000_000_000);
            var text = request.ToOpenQasm();
            var measured = Regex
                .Matches(text, @"c\[(\d)\] = measure q\[(\d)\];")
                .Select(match => (Bit: match.Groups[1].Value[0] - '0', Qubit: match.Groups[2].Value[0] - '0'))
                .ToList();
            Assert.Equal(request.Measurement.Basis.Factors().Select((factor, bit) => (bit, factor.Qubit)), measured);

            // Under other names, the reader cannot take the defined gates for rotations that it knows.
            var problem = OpenQasm.Parse(Regex.Replace(text, "r(xx|yy|zz)", "my_$1"), PauliSum.Identity);
            var readBack = new ShotRequest(
                new(problem.Circuit.Bind([.. problem.Values!])),
                new(PauliWord.Of([.. measured.Select(entry => (entry.Qubit, Pauli.Z))])),
                request.Shots,
                3
            );
            await RandomExperiments.AssertSameDistribution(
                request,
                (await new LocalSimulator(1).SampleAsync([readBack], null, default))[0]
            );
        }
    }

    [Fact]
    public void AMidCircuitMeasurementIsTheLastBit()
    {
        var experiment = new Experiment(new(2, [new(-0.25 * PauliSum.Y(0))]))
        {
            Protocol = Protocol.Projective,
            Split = new(0, 1, PauliSum.X(0) * PauliSum.Z(1)),
        };
        Assert.EndsWith(
            "bit[2] c;\nry(0.5) q[0];\nh q[0];\ncx q[0], q[1];\nc[1] = measure q[1];\n"
                + "reset q[1];\nif (c[1]) x q[1];\ncx q[0], q[1];\nh q[0];\nc[0] = measure q[0];\n",
            new ShotRequest(experiment, new(PauliWord.Single(0, Pauli.Z)), 1, 0).ToOpenQasm(),
            StringComparison.Ordinal
        );
    }
}
