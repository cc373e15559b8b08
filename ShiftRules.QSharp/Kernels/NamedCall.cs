using ShiftRules.Circuits;

namespace ShiftRules.QSharp;

/// <summary>A commuting sum for which QuantumKernels has an operation of its own, with the same native gates.</summary>
/// <param name="Name">The gate's name in a problem file.</param>
/// <param name="Qubits">Its operands, which ascend. In any other order the native gates would differ.</param>
/// <param name="Angle">Its angle, as the coefficient of a word on those qubits.</param>
internal sealed record NamedCall(string Name, ImmutableArray<int> Qubits, ShiftableTerm Angle)
{
    /// <summary>Each gate, with its number of qubits and of terms.</summary>
    public static ImmutableArray<(string Name, int Arity, int Terms)> Kinds { get; } =
    [("crx", 2, 2), ("cry", 2, 2), ("crz", 2, 2), ("single-excitation", 2, 2), ("double-excitation", 4, 8)];

    /// <summary>The named gate that a call applies at any shifts, or null.</summary>
    public static NamedCall? Of(GateCall call)
    {
        if (call.Kind != GateCallKind.CommutingSum)
        {
            return null;
        }

        // The last word of each of these gates acts on all its qubits.
        ImmutableArray<int> qubits = [.. call.Terms[^1].Word.Factors().Select(factor => factor.Qubit)];
        return Kinds
            .Where(kind => kind.Arity == qubits.Length && kind.Terms == call.Terms.Length)
            .Select(kind => Match(kind.Name, qubits, call.Terms))
            .FirstOrDefault(named => named is not null);
    }

    private static NamedCall? Match(string name, ImmutableArray<int> qubits, ImmutableArray<ShiftableTerm> terms)
    {
        var generator = Gate.Named(name, qubits, 1).Terms[0].Generator;
        var pattern = CommutingTerms.KeepingAll(generator.Terms.Select(term => new ShiftableTerm(term)), [])[0].Terms;

        // The generators' coefficients are powers of two, so none of this rounds.
        var angle = terms[^1].Scaled(1 / pattern[^1].Constant);
        bool Fits(ShiftableTerm term, ShiftableTerm unit)
        {
            var expected = angle.Scaled(unit.Constant);
            return term.Word == unit.Word
                && term.Constant == expected.Constant
                && term.Slopes.SequenceEqual(expected.Slopes);
        }

        return terms.Zip(pattern, Fits).All(fits => fits) ? new(name, qubits, angle) : null;
    }
}
