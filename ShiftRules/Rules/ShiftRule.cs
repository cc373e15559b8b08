using ShiftRules.Spectra;

namespace ShiftRules.Rules;

/// <summary>A derivative as a weighted sum of shifted values: f⁽ᵈ⁾(x) = Σ cᵢ f(x + sᵢ). Immutable.</summary>
public sealed class ShiftRule
{
    /// <summary>The bias, as a fraction of Ωᵈ |B|, that counts as rounding.</summary>
    internal const double RoundingLevel = 1e-12;

    /// <summary>The spacing of doubles at 1.</summary>
    internal const double Epsilon = 2.220446049250313e-16;

    /// <summary>Merges equal shifts and drops zero coefficients.</summary>
    internal ShiftRule(int order, IEnumerable<(double Shift, double Coefficient)> terms, double biasBound = 0)
    {
        (double Shift, double Coefficient)[] given = [.. terms];
        var allShifts = new double[given.Length];
        var allCoefficients = new double[given.Length];
        for (var i = 0; i < given.Length; i++)
        {
            // This turns -0 into 0.
            allShifts[i] = given[i].Shift == 0 ? 0 : given[i].Shift;
            allCoefficients[i] = given[i].Coefficient;
        }

        Array.Sort(allShifts, allCoefficients);
        var shifts = new List<double>();
        var coefficients = new List<double>();
        for (var i = 0; i < given.Length; i++)
        {
            if (i + 1 < given.Length && allShifts[i + 1] == allShifts[i])
            {
                allCoefficients[i + 1] += allCoefficients[i];
            }
            else if (allCoefficients[i] != 0)
            {
                shifts.Add(allShifts[i]);
                coefficients.Add(allCoefficients[i]);
                Norm += Math.Abs(allCoefficients[i]);
                LongestShift = Math.Max(LongestShift, Math.Abs(allShifts[i]));
            }
        }

        if (!double.IsFinite(Norm) || !double.IsFinite(LongestShift))
        {
            throw new InputException(
                Invariant($"the rule of order {order} overflows at these frequencies: rescale the parameter")
            );
        }

        Order = order;
        Shifts = [.. shifts];
        Coefficients = [.. coefficients];
        BiasBound = biasBound;
    }

    /// <summary>Which derivative the rule gives.</summary>
    public int Order { get; }

    /// <summary>The distinct shifts, ascending.</summary>
    public ImmutableArray<double> Shifts { get; }

    /// <summary>The weight of each shift. None is zero.</summary>
    public ImmutableArray<double> Coefficients { get; }

    /// <summary>Σ |cᵢ|. Shots grow as its square, and no exact rule has less than Ωᵈ for the bandwidth Ω.</summary>
    public double Norm { get; }

    /// <summary>
    /// A proven bound on the error for a function that stays within 1 of a constant. Zero for an exact rule.
    /// </summary>
    public double BiasBound { get; }

    internal int Evaluations => Shifts.Length;

    /// <summary>The size of the largest shift.</summary>
    internal double LongestShift { get; }

    /// <summary>
    /// The best rule known. For listed frequencies it is exact, with at most two shifts a frequency (and 0 for even
    /// orders) and nearly always the least possible norm. For a bare bandwidth its bias is at rounding level.
    /// </summary>
    public static ShiftRule For(Spectrum spectrum, int order = 1) => new RuleBook().MostExact(spectrum, order);

    /// <summary>
    /// The exact rule at shifts of the caller's choice. Shifts that admit none are an <see cref="InputException"/>.
    /// </summary>
    /// <param name="spectrum">Listed frequencies.</param>
    /// <param name="shifts">
    /// If none is negative, each stands for the pair ±s, and even orders also use 0. Otherwise they are taken as they
    /// are.
    /// </param>
    /// <param name="order">Which derivative.</param>
    public static ShiftRule AtShifts(Spectrum spectrum, IEnumerable<double> shifts, int order = 1) =>
        ChosenShiftRules.Create(spectrum, shifts, order);

    /// <summary>
    /// A short rule for any frequencies up to <paramref name="bandwidth"/>, whose <see cref="BiasBound"/> is at most
    /// <paramref name="tolerance"/> and whose norm is at most (2 × bandwidth)ᵈ.
    /// </summary>
    public static ShiftRule ForBandwidth(double bandwidth, double tolerance, int order = 1) =>
        new RuleBook().Bandwidth(bandwidth, tolerance, order);

    /// <summary>The derivative of <paramref name="f"/> at <paramref name="x"/>.</summary>
    public double Apply(Func<double, double> f, double x = 0)
    {
        var sum = 0.0;
        for (var i = 0; i < Shifts.Length; i++)
        {
            sum += Coefficients[i] * f(x + Shifts[i]);
        }

        return sum;
    }

    internal static ShiftRule Empty(int order) => new(order, []);

