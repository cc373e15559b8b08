using System.Collections.Concurrent;
using ShiftRules.Plans;

namespace ShiftRules.QSharp;

/// <summary>Compiles circuits to QIR, which Azure Quantum runs.</summary>
public static class QirCompiler
{
    private static readonly ConcurrentDictionary<(QirProfile Profile, int Bits), QirTemplate> Templates = [];

    /// <summary>
    /// The circuit as LLVM text. It records one array of results, whose element j is bit j of an outcome. The QDK
    /// compiles the kernels once for each profile and number of bits; further calls only fill in qubits and angles.
    /// </summary>
    /// <param name="request">The circuit.</param>
    /// <param name="profile">What the target accepts. A measurement in mid-circuit needs an adaptive profile.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static string Compile(
        ShotRequest request,
        QirProfile profile = QirProfile.Base,
        CancellationToken cancellationToken = default
    )
    {
        if (request.Experiment.Protocol == Protocol.Projective && profile == QirProfile.Base)
        {
            throw new InputException(
                "this method measures in mid-circuit, which the QIR base profile forbids: choose another method, or a target with an adaptive profile"
            );
        }

        var shot = LoweredCircuit
            .Lower(request.Experiment, request.GateTolerance, cancellationToken)
            .Unroll(request.Measurement);
        return Templates
            .GetOrAdd((profile, request.Bits), key => new(key.Profile, key.Bits, cancellationToken))
            .Fill(shot, request.Qubits);
    }
}
