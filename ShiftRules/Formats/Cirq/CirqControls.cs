using ShiftRules.Formats.Building;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Cirq;

/// <summary>The control values of Cirq's controlled gates and operations.</summary>
internal static class CirqControls
{
    /// <summary>The operations, where the controls have any of the values that a gate or an operation lists.</summary>
    public static List<GateOperation> Apply(
        List<GateOperation> operations,
        int[] controls,
        Literal values,
        ExpansionLimit limit
    )
    {
        var controlled = new List<GateOperation>();
        foreach (var states in ControlStates(values))
        {
            if (states.Length != controls.Length)
            {
                throw values.Expected(Invariant($"values for {controls.Length} control(s)"));
            }

            var deciding = controls.Zip(states).Where(control => control.Second is not null);
            (int, bool)[] condition = [.. deciding.Select(control => (control.First, control.Second!.Value))];
            limit.Spend(operations.Sum(operation => 10L + controls.Length + operation.Controls.Length));
            controlled.AddRange(operations.Select(operation => operation.Under(condition)));
        }

        return controlled;
    }

    /// <summary>Each choice of the controls' states that lets the gate act. A null state is either one.</summary>
    private static List<bool?[]> ControlStates(Literal values)
    {
        static bool IsOne(Literal bit) => bit.Whole("0 or 1") < 2 ? bit.Number == 1 : throw bit.Expected("0 or 1");
        static bool[] Bits(Literal list) => [.. list.List("a list of bits").Select(IsOne)];
        static bool? OneOf(Literal list) =>
            Bits(list).Distinct().ToArray() switch
            {
                [var only] => only,
                [_, _] => null,
                _ => throw list.Expected("at least one value for a control"),
            };
        static List<bool?[]> ProductOfSums(Literal rows) =>
            [
                [.. rows.List("a list of control values").Select(OneOf)],
            ];
        static List<bool?[]> SumOfProducts(Literal rows) =>
            [
                .. rows.List("a list of control values")
                    .Select(Bits)
                    .DistinctBy(bits => string.Concat(bits))
                    .Select(bits => Array.ConvertAll(bits, bit => (bool?)bit)),
            ];

        if (values.Kind == LiteralKind.List)
        {
            return ProductOfSums(values);
        }

        return CirqObject.Read(values, "control values", cirq =>
        {
            cirq.Ignore("name");
            return cirq.Type switch
            {
                "ProductOfSums" => ProductOfSums(cirq.Take("data")),
                "SumOfProducts" => SumOfProducts(cirq.Take("data")),
                _ => throw cirq.Unexpected("a ProductOfSums or a SumOfProducts"),
            };
        });
    }
}
