using System.Security.Cryptography;
using System.Text;
using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>
/// A digest of a run's problem, start, optimiser and accuracy. With the <see cref="PlanningChoices"/> and the seed,
/// these decide its course on a given back end. Checkpoints store the digest, so the digested text must not change.
/// </summary>
internal static class Fingerprint
{
    /// <summary>An angle is known by its values at these distances from the start, however it is written.</summary>
    private static readonly double[] Distances = [0, 1e-3, 0.37, -1.3];

    public static string Of(
        Problem problem,
        ImmutableArray<double> start,
        OptimizerOptions settings,
        PlanOptions options
    )
    {
        // The steps decide how shots are shared. An exact run can be given more of them later.
        var steps = options.IsSampled ? settings.Steps : null;
        var points = Array.ConvertAll(Distances, distance => PointNear(start, distance));
        IEnumerable<string> lines =
        [
            Invariant($"{settings.Optimizer} {settings.Budget} {settings.Convergence:R} {settings.LearningRate:R} ")
                + Invariant($"{settings.Method} {settings.Model} {problem.Maximize}"),
            Invariant($"{options.Shots} {options.Precision:R} {options.Tolerance:R} {steps} {problem.Observable}"),
            .. start.Select(value => Invariant($"{WithoutNegativeZero(value):R}")),
            .. problem.Circuit.Gates.Select(gate => Describe(gate, points)),
        ];
        var digest = SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', lines)));
        return Convert.ToHexStringLower(digest, 0, 8);
    }

    /// <summary>Parameter k moves by distance × ln(3 + k), so that no two move alike.</summary>
    private static ImmutableArray<double> PointNear(ImmutableArray<double> start, double distance) =>
        [.. start.Select((value, k) => value + (distance * Math.Log(3 + k)))];

    private static string Describe(Gate gate, ImmutableArray<double>[] points)
    {
        var terms = gate.Terms.Select(term => Describe(term, points));
        return $"{gate.Kind} {string.Join(' ', gate.Qubits)} {string.Join(' ', terms)}";
    }

    private static string Describe(GateTerm term, ImmutableArray<double>[] points)
    {
        var values = points.Select(point => Invariant($"{WithoutNegativeZero(term.Angle.Evaluate(point)):G9}"));
        return $"{string.Join(',', term.Angle.Parameters)} {string.Join(',', values)} {term.Generator}";
    }

    private static double WithoutNegativeZero(double value) => value + 0.0;
}
