using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.Simulation.Noise;

/// <summary>
/// Draws the errors of a shot and pushes them to the end of the circuit. A Pauli word E passes a Clifford gate as
/// another word, and a rotation by exp(iθW) E = E exp(±iθW), with the minus if they anticommute. At the end it flips
/// the bits whose Z anticommutes with it. So all that is left is a pattern: which bits flip, and which angles.
/// </summary>
/// <remarks>
/// Words are compared as their images in one <see cref="CliffordFrame"/>, where Clifford gates change nothing. A
/// pattern is a bit string with the measured bits first and then, from the next limb on, a bit for each rotation.
/// </remarks>
internal sealed class ErrorPatterns
{
    private readonly GateNoise _noise;
    private readonly List<StrikeSite> _strikes = [];
    private readonly List<Rotation> _rotations = [];
    private readonly PauliWord[] _readImages;

    /// <summary>The logarithm of the chance that one strike does nothing.</summary>
    private readonly double _logOfMiss;

    public ErrorPatterns(NoisyCircuit circuit, GateNoise noise)
    {
        _noise = noise;
        _logOfMiss = Math.Log(1 - noise.Total);

        var frame = new CliffordFrame(circuit.Qubits);
        PauliWord Image(int qubit, Pauli pauli) => frame.Image(PauliWord.Single(qubit, pauli)).Word;

        var gates = new List<BoundGate>();
        foreach (var operation in circuit.Operations)
        {
            if (operation.Gate is not { } gate)
            {
                _strikes.Add(new(Image(operation.First, Pauli.X), Image(operation.First, Pauli.Z), _rotations.Count));
                continue;
            }

            if (gate.Kind != GateKind.Exp)
            {
                frame.Append(gate);
            }
            else if (!frame.TryAppend(gate.Exponent.Terms[0]))
            {
                var (angle, word) = gate.Exponent.Terms[0];
                var reversal = new Shift(new([(gates.Count, PauliSum.Of(1, word))]), -2 * angle);
                _rotations.Add(new(frame.Image(word).Word, reversal));
            }

            gates.Add(gate);
        }

        Ideal = new(circuit.Qubits, [.. gates]);
        _readImages = [.. circuit.Read.Select(qubit => Image(qubit, Pauli.Z))];
    }

    /// <summary>The gates without the strikes.</summary>
    public BoundCircuit Ideal { get; }

    /// <summary>The number of rotations that are not Clifford gates.</summary>
    public int Rotations => _rotations.Count;

    /// <summary>The length of a pattern.</summary>
    public int Bits => FirstRotationBit + Rotations;

    /// <summary>The chance that a shot has at least one error.</summary>
    public double ChanceOfError => 1 - Math.Pow(1 - _noise.Total, _strikes.Count);

    private int FirstRotationBit => 64 * Counts.StrideOf(_readImages.Length);

    /// <summary>
    /// About how many distinct patterns some shots have. The number k of errors in a shot is nearly Poisson, and there
    /// are fewer than (kinds × strikes)^k / k! ways to have k.
    /// </summary>
    public double ExpectedPatterns(long shots)
    {
        const int MostRepeatingErrors = 8;
        var kinds = Math.Sign(_noise.X) + Math.Sign(_noise.Y) + Math.Sign(_noise.Z);
        var meanErrors = _noise.Total * _strikes.Count;
        var shotsWithK = shots * Math.Exp(-meanErrors);
        var ways = 1.0;
        var patterns = (double)shots;
        for (var k = 0; k <= MostRepeatingErrors; k++)
        {
            patterns -= Math.Max(0, shotsWithK - ways);
            shotsWithK *= meanErrors / (k + 1);
            ways *= (double)kinds * _strikes.Count / (k + 1);
        }

        return Math.Clamp(patterns, 1, Math.ScaleB(1, Rotations + _readImages.Length));
    }

    /// <summary>Draws the pattern of a shot that has at least one error.</summary>
    public void Draw(SeededRandom random, Span<ulong> pattern)
    {
        // The strikes that miss before an error are geometric in number. The first such number is cut off at the end.
        int Misses(double uniform) => (int)Math.Min(Math.Log(1 - uniform) / _logOfMiss, _strikes.Count);

        pattern.Clear();
        var error = PauliWord.Identity;
        var strike = Math.Min(Misses(ChanceOfError * random.NextDouble()), _strikes.Count - 1);
        while (strike < _strikes.Count)
        {
            error = WithErrorAt(_strikes[strike], error, random);
            var next = strike + 1 + Misses(random.NextDouble());
            var end = next < _strikes.Count ? _strikes[next].NextRotation : Rotations;
            for (var r = _strikes[strike].NextRotation; r < end; r++)
            {
                if (!error.Commutes(_rotations[r].Image))
                {
                    BitStringTable.Flip(pattern, FirstRotationBit + r);
                }
            }

            strike = next;
        }

        for (var bit = 0; bit < _readImages.Length; bit++)
        {
            if (!error.Commutes(_readImages[bit]))
            {
                BitStringTable.Flip(pattern, bit);
            }
        }
    }

    /// <summary>The ideal circuit with the angles of one pattern reversed.</summary>
    public Experiment ExperimentOf(BitStringTable patterns, int row)
    {
        var reversals = new List<Shift>();
        for (var r = 0; r < Rotations; r++)
        {
            if (patterns.IsSet(row, FirstRotationBit + r))
            {
                reversals.Add(_rotations[r].Reversal);
            }
        }

        return new(Ideal, [.. reversals]);
    }

    /// <summary>The measured bits that one pattern flips.</summary>
    public ReadOnlySpan<ulong> FlipsOf(BitStringTable patterns, int row) => patterns[row][..(FirstRotationBit / 64)];

    /// <summary>Multiplies the errors so far by X, Y or Z, drawn by their chances. Phases do not matter.</summary>
    private PauliWord WithErrorAt(StrikeSite site, PauliWord error, SeededRandom random)
    {
        var point = _noise.Total * random.NextDouble();
        if (point < _noise.X + _noise.Y)
        {
            error = error.Times(site.ImageOfX).Word;
        }

        return point >= _noise.X ? error.Times(site.ImageOfZ).Word : error;
    }

    private readonly record struct StrikeSite(PauliWord ImageOfX, PauliWord ImageOfZ, int NextRotation);

    /// <param name="Image">Its word in the frame.</param>
    /// <param name="Reversal">The shift that takes its angle θ to -θ.</param>
    private readonly record struct Rotation(PauliWord Image, Shift Reversal);
}
