using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Spectra;

/// <summary>The words from Start to before End, which share one exponential.</summary>
internal readonly record struct WordRange(int Start, int End, bool IsCommuting);

/// <summary>
/// A problem with its Clifford gates moved to the end and absorbed in the observable. What is left are exponentials of
/// Pauli words on |0...0⟩. Their angles are not kept, so what follows from it holds at all parameter values.
/// </summary>
internal sealed class WordCircuit
{
    /// <summary>The most 64-qubit blocks, over all words, that moving Clifford gates may fill.</summary>
    private const long FrameBudget = 8_000_000;

    private readonly CliffordFrame? _frame;
    private readonly List<PauliWord> _originals = [];
    private readonly int[] _stepOfGate;
    private readonly Dictionary<int, Dictionary<PauliWord, int>> _indexes = [];
    private readonly WordSpan _flips = new();
    private readonly List<int> _flipOrigins = [];

    public WordCircuit(Problem problem)
    {
        var gates = problem.Circuit.Gates;
        var words =
            gates.Sum(gate => 1L + gate.Terms.Sum(term => term.Generator.Terms.Length))
            + problem.Observable.Terms.Length;
        _frame = words * ((problem.Circuit.Qubits + 63) / 64) <= FrameBudget ? new(problem.Circuit.Qubits) : null;
        _stepOfGate = new int[gates.Length];
        for (var g = 0; g < gates.Length; g++)
        {
            _stepOfGate[g] = Steps.Count;
            if (_frame is not null && FixedGates.IsClifford(gates[g].Kind))
            {
                _frame.Append(gates[g].Bind([]));
                continue;
            }

            if (gates[g].Kind != GateKind.Exp)
            {
                Array.ForEach(FixedGates.Exponents(gates[g].Kind, gates[g].Qubits), exponent =>
                    Add(exponent, isCommuting: true, isFixed: true)
                );
                continue;
            }

            var isFixed = gates[g].Terms.All(term => term.Angle.IsConstant);
            var exponent = isFixed ? gates[g].Bind([]).Exponent : gates[g].Words();
            Add(exponent.Terms.AsSpan(), exponent.IsCommuting, isFixed);
        }

        Observable = [.. problem.Observable.Terms.Select(term => _frame?.Image(term.Word).Word ?? term.Word)];
    }

    /// <summary>Each word in time order, with the sign that the Clifford gates before it give it.</summary>
    public List<PauliTerm> Words { get; } = [];

    public List<WordRange> Steps { get; } = [];

    /// <summary>The observable's words, in its own order.</summary>
    public PauliWord[] Observable { get; }

    /// <summary>The position in <see cref="Steps"/> of a gate that has a parameter.</summary>
    public int StepOf(int gate) => _stepOfGate[gate];

    /// <summary>The position in <see cref="Words"/> of one of such a gate's words.</summary>
    public int IndexOf(int gate, PauliWord word)
    {
        var (start, end, _) = Steps[_stepOfGate[gate]];
        if (end - start <= 16)
        {
            return _originals.IndexOf(word, start, end - start);
        }

        if (!_indexes.TryGetValue(gate, out var index))
        {
            _indexes[gate] = index = Enumerable.Range(start, end - start).ToDictionary(i => _originals[i]);
        }

        return index[word];
    }

    /// <summary>
    /// Words of X that span the bit flips which the words before this position can make. A word of Z that commutes with
    /// them is a symmetry: the state there has the eigenvalue +1.
    /// </summary>
    public IEnumerable<PauliWord> FlipsBefore(int index) => _flips.Basis.Where((_, i) => _flipOrigins[i] < index);

    /// <summary>Whether a word anticommutes with a symmetry of the final state, so that its mean is always zero.</summary>
    public bool Vanishes(PauliWord word) => !_flips.Contains(word.Flips());

    private void Add(ReadOnlySpan<PauliTerm> exponent, bool isCommuting, bool isFixed)
    {
        var start = Words.Count;
        foreach (var term in exponent)
        {
            if (!(isFixed && isCommuting && _frame is not null && _frame.TryAppend(term)))
            {
                var image = _frame?.SignedImage(term.Word) ?? new(1, term.Word);
                if (_flips.Add(image.Word.Flips()))
                {
                    _flipOrigins.Add(Words.Count);
                }

                Words.Add(image);
                _originals.Add(term.Word);
            }
        }

        if (!isFixed || Words.Count > start)
        {
            Steps.Add(new(start, Words.Count, isCommuting));
        }
    }
}
