using ShiftRules.Circuits;
using ShiftRules.Formats;

namespace ShiftRules.Tests.Optimizers;

/// <summary>Problems whose start is, or leads to, a stationary point that is no minimum.</summary>
internal static class Traps
{
    private static readonly Angle A = Angle.Parameter(0);
    private static readonly Angle B = Angle.Parameter(1);
    private static readonly Angle C = Angle.Parameter(2);
    private static readonly Angle D = Angle.Parameter(3);

    /// <summary>Each problem, and a value that lies between its trap's and that of its true minima.</summary>
    public static Dictionary<string, (Problem Problem, double Escaped)> All { get; } =
        new()
        {
            ["QAOA at zero"] = (
                ProblemFile.Read(Paths.InRepository("Host.Tests/Cases/optimize/saddle-with-precision/problem.json")),
                -1.0
            ),
            ["maximum"] = (Rotations("Z0 + Z1", [0, 0], A, B), -1.9),
            ["saddle below the mean"] = (Rotations("-Z0 + 0.3 Z1", [0, 0], A, B), -1.2),
            ["saddle down a slope"] = (Rotations("-Z0 + 0.3 Z1", [1.5, 0], A, B), -1.2),
            ["slanted saddle"] = (Rotations("-Z0 + 0.3 Z1", [0.3, 0.6], A + (2 * B), (2 * A) - B), -1.2),
            ["plateau"] = (Rotations("X0 X1 X2 X3", [0, 0, 0, 0], A, B, C, D), -0.9),
            ["plateau below the mean"] = (Rotations("0.5 X0 X1 X2 - Z3", [0, 0, 0, 0], A, B, C, D), -1.4),
        };

    /// <summary>A Y rotation of each qubit by its own angle, so that ⟨Z⟩ is its cosine and ⟨X⟩ its sine.</summary>
    public static Problem Rotations(string observable, double[] start, params Angle[] angles) =>
        Samples.Build(
            angles.Length,
            Observables.Parse(observable),
            start,
            angles.Select((angle, qubit) => Gate.Named("ry", [qubit], angle))
        );
}
