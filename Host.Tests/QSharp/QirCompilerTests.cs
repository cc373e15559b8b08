using System.Diagnostics;
using System.Text.RegularExpressions;
using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.QSharp;
using ShiftRules.Tests.Azure.Rig;

namespace ShiftRules.Tests.QSharp;

/// <summary>Holds the filled-in QIR equal to what the QDK compiles from the library's operations.</summary>
public class QirCompilerTests
{
    [Theory]
    [InlineData(1, nameof(Protocol.Expectation))]
    [InlineData(2, nameof(Protocol.Overlap))]
    [InlineData(3, nameof(Protocol.Projective))]
    public void AFilledTemplateIsTheTextThatTheQdkCompiles(int seed, string protocol)
    {
        var request = RandomExperiments.Request(seed, Enum.Parse<Protocol>(protocol), 1, qubits: 3);
        AssertSameText(request);
    }

    [Fact]
    public void AProbeMayBeAllThatIsMeasured()
    {
        var experiment = RandomExperiments.Evaluation(4, Protocol.Projective).Experiment;
        AssertSameText(new(experiment, new(PauliWord.Identity), 1, 0));
    }

    [Fact]
    public void EveryNativeGateAndAnglesOfAnySizeAreWrittenAsTheQdkWritesThem()
    {
        var natives = NativeGate.Kinds.Select(kind =>
        {
            int[] qubits = [.. Enumerable.Range(0, kind.Arity).Select(j => (j + 1) % 3)];
            return kind.Name[0] == 'r' ? Gate.Named(kind.Name, qubits, 0.3) : Gate.Named(kind.Name, qubits);
        });
        double[] angles = [1e-13, -2.5e-7, 0.001, 3, -120, 1.5e15, 1e22];
        var circuit = new Circuit(3, [], [.. natives, .. angles.Select(angle => Gate.Named("rx", [0], angle))]);
        var basis = PauliWord.Of((0, Pauli.X), (1, Pauli.Y), (2, Pauli.Z));
        AssertSameText(new(new(circuit.Bind([])), new(basis), 1, 0));
    }

    [Theory]
    [InlineData(nameof(Protocol.Expectation))]
    [InlineData(nameof(Protocol.Overlap))]
    [InlineData(nameof(Protocol.HadamardTest))]
    [InlineData(nameof(Protocol.Projective))]
    public void RandomExperimentsHaveTheCompiledGatesInQirAndInOpenQasm(string protocol)
    {
        ShotRequest[] requests =
        [
            .. Enumerable
                .Range(0, 20)
                .Select(seed => RandomExperiments.Request(seed, Enum.Parse<Protocol>(protocol), 1, hard: seed > 15)),
        ];
        foreach (var (request, compiled) in requests.Zip(CompiledGates.OfData(requests)))
        {
            CompiledGates.AssertHardwareGets(compiled, request);
        }
    }

    [Fact]
    public void RandomCommutingSumsHaveTheCompiledGates()
    {
        // Many words of such a sum flip the same qubits, and some of the angles are multiples of π/2.
        var gates = Enumerable.Range(0, 80).Select(seed => new BoundGate(RandomExperiments.CommutingSum(seed)));
        var request = new ShotRequest(new(new(5, [.. gates])), new(PauliWord.Single(0, Pauli.Z)), 1, 0);
        CompiledGates.AssertHardwareGets(CompiledGates.OfData([request]).Single(), request);
    }

    [Fact]
    public void AMidCircuitMeasurementNeedsAnAdaptiveProfile()
    {
        var request = RandomExperiments.Request(3, Protocol.Projective, 1);
        var error = Assert.Throws<InputException>(() => QirCompiler.Compile(request));
        Assert.Contains("adaptive", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task AProbedQubitIsResetAndTheDistributionStaysRight()
    {
        const long Shots = 1_000_000_000_000;
        for (var seed = 0; seed < 10; seed++)
        {
            // The machine refuses a measured qubit that is used again without a reset.
            var request = RandomExperiments.Request(seed, Protocol.Projective, Shots);
            var qir = QirCompiler.Compile(request, QirProfile.AdaptiveRI);
            var counts = QirMachine
                .Run(qir, "ENTRYPOINT__main")
                .ToDictionary(entry => entry.Key, entry => (long)(entry.Value * Shots));
            counts[counts.Keys.First()] += Shots - counts.Values.Sum();
            await RandomExperiments.AssertSameDistribution(request, new(counts));

            var unreset = qir.Replace("__mresetz__", "__m__", StringComparison.Ordinal);
            Assert.Throws<FormatException>(() => QirMachine.Run(unreset, "ENTRYPOINT__main"));
        }
    }

    [LlvmTheory]
    [InlineData(QirProfile.AdaptiveRI)]
    [InlineData(QirProfile.AdaptiveRIF)]
    public async Task LlvmAcceptsTheBranchAfterAProbe(QirProfile profile)
    {
        using var scratch = new Scratch();
        var qir = QirCompiler.Compile(RandomExperiments.Request(3, Protocol.Projective, 1), profile);
        var start = new ProcessStartInfo("llvm-as", [scratch.Write("job.ll", qir)]) { RedirectStandardError = true };
        using var llvm = Process.Start(start)!;
        Assert.Equal("", await llvm.StandardError.ReadToEndAsync());
        await llvm.WaitForExitAsync();
        Assert.Equal(0, llvm.ExitCode);
    }

    private static void AssertSameText(ShotRequest request)
    {
        var source = new KernelSource();
        source.Add(Invariant($"use qubits = Qubit[{request.Qubits}];"));
        source.Add(CompiledGates.SampleCall(source, request, "qubits"));
        var profile = CompiledGates.ProfileFor(request);
        var program = KernelSource.Kernels.With(source.ToEntry("Result[]"));
        var compiled = QdkEngine.Shared.Compile(program, QirTemplate.Name(profile), null, default);

        // The QDK numbers its one variable after those that it has optimised away.
        static string Unnumbered(string qir) => Regex.Replace(qir, @"%var_\d+", "%var");
        Assert.Equal(Unnumbered(compiled), Unnumbered(QirCompiler.Compile(request, profile)));
    }
}
