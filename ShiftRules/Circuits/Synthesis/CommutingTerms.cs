using ShiftRules.Paulis;

namespace ShiftRules.Circuits;

/// <summary>Chooses the library calls for exp(iH) where the words of H commute.</summary>
internal static class CommutingTerms
{
    /// <summary>An angle this close to a multiple of π/2 is that multiple, rounded.</summary>
    private const double Rounding = 1e-15;

    private static readonly Comparer<int[]> GrayOrder = Comparer<int[]>.Create(CompareAsGrayCodes);

    /// <summary>The calls with a rotation for every term, whatever its angle.</summary>
    public static List<GateCall> KeepingAll(IEnumerable<ShiftableTerm> terms, ImmutableArray<double> shifts)
    {
        ImmutableArray<ShiftableTerm> ordered = [.. GroupsOfEqualFlips(terms).SelectMany(group => group)];
        return ordered.IsEmpty ? [] : [GateCall.CommutingSum(ordered, shifts)];
    }

    /// <summary>The cheapest calls: exp(icP) is only a phase where sin c = 0, and is ±iP where cos c = 0.</summary>
    public static List<GateCall> Cheapest(IEnumerable<ShiftableTerm> terms, ImmutableArray<double> shifts)
    {
        var rotations = new List<ShiftableTerm>();
        var paulis = new List<NativeGate>();
        foreach (var group in GroupsOfEqualFlips(terms.Where(term => !IsPhase(term.At(shifts)))))
        {
            var halfTurns = group.FindAll(term => IsHalfTurn(term.At(shifts)));
            if (halfTurns.Count == 0)
            {
                rotations.AddRange(group);
                continue;
            }

            // Inside a group whose words share their gates, a half turn may cost less than its Pauli gates do.
            var others = group.FindAll(term => !IsHalfTurn(term.At(shifts)));
            List<NativeGate> asPaulis = [.. halfTurns.SelectMany(term => PauliGates(term.Word))];
            var isCheaper = PauliRotations.Price(asPaulis) + Price(others, shifts) <= Price(group, shifts);
            rotations.AddRange(isCheaper ? others : group);
            paulis.AddRange(isCheaper ? asPaulis : []);
        }

        var calls = paulis.ConvertAll(GateCall.Of);
        if (rotations.Count > 0)
        {
            calls.Insert(0, GateCall.CommutingSum([.. rotations], shifts));
        }

        return calls;
    }

    /// <summary>Whether exp(icP) is ±1.</summary>
    public static bool IsPhase(PauliTerm term) => Math.Abs(Math.Sin(term.Coefficient)) < Rounding;

    /// <summary>Whether exp(icP) is ±iP, for a word whose rotation would take a two-qubit gate.</summary>
    private static bool IsHalfTurn(PauliTerm term) =>
        term.Word.Weight > 1 && Math.Abs(Math.Cos(term.Coefficient)) < Rounding;

    private static IEnumerable<NativeGate> PauliGates(PauliWord word) =>
        word.Factors().Select(factor => new NativeGate(PauliRotations.Letter(factor.Pauli), [factor.Qubit]));

    private static int Price(List<ShiftableTerm> terms, ImmutableArray<double> shifts) =>
        PauliRotations.Price(PauliRotations.CommutingSum(terms.Select(term => term.At(shifts))));

    /// <summary>
    /// The terms by the qubits that they flip, each group in the order in which its words share most gates.
    /// </summary>
    private static IEnumerable<List<ShiftableTerm>> GroupsOfEqualFlips(IEnumerable<ShiftableTerm> terms)
    {
        foreach (var group in terms.GroupBy(term => term.Word.Flips()))
        {
            var canShare = !group.Key.IsIdentity && group.Count() > 1;
            yield return canShare
                ? [.. group.OrderBy(term => PauliRotations.PhaseQubits(term.Word), GrayOrder)]
                : [.. group];
        }
    }

    /// <summary>
    /// Orders ascending sets of qubits as the Gray code does, in which neighbours differ by one qubit.
    /// </summary>
    private static int CompareAsGrayCodes(int[] left, int[] right)
    {
        var common = left.AsSpan().CommonPrefixLength(right);
        var nextOnLeft = common < left.Length ? left[common] : int.MaxValue;
        var nextOnRight = common < right.Length ? right[common] : int.MaxValue;

        // Each qubit that the sets share reflects the order of what follows.
        return common % 2 == 0 ? nextOnRight.CompareTo(nextOnLeft) : nextOnLeft.CompareTo(nextOnRight);
    }
}
