using System.Security.Cryptography;
using System.Text;

namespace ShiftRules.Circuits;

/// <summary>
/// A short hash by which a stored run recognises its problem. Checkpoints and journals hold it, so the text that it
/// digests must never change.
/// </summary>
internal static class ProblemDigest
{
    private const int Bytes = 8;

    /// <summary>An angle is known by its values at these distances from the point, however it is written.</summary>
    private static readonly double[] Distances = [0, 1e-3, 0.37, -1.3];

    /// <summary>A digest of some lines of text, the point and the problem's gates.</summary>
    public static string Of(Problem problem, ImmutableArray<double> point, params IEnumerable<string> lines)
    {
        var nearby = Array.ConvertAll(Distances, distance => Moved(point, distance));

        // Adding 0.0 turns -0 into 0.
        var values = point.Select(value => Invariant($"{value + 0.0:R}"));
        var gates = problem.Circuit.Gates.Select(gate => Describe(gate, nearby));
        var text = string.Join('\n', lines.Concat(values).Concat(gates));
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, Bytes);
    }

    /// <summary>Each parameter moves at a rate of its own, so that two cannot be mistaken for each other.</summary>
    private static ImmutableArray<double> Moved(ImmutableArray<double> point, double distance) =>
        [.. point.Select((value, k) => value + (distance * Math.Log(3 + k)))];

    private static string Describe(Gate gate, ImmutableArray<double>[] points)
    {
        var terms = gate.Terms.Select(term => Describe(term, points));
        return $"{gate.Kind} {string.Join(' ', gate.Qubits)} {string.Join(' ', terms)}";
    }

    private static string Describe(GateTerm term, ImmutableArray<double>[] points)
    {
        var values = points.Select(point => Invariant($"{term.Angle.Evaluate(point) + 0.0:G9}"));
        return $"{string.Join(',', term.Angle.Parameters)} {string.Join(',', values)} {term.Generator}";
    }
}