    /// <summary>
    /// The evaluations of the paper's rule for this many frequencies: a pair for each, and 0 for an even order.
    /// </summary>
    internal static int EvaluationsFor(int frequencies, int order) => (2 * frequencies) + (order % 2 == 0 ? 1 : 0);

    /// <summary>Refuses an order out of range, or one at which Ωᵈ is too large or too small for a double.</summary>
    internal static void CheckOrder(int order, double bandwidth)
    {
        if (order is < 1 or > Limits.DerivativeOrder)
        {
            throw new InputException(Invariant($"found the order {order}, expected 1 to {Limits.DerivativeOrder}"));
        }

        if (bandwidth != 0 && Math.Pow(bandwidth, order) is not (> 1e-290 and < 1e290))
        {
            throw new InputException(
                Invariant($"the frequency {bandwidth} to the power {order} is out of range, ")
                    + "expected 1e-290 to 1e290: rescale the parameter"
            );
        }
    }

    /// <summary>
    /// The rule with f(s) - f(-s) for an odd order, and f(s) + f(-s) - 2 f(0) for an even one, times each weight.
    /// Weights leave out the sign of iᵈ: the rule is exact at ω if Σ 2 weight × (sin ωs, or cos ωs - 1) = ωᵈ.
    /// </summary>
    internal static ShiftRule Mirrored(
        int order,
        ReadOnlySpan<double> shifts,
        ReadOnlySpan<double> weights,
        double biasBound = 0
    )
    {
        var terms = new List<(double, double)>();
        var centre = 0.0;
        for (var i = shifts.Length - 1; i >= 0; i--)
        {
            var coefficient = Sign(order) * weights[i];
            terms.Add((shifts[i], coefficient));
            terms.Add((-shifts[i], order % 2 == 0 ? coefficient : -coefficient));
            centre -= 2 * coefficient;
        }

        terms.Add((0, order % 2 == 0 ? centre : 0));
        return new(order, terms, biasBound);
    }

    /// <summary>The rule for x ↦ f(factor × x), where the factor is not zero. Shifts are divided by its size.</summary>
    internal ShiftRule Scaled(double factor)
    {
        var size = Math.Abs(factor);
        if (size == 1)
        {
            return this;
        }

        var power = Math.Pow(size, Order);
        var terms = new (double, double)[Shifts.Length];
        for (var i = 0; i < terms.Length; i++)
        {
            terms[i] = (Shifts[i] / size, Coefficients[i] * power);
        }

        return new(Order, terms, BiasBound * power);
    }

    /// <summary>
    /// The largest error on exp(iωx), for ω = 0 and each frequency, as a fraction of Ωᵈ. A bare bandwidth is sampled.
    /// </summary>
    internal double Residual(Spectrum spectrum)
    {
        var samples = (int)Math.Min(64 + (8 * LongestShift * spectrum.Bandwidth), 1 << 16);
        var listed = spectrum.IsListed ? spectrum : Spectrum.Equidistant(samples, spectrum.Bandwidth / samples);
        var worst = ErrorAt(0);
        foreach (var frequency in listed.Frequencies)
        {
            worst = Math.Max(worst, ErrorAt(frequency));
        }

        return spectrum.IsEmpty ? worst : worst / Math.Pow(spectrum.Bandwidth, Order);
    }

    /// <summary>
    /// Whether the residual, and what rounding adds in use, stay within <paramref name="tolerance"/> × Ωᵈ. A value
    /// carries an error of ε, and its phase one of ε Ω |s|.
    /// </summary>
    internal bool Holds(Spectrum spectrum, double tolerance)
    {
        var rounding = 0.0;
        for (var i = 0; i < Shifts.Length; i++)
        {
            rounding += Epsilon * Math.Abs(Coefficients[i]) * (1 + (spectrum.Bandwidth * Math.Abs(Shifts[i])));
        }

        return rounding <= tolerance * Math.Pow(spectrum.Bandwidth, Order) && Residual(spectrum) <= tolerance;
    }

    /// <summary>iᵈ is this sign for an even order, and i times it for an odd one.</summary>
    internal static int Sign(int order) => order % 4 < 2 ? 1 : -1;

    /// <summary>|Σ cᵢ exp(iωsᵢ) - (iω)ᵈ|: the error on the wave of frequency ω.</summary>
    private double ErrorAt(double frequency)
    {
        var target = Sign(Order) * Math.Pow(frequency, Order);
        var real = Order % 2 == 0 ? -target : 0;
        var imaginary = Order % 2 == 0 ? 0 : -target;
        for (var i = 0; i < Shifts.Length; i++)
        {
            var (sin, cos) = Math.SinCos(frequency * Shifts[i]);
            real += Coefficients[i] * cos;
            imaginary += Coefficients[i] * sin;
        }

        return double.Hypot(real, imaginary);
    }
}
