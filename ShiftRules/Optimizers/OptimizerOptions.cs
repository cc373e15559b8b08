using ShiftRules.Derivatives;

namespace ShiftRules.Optimizers;

/// <summary>How a step is chosen.</summary>
public enum Optimizer
{
    /// <summary>Each parameter in turn goes to its global minimum. A step is a sweep over all of them.</summary>
    Rotosolve,

    /// <summary>Quantum analytic descent: the minimum of a trigonometric model, within a trust region.</summary>
    Qad,

    /// <summary>Gradient descent in the Fubini-Study metric.</summary>
    Natural,

    /// <summary>Newton's method, within a trust region.</summary>
    Newton,

    /// <summary>Adam.</summary>
    Adam,

    /// <summary>Gradient descent.</summary>
    Descent,
}

/// <summary>Which optimiser runs, and when it stops. The defaults need no tuning.</summary>
public sealed record OptimizerOptions
{
    /// <summary>The optimiser.</summary>
    public Optimizer Optimizer { get; init; }

    /// <summary>The most steps. The default depends on the optimiser and on the shots.</summary>
    public int? Steps { get; init; }

    /// <summary>The most circuits for the whole run.</summary>
    public long? Budget { get; init; }

    /// <summary>
    /// The run stops once steps gain less than this. By default it is 1e-9 Σ |coefficient|, or a tenth of the
    /// precision.
    /// </summary>
    public double? Convergence { get; init; }

    /// <summary>
    /// For descent, natural gradient and Adam: a fixed rate, in the parameters' own units. By default it adapts.
    /// </summary>
    public double? LearningRate { get; init; }

    /// <summary>For descent, natural gradient and Adam: how the gradient is measured.</summary>
    public GradientMethod Method { get; init; }

    /// <summary>For quantum analytic descent: the model.</summary>
    public QadModelKind Model { get; init; }

    internal void Check()
    {
        var known = string.Join(", ", Enum.GetNames<Optimizer>());
        Require(Enum.IsDefined(Optimizer), Invariant($"found the optimiser {Optimizer}, expected one of {known}"));
        Require(Steps is null or >= 0, Invariant($"found {Steps} steps, expected 0 or more"));
        RequirePositive(Convergence, "the convergence threshold");
        RequirePositive(LearningRate, "the learning rate");

        var usesGradient = Optimizer is Optimizer.Descent or Optimizer.Natural or Optimizer.Adam;
        Require(usesGradient || LearningRate is null, "a learning rate applies only to descent, natural and adam");
        Require(
            usesGradient || Method == GradientMethod.Auto,
            "a gradient method applies only to descent, natural and adam"
        );
        Require(Optimizer == Optimizer.Qad || Model == QadModelKind.Auto, "a model applies only to qad");
    }

    private static void RequirePositive(double? value, string name) =>
        Require(
            value is null or (> 0 and <= double.MaxValue),
            Invariant($"found {name} {value}, expected a positive number")
        );

    private static void Require(bool holds, string message)
    {
        if (!holds)
        {
            throw new InputException(message);
        }
    }
}
