using System.Numerics;
using ShiftRules.Circuits;
using ShiftRules.Formats.Building;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;
using static ShiftRules.Formats.Building.GateOperation;
using static ShiftRules.Formats.Cirq.CirqDecompositions;

namespace ShiftRules.Formats.Cirq;

/// <summary>Cirq's unitary gates, with their global phases. The first qubit of a gate is its highest bit.</summary>
internal sealed class CirqGates(SympyAngles angles, ExpansionLimit limit)
{
    /// <summary>The gates that are a power of a fixed gate, with its controls and targets.</summary>
    private static readonly Dictionary<string, (GateKind Kind, int Controls, int Targets)> Powers = new()
    {
        ["_PauliX"] = (GateKind.X, 0, 1),
        ["_PauliY"] = (GateKind.Y, 0, 1),
        ["_PauliZ"] = (GateKind.Z, 0, 1),
        ["XPowGate"] = (GateKind.X, 0, 1),
        ["YPowGate"] = (GateKind.Y, 0, 1),
        ["ZPowGate"] = (GateKind.Z, 0, 1),
        ["HPowGate"] = (GateKind.H, 0, 1),
        ["SwapPowGate"] = (GateKind.Swap, 0, 2),
        ["CXPowGate"] = (GateKind.X, 1, 1),
        ["CNotPowGate"] = (GateKind.X, 1, 1),
        ["CYPowGate"] = (GateKind.Y, 1, 1),
        ["CZPowGate"] = (GateKind.Z, 1, 1),
        ["CCXPowGate"] = (GateKind.X, 2, 1),
        ["CCNotPowGate"] = (GateKind.X, 2, 1),
        ["CCYPowGate"] = (GateKind.Y, 2, 1),
        ["CCZPowGate"] = (GateKind.Z, 2, 1),
    };

    /// <summary>The operations of a gate on these qubits, in time order.</summary>
    public List<GateOperation> Read(Literal gate, int[] qubits)
    {
        List<GateOperation> operations = CirqObject.Read(gate, "a gate", cirq =>
            WithoutIdentities([.. Operations(cirq, qubits)]).ToList()
        );
        limit.Spend(1 + (10L * operations.Count));
        return operations;
    }

    /// <summary>exp(iπ (a (1 - P)/2 + b (1 + P)/2)), for the exponents a and b of P's eigenvalues -1 and +1.</summary>
    public GateOperation[] Phasor(CirqObject phasor, PauliWord word, Complex sign, int qubits)
    {
        if (qubits != word.Weight)
        {
            throw phasor.Data.Error(
                "this phasor lists a qubit on which its Pauli string is the identity, which Cirq documents as idle but "
                    + "simulates as Z: leave that qubit out"
            );
        }

        if (sign != 1 && sign != -1)
        {
            throw phasor.Data.Error("expected a Pauli string with the coefficient 1 or -1");
        }

        var signed = PauliSum.Of(sign.Real, word);
        return WithoutIdentities(
            Exp(Math.PI * angles.Read(phasor.Take("exponent_neg")), 0.5 * (PauliSum.Identity - signed)),
            Exp(Math.PI * angles.Read(phasor.Take("exponent_pos")), 0.5 * (PauliSum.Identity + signed))
        );
    }

    private static void CheckWidth(CirqObject gate, int[] qubits, int width)
    {
        if (qubits.Length != width)
        {
            throw gate.Data.Error(
                Invariant($"the gate {Source.Quote(gate.Type)} is given {qubits.Length} qubit(s), expected {width}")
            );
        }
    }

    /// <summary>A power of a fixed gate. One that is a fixed gate itself stays one.</summary>
    private static GateOperation[] Raised(GateOperation gate, Angle exponent)
    {
        GateKind? fixedPower = (gate.Kind, exponent.IsConstant ? exponent.Offset : double.NaN) switch
        {
            (_, 1 or -1) => gate.Kind,
            (GateKind.X, 0.5) => GateKind.Sx,
            (GateKind.X, -0.5) => GateKind.Sxdg,
            (GateKind.Z, 0.5) => GateKind.S,
            (GateKind.Z, -0.5) => GateKind.Sdg,
            (GateKind.Z, 0.25) => GateKind.T,
            (GateKind.Z, -0.25) => GateKind.Tdg,
            _ => null,
        };
        return fixedPower is { } kind ? [gate with { Kind = kind }] : gate.Power(exponent);
    }

