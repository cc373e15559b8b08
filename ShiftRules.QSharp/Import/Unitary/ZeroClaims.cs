using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation;

namespace ShiftRules.QSharp;

/// <summary>
/// Checks that a circuit may leave out the measurements, resets and releases in its midst. Each of them claims that
/// its qubit is |0⟩ there, on which it does nothing.
/// </summary>
internal sealed class ZeroClaims(UnitaryPart part, Circuit circuit, UserOperation operation)
{
    /// <summary>Where the gates alone do not prove a claim, circuits up to this width are simulated.</summary>
    private const int MostQubitsToSimulate = 22;

    /// <summary>
    /// Checks the claims, at these points if need be. Returns a note if a release could not be checked.
    /// </summary>
    /// <exception cref="InputException">
    /// A claim is false, or one of a measurement or reset cannot be checked.
    /// </exception>
    public string? Check(IEnumerable<ImmutableArray<double>> points, CancellationToken cancellationToken)
    {
        var claims = Unproven();
        if (claims.Count == 0)
        {
            return null;
        }

        if (circuit.Qubits > MostQubitsToSimulate)
        {
            return claims.Find(claim => claim.Kind != InstructionKind.Release) is { } uncheckable
                ? throw Refusal(uncheckable, "cannot be shown to be |0⟩")
                : $"{operation.Name}'s ancillas are taken to be released in |0⟩, as Q# demands; "
                    + "this could not be checked.";
        }

        // A false claim is mostly among the first, as in a loop over shots, so those are tried by themselves.
        foreach (var batch in new[] { claims.Take(1), claims.Skip(1) })
        {
            foreach (var point in points)
            {
                Simulate([.. batch], circuit.Bind(point), cancellationToken);
            }
        }

        return null;
    }

    /// <summary>Follows one gate on the symbolic bits of <see cref="Unproven"/>.</summary>
    private static void Follow(Instruction gate, ulong[] bits, ulong one, SeededRandom unknowns)
    {
        var first = gate.Qubits[0];
        var last = gate.Qubits[^1];
        switch (gate.Name)
        {
            case "x" or "y":
                bits[last] ^= one;
                break;
            case "cx" or "cy":
                bits[last] ^= bits[first];
                break;
            case "ccx":
                // The product of two bits is a new term, whose hash does not depend on their order.
                var low = Math.Min(bits[first], bits[gate.Qubits[1]]);
                var high = Math.Max(bits[first], bits[gate.Qubits[1]]);
                bits[last] ^= low == 0 ? 0 : SeededRandom.Derive(low, (long)high);
                break;
            case "swap":
                (bits[first], bits[last]) = (bits[last], bits[first]);
                break;
            case "z" or "s" or "sdg" or "t" or "tdg" or "rz" or "cz" or "rzz":
                break;
            default:
                bits[first] = unknowns.Next();
                bits[last] = unknowns.Next();
                break;
        }
    }

    /// <summary>
    /// Follows one path through the basis states, in symbols. A qubit's bit is an exclusive or of terms, kept as the
    /// exclusive or of their hashes. A gate that superposes gives its qubits new unknown terms. A bit that cancels to
    /// 0 is 0 on every path, which proves a claim.
    /// </summary>
    private List<Claim> Unproven()
    {
        var bits = new ulong[part.Qubits];
        var unknowns = new SeededRandom(1);
        var one = unknowns.Next();
        var gates = 0;
        var claims = new List<Claim>();
        foreach (var instruction in part.Instructions)
        {
            var qubit = instruction.Qubits[0];
            if (instruction.IsGate)
            {
                Follow(instruction, bits, one, unknowns);
                gates++;
            }
            else if (bits[qubit] != 0)
            {
                claims.Add(new(instruction.Kind, qubit, gates));
                bits[qubit] = 0;
            }
        }

        return claims;
    }

    private void Simulate(List<Claim> claims, BoundCircuit bound, CancellationToken cancellationToken)
    {
        var batch = claims.ConvertAll(claim => new Evaluation(
            new(bound) { Length = claim.Gates },
            [PauliSum.Projector(claim.Qubit)]
        ));
        IExactBackend simulator = new LocalSimulator();
        var chancesOfOne = simulator.EvaluateAsync(batch, null, cancellationToken).GetAwaiter().GetResult();
        if (claims.Where((_, i) => chancesOfOne[i][0] > 1e-12).FirstOrDefault() is { } broken)
        {
            throw Refusal(broken, "is not |0⟩");
        }
    }

    private InputException Refusal(Claim claim, string reason)
    {
        if (claim.Kind is InstructionKind.Release or InstructionKind.Uncomputed)
        {
            return new(
                operation.Place,
                $"{operation.Name} releases an ancilla that {reason}, expected it to be uncomputed"
            );
        }

        var action = claim.Kind == InstructionKind.Reset ? "reset" : "measurement";
        var qubit = claim.Qubit < part.RegisterSize ? Invariant($"qubit {claim.Qubit}") : $"an ancilla that {reason}";
        return new(
            operation.PlaceOfMeasurement,
            Invariant($"{operation.Name} has a {action} of {qubit} after {claim.Gates} gate(s), ")
                + "expected one unitary circuit, whose register is measured only at its end. "
                + "If it loops over shots, name the operation that prepares the state"
        );
    }

    /// <summary>That a qubit is |0⟩ after so many gates.</summary>
    private sealed record Claim(InstructionKind Kind, int Qubit, int Gates);
}
