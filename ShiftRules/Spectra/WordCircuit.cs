using System.Collections.Concurrent;
using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Spectra;

/// <summary>The words of one exponential: the positions from Start to before End.</summary>
internal readonly record struct WordRange(int Start, int End, bool IsCommuting);

/// <summary>
/// A problem with its Clifford gates moved to the end and absorbed in the observable. What is left are exponentials of
/// words on |0...0⟩. Their angles are not kept, so what follows from it holds at all parameter values. Safe for
/// concurrent use.
/// </summary>
internal sealed class WordCircuit
{
    /// <summary>
    /// Moving Clifford gates can make every word as wide as the circuit. If the words could then fill more blocks of 64
    /// qubits than this, Clifford gates stay where they are, as exponentials.
    /// </summary>
    private const long MaxBlocks = 8_000_000;

    /// <summary>Among more words than this, one is looked up in a table.</summary>
    private const int MaxSearchedWords = 16;

    private readonly CliffordFrame? _frame;
    private readonly int[] _exponentialOfGate;

    // Each of the words as its gate has it, and for long gates the position of each.
    private readonly List<PauliWord> _originals = [];
    private readonly ConcurrentDictionary<int, Dictionary<PauliWord, int>> _indexesOfGate = [];

    // The bit flips that the words can make, and for each basis word the position where it came in.
    private readonly WordSpan _flips = new();
    private readonly List<int> _flipOrigins = [];

    public WordCircuit(Problem problem)
    {
        var circuit = problem.Circuit;
        var gateWords = circuit.Gates.Sum(gate => 1L + gate.Terms.Sum(term => term.Generator.Terms.Length));
        var blocks = (gateWords + problem.Observable.Terms.Length) * ((circuit.Qubits + 63) / 64);
        _frame = blocks <= MaxBlocks ? new(circuit.Qubits) : null;
        _exponentialOfGate = new int[circuit.Gates.Length];
        foreach (var (position, gate) in circuit.Gates.Index())
        {
            _exponentialOfGate[position] = Exponentials.Count;
            AddGate(gate);
        }

        Observable = [.. problem.Observable.Terms.Select(term => Image(term.Word).Word)];
    }

    /// <summary>Each word in time order, with the sign that the Clifford gates before it give it.</summary>
    public List<PauliTerm> Words { get; } = [];

    /// <summary>In time order.</summary>
    public List<WordRange> Exponentials { get; } = [];

    /// <summary>The observable's words, in its own order.</summary>
    public PauliWord[] Observable { get; }

    /// <summary>The position in <see cref="Exponentials"/> of a gate that has a parameter.</summary>
    public int ExponentialOf(int gate) => _exponentialOfGate[gate];

    /// <summary>The position in <see cref="Words"/> of one of such a gate's words.</summary>
    public int IndexOf(int gate, PauliWord word)
    {
        var (start, end, _) = Exponentials[ExponentialOf(gate)];
        if (end - start <= MaxSearchedWords)
        {
            return _originals.IndexOf(word, start, end - start);
        }

        var indexes = _indexesOfGate.GetOrAdd(gate, _ =>
            Enumerable.Range(start, end - start).ToDictionary(index => _originals[index])
        );
        return indexes[word];
    }

    /// <summary>
    /// Words of X that span the bit flips which the words before this position can make. A word of Z that commutes with
    /// them is a symmetry: the state there has the eigenvalue +1.
    /// </summary>
    public IEnumerable<PauliWord> FlipsBefore(int index) => _flips.Basis.Where((_, i) => _flipOrigins[i] < index);

    /// <summary>
    /// Whether a word anticommutes with a symmetry of the final state, so that its mean is always zero.
    /// </summary>
    public bool Vanishes(PauliWord word) => !_flips.Contains(word.Flips());

    private PauliTerm Image(PauliWord word) => _frame?.SignedImage(word) ?? new(1, word);

    private void AddGate(Gate gate)
    {
        if (_frame is not null && FixedGates.IsClifford(gate.Kind))
        {
            _frame.Append(gate.Bind([]));
        }
        else if (gate.Kind != GateKind.Exp)
        {
            foreach (var exponent in FixedGates.Exponents(gate.Kind, gate.Qubits))
            {
                AddExponential(exponent, isCommuting: true, isFixed: true);
            }
        }
        else
        {
            var isFixed = gate.Terms.All(term => term.Angle.IsConstant);
            var exponent = isFixed ? gate.Bind([]).Exponent : gate.Words();
            AddExponential(exponent.Terms.AsSpan(), exponent.IsCommuting, isFixed);
        }
    }

    private void AddExponential(ReadOnlySpan<PauliTerm> exponent, bool isCommuting, bool isFixed)
    {
        var start = Words.Count;
        foreach (var term in exponent)
        {
            // A fixed turn by a multiple of π/4 is a Clifford gate too.
            if (isFixed && isCommuting && _frame is not null && _frame.TryAppend(term))
            {
                continue;
            }

            var image = Image(term.Word);
            if (_flips.Add(image.Word.Flips()))
            {
                _flipOrigins.Add(Words.Count);
            }

            Words.Add(image);
            _originals.Add(term.Word);
        }

        if (!isFixed || Words.Count > start)
        {
            Exponentials.Add(new(start, Words.Count, isCommuting));
        }
    }
}
