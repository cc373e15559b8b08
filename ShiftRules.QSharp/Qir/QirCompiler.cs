using System.Collections.Concurrent;
using ShiftRules.Plans;

namespace ShiftRules.QSharp;

/// <summary>Compiles circuits to QIR, which Azure Quantum runs.</summary>
public static class QirCompiler
{
    private static readonly ConcurrentDictionary<QirTemplate.Shape, QirTemplate> Templates = [];

    /// <summary>
    /// The circuit as LLVM text. It records one array of results, whose element j is bit j of an outcome. The QDK
    /// compiles the pieces once for each profile and number of bits; further calls only fill in qubits and angles.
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
                "this method measures in mid-circuit, which the QIR base profile forbids: "
                    + "choose another method, or a target with an adaptive profile"
            );
        }

        var shot = request.Unroll(cancellationToken);
        var shape = new QirTemplate.Shape(profile, shot.Read.Length, HasProbe: shot.Probed is not null);
        var template = Templates.GetOrAdd(shape, _ => new(shape, cancellationToken));
        return template.Fill(shot, request.Qubits);
    }
}
