using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Formats.Building;

/// <summary>
/// A gate under any controls, with its global phase: a fixed gate on one qubit, a swap, or exp(+i Angle Generator).
/// </summary>
internal sealed record GateOperation(
    GateKind Kind,
    ImmutableArray<int> Targets,
    Angle? Angle = null,
    PauliSum? Generator = null
)
{
    /// <summary>Each control, and the state in which it lets the gate act.</summary>
    public ImmutableArray<(int Qubit, bool One)> Controls { get; init; } = [];

    public static GateOperation Fixed(GateKind kind, params ImmutableArray<int> targets) => new(kind, targets);

    public static GateOperation Exp(Angle angle, PauliSum generator) => new(GateKind.Exp, [], angle, generator);

    /// <summary>The factor e^(i angle), which matters only under control.</summary>
    public static GateOperation Phase(Angle angle) => Exp(angle, PauliSum.Identity);

    /// <summary>One of the <see cref="StandardGates"/>' rotations.</summary>
    public static GateOperation Rotation(string name, Angle angle, params ImmutableArray<int> qubits) =>
        Exp(angle, StandardGates.Create(name, qubits, angle).Terms[0].Generator);

    /// <summary>e^(iγ) [[cos θ/2, -e^(iλ) sin θ/2], [e^(iφ) sin θ/2, e^(i(φ+λ)) cos θ/2]], as in Qiskit.</summary>
    public static GateOperation[] U(Angle theta, Angle phi, Angle lambda, Angle gamma, int qubit) =>
        WithoutIdentities(
            Rotation("p", lambda, qubit),
            Rotation("ry", theta, qubit),
            Rotation("p", phi, qubit),
            Phase(gamma)
        );

    /// <summary>The operations, but for rotations by a constant zero.</summary>
    public static GateOperation[] WithoutIdentities(params GateOperation[] operations) =>
        Array.FindAll(operations, operation => operation.Angle is not { IsConstant: true, Offset: 0 });

    /// <summary>The operations that undo a sequence.</summary>
    public static List<GateOperation> Inverse(IEnumerable<GateOperation> sequence) =>
        [.. sequence.Reverse().Select(operation => operation.Inverse())];

    /// <summary>This gate, acting only if these qubits are 1 too.</summary>
    public GateOperation If(params int[] ones) =>
        this with
        {
            Controls = [.. Controls, .. ones.Select(qubit => (qubit, true))],
        };

    /// <summary>This gate under further controls, which come before its own.</summary>
    public GateOperation Under(IEnumerable<(int Qubit, bool One)> controls) =>
        this with
        {
            Controls = [.. controls, .. Controls],
        };

    /// <summary>Any power. A fixed gate's is the principal one, and a rotation's multiplies its angle.</summary>
    public GateOperation[] Power(Angle exponent)
    {
        if (Kind == GateKind.H)
        {
            return InHadamardsEigenbasis((this with { Kind = GateKind.Z }).Power(exponent));
        }

        var (angle, generator) = Logarithm();
        return [Exp(exponent * angle, generator).Under(Controls)];
    }

    /// <summary>
    /// The circuit's gates for this. A fixed gate stays one, so that the analysis sees Clifford gates.
    /// </summary>
    public IEnumerable<Gate> Gates(ExpansionLimit limit)
    {
        if (Controls.IsEmpty)
        {
            if (Kind != GateKind.Exp)
            {
                return [Gate.Fixed(Kind, Targets)];
            }

            return Generator!.Terms.IsEmpty ? [] : [Gate.Exp((Angle!, Generator))];
        }

        if (ControlledFixedGates() is { } gates)
        {
            var onZero = Controls.Where(control => !control.One);
            var flips = onZero.Select(control => Gate.Fixed(GateKind.X, [control.Qubit]));
            return [.. flips, .. gates, .. flips];
        }

        if (Kind == GateKind.H)
        {
            return InHadamardsEigenbasis([this with { Kind = GateKind.Z }]).SelectMany(part => part.Gates(limit));
        }

        return [ControlledExponential(limit)];
    }

    private GateOperation Inverse() =>
        Kind == GateKind.Exp ? this with { Angle = -Angle! } : this with { Kind = new BoundGate(Kind).Inverse().Kind };

    /// <summary>Fixed gates that act as this one does if every control asks for 1; null if there are none.</summary>
    private Gate[]? ControlledFixedGates()
    {
        ImmutableArray<int> qubits = [.. Controls.Select(control => control.Qubit), .. Targets];
        Gate[] ToffoliBetween(Gate basisChange) => [basisChange, Gate.Fixed(GateKind.Ccx, qubits), basisChange];
        return (Kind, Controls.Length) switch
        {
            (GateKind.X, 1) => [Gate.Fixed(GateKind.Cx, qubits)],
            (GateKind.Y, 1) => [Gate.Fixed(GateKind.Cy, qubits)],
            (GateKind.Z, 1) => [Gate.Fixed(GateKind.Cz, qubits)],
            (GateKind.X, 2) => [Gate.Fixed(GateKind.Ccx, qubits)],
            (GateKind.Z, 2) => ToffoliBetween(Gate.Fixed(GateKind.H, Targets)),
            (GateKind.Swap, 1) => ToffoliBetween(Gate.Fixed(GateKind.Cx, [Targets[1], Targets[0]])),
            _ => null,
        };
    }

    /// <summary>
    /// Under control, exp(iaG) is exp(ia Π G), where Π projects onto the controls' states. Each control doubles the
    /// words.
    /// </summary>
    private Gate ControlledExponential(ExpansionLimit limit)
    {
        var (angle, generator) = Logarithm();
        var words = Math.Pow(2, Math.Min(Controls.Length, 40)) * (generator.Terms.Length + 1);
        Limits.Check(words, Limits.Words / 4, Invariant($"Pauli words for a gate with {Controls.Length} controls"));
        var width = Math.Max(Controls.Max(control => control.Qubit), generator.Qubits);
        limit.Spend((long)words * (4 + (width / 64)));
        foreach (var (qubit, one) in Controls)
        {
            generator = PauliSum.SymmetricProduct(PauliSum.Projector(qubit, one), generator);
        }

        return Gate.Exp((angle, generator));
    }

    /// <summary>H = Ry(π/4) Z Ry(-π/4), and the two rotations need no control.</summary>
    private GateOperation[] InHadamardsEigenbasis(GateOperation[] diagonal) =>
        [Rotation("ry", -Math.PI / 4, Targets), .. diagonal, Rotation("ry", Math.PI / 4, Targets)];

    /// <summary>The gate as exp(i angle G). A fixed gate's G projects onto the eigenvalue that is not 1.</summary>
    private (Angle Angle, PauliSum Generator) Logarithm()
    {
        PauliSum OnTargets(Pauli pauli) => PauliSum.Of(1, PauliWord.Of([.. Targets.Select(qubit => (qubit, pauli))]));
        PauliSum MinusOne(Pauli pauli) => 0.5 * (PauliSum.Identity - OnTargets(pauli));
        PauliSum Singlet() => 0.25 * (PauliSum.Identity - OnTargets(Pauli.X) - OnTargets(Pauli.Y) - OnTargets(Pauli.Z));
        return Kind switch
        {
            GateKind.Exp => (Angle!, Generator!),
            GateKind.X => (Math.PI, MinusOne(Pauli.X)),
            GateKind.Y => (Math.PI, MinusOne(Pauli.Y)),
            GateKind.Z => (Math.PI, MinusOne(Pauli.Z)),
            GateKind.S => (Math.PI / 2, MinusOne(Pauli.Z)),
            GateKind.Sdg => (-Math.PI / 2, MinusOne(Pauli.Z)),
            GateKind.T => (Math.PI / 4, MinusOne(Pauli.Z)),
            GateKind.Tdg => (-Math.PI / 4, MinusOne(Pauli.Z)),
            GateKind.Sx => (Math.PI / 2, MinusOne(Pauli.X)),
            GateKind.Sxdg => (-Math.PI / 2, MinusOne(Pauli.X)),
            _ => (Math.PI, Singlet()),
        };
    }
}
