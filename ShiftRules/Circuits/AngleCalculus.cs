using static ShiftRules.Circuits.AngleOperation;

namespace ShiftRules.Circuits;

/// <summary>Values and derivatives of angle expressions.</summary>
internal static class AngleCalculus
{
    public static double Compute(AngleOperation operation, double a, double b) =>
        operation switch
        {
            Add => a + b,
            Multiply => a * b,
            Divide => a / b,
            Power => Math.Pow(a, b),
            Sin => Math.Sin(a),
            Cos => Math.Cos(a),
            Tan => Math.Tan(a),
            Exp => Math.Exp(a),
            Log => Math.Log(a),
            Sqrt => Math.Sqrt(a),
            ArcSin => Math.Asin(a),
            ArcCos => Math.Acos(a),
            ArcTan => Math.Atan(a),
            ArcTan2 => Math.Atan2(a, b),
            Sinh => Math.Sinh(a),
            Cosh => Math.Cosh(a),
            Tanh => Math.Tanh(a),
            Abs => Math.Abs(a),
            _ => throw new ArgumentOutOfRangeException(nameof(operation)),
        };

    /// <summary>The derivative by parameter <paramref name="k"/>; NaN or infinite where there is none.</summary>
    public static double Slope(this Angle angle, ImmutableArray<double> at, int k) => Expand(angle, at, k, k).K;

    /// <summary>The second derivative by parameters <paramref name="k"/> and <paramref name="m"/>.</summary>
    public static double Curvature(this Angle angle, ImmutableArray<double> at, int k, int m) =>
        Expand(angle, at, k, m).KM;

    /// <summary>The derivative by parameter <paramref name="k"/>, if it is the same everywhere; else null.</summary>
    public static double? ConstantSlope(this Angle angle, int k) =>
        angle switch
        {
            { IsAffine: true } => AffineSlope(angle, k),
            _ when !angle.Parameters.Contains(k) => 0,
            { Operation: Add } => angle.Left!.ConstantSlope(k) + angle.Right!.ConstantSlope(k),
            { Operation: Multiply, Right.IsConstant: true } => angle.Left!.ConstantSlope(k) * angle.Right.Offset,
            { Operation: Divide, Right.IsConstant: true } => angle.Left!.ConstantSlope(k) / angle.Right.Offset,
            _ => null,
        };

    private static double AffineSlope(Angle angle, int k) =>
        angle.Slopes.FirstOrDefault(entry => entry.Parameter == k).Slope;

    /// <summary>
    /// The chain rule for f(u, v), with subscripts for derivatives: f_k = f_a u_k + f_b v_k, and
    /// f_km = f_a u_km + f_b v_km + f_aa u_k u_m + f_ab (u_k v_m + v_k u_m) + f_bb v_k v_m.
    /// </summary>
    private static Jet Expand(Angle angle, ImmutableArray<double> at, int k, int m)
    {
        if (angle.IsAffine)
        {
            return new(angle.Evaluate(at), AffineSlope(angle, k), AffineSlope(angle, m), 0);
        }

        if (!angle.Parameters.Contains(k) && !angle.Parameters.Contains(m))
        {
            return new(angle.Evaluate(at), 0, 0, 0);
        }

        var u = Expand(angle.Left!, at, k, m);
        var v = angle.Right is null ? default : Expand(angle.Right, at, k, m);
        var value = Compute(angle.Operation, u.Value, v.Value);
        var (a, b, aa, ab, bb) = Partials(angle, u.Value, v.Value, value);
        return new(
            value,
            (a * u.K) + (b * v.K),
            (a * u.M) + (b * v.M),
            (a * u.KM) + (b * v.KM) + (aa * u.K * u.M) + (ab * ((u.K * v.M) + (v.K * u.M))) + (bb * v.K * v.M)
        );
    }

    /// <summary>The first and second partial derivatives of f(a, b), given its value f.</summary>
    private static (double A, double B, double AA, double AB, double BB) Partials(
        Angle angle,
        double a,
        double b,
        double f
    ) =>
        angle.Operation switch
        {
            Add => (1, 1, 0, 0, 0),
            Multiply => (b, a, 0, 1, 0),
            Divide => (1 / b, -f / b, 0, -1 / (b * b), 2 * f / (b * b)),
            Power when angle.Right!.IsConstant => (b * Math.Pow(a, b - 1), 0, b * (b - 1) * Math.Pow(a, b - 2), 0, 0),
            Power => (
                b * f / a,
                f * Math.Log(a),
                b * (b - 1) * f / (a * a),
                f / a * (1 + (b * Math.Log(a))),
                f * Math.Log(a) * Math.Log(a)
            ),
            Sin => (Math.Cos(a), 0, -f, 0, 0),
            Cos => (-Math.Sin(a), 0, -f, 0, 0),
            Tan => (1 + (f * f), 0, 2 * f * (1 + (f * f)), 0, 0),
            Exp => (f, 0, f, 0, 0),
            Log => (1 / a, 0, -1 / (a * a), 0, 0),
            Sqrt => (0.5 / f, 0, -0.25 / (a * f), 0, 0),
            ArcSin => (1 / Math.Sqrt(1 - (a * a)), 0, a / Math.Pow(1 - (a * a), 1.5), 0, 0),
            ArcCos => (-1 / Math.Sqrt(1 - (a * a)), 0, -a / Math.Pow(1 - (a * a), 1.5), 0, 0),
            ArcTan => (1 / (1 + (a * a)), 0, -2 * a / Math.Pow(1 + (a * a), 2), 0, 0),
            ArcTan2 => ArcTan2Partials(a, b),
            Sinh => (Math.Cosh(a), 0, f, 0, 0),
            Cosh => (Math.Sinh(a), 0, f, 0, 0),
            Tanh => (1 - (f * f), 0, -2 * f * (1 - (f * f)), 0, 0),
            Abs => (a / f, 0, 0, 0, 0), // At the kink 0/0 is NaN, which says that there is no derivative.
            _ => throw new ArgumentOutOfRangeException(nameof(angle)),
        };

    private static (double A, double B, double AA, double AB, double BB) ArcTan2Partials(double a, double b)
    {
        var r = (a * a) + (b * b);
        return (b / r, -a / r, -2 * a * b / (r * r), ((a * a) - (b * b)) / (r * r), 2 * a * b / (r * r));
    }

    /// <summary>A value with its derivatives by two parameters, and by both.</summary>
    private readonly record struct Jet(double Value, double K, double M, double KM);
}
