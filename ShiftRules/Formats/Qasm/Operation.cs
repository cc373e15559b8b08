using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Formats.Qasm;

/// <summary>A gate under any controls, with its global phase: a fixed gate on one qubit, a swap, or exp(+i Angle Generator).</summary>
internal sealed record Operation(
    GateKind Kind,
    ImmutableArray<int> Targets,
    Angle? Angle = null,
    PauliSum? Generator = null
)
{
    /// <summary>Each control, and the state in which it lets the gate act.</summary>
    public ImmutableArray<(int Qubit, bool One)> Controls { get; init; } = [];

    public static Operation Fixed(GateKind kind, params ImmutableArray<int> targets) => new(kind, targets);

    public static Operation Exp(Angle angle, PauliSum generator) => new(GateKind.Exp, [], angle, generator);

    /// <summary>One of the <see cref="StandardGates"/>' rotations.</summary>
    public static Operation Rotation(string name, Angle angle, params ImmutableArray<int> qubits) =>
        Exp(angle, StandardGates.Create(name, qubits, angle).Terms[0].Generator);

    public Operation If(params int[] ones) =>
        this with
        {
            Controls = [.. Controls, .. ones.Select(qubit => (qubit, true))],
        };

    public Operation Inverse() =>
        Kind == GateKind.Exp ? this with { Angle = -Angle! } : this with { Kind = new BoundGate(Kind).Inverse().Kind };

    /// <summary>Any power. A fixed gate's is the principal one, and a rotation's multiplies its angle.</summary>
    public Operation[] Power(Angle exponent)
    {
        if (Kind == GateKind.H)
        {
            return AsZ((this with { Kind = GateKind.Z }).Power(exponent));
        }

        var (angle, generator) = Logarithm();
        return [Exp(exponent * angle, generator) with { Controls = Controls }];
    }

    /// <summary>The circuit's gates for this. What has a fixed gate stays one, so that the analysis sees Clifford gates.</summary>
    public IEnumerable<Gate> Gates(ExpansionLimit budget)
    {
        if (Controls.IsEmpty)
        {
            return Kind != GateKind.Exp ? [Gate.Fixed(Kind, Targets)]
                : Generator!.Terms.IsEmpty ? []
                : [Gate.Exp((Angle!, Generator))];
        }

        ImmutableArray<int> qubits = [.. Controls.Select(control => control.Qubit), .. Targets];
        Gate[]? gates = (Kind, Controls.Length) switch
        {
            (GateKind.X, 1) => [Gate.Fixed(GateKind.Cx, qubits)],
            (GateKind.Y, 1) => [Gate.Fixed(GateKind.Cy, qubits)],
            (GateKind.Z, 1) => [Gate.Fixed(GateKind.Cz, qubits)],
            (GateKind.X, 2) => [Gate.Fixed(GateKind.Ccx, qubits)],
            (GateKind.Z, 2) when Gate.Fixed(GateKind.H, Targets) is var h => [h, Gate.Fixed(GateKind.Ccx, qubits), h],
            (GateKind.Swap, 1) when Gate.Fixed(GateKind.Cx, [Targets[1], Targets[0]]) is var cx =>
            [
                cx,
                Gate.Fixed(GateKind.Ccx, qubits),
                cx,
            ],
            _ => null,
        };
        if (gates is not null)
        {
            var flips = Controls
                .Where(control => !control.One)
                .Select(control => Gate.Fixed(GateKind.X, [control.Qubit]));
            return Controls.All(control => control.One) ? gates : [.. flips, .. gates, .. flips];
        }

        if (Kind == GateKind.H)
        {
            return AsZ([this with { Kind = GateKind.Z }]).SelectMany(part => part.Gates(budget));
        }

        // Under control, exp(iaG) is exp(ia Π G), where Π projects onto the controls' states: each control doubles the words.
        var (angle, generator) = Logarithm();
        var words = Math.Pow(2, Math.Min(Controls.Length, 40)) * (generator.Terms.Length + 1);
        Limits.Check(words, Limits.Words / 4, Invariant($"Pauli words for a gate with {Controls.Length} controls"));
        budget.Spend((long)words * (4 + (Math.Max(qubits.Max(), generator.Qubits) / 64)));
        var controlled = Controls.Aggregate(generator, (sum, control) =>
            PauliSum.SymmetricProduct(PauliSum.Projector(control.Qubit, control.One), sum)
        );
        return [Gate.Exp((angle, controlled))];
    }

    /// <summary>H = Ry(π/4) Z Ry(-π/4), and the two rotations need no control.</summary>
    private Operation[] AsZ(Operation[] z) =>
        [Rotation("ry", -Math.PI / 4, Targets), .. z, Rotation("ry", Math.PI / 4, Targets)];

    /// <summary>The gate as exp(i angle G). For a fixed gate, G projects onto the eigenspace whose eigenvalue is not 1.</summary>
    private (Angle Angle, PauliSum Generator) Logarithm()
    {
        PauliSum Minus(Pauli pauli) => 0.5 * (PauliSum.Identity - On(pauli));
        PauliSum On(Pauli pauli) => PauliSum.Of(1, PauliWord.Of([.. Targets.Select(qubit => (qubit, pauli))]));
        return Kind switch
        {
            GateKind.Exp => (Angle!, Generator!),
            GateKind.X => (Math.PI, Minus(Pauli.X)),
            GateKind.Y => (Math.PI, Minus(Pauli.Y)),
            GateKind.Z => (Math.PI, Minus(Pauli.Z)),
            GateKind.S => (Math.PI / 2, Minus(Pauli.Z)),
            GateKind.Sdg => (-Math.PI / 2, Minus(Pauli.Z)),
            GateKind.T => (Math.PI / 4, Minus(Pauli.Z)),
            GateKind.Tdg => (-Math.PI / 4, Minus(Pauli.Z)),
            GateKind.Sx => (Math.PI / 2, Minus(Pauli.X)),
            GateKind.Sxdg => (-Math.PI / 2, Minus(Pauli.X)),
            _ => (Math.PI, 0.25 * (PauliSum.Identity - On(Pauli.X) - On(Pauli.Y) - On(Pauli.Z))),
        };
    }
}
