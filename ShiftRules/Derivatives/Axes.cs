using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>A variable u that enters the gates' exponents linearly.</summary>
/// <param name="Direction">What a unit of u adds to the gates.</param>
/// <param name="Angle">
/// u as a function of the parameters: a bare parameter, or an expression that is not affine.
/// </param>
internal sealed record Axis(Direction Direction, Angle Angle)
{
    /// <summary>The number of Pauli rotations that it turns.</summary>
    public double Words => Direction.Parts.Sum(part => (double)part.Generator.Terms.Length);
}

/// <summary>
/// A circuit's axes: one for all the affine uses of each parameter, and one for each other angle, however often and
/// with whatever factor it appears. So rx(2a) ry(a + 1) rz(3 sin a) has the two axes a and sin a. Shift rules give
/// derivatives by the axes, and the chain rule leads from those to the parameters.
/// </summary>
internal sealed class Axes
{
    private readonly Circuit _circuit;
    private readonly List<int>[] _byParameter;

    public Axes(Circuit circuit)
    {
        _circuit = circuit;
        All = [.. Find(circuit).Where(axis => !axis.Direction.Parts.IsEmpty)];
        _byParameter = [.. circuit.Parameters.Select(_ => new List<int>(1))];
        foreach (var (position, axis) in All.Index())
        {
            foreach (var parameter in axis.Angle.Parameters)
            {
                _byParameter[parameter].Add(position);
            }
        }
    }

    /// <summary>
    /// The affine axes in the order of their parameters, then the others. An axis is named by its position.
    /// </summary>
    public ImmutableArray<Axis> All { get; }

    /// <summary>The axes that depend on a parameter.</summary>
    public IReadOnlyList<int> Using(int parameter) => _byParameter[parameter];

    /// <summary>∂u/∂x_k at a point, for each axis u that depends on the parameter k.</summary>
    public IEnumerable<(int Axis, double Slope)> Slopes(ImmutableArray<double> at, int k) =>
        Using(k).Select(axis => (axis, Checked(All[axis].Angle.Slope(at, k), axis, "derivative", k)));

    /// <summary>∂²u/∂x_k∂x_m at a point, for the axis u.</summary>
    public double Curvature(int axis, ImmutableArray<double> at, int k, int m) =>
        Checked(All[axis].Angle.Curvature(at, k, m), axis, "second derivative", k);

    /// <summary>The direction that moves each of some axes at its rate.</summary>
    public Direction Tangent(IEnumerable<(int Axis, double Rate)> rates) =>
        Directions.Adding(
            rates.SelectMany(
                moving => All[moving.Axis].Direction.Parts,
                (moving, part) => new ScaledGenerator(part.Gate, moving.Rate, part.Generator)
            )
        );

    private static IEnumerable<Axis> Find(Circuit circuit)
    {
        var affine = new List<ScaledGenerator>?[circuit.Parameters.Length];
        var others = new Dictionary<Angle, List<ScaledGenerator>>(new SameExpression());
        long words = 0;
        foreach (var (position, gate) in circuit.Gates.Index())
        {
            foreach (var (angle, generator) in gate.Terms.Where(term => !term.Generator.Terms.IsEmpty))
            {
                words += (long)angle.Slopes.Length * generator.Terms.Length;
                Limits.Check(words, 2 * Limits.Words, "Pauli words, counted once for each parameter that turns them");
                foreach (var (parameter, slope) in angle.Slopes)
                {
                    affine[parameter] ??= [];
                    affine[parameter]!.Add(new(position, slope, generator));
                }

                if (!angle.IsAffine)
                {
                    var (factor, core) = WithoutConstants(angle);
                    others.GetOrAdd(core, _ => []).Add(new(position, factor, generator));
                }
            }
        }

        return affine
            .Select(
                (generators, parameter) => new Axis(Directions.Adding(generators ?? []), Angle.Parameter(parameter))
            )
            .Concat(others.Select(entry => new Axis(Directions.Adding(entry.Value), entry.Key)));
    }

    /// <summary>Writes an angle as factor × core + constant, and drops the constant.</summary>
    private static (double Factor, Angle Core) WithoutConstants(Angle angle)
    {
        switch (angle.Operation)
        {
            case AngleOperation.Multiply or AngleOperation.Divide when angle.Right!.IsConstant:
                var (factor, core) = WithoutConstants(angle.Left!);
                var constant = angle.Right.Offset;
                return (angle.Operation == AngleOperation.Multiply ? factor * constant : factor / constant, core);
            case AngleOperation.Add when angle.Right!.IsConstant:
                return WithoutConstants(angle.Left!);
            case AngleOperation.Add when angle.Left!.IsConstant:
                return WithoutConstants(angle.Right!);
            default:
                return (1, angle);
        }
    }

    private double Checked(double derivative, int axis, string name, int parameter) =>
        double.IsFinite(derivative)
            ? derivative
            : throw new InputException(
                Circuit.PlaceOf(All[axis].Direction.FirstGate),
                $"its angle has no {name} by '{_circuit.Parameters[parameter]}' at these parameter values"
            );

    /// <summary>Compares angles as expression trees.</summary>
    private sealed class SameExpression : IEqualityComparer<Angle>
    {
        public bool Equals(Angle? x, Angle? y)
        {
            if (ReferenceEquals(x, y))
            {
                return true;
            }

            return x is not null
                && y is not null
                && x.Operation == y.Operation
                && x.Offset == y.Offset
                && x.Slopes.SequenceEqual(y.Slopes)
                && Equals(x.Left, y.Left)
                && Equals(x.Right, y.Right);
        }

        public int GetHashCode(Angle obj)
        {
            if (obj.IsAffine)
            {
                return obj.Slopes.Aggregate(obj.Offset.GetHashCode(), HashCode.Combine);
            }

            var right = obj.Right is null ? 0 : GetHashCode(obj.Right);
            return HashCode.Combine(obj.Operation, GetHashCode(obj.Left!), right);
        }
    }
}
