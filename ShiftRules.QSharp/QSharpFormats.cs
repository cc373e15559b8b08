using ShiftRules.Plans;
using ShiftRules.Storage;

namespace ShiftRules.QSharp;

/// <summary>The formats of a <see cref="SavedPlan"/> that come from the Q# library.</summary>
public static class QSharpFormats
{
    /// <summary>A Q# project with an operation for each circuit, which calls QuantumKernels by name.</summary>
    public static CircuitFormat Project { get; } = new ProjectFormat();

    /// <summary>QIR as LLVM text.</summary>
    /// <param name="profile">By default the base profile, or an adaptive one for a measurement in mid-circuit.</param>
    public static CircuitFormat Qir(QirProfile? profile = null) => new QirFormat(profile);

    private sealed class ProjectFormat : CircuitFormat
    {
        internal override IEnumerable<(string Path, string Text)> Files(
            IReadOnlyList<ShotRequest> circuits,
            string planId,
            CancellationToken cancellationToken
        ) => PlanProject.Files(circuits, planId, cancellationToken);
    }

    private sealed class QirFormat(QirProfile? profile) : CircuitFormat
    {
        internal override IEnumerable<(string Path, string Text)> Files(
            IReadOnlyList<ShotRequest> circuits,
            string planId,
            CancellationToken cancellationToken
        )
        {
            foreach (var (c, circuit) in circuits.Index())
            {
                var least =
                    circuit.Experiment.Protocol == Protocol.Projective ? QirProfile.AdaptiveRI : QirProfile.Base;
                var qir = QirCompiler.Compile(circuit, profile ?? least, cancellationToken);
                yield return ($"{StemOf(c, circuits.Count, planId)}.ll", qir);
            }
        }
    }
}
