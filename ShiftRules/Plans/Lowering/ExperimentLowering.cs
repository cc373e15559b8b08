using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Plans;

/// <summary>
/// Turns one experiment into calls of the Q# library. Only the gates that it changes are synthesised anew.
/// </summary>
internal sealed class ExperimentLowering
{
    private readonly Experiment _experiment;
    private readonly SynthesizedCircuit _circuit;
    private readonly ImmutableArray<double> _shifts;
    private readonly CancellationToken _cancellationToken;

    private ExperimentLowering(Experiment experiment, SynthesizedCircuit circuit, CancellationToken cancellationToken)
    {
        _experiment = experiment;
        _circuit = circuit;
        _shifts = [.. experiment.Shifts.Select(shift => shift.Amount)];
        _cancellationToken = cancellationToken;
    }

    /// <summary>An experiment as library calls.</summary>
    /// <param name="experiment">What to lower.</param>
    /// <param name="tolerance">The error allowed, in operator norm.</param>
    /// <param name="isNoisy">Whether it is for simulated noise, as <see cref="SynthesizedCircuit"/> describes.</param>
    /// <param name="cancellationToken">Stops the synthesis of gates whose terms do not commute.</param>
    public static LoweredExperiment Lower(
        Experiment experiment,
        double tolerance,
        bool isNoisy,
        CancellationToken cancellationToken
    )
    {
        cancellationToken.ThrowIfCancellationRequested();
        var circuit = SynthesizedCircuit.Of(experiment.Circuit, tolerance, isNoisy, cancellationToken);
        return new ExperimentLowering(experiment, circuit, cancellationToken).Lower();
    }

    /// <summary>The terms, with those of equal words added up. At most one of those has slopes.</summary>
    private static List<ShiftableTerm> Sum(List<ShiftableTerm> terms, IEnumerable<ShiftableTerm> unshifted) =>
        [
            .. terms
                .Concat(unshifted)
                .GroupBy(term => term.Word)
                .Select(same => same.First() with { Constant = same.Sum(term => term.Constant) }),
        ];

    private LoweredExperiment Lower()
    {
        var changes = Changes();

        // In V†V' the gates after the last change cancel.
        var afterLastChange = changes.Count == 0 ? 0 : changes[^1].Gate + 1;
        var length = _experiment.Protocol == Protocol.Overlap ? afterLastChange : _experiment.Length;
        var tolerance = _circuit.Tolerance / 2 / Math.Max(1, InexactParts(changes, length));

        var head = new List<CircuitPiece>();
        var tail = new List<CircuitPiece>();
        var pieces = head;
        LoweredSplit? split = null;
        var nextGate = 0;
        foreach (var change in changes)
        {
            var (parts, idles) = Synthesize(change, tolerance);
            var (start, stop) = ReplacedGates(change.Gate);
            if (change.IsOpened)
            {
                head.Add(new(nextGate, start, []));
                split = new(change.Gate, _experiment.Split!.Time, parts[0], parts[1], parts[2]);
                tail.Add(new(stop, stop, idles));
                pieces = tail;
            }
            else
            {
                pieces.Add(new(nextGate, start, [.. parts[0], .. idles]));
            }

            nextGate = stop;
        }

        pieces.Add(new(nextGate, length, []));
        head.RemoveAll(piece => piece.IsEmpty);
        tail.RemoveAll(piece => piece.IsEmpty);
        return new(_experiment, _circuit, length, [.. head], split, [.. tail]);
    }

    /// <summary>
    /// What a change takes the place of. A gate without an angle stays, and is only opened at either end.
    /// </summary>
    private (int Start, int Stop) ReplacedGates(int gate)
    {
        if (_experiment.Circuit.Gates[gate].Kind == GateKind.Exp)
        {
            return (gate, gate + 1);
        }

        return _experiment.Split!.Time == 0 ? (gate, gate) : (gate + 1, gate + 1);
    }

    /// <summary>The gates that are shifted or split, in time order.</summary>
    private List<GateChange> Changes()
    {
        var generators = _experiment
            .Shifts.Index()
            .SelectMany(shift => shift.Item.Direction.Parts.Select(part => (Shift: shift.Index, Part: part)))
            .ToLookup(entry => entry.Part.Gate, entry => (entry.Shift, entry.Part.Generator));
        var gates = new SortedSet<int>(generators.Select(group => group.Key));
        if (_experiment.Split is not null)
        {
            gates.Add(_experiment.Split.Gate);
        }

        return [.. gates.Select(gate => Change(gate, ShiftedTerms(gate, generators[gate])))];
    }

