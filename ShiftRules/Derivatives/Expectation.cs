using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>The cost function itself.</summary>
public static class Expectation
{
    /// <summary>Plans E(x). The estimate holds one number.</summary>
    /// <param name="problem">The circuit and the observable.</param>
    /// <param name="at">The parameter values; by default the problem's own.</param>
    /// <param name="options">The accuracy wanted; by default, exact.</param>
    public static Plan<Estimate> Plan(Problem problem, IReadOnlyList<double>? at = null, PlanOptions? options = null)
    {
        var point = problem.Point(at);
        var builder = new PlanBuilder(options, ProblemAnalysis.Of(problem).Partitions);
        var value = Write(builder, problem.Circuit.Bind(point), problem.Observable);
        return builder.Build([value], new ValueShape()).WithOrigin(new ValueRequest(problem, point, builder.Options));
    }

    /// <summary>The mean of an observable in the unshifted circuit. A constant needs no circuit.</summary>
    internal static OutcomePolynomial Write(PlanBuilder builder, BoundCircuit circuit, PauliSum observable) =>
        observable.Terms.IsEmpty
            ? new OutcomePolynomial { Constant = observable.Constant }
            : new OutcomePolynomial().Add(builder.Outcome(new(circuit), observable));
}