    private static GateOperation ZPower(Angle exponent, int qubit) => Rotation("p", Math.PI * exponent, qubit);

    private static PauliSum Pair(Pauli pauli, int[] qubits) =>
        PauliSum.Of(1, PauliWord.Of((qubits[0], pauli), (qubits[1], pauli)));

    /// <summary>exp(i angle (XX + YY)/2), which mixes |01⟩ and |10⟩.</summary>
    private static GateOperation Hop(Angle angle, int[] qubits) =>
        Exp(angle, 0.5 * (Pair(Pauli.X, qubits) + Pair(Pauli.Y, qubits)));

    private static GateOperation[] FSim(Angle theta, Angle phi, int[] qubits) =>
        [Hop(-theta, qubits), Rotation("cp", -phi, qubits[0], qubits[1])];

    private IEnumerable<GateOperation> Operations(CirqObject gate, int[] qubits)
    {
        gate.TakeDimensions("dimension");
        gate.TakeDimensions("qid_shape");
        if (gate.TakeOptional("num_qubits") is { } stated)
        {
            CheckWidth(gate, qubits, stated.Whole("a number of qubits"));
        }

        if (Powers.TryGetValue(gate.Type, out var power))
        {
            CheckWidth(gate, qubits, power.Controls + power.Targets);
            var fixedGate = Fixed(power.Kind, [.. qubits[power.Controls..]]).If(qubits[..power.Controls]);
            return WithGlobalShift(gate, exponent => Raised(fixedGate, exponent));
        }

        var operations = qubits.Length switch
        {
            1 => OnOneQubit(gate, qubits[0]),
            2 => OnTwoQubits(gate, qubits),
            _ => null,
        };
        return operations ?? OnAnyQubits(gate, qubits);
    }

    /// <summary>A power t of a gate, times the phase exp(iπ t s) of its global shift s.</summary>
    private GateOperation[] WithGlobalShift(CirqObject gate, Func<Angle, GateOperation[]> power)
    {
        var exponent = angles.Read(gate.Take("exponent"));
        var shift = gate.TakeOptional("global_shift")?.Real("a number") ?? 0;
        return [.. power(exponent), Phase(Math.PI * shift * exponent)];
    }

    private GateOperation[]? OnOneQubit(CirqObject gate, int qubit)
    {
        Angle Field(string name) => angles.Read(gate.Take(name));
        GateOperation[] XPower(Angle exponent) => Raised(Fixed(GateKind.X, qubit), exponent);
        switch (gate.Type)
        {
            case "Rx" or "Ry" or "Rz":
                return [Rotation(gate.Type.ToLowerInvariant(), Field("rads"), qubit)];
            case "PhasedXPowGate":
                var phase = Field("phase_exponent");
                return [ZPower(-phase, qubit), .. WithGlobalShift(gate, XPower), ZPower(phase, qubit)];
            case "PhasedXZGate":
                var axis = Field("axis_phase_exponent");
                var last = ZPower(axis + Field("z_exponent"), qubit);
                return [ZPower(-axis, qubit), .. XPower(Field("x_exponent")), last];
            case "MatrixGate":
                gate.Ignore("name");
                return OneQubitMatrix(gate.Take("matrix"), qubit);
            default:
                return null;
        }
    }

