using ShiftRules.Paulis;

namespace ShiftRules.Circuits;

/// <summary>
/// The native gates that QuantumKernels' <c>ApplyPauliExponential</c> and <c>ApplyCommutingSum</c> compile to, found
/// without the compiler. Tests hold the two equal. The gates depend on the words alone, never on the angles.
/// </summary>
internal static class PauliRotations
{
    /// <summary>Providers bill a two-qubit gate as five to ten one-qubit gates.</summary>
    private const int TwoQubitPrice = 7;

    /// <summary>exp(i c P), in 2w - 3 two-qubit gates for a word on w qubits.</summary>
    /// <remarks>
    /// The word is gathered onto two qubits by controlled Paulis, not by a change of basis on every qubit. That saves
    /// gates, and keeps a sparse state sparse.
    /// </remarks>
    public static List<NativeGate> Exponential(PauliTerm term)
    {
        var factors = term.Word.Factors();
        var angle = -2 * term.Coefficient;
        if (factors is [var (qubit, pauli)])
        {
            return [new("r" + Letter(pauli), [qubit], angle)];
        }

        // The rotation is about the more frequent of X and Y, unless the word has only Z.
        int Frequency(Pauli letter) => letter == Pauli.Z ? 0 : factors.Count(factor => factor.Pauli == letter);
        var pivot = factors.MaxBy(factor => Frequency(factor.Pauli));
        var partner = factors.Where(factor => factor != pivot).MaxBy(factor => factor.Pauli == pivot.Pauli);

        var gather = new List<NativeGate>();
        foreach (var factor in factors.Where(factor => factor != pivot && factor != partner))
        {
            gather.Add(
                pivot.Pauli == Pauli.Z
                    ? new("cx", [factor.Qubit, pivot.Qubit])
                    : new("c" + Letter(factor.Pauli), [pivot.Qubit, factor.Qubit])
            );
        }

        if (partner.Pauli != pivot.Pauli)
        {
            gather.Add(Turn(partner.Pauli, pivot.Pauli, partner.Qubit));
        }

        var axis = Letter(pivot.Pauli);
        return [.. gather, new($"r{axis}{axis}", [pivot.Qubit, partner.Qubit], angle), .. NativeGate.Inverse(gather)];
    }

    /// <summary>
    /// Π exp(i c P) over commuting terms. Neighbours that flip the same qubits share gates if that is cheaper.
    /// </summary>
    public static List<NativeGate> CommutingSum(IEnumerable<PauliTerm> terms)
    {
        var gates = new List<NativeGate>();
        foreach (var run in RunsOfEqualFlips(terms))
        {
            List<NativeGate> apart = [.. run.SelectMany(Exponential)];
            var together = run.Count > 1 && !run[0].Word.IsDiagonal ? Together(run) : apart;
            gates.AddRange(Price(together) < Price(apart) ? together : apart);
        }

        return gates;
    }

    /// <summary>What providers charge for these gates, in units of a one-qubit gate.</summary>
    public static int Price(IEnumerable<NativeGate> gates) =>
        gates.Sum(gate => gate.Qubits.Length == 1 ? 1 : TwoQubitPrice);

    /// <summary>The qubits on which a word has Z or Y, but for the first qubit that it flips.</summary>
    public static int[] PhaseQubits(PauliWord word)
    {
        var factors = word.Factors();
        var pivot = Array.FindIndex(factors, factor => factor.Pauli != Pauli.Z);
        return [.. factors.Where((factor, j) => j != pivot && factor.Pauli != Pauli.X).Select(factor => factor.Qubit)];
    }

    /// <summary>The name of a Pauli gate.</summary>
    public static string Letter(Pauli pauli) =>
        pauli switch
        {
            Pauli.X => "x",
            Pauli.Y => "y",
            _ => "z",
        };

    /// <summary>A gate C with C from C† = to.</summary>
    private static NativeGate Turn(Pauli from, Pauli to, int qubit) =>
        (from, to) switch
        {
            (Pauli.Z, Pauli.X) => new("h", [qubit]),
            (Pauli.Z, _) => new("rx", [qubit], -Math.PI / 2),
            (Pauli.X, _) => new("s", [qubit]),
            _ => new("sdg", [qubit]),
        };

    private static List<List<PauliTerm>> RunsOfEqualFlips(IEnumerable<PauliTerm> terms)
    {
        var runs = new List<List<PauliTerm>>();
        foreach (var term in terms)
        {
            if (runs.Count == 0 || runs[^1][0].Word.Flips() != term.Word.Flips())
            {
                runs.Add([]);
            }

            runs[^1].Add(term);
        }

        return runs;
    }

    /// <summary>
    /// Words that flip the same qubits, as those of an excitation do. One fan of CX leaves each as ±X or ±Y on the
    /// first of those qubits times some Zs, and from one word to the next only the Zs that differ cost a CZ.
    /// </summary>
    private static List<NativeGate> Together(List<PauliTerm> terms)
    {
        var flipped = terms[0].Word.Flips().Factors();
        var pivot = flipped[0].Qubit;
        List<NativeGate> fan = [.. flipped.Skip(1).Select(factor => new NativeGate("cx", [pivot, factor.Qubit]))];
        IEnumerable<NativeGate> Move(int[] from, int[] to) =>
            from.Except(to).Concat(to.Except(from)).Select(qubit => new NativeGate("cz", [pivot, qubit]));

        List<NativeGate> gates = [.. fan];
        int[] gathered = [];
        foreach (var (coefficient, word) in terms)
        {
            var wanted = PhaseQubits(word);
            gates.AddRange(Move(gathered, wanted));
            gathered = wanted;

            // Y = iXZ, so each pair of Ys gives a sign, and an odd one leaves Y on the pivot.
            var sign = word.Ys % 4 < 2 ? 1 : -1;
            gates.Add(new(word.Ys % 2 == 0 ? "rx" : "ry", [pivot], -2 * sign * coefficient));
        }

        return [.. gates, .. Move(gathered, []), .. Enumerable.Reverse(fan)];
    }
}
