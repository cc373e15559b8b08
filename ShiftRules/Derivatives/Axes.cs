using System.Runtime.CompilerServices;
using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>A variable u that enters the gates linearly, along a direction, and the angle that gives u.</summary>
/// <param name="Direction">What a unit of u adds to the gates.</param>
/// <param name="Angle">A bare parameter, or an expression that is not affine.</param>
internal sealed record Axis(Direction Direction, Angle Angle)
{
    /// <summary>The number of Pauli rotations that it turns.</summary>
    public double Words => Direction.Parts.Sum(part => (double)part.Generator.Terms.Length);
}

/// <summary>
/// A circuit's variables: one for all the affine uses of each parameter, and one for each other angle, however often
/// and with whatever factor it appears. The chain rule leads from them to the parameters.
/// </summary>
internal sealed class Axes
{
    private static readonly ConditionalWeakTable<Circuit, Axes> Known = [];

    private readonly Circuit _circuit;
    private readonly List<int>[] _byParameter;

    private Axes(Circuit circuit)
    {
        _circuit = circuit;
        var (affine, others) = (new Uses?[circuit.Parameters.Length], new Dictionary<Angle, Uses>(new SameAngle()));
        long words = 0;
        foreach (var (g, gate) in circuit.Gates.Index())
        {
            foreach (var (angle, generator) in gate.Terms.Where(term => !term.Generator.Terms.IsEmpty))
            {
                words += (long)angle.Slopes.Length * generator.Terms.Length;
                Limits.Check(words, 2 * Limits.Words, "Pauli words, counted once for each parameter that turns them");
                foreach (var (k, slope) in angle.Slopes)
                {
                    (affine[k] ??= []).Add((g, slope, generator));
                }

                if (!angle.IsAffine)
                {
                    var (factor, core) = Peeled(angle);
                    (others.TryGetValue(core, out var uses) ? uses : others[core] = []).Add((g, factor, generator));
                }
            }
        }

        var variables = affine
            .Select((uses, k) => (Uses: uses ?? [], Angle: Angle.Parameter(k)))
            .Concat(others.Select(entry => (Uses: entry.Value, Angle: entry.Key)));
        All =
        [
            .. variables
                .Select(variable => new Axis(Combined(variable.Uses), variable.Angle))
                .Where(axis => !axis.Direction.Parts.IsEmpty),
        ];
        _byParameter = [.. circuit.Parameters.Select(_ => new List<int>(1))];
        foreach (var (a, axis) in All.Index())
        {
            foreach (var k in axis.Angle.Parameters)
            {
                _byParameter[k].Add(a);
            }
        }
    }

    public ImmutableArray<Axis> All { get; }

    public static Axes Of(Circuit circuit) => Known.GetValue(circuit, key => new(key));

    /// <summary>The direction that adds each factor × generator to its gate. It has no parts if all of them cancel.</summary>
    public static Direction Combined(IEnumerable<(int Gate, double Factor, PauliSum Generator)> uses) =>
        new([
            .. from use in uses
            group (use.Factor, use.Generator) by use.Gate into same
            let generator = (
                same.Count() == 1 ? same.First().Factor * same.First().Generator : PauliSum.Combine([.. same])
            ).WithoutConstant()
            where !generator.Terms.IsEmpty
            orderby same.Key
            select (same.Key, generator),
        ]);

    /// <summary>The direction that moves each axis at its rate.</summary>
    public static Direction Tangent(IEnumerable<(Axis Axis, double Rate)> axes) =>
        Combined(
            axes.SelectMany(use => use.Axis.Direction.Parts.Select(part => (part.Gate, use.Rate, part.Generator)))
        );

    /// <summary>The positions in <see cref="All"/> of the axes that depend on a parameter.</summary>
    public IReadOnlyList<int> Using(int parameter) => _byParameter[parameter];

    /// <summary>∂u/∂x_k.</summary>
    public double Slope(int axis, ImmutableArray<double> at, int k) =>
        Checked(All[axis].Angle.Slope(at, k), axis, "derivative", k);

    /// <summary>∂²u/∂x_k∂x_m.</summary>
    public double Curvature(int axis, ImmutableArray<double> at, int k, int m) =>
        Checked(All[axis].Angle.Curvature(at, k, m), axis, "second derivative", k);

    /// <summary>An angle as factor × core + constant.</summary>
    private static (double Factor, Angle Core) Peeled(Angle angle) =>
        angle switch
        {
            { Operation: AngleOperation.Multiply, Right.IsConstant: true }
                when Peeled(angle.Left!) is var (factor, core) => (factor * angle.Right.Offset, core),
            { Operation: AngleOperation.Divide, Right.IsConstant: true }
                when Peeled(angle.Left!) is var (factor, core) => (factor / angle.Right.Offset, core),
            { Operation: AngleOperation.Add, Right.IsConstant: true } => Peeled(angle.Left!),
            { Operation: AngleOperation.Add, Left.IsConstant: true } => Peeled(angle.Right!),
            _ => (1, angle),
        };

    private double Checked(double value, int axis, string what, int k) =>
        double.IsFinite(value)
            ? value
            : throw new InputException(
                Circuit.PlaceOf(All[axis].Direction.FirstGate),
                $"its angle has no {what} by '{_circuit.Parameters[k]}' at these parameter values"
            );

    private sealed class Uses : List<(int Gate, double Factor, PauliSum Generator)>;

    private sealed class SameAngle : IEqualityComparer<Angle>
    {
        public bool Equals(Angle? x, Angle? y) =>
            ReferenceEquals(x, y)
            || (
                x is not null
                && y is not null
                && x.Operation == y.Operation
                && x.Offset == y.Offset
                && x.Slopes.SequenceEqual(y.Slopes)
                && Equals(x.Left, y.Left)
                && Equals(x.Right, y.Right)
            );

        public int GetHashCode(Angle obj) =>
            obj.IsAffine
                ? obj.Slopes.Aggregate(obj.Offset.GetHashCode(), HashCode.Combine)
                : HashCode.Combine(
                    obj.Operation,
                    GetHashCode(obj.Left!),
                    obj.Right is null ? 0 : GetHashCode(obj.Right)
                );
    }
}
