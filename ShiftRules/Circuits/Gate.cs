using ShiftRules.Paulis;

namespace ShiftRules.Circuits;

/// <summary>The gates without an angle, and <see cref="Exp"/> for all the others.</summary>
internal enum GateKind
{
    Exp,
    H,
    X,
    Y,
    Z,
    S,
    Sdg,
    T,
    Tdg,
    Sx,
    Sxdg,
    Cx,
    Cy,
    Cz,
    Swap,
    Ccx,
}

/// <summary>One term, angle × generator, of a gate's exponent.</summary>
internal readonly record struct GateTerm(Angle Angle, PauliSum Generator);

/// <summary>An immutable gate: a fixed one, or exp(+i Σ angle × generator), which covers every rotation.</summary>
public sealed class Gate
{
    /// <summary>Past this size, a coefficient is reduced modulo 2π where that is exact.</summary>
    private const double LargeTurn = 1 << 14;

    private Gate(GateKind kind, ImmutableArray<int> qubits, ImmutableArray<GateTerm> terms)
    {
        Kind = kind;
        Qubits = qubits;
        Terms = terms;
    }

    internal GateKind Kind { get; }

    /// <summary>The operands of a fixed gate, controls first. Empty for an exponential.</summary>
    internal ImmutableArray<int> Qubits { get; }

    /// <summary>The exponent of an exponential. Empty for a fixed gate.</summary>
    internal ImmutableArray<GateTerm> Terms { get; }

    /// <summary>One more than the last qubit acted on.</summary>
    internal int Width =>
        Kind == GateKind.Exp ? Terms.Select(term => term.Generator.Qubits).DefaultIfEmpty().Max() : Qubits.Max() + 1;

    /// <summary>
    /// A gate by its name in a problem file, such as <c>cx</c>, <c>ry</c> or <c>double-excitation</c>.
    /// </summary>
    /// <param name="name">The gate's name.</param>
    /// <param name="qubits">Its qubits, controls first.</param>
    /// <param name="angle">Its angle, if it takes one: <c>rx</c> is exp(-i angle X / 2).</param>
    public static Gate Named(string name, IReadOnlyList<int> qubits, Angle? angle = null) =>
        StandardGates.Create(name, [.. qubits], angle);

    /// <summary>exp(+i Σ angle × generator). The generators need not commute.</summary>
    public static Gate Exp(params IEnumerable<(Angle Angle, PauliSum Generator)> terms) =>
        new(GateKind.Exp, [], [.. terms.Select(term => new GateTerm(term.Angle, term.Generator))]);

    internal static Gate Fixed(GateKind kind, ImmutableArray<int> qubits) => new(kind, qubits, []);

    /// <summary>A sum that has every word of every generator, whatever the angles.</summary>
    internal PauliSum Words() =>
        Terms is [var only]
            ? only.Generator
            : PauliSum.Of(Terms.SelectMany(term => term.Generator.Terms).Select(term => term with { Coefficient = 1 }));

    internal BoundGate Bind(ImmutableArray<double> at)
    {
        if (Kind != GateKind.Exp)
        {
            return new(Kind, Qubits);
        }

        var parts = new (double, PauliSum)[Terms.Length];
        for (var i = 0; i < parts.Length; i++)
        {
            var angle = Terms[i].Angle.Evaluate(at);
            if (!double.IsFinite(angle))
            {
                throw new InputException("its angle is NaN or infinite at these parameter values");
            }

            parts[i] = (angle, Terms[i].Generator);
        }

        var exponent = PauliSum.Combine(parts);
        return new(exponent.Norm > LargeTurn ? Unwound(exponent) : exponent);
    }

    /// <summary>
    /// The same gate with smaller coefficients, in which a shift is not lost to rounding. Commuting words turn one by
    /// one, and exp(icP) has the period 2π in c, global phase included. Sine and cosine reduce any double exactly.
    /// </summary>
    private PauliSum Unwound(PauliSum exponent)
    {
        if (!exponent.Terms.Any(term => Math.Abs(term.Coefficient) > LargeTurn) || !Words().IsCommuting)
        {
            return exponent;
        }

        static double Reduced(double angle) => Math.Atan2(Math.Sin(angle), Math.Cos(angle));
        return PauliSum.Of(exponent.AllTerms().Select(term => new PauliTerm(Reduced(term.Coefficient), term.Word)));
    }
}
