using System.Collections.Concurrent;
using ShiftRules.Paulis;

namespace ShiftRules.Circuits;

/// <summary>
/// A bound circuit as library calls, made once for all the experiments on it. Of the error allowed to synthesis, the
/// circuit's own gates get a quarter, since an overlap runs them twice. The gates that an experiment changes get half.
/// </summary>
/// <remarks>
/// For simulated noise, the noisy gates must not depend on the angles, or a shift would change the noise too. So every
/// word of a gate keeps its rotation. A gate whose words do not commute has no such fixed form: its native gates are
/// quiet, and noise then strikes each of its qubits once.
/// </remarks>
internal sealed class SynthesizedCircuit
{
    private const int MostRecentNativeGates = 200_000;

    private readonly BoundCircuit _circuit;

    /// <summary>
    /// Fits are slow, and each is asked for again by every measurement, and once for pricing and once for sending.
    /// </summary>
    private readonly ConcurrentDictionary<(string Exponent, double Tolerance), List<GateCall>> _recent = [];

    private int _recentNativeGates;

    private SynthesizedCircuit(
        BoundCircuit circuit,
        double tolerance,
        bool isNoisy,
        CancellationToken cancellationToken
    )
    {
        _circuit = circuit;
        Tolerance = tolerance;
        IsNoisy = isNoisy;

        var inexactGates = circuit.Gates.Count(gate => !Synthesis.IsExact(gate.Exponent));
        var share = tolerance / 4 / Math.Max(1, inexactGates);
        var gates = new List<ImmutableArray<GateCall>>();
        var nativeGates = 0L;
        try
        {
            foreach (var (position, gate) in circuit.Gates.Index())
            {
                cancellationToken.ThrowIfCancellationRequested();
                List<GateCall> calls =
                    gate.Kind == GateKind.Exp
                        ? Exponential(TermsOf(position), [], share, cancellationToken)
                        : [GateCall.Of(Synthesis.Fixed(gate))];
                nativeGates += calls.Sum(call => call.Gates.Length);
                Synthesis.CheckLength(nativeGates);
                gates.Add([.. calls]);
            }
        }
        catch (InputException error)
        {
            throw error.At(Circuit.PlaceOf(gates.Count));
        }

        Gates = [.. gates];
    }

    /// <summary>The error allowed to a whole experiment, in operator norm.</summary>
    public double Tolerance { get; }

    /// <summary>Whether it is made for simulated noise.</summary>
    public bool IsNoisy { get; }

    /// <summary>The calls for each of the circuit's gates.</summary>
    public ImmutableArray<ImmutableArray<GateCall>> Gates { get; }

    /// <summary>The circuit's synthesis. The circuit keeps the latest one.</summary>
    public static SynthesizedCircuit Of(
        BoundCircuit circuit,
        double tolerance,
        bool isNoisy,
        CancellationToken cancellationToken
    )
    {
        if (isNoisy && circuit.IsFromFile)
        {
            throw new InputException(
                "a plan from a file lacks the rotations by zero, which noise strikes too: plan it again"
            );
        }

        var synthesized = circuit.Synthesized;
        if (synthesized is null || synthesized.Tolerance != tolerance || synthesized.IsNoisy != isNoisy)
        {
            synthesized = new(circuit, tolerance, isNoisy, cancellationToken);
            circuit.Synthesized = synthesized;
        }

        return synthesized;
    }

    /// <summary>Whether these words commute, whatever their coefficients.</summary>
    public static bool WordsCommute(IEnumerable<ShiftableTerm> terms) =>
        PauliSum.Of(terms.Select(term => new PauliTerm(1, term.Word))).IsCommuting;

    /// <summary>A place for noise on each qubit of these words.</summary>
    public static IEnumerable<GateCall> Idles(IEnumerable<ShiftableTerm> terms) =>
        terms
            .SelectMany(term => term.Word.Factors())
            .Select(factor => factor.Qubit)
            .Distinct()
            .Order()
            .Select(qubit => GateCall.Of(new(NativeGate.Idle, [qubit])));

    /// <summary>The terms of a gate's exponent. For noise, also those that vanish at this point.</summary>
    public List<ShiftableTerm> TermsOf(int gate)
    {
        var terms = _circuit.Gates[gate].Exponent.Terms;
        if (!IsNoisy || _circuit.Source.IsEmpty)
        {
            return [.. terms.Select(term => new ShiftableTerm(term))];
        }

        var coefficients = terms.ToDictionary(term => term.Word, term => term.Coefficient);
        var words = _circuit.Source[gate].Words().Terms.Select(term => term.Word);
        return [.. words.Select(word => new ShiftableTerm(word, coefficients.GetValueOrDefault(word), []))];
    }

    /// <summary>
    /// The calls for exp(i Σ terms) at these shifts, within <paramref name="tolerance"/> in operator norm.
    /// </summary>
    public List<GateCall> Exponential(
        List<ShiftableTerm> terms,
        ImmutableArray<double> shifts,
        double tolerance,
        CancellationToken cancellationToken
    )
    {
        if (!IsNoisy)
        {
            return Cheapest(terms, shifts, tolerance, cancellationToken);
        }

        return WordsCommute(terms)
            ? CommutingTerms.KeepingAll(terms, shifts)
            : [.. QuietExponential(terms, shifts, tolerance, cancellationToken), .. Idles(terms)];
    }

    /// <summary>The calls for exp(i Σ terms) at these shifts, spared by simulated noise.</summary>
    public List<GateCall> QuietExponential(
        List<ShiftableTerm> terms,
        ImmutableArray<double> shifts,
        double tolerance,
        CancellationToken cancellationToken
    ) => Cheapest(terms, shifts, tolerance, cancellationToken).ConvertAll(call => call.Quiet());

    private List<GateCall> Cheapest(
        List<ShiftableTerm> terms,
        ImmutableArray<double> shifts,
        double tolerance,
        CancellationToken cancellationToken
    )
    {
        var exponent = PauliSum.Of(terms.Select(term => term.At(shifts)));
        if (Synthesis.IsExact(exponent))
        {
            return CommutingTerms.Cheapest(terms, shifts);
        }

        var key = (exponent.ToString(), tolerance);
        if (!_recent.TryGetValue(key, out var calls))
        {
            calls = Synthesis.Approximate(exponent, tolerance, cancellationToken);
            var size = 1 + calls.Sum(call => call.Gates.Length);
            if (Interlocked.Add(ref _recentNativeGates, size) > MostRecentNativeGates)
            {
                _recent.Clear();
                _recentNativeGates = size;
            }

            _recent[key] = calls;
        }

        return [.. calls];
    }
}
