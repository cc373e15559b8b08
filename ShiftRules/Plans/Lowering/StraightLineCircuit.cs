using ShiftRules.Circuits;

namespace ShiftRules.Plans;

/// <summary>One shot as native gates and measurements of Z.</summary>
/// <param name="Before">The gates before the mid-circuit measurement, or all of them if there is none.</param>
/// <param name="Probed">
/// The qubit that is measured in mid-circuit, into the last bit. It is then reset, since a measured ion may have left
/// the computational states, and an X puts it back to |1⟩ if that is what was read.
/// </param>
/// <param name="After">The gates after that.</param>
/// <param name="Read">The qubits that are measured at the end, in the order of their bits.</param>
internal sealed record StraightLineCircuit(
    List<NativeGate> Before,
    int? Probed,
    List<NativeGate> After,
    ImmutableArray<int> Read
);

/// <summary>Turns requests into straight lines of native gates, without the Q# compiler.</summary>
internal static class RequestUnrolling
{
    /// <summary>The gates that hardware gets.</summary>
    public static StraightLineCircuit Unroll(this ShotRequest request, CancellationToken cancellationToken) =>
        ExperimentLowering
            .Lower(request.Experiment, request.GateTolerance, isNoisy: false, cancellationToken)
            .Unroll(request.Measurement);

    /// <summary>
    /// The gates under simulated noise, which strikes after each one that is not <see cref="NativeGate.IsQuiet"/>.
    /// Those do not depend on the angles' values. They may include <see cref="NativeGate.Idle"/>.
    /// </summary>
    public static StraightLineCircuit UnrollForNoise(this ShotRequest request, CancellationToken cancellationToken) =>
        ExperimentLowering
            .Lower(request.Experiment, request.GateTolerance, isNoisy: true, cancellationToken)
            .Unroll(request.Measurement);
}
