using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>What the name of an edge's field says about it.</summary>
internal enum EdgeFieldKind
{
    Unknown,
    Weight,

    /// <summary>A name such as "cost", which some programs take for the weight and others do not.</summary>
    LikelyWeight,

    /// <summary>It only tells the edge from the others.</summary>
    Identifier,

    /// <summary>It is no weight, even where it holds numbers.</summary>
    Description,
}

/// <summary>A column, key or attribute of an edge, other than its ends.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Value">Its value.</param>
/// <param name="NestsNumbers">Whether the value is an object with numbers somewhere inside.</param>
internal readonly record struct EdgeField(Cell Name, Cell Value, bool NestsNumbers = false);