    private GateOperation[]? OnTwoQubits(CirqObject gate, int[] qubits)
    {
        Angle Field(string name) => angles.Read(gate.Take(name));
        GateOperation[] ISwapPower() => WithGlobalShift(gate, exponent => [Hop(Math.PI / 2 * exponent, qubits)]);
        GateOperation[] Phases(Angle first, Angle second) =>
            [Rotation("p", first, qubits[0]), Rotation("p", second, qubits[1])];
        switch (gate.Type)
        {
            case "XXPowGate" or "YYPowGate" or "ZZPowGate":
                var oddParity = 0.5 * (PauliSum.Identity - Pair(Enum.Parse<Pauli>(gate.Type[..1]), qubits));
                return WithGlobalShift(gate, exponent => [Exp(Math.PI * exponent, oddParity)]);
            case "cirq.MSGate" or "MSGate":
                return [Exp(-Field("rads"), Pair(Pauli.X, qubits))];
            case "ISwapPowGate":
                return ISwapPower();
            case "PhasedISwapPowGate":
                var phase = Math.PI * Field("phase_exponent");
                return [.. Phases(phase, -phase), .. ISwapPower(), .. Phases(-phase, phase)];
            case "FSimGate":
                return FSim(Field("theta"), Field("phi"), qubits);
            case "SycamoreGate":
                return FSim(Math.PI / 2, Math.PI / 6, qubits);
            case "PhasedFSimGate":
                // |10⟩ and |01⟩ get the phases -γ ± ζ where they stay, and -γ ± χ where they hop.
                var zeta = Field("zeta");
                var chi = Field("chi");
                var gamma = Field("gamma");
                var before = Phases((zeta + chi - gamma) / 2, (-zeta - chi - gamma) / 2);
                var after = Phases((zeta - chi - gamma) / 2, (chi - zeta - gamma) / 2);
                return [.. before, .. FSim(Field("theta"), Field("phi"), qubits), .. after];
            default:
                return null;
        }
    }

    private IEnumerable<GateOperation> OnAnyQubits(CirqObject gate, int[] qubits)
    {
        switch (gate.Type)
        {
            case "IdentityGate" or "WaitGate":
                gate.Ignore("duration");
                return [];
            case "GlobalPhaseGate":
                return [UnitPhase(CirqObject.Number(gate.Take("coefficient")))];
            case "CSwapGate":
                CheckWidth(gate, qubits, 3);
                return [Fixed(GateKind.Swap, qubits[1], qubits[2]).If(qubits[0])];
            case "ControlledGate":
                var controls = Math.Min(qubits.Length, gate.Data.Find("control_qid_shape")?.Items.Count() ?? 0);
                gate.TakeDimensions("control_qid_shape");
                var inner = Read(gate.Take("sub_gate"), qubits[controls..]);
                return CirqControls.Apply(inner, qubits[..controls], gate.Take("control_values"), limit);
            case "ParallelGate":
                CheckWidth(gate, qubits, gate.Take("num_copies").Whole("a number of copies"));
                var copied = gate.Take("sub_gate");
                return qubits.SelectMany(qubit => Read(copied, [qubit]));
            case "_InverseCompositeGate":
                return Inverse(Read(gate.Take("original"), qubits));
            case "DensePauliString":
                return PauliString(DenseWord(gate, qubits), CirqObject.Number(gate.Take("coefficient")));
            case "PauliStringPhasorGate":
                var (word, sign) = CirqObject.Read(gate.Take("dense_pauli_string"), "a Pauli string", dense =>
                    (DenseWord(dense, qubits), CirqObject.Number(dense.Take("coefficient")))
                );
                return Phasor(gate, word, sign, qubits.Length);
            case "DiagonalGate" or "TwoQubitDiagonalGate" or "ThreeQubitDiagonalGate":
                return Diagonal(gate.Take("diag_angles_radians"), qubits, angles, limit);
            case "PhaseGradientGate":
                var exponent = angles.Read(gate.Take("exponent"));
                return qubits.Select((qubit, i) => ZPower(Math.Pow(2, -i) * exponent, qubit));
            case "QuantumFourierTransformGate":
                return Fourier(qubits, isReversed: !gate.TakeBoolean("without_reverse"), limit);
            case "QubitPermutationGate":
                return Permutation(gate.Take("permutation"), qubits);
            default:
                throw Unsupported(gate, qubits.Length);
        }
    }

    private static InputException Unsupported(CirqObject gate, int qubits) =>
        gate.Type.EndsWith("Channel", StringComparison.Ordinal)
            ? gate.Unexpected("a unitary gate: with a channel the circuit is not a unitary ansatz")
            : gate.Unexpected(
                Invariant($"a known gate on {qubits} qubit(s): apply cirq.decompose to it before you save the circuit")
            );

    private static PauliWord DenseWord(CirqObject dense, int[] qubits)
    {
        var letters = CirqOperators.DenseLetters(dense);
        CheckWidth(dense, qubits, letters.Length);
        return PauliWord.Of([.. qubits.Zip(letters)]);
    }
}
