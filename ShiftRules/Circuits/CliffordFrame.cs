using ShiftRules.Paulis;

namespace ShiftRules.Circuits;

/// <summary>
/// The product C of the Clifford gates so far, as the images C†PC of each qubit's X and Z. Since exp(iP) C = C exp(i
/// C†PC), a circuit equals its rotations' images followed by C, and C then moves into the observable.
/// </summary>
internal sealed class CliffordFrame
{
    private readonly PhasedWord[] _x;
    private readonly PhasedWord[] _z;
    private bool _isIdentity = true;

    public CliffordFrame(int qubits)
    {
        _x = new PhasedWord[qubits];
        _z = new PhasedWord[qubits];
        for (var qubit = 0; qubit < qubits; qubit++)
        {
            _x[qubit] = new(PauliWord.Single(qubit, Pauli.X));
            _z[qubit] = new(PauliWord.Single(qubit, Pauli.Z));
        }
    }

    private CliffordFrame(CliffordFrame other)
    {
        _x = [.. other._x];
        _z = [.. other._z];
        _isIdentity = other._isIdentity;
    }

    public CliffordFrame Copy() => new(this);

    /// <summary>C†PC for a word P: the product of its factors' images.</summary>
    public PhasedWord Image(PauliWord word)
    {
        if (_isIdentity)
        {
            return new(word);
        }

        PhasedWord image = default;
        foreach (var (qubit, pauli) in word.Factors())
        {
            var factor = pauli switch
            {
                Pauli.X => _x[qubit],
                Pauli.Z => _z[qubit],
                _ => Y(qubit),
            };
            image = image.Word.IsIdentity ? factor : image * factor;
        }

        return image;
    }

    /// <summary>The image of a word, as a term of coefficient ±1.</summary>
    public PauliTerm SignedImage(PauliWord word)
    {
        var image = Image(word);
        return new(image.Sign, image.Word);
    }

    /// <summary>Appends a Clifford gate G: the image of P becomes that of G†PG.</summary>
    public void Append(BoundGate gate)
    {
        // For two qubits, a is the control and b the target. Times i² is a change of sign.
        var a = gate.Qubits[0];
        var b = gate.Qubits[^1];
        _isIdentity = false;
        switch (gate.Kind)
        {
            case GateKind.H:
                (_x[a], _z[a]) = (_z[a], _x[a]);
                break;
            case GateKind.X or GateKind.Y or GateKind.Z:
                _x[a] = _x[a].TimesI(gate.Kind == GateKind.X ? 0 : 2);
                _z[a] = _z[a].TimesI(gate.Kind == GateKind.Z ? 0 : 2);
                break;
            case GateKind.S or GateKind.Sdg:
                _x[a] = Y(a).TimesI(gate.Kind == GateKind.S ? 2 : 0);
                break;
            case GateKind.Sx or GateKind.Sxdg:
                _z[a] = Y(a).TimesI(gate.Kind == GateKind.Sx ? 0 : 2);
                break;
            case GateKind.Cx:
                _x[a] = _x[a] * _x[b];
                _z[b] = _z[a] * _z[b];
                break;
            case GateKind.Cy:
                _x[a] = _x[a] * Y(b);
                _x[b] = _z[a] * _x[b];
                _z[b] = _z[a] * _z[b];
                break;
            case GateKind.Cz:
                _x[a] = _x[a] * _z[b];
                _x[b] = _z[a] * _x[b];
                break;
            case GateKind.Swap:
                (_x[a], _x[b]) = (_x[b], _x[a]);
                (_z[a], _z[b]) = (_z[b], _z[a]);
                break;
            default:
                throw new ArgumentException($"{gate.Kind} is not a Clifford gate.", nameof(gate));
        }
    }

    /// <summary>
    /// Appends exp(icQ) for a term cQ, if c is a multiple k of π/4 to rounding, which makes it a Clifford gate.
    /// </summary>
    public bool TryAppend(PauliTerm term)
    {
        var k = Math.Round(term.Coefficient / (Math.PI / 4));
        if (Math.Abs(k) > 16 || Math.Abs(term.Coefficient - (k * (Math.PI / 4))) > 2e-16 * Math.Abs(k))
        {
            return false;
        }

        // A word P that anticommutes with Q becomes P exp(iπkQ/2) = P (iQ)^k.
        var power = (int)k;
        var wordToPower = power % 2 == 0 ? new PhasedWord(PauliWord.Identity) : Image(term.Word);
        var factor = wordToPower.TimesI(power);
        foreach (var (qubit, pauli) in term.Word.Factors())
        {
            _x[qubit] = pauli == Pauli.X ? _x[qubit] : _x[qubit] * factor;
            _z[qubit] = pauli == Pauli.Z ? _z[qubit] : _z[qubit] * factor;
        }

        _isIdentity = false;
        return true;
    }

    /// <summary>The image of Y = iXZ.</summary>
    private PhasedWord Y(int qubit) => (_x[qubit] * _z[qubit]).TimesI(1);
}
