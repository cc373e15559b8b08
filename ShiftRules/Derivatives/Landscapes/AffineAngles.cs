using ShiftRules.Circuits;

namespace ShiftRules.Derivatives;

/// <summary>
/// Tells whether every angle is affine in some parameters while the others are held still. Only then has the cost
/// function fixed frequencies in them.
/// </summary>
internal sealed class AffineAngles
{
    private readonly int[] _parameters;

    /// <summary>Expressions share their parts, so each is judged once.</summary>
    private readonly Dictionary<Angle, bool> _known = new(ReferenceEqualityComparer.Instance);

    private AffineAngles(int[] parameters) => _parameters = parameters;

    public static bool Hold(Circuit circuit, int parameter) =>
        circuit.Gates.All(new AffineAngles([parameter]).IsAffine);

    /// <summary>Refuses parameters that the circuit lacks, or in which some angle is not affine.</summary>
    public static void Require(Circuit circuit, params int[] parameters)
    {
        foreach (var parameter in parameters)
        {
            if (parameter < 0 || parameter >= circuit.Parameters.Length)
            {
                throw new InputException(
                    Invariant($"found the parameter position {parameter}, ")
                        + Invariant($"expected one below {circuit.Parameters.Length} that is not negative")
                );
            }
        }

        var firstCurved = circuit.Gates.TakeWhile(new AffineAngles(parameters).IsAffine).Count();
        if (firstCurved < circuit.Gates.Length)
        {
            var names = string.Join(" and ", parameters.Distinct().Select(k => $"'{circuit.Parameters[k]}'"));
            throw new InputException(
                Circuit.PlaceOf(firstCurved),
                $"its angle is not affine in {names}, so the landscape has no fixed frequencies: "
                    + "make that angle a parameter of its own"
            );
        }
    }

    private bool IsAffine(Gate gate) => gate.Terms.All(term => IsAffine(term.Angle));

    private bool IsAffine(Angle angle) => angle.IsAffine || !Moves(angle) || _known.GetOrAdd(angle, HasAffineParts);

    private bool Moves(Angle angle) => Array.Exists(_parameters, angle.Parameters.Contains);

    /// <summary>A sum of affine parts is affine, and so is an affine part times or over one that holds still.</summary>
    private bool HasAffineParts(Angle angle)
    {
        if (angle is not { Left: { } left, Right: { } right })
        {
            return false;
        }

        return angle.Operation switch
        {
            AngleOperation.Add => IsAffine(left) && IsAffine(right),
            AngleOperation.Multiply when !Moves(left) => IsAffine(right),
            AngleOperation.Multiply or AngleOperation.Divide => !Moves(right) && IsAffine(left),
            _ => false,
        };
    }
}
