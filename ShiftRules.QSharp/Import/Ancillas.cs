using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation;

namespace ShiftRules.QSharp;

/// <summary>
/// Checks that a trace is unitary on its own qubits: each qubit is |0⟩ already where it is reset, and each ancilla where
/// it is measured and at the end. The compiler checks none of this.
/// </summary>
internal static class Ancillas
{
    /// <summary>Where the gates alone do not show it, circuits up to this width are simulated.</summary>
    private const int MostQubitsToSimulate = 22;

    /// <summary>A note for the user if something could not be checked, or null.</summary>
    public static string? Check(
        Trace trace,
        Circuit circuit,
        int inputs,
        UserOperation operation,
        IReadOnlyList<double>? at,
        CancellationToken cancellationToken
    )
    {
        InputException Refusal(Claim claim, string why)
        {
            if (claim.Name == Claim.Release)
            {
                return new(
                    operation.Place,
                    $"{operation.Name} releases an ancilla {why}, expected it to be uncomputed"
                );
            }

            var action = claim.Name == Instruction.Reset ? "reset" : "measurement";
            var qubit = claim.Qubit < inputs ? Invariant($"qubit {claim.Qubit}") : $"an ancilla {why}";
            return new(
                operation.PlaceOfMeasurement,
                Invariant(
                    $"{operation.Name} has a {action} of {qubit} after {claim.Gates} gate(s), expected a unitary operation: leave measuring to --observable"
                )
            );
        }

        var open = Unproven(trace, inputs);
        if (open.Find(claim => claim.Qubit < inputs) is { } own)
        {
            throw Refusal(own, "");
        }

        var points =
            open.Count == 0 || circuit.Qubits > MostQubitsToSimulate
                ? []
                : CheckPoints
                    .Sets(circuit.Parameters.Length, at)
                    .SelectMany(set => set)
                    .Where(trace.IsDefinedAt)
                    .DistinctBy(point => point.Sum())
                    .Take(2)
                    .ToList();
        if (open.Count > 0 && points.Count == 0)
        {
            return open.Find(claim => claim.Name != Claim.Release) is { } reset
                ? throw Refusal(reset, "that cannot be shown to be |0⟩")
                : $"{operation.Name}'s ancillas are taken to be released in |0⟩, as Q# demands; this could not be checked.";
        }

        foreach (var bound in points.Select(circuit.Bind))
        {
            Evaluation[] batch =
            [
                .. open.Select(claim => new Evaluation(
                    new(bound) { Length = claim.Gates },
                    [PauliSum.Projector(claim.Qubit)]
                )),
            ];
            var chances = ((IExactBackend)new LocalSimulator())
                .EvaluateAsync(batch, null, cancellationToken)
                .GetAwaiter()
                .GetResult();
            if (open.Where((_, i) => chances[i][0] > 1e-12).FirstOrDefault() is { } broken)
            {
                throw Refusal(broken, "that is not |0⟩");
            }
        }

        return null;
    }

    /// <summary>
    /// Follows one path through the basis states, in symbols. A qubit's bit is an exclusive or of terms, kept as the
    /// exclusive or of their hashes; a gate that superposes gives its qubits new unknowns. A bit that cancels to 0 is 0 on every path.
    /// </summary>
    private static List<Claim> Unproven(Trace trace, int inputs)
    {
        var (bits, unknowns, gates, open) = (new ulong[trace.Qubits], new SeededRandom(1), 0, new List<Claim>());
        var one = unknowns.Next();
        foreach (var (name, qubits, _) in trace.Instructions)
        {
            var (first, last) = (qubits[0], qubits[^1]);
            switch (name)
            {
                case Instruction.Reset or Instruction.Measure:
                    if (bits[first] != 0 || (name == Instruction.Measure && first < inputs))
                    {
                        open.Add(new(name, first, gates));
                    }

                    bits[first] = 0;
                    continue;
                case "x" or "y" or "cx" or "cy":
                    bits[last] ^= qubits.Length == 1 ? one : bits[first];
                    break;
                case "ccx":
                    var (low, high) = (Math.Min(bits[first], bits[qubits[1]]), Math.Max(bits[first], bits[qubits[1]]));
                    bits[last] ^= low == 0 ? 0 : SeededRandom.Derive(low, (long)high);
                    break;
                case "swap":
                    (bits[first], bits[last]) = (bits[last], bits[first]);
                    break;
                case not ("z" or "s" or "sdg" or "t" or "tdg" or "rz" or "cz" or "rzz"):
                    (bits[first], bits[last]) = (unknowns.Next(), unknowns.Next());
                    break;
            }

            gates++;
        }

        var dirty = Enumerable.Range(inputs, trace.Qubits - inputs).Where(qubit => bits[qubit] != 0);
        return [.. open, .. dirty.Select(qubit => new Claim(Claim.Release, qubit, gates))];
    }

    /// <summary>That a qubit is |0⟩ after so many gates, because it is reset, measured or released there.</summary>
    private sealed record Claim(string Name, int Qubit, int Gates)
    {
        public const string Release = "release";
    }
}
