using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation;

/// <summary>The adjoint gradient of a problem: the chain rule, and one <see cref="AdjointSweep"/> for each light cone.</summary>
internal static class AdjointRun
{
    public static double[] Gradient(Problem problem, ImmutableArray<double> point, SimulationContext job)
    {
        var bound = problem.Circuit.Bind(point);
        var directions = Tangents(problem.Circuit, point);
        var circuit = new RotationCircuit([new(bound, [.. directions.Select(direction => new Shift(direction, 0))])]);
        var rates = new List<AdjointSweep.Rate>?[circuit.Words.Length];
        for (var k = 0; k < directions.Length; k++)
        {
            foreach (var (slot, rate) in circuit.RatesOf(directions[k]))
            {
                (rates[slot] ??= []).Add(new(k, slot, rate));
            }
        }

        var (observations, gradient) = (new Observations(circuit), new double[point.Length]);
        var observable = observations.Add(problem.Observable);
        foreach (var part in observations.Parts(runs: 4, job))
        {
            using var sweep = new AdjointSweep(part.Circuit, rates, gradient, job);
            sweep.Run(part.Of(observable), part.Share);
        }

        return gradient;
    }

    /// <summary>For each parameter, the derivative by it of each gate's exponent.</summary>
    private static Direction[] Tangents(Circuit circuit, ImmutableArray<double> point)
    {
        var parts = new List<(int Gate, PauliSum Generator)>?[point.Length];
        for (var g = 0; g < circuit.Gates.Length; g++)
        {
            foreach (var (angle, generator) in circuit.Gates[g].Terms)
            {
                foreach (var k in angle.Parameters)
                {
                    var (list, slope) = (parts[k] ??= [], angle.Slope(point, k));
                    var part = double.IsFinite(slope)
                        ? slope * generator
                        : throw new InputException(
                            Circuit.PlaceOf(g),
                            $"its angle has no derivative by '{circuit.Parameters[k]}' at these parameter values"
                        );
                    if (list is [.., var last] && last.Gate == g)
                    {
                        list[^1] = (g, last.Generator + part);
                    }
                    else
                    {
                        list.Add((g, part));
                    }
                }
            }
        }

        return Array.ConvertAll(parts, list => new Direction([.. list ?? []]));
    }
}
