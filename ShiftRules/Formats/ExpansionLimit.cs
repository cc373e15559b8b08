using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Formats;

/// <summary>
/// Counts what reading one file builds. A short text can stand for a huge circuit or operator, and this refuses it
/// before it fills the memory or the afternoon.
/// </summary>
internal sealed class ExpansionLimit
{
    private long _gates;
    private long _words;
    private long _steps;

    /// <summary>Counts steps of work: one is about 16 bytes built, or one operation evaluated.</summary>
    public void Spend(long steps)
    {
        _steps += steps;
        Limits.Check(_steps, Limits.ReadingSteps, "steps to expand the text");
    }

    public PauliWord Spend(PauliWord word)
    {
        Spend(4 + word.Blocks);
        return word;
    }

    public Angle Spend(Angle angle)
    {
        Spend(angle.IsConstant ? 1 : 3 + angle.Parameters.Length);
        return angle;
    }

    public Gate Spend(Gate gate)
    {
        _gates++;
        Limits.Check(_gates, Limits.Gates, "gates");
        foreach (var term in gate.Terms)
        {
            _words += Math.Max(1, term.Generator.Terms.Length);
            Limits.Check(_words, Limits.Words, "Pauli words in the circuit's generators");
            Spend(term.Generator.Terms.Length * (term.Generator.Qubits / 64L));
        }

        return gate;
    }

    /// <summary>
    /// A sum, taken by halves if it is long: that keeps it shallow, and the time to merge its slopes near linear.
    /// </summary>
    public Angle Sum(List<Angle> terms) => Sum(terms, 0, terms.Count);

    private Angle Sum(List<Angle> terms, int from, int to)
    {
        const int LongestChain = 8;
        if (to - from == 1)
        {
            return terms[from];
        }

        var split = to - from <= LongestChain ? to - 1 : (from + to) / 2;
        return Spend(Sum(terms, from, split) + Sum(terms, split, to));
    }
}
