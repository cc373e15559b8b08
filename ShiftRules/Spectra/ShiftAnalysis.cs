using ShiftRules.Paulis;

namespace ShiftRules.Spectra;

/// <summary>How a shift by s acts on a block with the generator G.</summary>
internal enum BlockKind
{
    /// <summary>As exp(isG), and the words of G commute with each other and with the rest of their gates.</summary>
    Commuting,

    /// <summary>
    /// As exp(isG) beside one gate. G commutes with that gate, but the gate's words do not all commute.
    /// </summary>
    Separable,

    /// <summary>Inside one gate exp(i(xG + F)), where G and F do not commute.</summary>
    Drift,
}

/// <summary>One word of a generator.</summary>
/// <param name="Gate">The position of its gate.</param>
/// <param name="Term">The word and its coefficient, as the gate has them.</param>
/// <param name="Index">Its position in <see cref="WordCircuit.Words"/>.</param>
internal readonly record struct GeneratorWord(int Gate, PauliTerm Term, int Index);

/// <summary>Words whose shifts can be moved to one place in the circuit, in time order.</summary>
internal sealed record GeneratorBlock(BlockKind Kind, List<GeneratorWord> Words);

/// <summary>What a shift along one direction can change.</summary>
/// <param name="Spectrum">The frequencies of the cost function along it.</param>
/// <param name="Terms">The observable's terms that can change, as bits of <see cref="LightCones"/>.</param>
/// <param name="Blocks">The generator's words that can matter.</param>
internal sealed record ShiftAnalysis(Spectrum Spectrum, BitSet Terms, List<GeneratorBlock> Blocks)
{
    /// <summary>The words of all its blocks.</summary>
    public IEnumerable<GeneratorWord> Words => Blocks.SelectMany(block => block.Words);

    /// <summary>Whether the words of each of its gates commute.</summary>
    public bool WordsCommute => Blocks.TrueForAll(block => block.Kind == BlockKind.Commuting);
}
