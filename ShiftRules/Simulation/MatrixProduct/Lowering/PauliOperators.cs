using System.Numerics;
using ShiftRules.Paulis;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>Matrix product operators that follow from Pauli words with no decomposition.</summary>
internal static class PauliOperators
{
    /// <summary>In the operator of a sum, the bond's value where no word has begun.</summary>
    private const int NotBegun = 0;

    /// <summary>Between a rotation's ends, for each letter P: diag(1, P).</summary>
    private static readonly OperatorTensor[] Middles = [.. Enum.GetValues<Pauli>().Select(Middle)];

    /// <summary>exp(iθP) = cos θ + i sin θ P, on the sites of P. Its bond says which of the two it is.</summary>
    public static OperatorTensor[] Rotation(double angle, ChainWord word)
    {
        var identity = QubitMatrix.Of(Pauli.I);
        var (sin, cos) = Math.SinCos(angle);
        if (word.First == word.Last)
        {
            return [OperatorTensor.Of(QubitMatrix.Mix(cos, new Complex(0, sin), word[word.First]))];
        }

        var turned = QubitMatrix.Of(word[word.First]).Scaled(new Complex(0, sin));
        var tensors = new OperatorTensor[word.Last - word.First + 1];
        tensors[0] = new(1, 2, [new(0, 0, identity.Scaled(cos)), new(0, 1, turned)]);
        for (var k = 1; k < tensors.Length - 1; k++)
        {
            tensors[k] = Middles[(int)word[word.First + k]];
        }

        tensors[^1] = new(2, 1, [new(0, 0, identity), new(1, 0, QubitMatrix.Of(word[word.Last]))]);
        return tensors;
    }

    /// <summary>
    /// Σ c P, on the sites from <paramref name="first"/> to a later one, <paramref name="last"/>. Its bond says that no
    /// word has begun, that one has ended, or with which letters one has begun.
    /// </summary>
    public static OperatorTensor[] Sum(ChainTerm[] terms, int first, int last)
    {
        var identity = QubitMatrix.Of(Pauli.I);
        var tensors = new OperatorTensor[last - first + 1];
        var bondOfTerm = new int[terms.Length];
        var left = 1;
        for (var site = first; site <= last; site++)
        {
            // The last tensor has one column, for the words that have ended.
            var ended = site == last ? 0 : 1;
            var entries = new List<OperatorEntry>();
            if (site < last)
            {
                entries.Add(new(NotBegun, NotBegun, identity));
            }

            if (site > first)
            {
                entries.Add(new(1, ended, identity));
            }

            var beginnings = new Dictionary<(int From, Pauli Letter), int>();
            foreach (var (t, (coefficient, word)) in terms.Index())
            {
                var letter = QubitMatrix.Of(word[site]);
                if (site == word.Last)
                {
                    entries.Add(new(bondOfTerm[t], ended, letter.Scaled(coefficient)));
                }
                else if (site >= word.First && site < word.Last)
                {
                    var beginning = (bondOfTerm[t], word[site]);
                    if (beginnings.TryAdd(beginning, 2 + beginnings.Count))
                    {
                        entries.Add(new(bondOfTerm[t], beginnings[beginning], letter));
                    }

                    bondOfTerm[t] = beginnings[beginning];
                }
            }

            var right = ended + 1 + beginnings.Count;
            tensors[site - first] = new(left, right, [.. entries]);
            left = right;
        }

        return tensors;
    }

    private static OperatorTensor Middle(Pauli pauli) =>
        new(2, 2, [new(0, 0, QubitMatrix.Of(Pauli.I)), new(1, 1, QubitMatrix.Of(pauli))]);
}
