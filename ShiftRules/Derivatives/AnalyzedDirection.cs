using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>
/// A direction in a problem's circuit, with what is known about it. Each answer is found when it is first asked for,
/// and then kept. Safe for concurrent use.
/// </summary>
internal sealed class AnalyzedDirection(Direction direction, ProblemAnalysis problem)
{
    private ShiftAnalysis? _whole;
    private ShiftAnalysis? _tight;
    private AnalyzedDirection[]? _blocks;
    private AnalyzedDirection[]? _gates;

    public Direction Direction => direction;

    /// <summary>The gates that it moves, each with its generator.</summary>
    public ImmutableArray<(int Gate, PauliSum Generator)> Parts => direction.Parts;

    /// <summary>
    /// The generator's own spectrum, whatever the state and the observable. The paper's rules use it.
    /// </summary>
    public ShiftAnalysis Whole => LazyInitializer.EnsureInitialized(ref _whole, () => problem.Spectra.Whole(Parts));

    /// <summary>The spectrum that light cones and symmetries leave of <see cref="Whole"/>.</summary>
    public ShiftAnalysis Tight => LazyInitializer.EnsureInitialized(ref _tight, () => problem.Spectra.Tight(Parts));

    /// <summary>A direction for each block of <see cref="Tight"/>. Their derivatives add up to this one's.</summary>
    public AnalyzedDirection[] SplitByBlock() =>
        LazyInitializer.EnsureInitialized(ref _blocks, () => Pieces(Tight.Blocks.Select(block => block.Words)));

    /// <summary>A direction for each gate of <see cref="Tight"/>. Their derivatives add up to this one's.</summary>
    public AnalyzedDirection[] SplitByGate() =>
        LazyInitializer.EnsureInitialized(ref _gates, () => Pieces(Tight.Words.GroupBy(word => word.Gate)));

    private AnalyzedDirection[] Pieces(IEnumerable<IEnumerable<GeneratorWord>> wordsOfEach) =>
        [.. wordsOfEach.Select(words => problem.Analyze(Directions.Turning(words)))];
}
