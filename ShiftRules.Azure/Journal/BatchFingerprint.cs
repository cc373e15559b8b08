using System.Security.Cryptography;
using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.Azure;

/// <summary>
/// A hash of what a batch asks for: gates, measurements and shots. It leaves out the compiled text and the last bits of
/// each angle, so that a new compiler or another processor does not strand a run that is paid for. Journals store it,
/// so the bytes that are hashed must never change.
/// </summary>
internal static class BatchFingerprint
{
    /// <summary>Angles are rounded to multiples of 2⁻³².</summary>
    private const double AngleSteps = 1L << 32;

    public static string Of(IReadOnlyList<ShotRequest> batch, CancellationToken cancellationToken)
    {
        using var hash = SHA256.Create();
        var hashed = new BufferedStream(new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write));

        // The hash is complete only once the writer has closed the stream.
        using (var writer = new BinaryWriter(hashed))
        {
            foreach (var request in batch)
            {
                cancellationToken.ThrowIfCancellationRequested();
                Write(writer, request);
            }
        }

        return Convert.ToHexStringLower(hash.Hash!, 0, 16);
    }

    private static void Write(BinaryWriter writer, ShotRequest request)
    {
        var (gates, probeAt) = request.Experiment.Lower();
        writer.Write(request.Qubits);
        writer.Write(request.Shots);
        writer.Write(probeAt);
        Write(writer, gates);
        Write(writer, request.Measurement.Cliffords);
        Write(writer, request.Measurement.Basis);
        if (probeAt >= 0)
        {
            Write(writer, [new BoundGate(request.Experiment.Split!.Inserted)]);
        }

        // The bias of a product formula is part of the result. Its tolerance counts in steps of a factor 2^(1/16).
        if (gates.Exists(gate => !gate.Exponent.IsCommuting))
        {
            writer.Write((int)Math.Round(16 * Math.Log2(request.GateTolerance)));
        }
    }

    private static void Write(BinaryWriter writer, IReadOnlyList<BoundGate> gates)
    {
        writer.Write(gates.Count);
        foreach (var gate in gates)
        {
            writer.Write(gate.Kind.ToString());
            foreach (var qubit in gate.Qubits)
            {
                writer.Write(qubit);
            }

            foreach (var (coefficient, word) in gate.Exponent.Terms)
            {
                var steps = Math.Round(coefficient * AngleSteps);
                if (steps != 0)
                {
                    writer.Write(steps);
                    Write(writer, word);
                }
            }

            // A zero ends the terms.
            writer.Write(0.0);
        }
    }

    private static void Write(BinaryWriter writer, PauliWord word)
    {
        writer.Write(word.Blocks);
        for (var block = 0; block < word.Blocks; block++)
        {
            writer.Write(word.X(block));
            writer.Write(word.Z(block));
        }
    }
}
