using ShiftRules.Paulis;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>A Pauli word other than the identity, by the sites of the chain. Equal by reference.</summary>
internal sealed class ChainWord
{
    private readonly Pauli[] _letters;

    public ChainWord(PauliWord word, int[] siteOf)
    {
        var factors = word.Factors();
        First = int.MaxValue;
        foreach (var (qubit, _) in factors)
        {
            First = Math.Min(First, siteOf[qubit]);
            Last = Math.Max(Last, siteOf[qubit]);
        }

        _letters = new Pauli[Last - First + 1];
        foreach (var (qubit, pauli) in factors)
        {
            _letters[siteOf[qubit] - First] = pauli;
        }
    }

    /// <summary>The first site that it acts on.</summary>
    public int First { get; }

    /// <summary>The last site that it acts on.</summary>
    public int Last { get; }

    public Pauli this[int site] => site < First || site > Last ? Pauli.I : _letters[site - First];

    /// <summary>Orders words by their first site and then as a dictionary does, so neighbours begin alike.</summary>
    public static int Compare(ChainWord left, ChainWord right)
    {
        var order = left.First.CompareTo(right.First);
        for (var site = left.First; order == 0 && site <= Math.Max(left.Last, right.Last); site++)
        {
            order = (int)left[site] - (int)right[site];
        }

        return order;
    }
}

/// <summary>A real multiple of a <see cref="ChainWord"/>.</summary>
internal sealed record ChainTerm(double Coefficient, ChainWord Word);
