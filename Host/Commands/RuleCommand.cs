using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Host.Commands;

internal sealed class RuleCommand : ToolCommand
{
    private static readonly Flag<double[]?> Frequencies = Flag.Numbers(
        "--frequencies",
        "F1,F2,...",
        "The function's frequencies, for an exact rule."
    );
    private static readonly Flag<double?> Bandwidth = Flag.Positive(
        "--bandwidth",
        "OMEGA",
        "Only a bound on the frequencies, for a short rule with a bounded bias."
    );

    private static readonly Flag<double?> Tolerance = Flag.Positive(
        "--tolerance",
        "T",
        "The bias allowed for a function that stays within 1 of a constant. The default is at rounding level."
    );

    private static readonly Flag<int?> Order = Flag.Count(
        "--order",
        "D",
        "Which derivative. The default is the first.",
        max: Limits.DerivativeOrder
    );

    private static readonly Flag<double[]?> Shifts = Flag.Numbers(
        "--shifts",
        "S1,S2,...",
        "Your own shifts. If none is negative, each stands for the pair +-s, and even orders also use 0."
    );

    public RuleCommand()
        : base(
            "rule",
            "A shift rule for a function with known frequencies.",
            example: "rule --frequencies 1,2,4.5\nrule --bandwidth 10 --tolerance 1e-6 --order 2"
        )
    {
        Add([Frequencies, Bandwidth, Tolerance, Order, Shifts]);
        Ignore(RunOptions.Backend, RunOptions.DryRun, RunOptions.Shots, RunOptions.Precision);
    }

    public override Task RunAsync(Invocation call)
    {
        var order = call.Get(Order) ?? 1;
        var spectrum = SpectrumOf(call);
        if (!spectrum.IsListed)
        {
            call.Refuse("applies only with --frequencies: a bare bandwidth has no exact rule", Shifts);
        }

        ShiftRule.CheckOrder(order, spectrum.Bandwidth);

        // No exact rule of order d has a norm below Ω^d, for the bandwidth Ω.
        var leastNorm = Math.Pow(spectrum.Bandwidth, order);
        var rule = (call.Get(Shifts), call.Get(Tolerance)) switch
        {
            ({ } shifts, _) => ShiftRule.AtShifts(spectrum, shifts, order),
            (_, { } tolerance) => new RuleBook().Shortest(spectrum, order, tolerance / leastNorm),
            _ => ShiftRule.For(spectrum, order),
        };
        Describe(call, rule, leastNorm);
        return Task.CompletedTask;
    }

    private static Spectrum SpectrumOf(Invocation call) =>
        (call.Get(Frequencies), call.Get(Bandwidth)) switch
        {
            ({ } frequencies, null) => Spectrum.Of(frequencies),
            (null, { } bandwidth) => Spectrum.UpTo(bandwidth),
            (null, null) => throw new InputException("found neither of --frequencies and --bandwidth, expected one"),
            _ => throw new InputException("found both of --frequencies and --bandwidth, expected one"),
        };

    private static void Describe(Invocation call, ShiftRule rule, double leastNorm)
    {
        var report = call.Report;
        report["order"] = rule.Order;
        report["shifts"] = rule.Shifts;
        report["coefficients"] = rule.Coefficients;
        report["norm"] = rule.Norm;
        report["cost"] = new Fields
        {
            ["evaluations"] = rule.Evaluations,
            ["circuits"] = rule.Evaluations,
            ["shots"] = 0,
        };
        report.Line(Invariant($"The derivative of order {rule.Order} at x is the sum of coefficient * f(x + shift)."));
        report.Table(
            ["shift", "coefficient"],
            rule.Shifts.Zip(rule.Coefficients, (shift, coefficient) => new object?[] { shift, coefficient })
        );
        var evaluations = Cells.Counted(rule.Evaluations, "evaluation");
        var norm = Cells.Number(rule.Norm);
        report.Line($"{evaluations}; norm {norm}, where no exact rule has less than {Cells.Number(leastNorm)}.");
        if (rule.BiasBound > 0)
        {
            report["biasBound"] = rule.BiasBound;
            report.Line($"The bias is at most {Cells.Rough(rule.BiasBound)} times half the range of f.");
        }

        // Shots grow as the square of the norm: Eq. (14).
        var ratio = leastNorm == 0 ? 1 : rule.Norm / leastNorm;
        if (call.Has(Shifts) && ratio > 10)
        {
            call.Note($"These shifts need {Cells.Rough(ratio * ratio)} times the shots of the best ones.");
        }
    }
}
