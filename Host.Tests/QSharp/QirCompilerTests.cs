using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.QSharp;

namespace ShiftRules.Tests.QSharp;

public class QirCompilerTests
{
    [Theory]
    [InlineData(1, nameof(Protocol.Expectation))]
    [InlineData(2, nameof(Protocol.Overlap))]
    [InlineData(7, nameof(Protocol.HadamardTest))]
    public void AFilledTemplateIsWhatTheQdkCompilesFromTheKernels(int seed, string protocol)
    {
        var request = RandomExperiments.Request(seed, Enum.Parse<Protocol>(protocol), 1, qubits: 3);
        Assert.Equal(CompileInFull(request, QirProfile.Base), QirCompiler.Compile(request));
    }

    [Fact]
    public void EveryKindOfStepAndAnglesOfAnySizeAreWrittenAsTheQdkWritesThem()
    {
        var gates = NativeGate
            .Kinds.Select(kind =>
                Gate.Named(
                    kind.Name,
                    [.. Enumerable.Range(0, kind.Arity).Select(j => (j + 1) % 3)],
                    kind.Name[0] == 'r' ? 0.3 : (Angle?)null
                )
            )
            .Concat(
                new[] { 1e-13, -2.5e-7, 0.001, 3, -120, 1.5e15, 1e22 }.Select(angle => Gate.Named("rx", [0], angle))
            );
        var request = new ShotRequest(
            new(new Circuit(3, [], gates).Bind([])),
            new(PauliWord.Of((0, Pauli.X), (1, Pauli.Y), (2, Pauli.Z))),
            1,
            0
        );
        Assert.Equal(CompileInFull(request, QirProfile.Base), QirCompiler.Compile(request));
    }

    [Fact]
    public void AMidCircuitMeasurementNeedsAnAdaptiveProfileAndIsRecordedLast()
    {
        var experiment = RandomExperiments.Evaluation(3, Protocol.Projective).Experiment;
        var request = new ShotRequest(experiment, new(PauliWord.Single(2, Pauli.Y)), 1, 0);
        Assert.Contains(
            "adaptive",
            Assert.Throws<InputException>(() => QirCompiler.Compile(request)).Message,
            StringComparison.Ordinal
        );

        // The QDK numbers the two results as they are measured, and we as they are recorded.
        static IEnumerable<string> Calls(string qir) =>
            qir.Split('\n').Where(line => line.StartsWith("  call", StringComparison.Ordinal));
        var renumbered = System.Text.RegularExpressions.Regex.Replace(
            CompileInFull(request, QirProfile.AdaptiveRI),
            "[01](?= to %Result)",
            id => id.Value == "0" ? "1" : "0"
        );
        Assert.Equal(Calls(renumbered), Calls(QirCompiler.Compile(request, QirProfile.AdaptiveRI)));
    }

    private static string CompileInFull(ShotRequest request, QirProfile profile)
    {
        var source = new KernelSource();
        source.Add(Invariant($"use qubits = Qubit[{request.Qubits}];"));
        var lowered = LoweredCircuit.Lower(request.Experiment, request.GateTolerance, default);
        source.Add($"Sample({source.Arguments(lowered)}, {source.Readout(request.Measurement)}, qubits)");
        return QdkEngine.Shared.Compile(source.ToProgram("Result[]"), QirTemplate.Name(profile), null, default);
    }
}
