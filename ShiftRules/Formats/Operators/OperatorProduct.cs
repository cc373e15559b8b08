using System.Numerics;
using ShiftRules.Paulis;

namespace ShiftRules.Formats.Operators;

/// <summary>
/// A product as it is read from the left: a coefficient, the sums multiplied out so far, and the factors since then.
/// </summary>
internal sealed class OperatorProduct(ExpansionLimit limit)
{
    private static readonly Complex[] PowersOfI = [1, Complex.ImaginaryOne, -1, -Complex.ImaginaryOne];

    private List<ComplexTerm>? _expanded;

    public Complex Coefficient { get; set; } = 1;

    public List<(int, Pauli)> Factors { get; } = [];

    public bool HasNumber { get; set; }

    public bool HasLabel { get; set; }

    public bool HasOperator => _expanded is not null || Factors.Count > 0;

    /// <summary>Multiplies from the right by a sum.</summary>
    public void Times(List<ComplexTerm> sum)
    {
        if (sum.TrueForAll(term => term.Word.IsIdentity))
        {
            Coefficient *= sum.Aggregate(Complex.Zero, (total, term) => total + term.Coefficient);
            return;
        }

        ExpandFactors();
        Expand(sum);
    }

    /// <summary>Multiplies by (1 + sign P) / 2, the projector onto an eigenstate of P on one qubit.</summary>
    public void TimesProjector(int qubit, Pauli pauli, int sign) =>
        Times([new(0.5, PauliWord.Identity), new(0.5 * sign, PauliWord.Single(qubit, pauli))]);

    /// <summary>Multiplies the product out, and adds its terms to a list.</summary>
    public void AddTo(List<ComplexTerm> terms)
    {
        if (_expanded is null)
        {
            terms.Add(new(Coefficient, limit.Spend(PauliWord.Of([.. Factors]))));
            return;
        }

        ExpandFactors();
        limit.Spend(_expanded.Count);
        foreach (var term in _expanded)
        {
            terms.Add(term.Times(Coefficient));
        }
    }

    public List<ComplexTerm> Terms()
    {
        var terms = new List<ComplexTerm>();
        AddTo(terms);
        return terms;
    }

    private void ExpandFactors()
    {
        if (Factors.Count > 0)
        {
            Expand([new(1, PauliWord.Of([.. Factors]))]);
            Factors.Clear();
        }
    }

    private void Expand(List<ComplexTerm> rightSum)
    {
        if (_expanded is null)
        {
            _expanded = rightSum;
            return;
        }

        Limits.Check((double)_expanded.Count * rightSum.Count, Limits.Words, "Pauli words in one product");
        var products = new List<ComplexTerm>(_expanded.Count * rightSum.Count);
        foreach (var left in _expanded)
        {
            foreach (var right in rightSum)
            {
                var (word, power) = left.Word.Times(right.Word);
                products.Add(new(PowersOfI[power] * left.Coefficient * right.Coefficient, limit.Spend(word)));
            }
        }

        _expanded = products;
    }
}
