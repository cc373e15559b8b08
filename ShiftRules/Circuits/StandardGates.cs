using ShiftRules.Paulis;
using static ShiftRules.Paulis.PauliSum;

namespace ShiftRules.Circuits;

/// <summary>The named gates, with OpenQASM's matrices. Each rotation is exp(+i angle G) for the G given here.</summary>
internal static class StandardGates
{
    private static readonly Dictionary<string, GateDefinition> Definitions = new()
    {
        ["h"] = new(1, GateKind.H),
        ["x"] = new(1, GateKind.X),
        ["y"] = new(1, GateKind.Y),
        ["z"] = new(1, GateKind.Z),
        ["s"] = new(1, GateKind.S),
        ["sdg"] = new(1, GateKind.Sdg),
        ["t"] = new(1, GateKind.T),
        ["tdg"] = new(1, GateKind.Tdg),
        ["sx"] = new(1, GateKind.Sx),
        ["sxdg"] = new(1, GateKind.Sxdg),
        ["cx"] = new(2, GateKind.Cx),
        ["cy"] = new(2, GateKind.Cy),
        ["cz"] = new(2, GateKind.Cz),
        ["swap"] = new(2, GateKind.Swap),
        ["ccx"] = new(3, GateKind.Ccx),
        ["rx"] = new(1, Generator: q => Word(-0.5, "X", q)),
        ["ry"] = new(1, Generator: q => Word(-0.5, "Y", q)),
        ["rz"] = new(1, Generator: q => Word(-0.5, "Z", q)),
        ["p"] = new(1, Generator: q => Projector(q[0])),
        ["rxx"] = new(2, Generator: q => Word(-0.5, "XX", q)),
        ["ryy"] = new(2, Generator: q => Word(-0.5, "YY", q)),
        ["rzz"] = new(2, Generator: q => Word(-0.5, "ZZ", q)),
        ["crx"] = new(2, Generator: q => Words(0.25, q, "-IX", "+ZX")),
        ["cry"] = new(2, Generator: q => Words(0.25, q, "-IY", "+ZY")),
        ["crz"] = new(2, Generator: q => Words(0.25, q, "-IZ", "+ZZ")),
        ["cp"] = new(2, Generator: q => Words(0.25, q, "+II", "-ZI", "-IZ", "+ZZ")),

        // G = (i/2)(|a⟩⟨b| - |b⟩⟨a|) turns |a⟩ into cos(t/2)|a⟩ + sin(t/2)|b⟩; a, b = 01, 10 and 0011, 1100.
        ["single-excitation"] = new(2, Generator: q => Words(0.25, q, "+XY", "-YX")),
        ["double-excitation"] = new(4, Generator: q =>
            Words(0.0625, q, "+XXXY", "+XXYX", "-XYXX", "+XYYY", "-YXXX", "+YXYY", "-YYXY", "-YYYX")
        ),
    };

    public static IEnumerable<string> Names => Definitions.Keys;

    public static Gate Create(string name, ImmutableArray<int> qubits, Angle? angle)
    {
        if (!Definitions.TryGetValue(name, out var definition))
        {
            throw new InputException($"unknown gate '{name}', expected one of {string.Join(' ', Names)}");
        }

        if (qubits.Length != definition.Arity)
        {
            throw new InputException(
                Invariant($"gate '{name}' is given {qubits.Length} qubit(s), expected {definition.Arity}")
            );
        }

        for (var i = 0; i < qubits.Length; i++)
        {
            if (qubits[i] is < 0 or >= Limits.Qubits)
            {
                throw new InputException(
                    Invariant($"gate '{name}' is given qubit {qubits[i]}, expected one from 0 to {Limits.Qubits - 1}")
                );
            }

            if (qubits.IndexOf(qubits[i]) < i)
            {
                throw new InputException(
                    Invariant($"gate '{name}' is given qubit {qubits[i]} twice, expected distinct qubits")
                );
            }
        }

        return (definition.Generator, angle) switch
        {
            (null, null) => Gate.Fixed(definition.Kind, qubits),
            ({ } generator, { }) => Gate.Exp((angle, generator(qubits))),
            (null, _) => throw new InputException($"gate '{name}' takes no angle"),
            _ => throw new InputException($"gate '{name}' needs an angle"),
        };
    }

    private static PauliSum Word(double coefficient, string letters, ImmutableArray<int> qubits) =>
        Of(coefficient, PauliWord.Of(letters, qubits));

    /// <summary>A sum of words such as <c>-IX</c>, whose coefficients all have one size.</summary>
    private static PauliSum Words(double size, ImmutableArray<int> qubits, params string[] signedWords) =>
        Of(signedWords.Select(word => new PauliTerm(word[0] == '-' ? -size : size, PauliWord.Of(word[1..], qubits))));

    /// <summary>A fixed gate has a kind, and a rotation has its generator on the given qubits.</summary>
    private sealed record GateDefinition(
        int Arity,
        GateKind Kind = GateKind.Exp,
        Func<ImmutableArray<int>, PauliSum>? Generator = null
    );
}
