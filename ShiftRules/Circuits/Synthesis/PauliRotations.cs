using ShiftRules.Paulis;

namespace ShiftRules.Circuits;

/// <summary>
/// exp(i c P) in few two-qubit gates. Words are gathered onto a pivot qubit by controlled Paulis, not by a change of
/// basis on every qubit, which saves gates and keeps a sparse state sparse.
/// </summary>
internal static class PauliRotations
{
    /// <summary>An angle this close to a multiple of π/2 is that multiple, rounded.</summary>
    private const double Rounding = 1e-15;

    /// <summary>Orders ascending sets of qubits as the Gray code does, in which neighbours differ by one qubit.</summary>
    private static readonly Comparer<int[]> GrayOrder = Comparer<int[]>.Create(
        (a, b) =>
        {
            var common = a.AsSpan().CommonPrefixLength(b);
            return (common % 2 == 0 ? -1 : 1)
                * a.Skip(common).FirstOrDefault(int.MaxValue).CompareTo(b.Skip(common).FirstOrDefault(int.MaxValue));
        }
    );

    /// <summary>The product of exp(i c P) over terms that commute.</summary>
    public static IEnumerable<NativeGate> Commuting(ImmutableArray<PauliTerm> terms) =>
        terms.Length == 1
            ? Single(terms[0])
            : terms
                .Where(term => !IsPhase(term))
                .GroupBy(term => Part(term.Word, Pauli.X))
                .SelectMany(words =>
                {
                    List<NativeGate> apart = [.. words.SelectMany(Single)];
                    var together = words.Count() > 1 && !words.Key.IsIdentity ? Together(words.Key, words) : null;
                    return together is not null && Price(together) < Price(apart) ? together : apart;
                });

    /// <summary>exp(i c P), in 2w - 3 two-qubit gates for a word on w qubits.</summary>
    public static IEnumerable<NativeGate> Single(PauliTerm term)
    {
        var (factors, angle) = (term.Word.Factors(), -2 * term.Coefficient);
        if (IsPhase(term))
        {
            return [];
        }

        if (factors is [var (qubit, pauli)])
        {
            return [new("r" + Letter(pauli), [qubit], angle)];
        }

        if (Math.Abs(Math.Cos(term.Coefficient)) < Rounding)
        {
            return factors.Select(factor => new NativeGate(Letter(factor.Pauli), [factor.Qubit]));
        }

        // The rotation itself is on two qubits with the same Pauli: X or Y, unless the word has only Z.
        var pivot = factors.MaxBy(factor =>
            factor.Pauli == Pauli.Z ? 0 : factors.Count(other => other.Pauli == factor.Pauli)
        );
        var partner = factors.Where(factor => factor != pivot).MaxBy(factor => factor.Pauli == pivot.Pauli);
        List<NativeGate> gather =
        [
            .. factors
                .Where(factor => factor != pivot && factor != partner)
                .Select(factor =>
                    pivot.Pauli == Pauli.Z
                        ? new NativeGate("cx", [factor.Qubit, pivot.Qubit])
                        : new NativeGate("c" + Letter(factor.Pauli), [pivot.Qubit, factor.Qubit])
                ),
        ];
        gather.AddRange(
            (partner.Pauli, pivot.Pauli) switch
            {
                (Pauli.Z, Pauli.X) => [new("h", [partner.Qubit])],
                (Pauli.Z, Pauli.Y) => [new("rx", [partner.Qubit], -Math.PI / 2)],
                (Pauli.X, Pauli.Y) => [new("s", [partner.Qubit])],
                (Pauli.Y, Pauli.X) => [new("sdg", [partner.Qubit])],
                _ => [],
            }
        );
        return
        [
            .. gather,
            new("r" + Letter(pivot.Pauli) + Letter(pivot.Pauli), [pivot.Qubit, partner.Qubit], angle),
            .. NativeGate.Inverse(gather),
        ];
    }

    /// <summary>
    /// Words that flip the same qubits, as those of an excitation do. One fan of CX leaves each as ±X or ±Y on the pivot
    /// times some Zs, and from one word to the next only the Zs that differ cost a CZ.
    /// </summary>
    private static List<NativeGate> Together(PauliWord flips, IEnumerable<PauliTerm> terms)
    {
        var pivot = flips.Factors()[0].Qubit;
        List<NativeGate> fan =
        [
            .. flips.Factors().Skip(1).Select(factor => new NativeGate("cx", [pivot, factor.Qubit])),
        ];
        int[] OtherZs(PauliWord word) =>
            [.. Part(word, Pauli.Z).Factors().Select(factor => factor.Qubit).Where(qubit => qubit != pivot)];
        var words = terms.Select(term => (Term: term, Zs: OtherZs(term.Word)));
        var (steps, gathered) = (fan.ToList(), Array.Empty<int>());
        IEnumerable<NativeGate> MoveTo(int[] zs) =>
            gathered.Except(zs).Concat(zs.Except(gathered)).Select(qubit => new NativeGate("cz", [pivot, qubit]));

        foreach (var (term, zs) in words.OrderBy(word => word.Zs, GrayOrder))
        {
            var ys = term.Word.Factors().Count(factor => factor.Pauli == Pauli.Y);
            steps.AddRange(MoveTo(zs));
            steps.Add(new(ys % 2 == 0 ? "rx" : "ry", [pivot], (ys % 4 < 2 ? -2 : 2) * term.Coefficient));
            gathered = zs;
        }

        return [.. steps, .. MoveTo([]), .. fan];
    }

    private static bool IsPhase(PauliTerm term) => Math.Abs(Math.Sin(term.Coefficient)) < Rounding;

    /// <summary>The X part or the Z part of a word.</summary>
    private static PauliWord Part(PauliWord word, Pauli part) =>
        PauliWord.Of([
            .. word.Factors().Where(factor => (factor.Pauli & part) != 0).Select(factor => (factor.Qubit, part)),
        ]);

    /// <summary>Providers bill a two-qubit gate as five to ten one-qubit gates.</summary>
    private static int Price(List<NativeGate> steps) => steps.Sum(step => step.Qubits.Length == 1 ? 1 : 7);

    private static string Letter(Pauli pauli) =>
        pauli == Pauli.X ? "x"
        : pauli == Pauli.Y ? "y"
        : "z";
}
