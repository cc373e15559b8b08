using System.Globalization;
using System.Text.Json;

namespace ShiftRules.Azure;

/// <summary>
/// Reads a job's <c>costEstimate</c>: a total in some currency, and usage events. Credits such as Quantinuum's HQC
/// appear only among the events, beside a total in money that is 0 under a subscription.
/// </summary>
/// <param name="currency">The unit in which the run is priced and limited.</param>
/// <param name="isFree">Whether the job ran on a free target, whose usage events need no price.</param>
/// <param name="clean">Makes the service's words fit to show and to store.</param>
internal sealed class BillReader(string currency, bool isFree, Func<string, string> clean)
{
    public Bill Read(JsonElement estimate)
    {
        if (IsAbsent(estimate))
        {
            return Bill.None;
        }

        try
        {
            return ReadObject(estimate);
        }
        catch (InvalidDataException error)
        {
            return new(Fault: clean(error.Message));
        }
    }

    private static bool IsAbsent(JsonElement value) => value.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null;

    private static JsonElement Field(JsonElement parent, string name)
    {
        if (parent.ValueKind != JsonValueKind.Object)
        {
            throw new InvalidDataException($"found {parent.GetRawText()}, expected an object with {name}");
        }

        return parent.TryGetProperty(name, out var value) ? value : default;
    }

    private static List<JsonElement> EventsOf(JsonElement estimate)
    {
        var events = Field(estimate, "events");
        if (IsAbsent(events))
        {
            return [];
        }

        return events.ValueKind == JsonValueKind.Array
            ? [.. events.EnumerateArray().Where(usage => !IsAbsent(usage))]
            : throw new InvalidDataException($"found {events.GetRawText()}, expected a list of usage events");
    }

    private static string DimensionOf(JsonElement usage) => Field(usage, "dimensionId").ToString();

    private static decimal AmountBilled(JsonElement usage) =>
        AmountOf(Field(usage, "amountBilled"), DimensionOf(usage));

    private static decimal AmountOf(JsonElement value, string unit)
    {
        var isNumber = double.TryParse(
            value.ToString(),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out var amount
        );
        if (isNumber && amount is >= 0 and < (double)PriceList.Ceiling)
        {
            return (decimal)amount;
        }

        var found = IsAbsent(value) ? "no amount" : $"the amount {value.GetRawText()}";
        throw new InvalidDataException($"found {found} in {unit}, expected a number of 0 or more");
    }

    private Bill ReadObject(JsonElement estimate)
    {
        var code = Field(estimate, "currencyCode");
        var totalField = Field(estimate, "estimatedTotal");
        var events = EventsOf(estimate);
        if (IsAbsent(code) && IsAbsent(totalField) && events.Count == 0)
        {
            return Bill.None;
        }

        var unit = clean(code.ToString());
        if (unit.Length == 0)
        {
            unit = "an unnamed currency";
        }

        var total = AmountOf(totalField, unit);
        var credits = CreditsIn(events);
        if (IsOurs(unit))
        {
            return new(Math.Max(total, credits ?? 0));
        }

        Price? otherTotal = total > 0 ? new(total, unit) : null;
        if (credits > 0)
        {
            return new(credits, otherTotal);
        }

        if (total > 0)
        {
            return new(OtherTotal: otherTotal, Fault: $"found {otherTotal}, expected an amount in {currency}");
        }

        // A total of 0 is the same in every currency, unless it hides credits of another kind than ours.
        if (!isFree)
        {
            RequireNoUsage(events, unit);
        }

        return new(credits);
    }

    private bool IsOurs(string unit) => unit.Equals(currency, StringComparison.OrdinalIgnoreCase);

    /// <summary>The sum of the usage events in our unit. Null if there are none.</summary>
    private decimal? CreditsIn(List<JsonElement> events)
    {
        var ours = events.FindAll(usage => IsOurs(DimensionOf(usage)));
        return ours.Count == 0 ? null : Math.Min(ours.Sum(AmountBilled), PriceList.Ceiling);
    }

    private void RequireNoUsage(List<JsonElement> events, string unit)
    {
        foreach (var usage in events)
        {
            var used = new Price(AmountBilled(usage), DimensionOf(usage));
            if (used.Amount > 0)
            {
                throw new InvalidDataException(
                    $"found {used} beside a total of 0 in {unit}, expected an amount in {currency}"
                );
            }
        }
    }
}