    /// <summary>A gate's exponent plus Σ x[k] generator[k].</summary>
    private List<ShiftableTerm> ShiftedTerms(int gate, IEnumerable<(int Shift, PauliSum Generator)> generators)
    {
        var terms = new OrderedDictionary<PauliWord, ShiftableTerm>();
        foreach (var term in _circuit.TermsOf(gate))
        {
            terms.Add(term.Word, term);
        }

        foreach (var (shift, generator) in generators)
        {
            foreach (var (slope, word) in _experiment.Controlled(generator).Terms)
            {
                var term = terms.GetValueOrDefault(word, new(word, 0, []));
                var slopes = term.Slopes.IsEmpty ? [.. new double[_shifts.Length]] : term.Slopes;
                terms[word] = term with { Slopes = slopes.SetItem(shift, slope) };
            }
        }

        return [.. terms.Values];
    }

    private GateChange Change(int gate, List<ShiftableTerm> terms)
    {
        if (_experiment.Split?.Gate != gate)
        {
            return new(gate, [terms]);
        }

        var time = _experiment.Split.Time;
        List<ShiftableTerm> Fraction(double share) => share == 0 ? [] : terms.ConvertAll(term => term.Scaled(share));
        if (_experiment.Protocol == Protocol.Projective)
        {
            return new(gate, [Fraction(time), [], Fraction(1 - time)]);
        }

        var insertedSum = _experiment.Controlled(_experiment.Split.Inserted);
        List<ShiftableTerm> inserted = [.. insertedSum.Terms.Select(term => new ShiftableTerm(term))];

        // Where all the words commute, the three parts are one gate, with fewer rotations.
        var present = terms.Where(term => _circuit.IsNoisy || term.At(_shifts).Coefficient != 0);
        return SynthesizedCircuit.WordsCommute(present.Concat(inserted))
            ? new(gate, [Sum(terms, inserted)])
            : new(gate, [Fraction(time), inserted, Fraction(1 - time)]);
    }

    /// <summary>How many gates and parts of gates in the variant are only approximated.</summary>
    private int InexactParts(List<GateChange> changes, int length)
    {
        var gates = _experiment.Circuit.Gates;
        var inCircuit = gates.Take(length).Count(gate => !Synthesis.IsExact(gate.Exponent));
        var replaced = changes.Count(change => !Synthesis.IsExact(gates[change.Gate].Exponent));
        var added = changes
            .SelectMany(change => change.Parts)
            .Count(part => !Synthesis.IsExact(PauliSum.Of(part.Select(term => term.At(_shifts)))));
        return inCircuit - replaced + added;
    }

    /// <summary>The calls for each part of a changed gate, and any places for noise after the last.</summary>
    private (List<ImmutableArray<GateCall>> Parts, ImmutableArray<GateCall> Idles) Synthesize(
        GateChange change,
        double tolerance
    )
    {
        // Under noise a gate whose words do not commute counts as one gate, with all that is put inside it.
        var isQuiet = _circuit.IsNoisy && !SynthesizedCircuit.WordsCommute(_circuit.TermsOf(change.Gate));
        ImmutableArray<GateCall> Calls(List<ShiftableTerm> part) =>
            isQuiet
                ? [.. _circuit.QuietExponential(part, _shifts, tolerance, _cancellationToken)]
                : [.. _circuit.Exponential(part, _shifts, tolerance, _cancellationToken)];

        try
        {
            var idles = isQuiet ? SynthesizedCircuit.Idles(change.Parts.SelectMany(part => part)) : [];
            return (change.Parts.ConvertAll(Calls), [.. idles]);
        }
        catch (InputException error)
        {
            throw error.At(Circuit.PlaceOf(change.Gate));
        }
    }

    /// <summary>The exponents that take a gate's place: one, or those before, inside and after a split.</summary>
    private sealed record GateChange(int Gate, List<List<ShiftableTerm>> Parts)
    {
        public bool IsOpened => Parts.Count > 1;
    }
}
