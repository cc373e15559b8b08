using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Building;

/// <summary>A place in one of a circuit's files.</summary>
internal readonly record struct SourcePlace(Source Source, int Position)
{
    public int Line => Source.Line(Position);

    public InputException Error(string cause) => Source.Error(Position, cause);

    /// <summary>The file, line and column.</summary>
    public override string ToString() => Source.Place(Position);
}
