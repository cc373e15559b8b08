using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation;

/// <summary>
/// The adjoint gradient of a problem: the chain rule, and one <see cref="AdjointPass"/> for each cone.
/// </summary>
internal static class AdjointRun
{
    /// <summary>An adjoint pass costs about as much as this many simulations.</summary>
    private const int RunsPerPass = 4;

    public static double[] Gradient(Problem problem, ImmutableArray<double> point, SimulationContext context)
    {
        // A shift by 0 along every direction gives each word that a parameter moves a slot.
        var bound = problem.Circuit.Bind(point);
        var directions = ParameterDirections(problem.Circuit, point);
        var circuit = new RotationCircuit([new(bound, [.. directions.Select(direction => new Shift(direction, 0))])]);
        var slopes = SlopesBySlot(circuit, directions);

        var observables = new BatchObservables(circuit);
        var observable = observables.Add(problem.Observable);
        var gradient = new double[point.Length];
        foreach (var cone in observables.Cones(RunsPerPass, context))
        {
            using var pass = new AdjointPass(cone.Circuit, slopes, gradient, context);
            pass.Run(cone.SumOf(observable), cone.Share);
        }

        return gradient;
    }

    /// <summary>For each parameter, the derivative by it of each gate's exponent.</summary>
    public static Direction[] ParameterDirections(Circuit circuit, ImmutableArray<double> point)
    {
        var partsByParameter = new List<(int Gate, PauliSum Generator)>[point.Length];
        for (var k = 0; k < point.Length; k++)
        {
            partsByParameter[k] = [];
        }

        for (var g = 0; g < circuit.Gates.Length; g++)
        {
            foreach (var (angle, generator) in circuit.Gates[g].Terms)
            {
                foreach (var k in angle.Parameters)
                {
                    var slope = angle.Slope(point, k);
                    if (!double.IsFinite(slope))
                    {
                        throw new InputException(
                            Circuit.PlaceOf(g),
                            $"its angle has no derivative by '{circuit.Parameters[k]}' at these parameter values"
                        );
                    }

                    AddPart(partsByParameter[k], g, slope * generator);
                }
            }
        }

        return Array.ConvertAll(partsByParameter, parts => new Direction([.. parts]));
    }

    /// <summary>
    /// A direction has one part for each gate, so a second generator in the same gate is added to it.
    /// </summary>
    private static void AddPart(List<(int Gate, PauliSum Generator)> parts, int gate, PauliSum generator)
    {
        if (parts.Count > 0 && parts[^1].Gate == gate)
        {
            parts[^1] = (gate, parts[^1].Generator + generator);
        }
        else
        {
            parts.Add((gate, generator));
        }
    }

    private static List<AngleSlope>?[] SlopesBySlot(RotationCircuit circuit, Direction[] directions)
    {
        var slopes = new List<AngleSlope>?[circuit.Words.Length];
        for (var parameter = 0; parameter < directions.Length; parameter++)
        {
            foreach (var (slot, slope) in circuit.RatesOf(directions[parameter]))
            {
                slopes[slot] ??= [];
                slopes[slot]!.Add(new(parameter, slot, slope));
            }
        }

        return slopes;
    }
}
