using System.Numerics;
using ShiftRules.Paulis;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// Joins commuting two-qubit rotations that start on one site. With the projectors Π± = (1 ± P) / 2 there,
/// Πⱼ exp(iθⱼ P Qⱼ) = Σ± Π± ⊗ⱼ exp(±iθⱼ Qⱼ), which has the bond 2 of a single rotation. So the cost layer of a dense
/// graph takes an operation for each vertex, and not for each edge.
/// </summary>
internal static class FanOuts
{
    /// <summary>Operations with the same product.</summary>
    public static List<ChainOperation> Join(IEnumerable<ChainOperation> operations)
    {
        var joined = new List<ChainOperation>();

        // The latest rotations, which commute because they have one letter on each site.
        var pending = new List<ChainOperation>();
        var letters = new Dictionary<int, int>();
        void Flush()
        {
            joined.AddRange(
                pending.GroupBy(operation => operation.First).OrderBy(fan => fan.Key).Select(fan => Of([.. fan]))
            );
            pending.Clear();
            letters.Clear();
        }

        foreach (var operation in operations)
        {
            if (Array.Exists(operation.Letters, own => letters.GetValueOrDefault(own.Site, own.Letters) != own.Letters))
            {
                Flush();
            }

            // Any other operation commutes with those that are pending, and goes before them.
            if (operation.PairAngle is null)
            {
                joined.Add(operation);
                continue;
            }

            pending.Add(operation);
            Array.ForEach(operation.Letters, own => letters[own.Site] = own.Letters);
        }

        Flush();
        return joined;
    }

    private static ChainOperation Of(List<ChainOperation> fan)
    {
        if (fan is [var only])
        {
            return only;
        }

        var first = fan[0].First;
        var last = fan.Max(operation => operation.Last);
        var tensors = new OperatorTensor[last - first + 1];
        Array.Fill(tensors, OperatorTensor.PassThrough(2));
        List<SiteLetters> letters = [fan[0].Letters[0]];
        tensors[0] = new(1, 2, [new(0, 0, Mix(0.5, 0.5, letters[0])), new(0, 1, Mix(0.5, -0.5, letters[0]))]);
        foreach (var target in fan.GroupBy(operation => operation.Letters[1]).OrderBy(target => target.Key.Site))
        {
            var (sin, cos) = Math.SinCos(target.Sum(operation => operation.PairAngle!.Value));
            var right = target.Key.Site == last ? 1 : 2;
            var forPlus = new OperatorEntry(0, 0, Mix(cos, new Complex(0, sin), target.Key));
            var forMinus = new OperatorEntry(1, right - 1, Mix(cos, new Complex(0, -sin), target.Key));
            tensors[target.Key.Site - first] = new(2, right, [forPlus, forMinus]);
            letters.Add(target.Key);
        }

        return new([.. letters], tensors);
    }

    /// <summary>a + b P, for a site's one letter P.</summary>
    private static QubitMatrix Mix(double a, Complex b, SiteLetters site) =>
        QubitMatrix.Mix(a, b, (Pauli)BitOperations.Log2((uint)site.Letters));
}
