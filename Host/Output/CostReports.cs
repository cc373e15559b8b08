using ShiftRules.Plans;

namespace ShiftRules.Host.Output;

/// <summary>An amount in a currency. The Azure project's own type stays out of code that every run compiles.</summary>
internal sealed record Money(decimal Amount, string Currency)
{
    public Fields ToFields() => new() { ["amount"] = Amount, ["currency"] = Currency };
}

/// <summary>Reports <c>cost</c> and <c>seed</c>, and the line that ends a command's text.</summary>
internal static class CostReports
{
    /// <summary>Reports <c>unmerged</c>: what some work would take without merging, if that saved anything.</summary>
    public static void WriteSavings(Invocation call, Cost? unmerged, Cost merged, string work)
    {
        if (unmerged is { } before)
        {
            call.Report["unmerged"] = new Fields
            {
                ["evaluations"] = before.Evaluations,
                ["circuits"] = before.Circuits,
            };
            call.Report.Line($"Merging cuts {work} from {before with { Shots = 0 }} to {merged with { Shots = 0 }}.");
        }
    }

    /// <returns>The fields of <c>cost</c>, to which a back end may add its own.</returns>
    public static Fields Write(Invocation call, Cost cost, long seed, bool isForecast, Money? price = null)
    {
        var fields = Fields.Of(cost);
        var line = $"{(isForecast ? "Would cost" : "Cost")}: {cost}";
        if (price is not null)
        {
            fields["price"] = price.ToFields();
            var roundedUp = Math.Round(price.Amount, 2, MidpointRounding.ToPositiveInfinity);
            line += Invariant($", {price.Currency} {roundedUp:N2}");
        }

        call.Report["cost"] = fields;
        if (cost.Shots > 0)
        {
            call.Report["seed"] = seed;
            line += isForecast ? "" : Invariant($" (seed {seed})");
        }

        call.Report.Footer = line;
        return fields;
    }
}
