using System.Numerics;
using ShiftRules.Paulis;

namespace ShiftRules.Formats.Operators;

/// <summary>A product as it is read from the left: a coefficient, the sums multiplied out so far, and the factors since.</summary>
internal sealed class Product
{
    private static readonly Complex[] PowersOfI = [1, Complex.ImaginaryOne, -1, -Complex.ImaginaryOne];

    private List<ComplexTerm>? _sum;

    public Complex Coefficient { get; set; } = 1;

    public List<(int, Pauli)> Factors { get; } = [];

    public bool HasNumber { get; set; }

    public bool HasLabel { get; set; }

    public bool HasOperator => _sum is not null || Factors.Count > 0;

    public void Times(List<ComplexTerm> sum, ExpansionLimit budget)
    {
        if (sum.TrueForAll(term => term.Word.IsIdentity))
        {
            Coefficient *= sum.Aggregate(Complex.Zero, (total, term) => total + term.Coefficient);
            return;
        }

        TakeInFactors(budget);
        Expand(sum, budget);
    }

    public void AddTo(List<ComplexTerm> terms, ExpansionLimit budget)
    {
        if (_sum is null)
        {
            terms.Add(new(Coefficient, budget.Spend(PauliWord.Of([.. Factors]))));
            return;
        }

        TakeInFactors(budget);
        budget.Spend(_sum.Count);
        foreach (var term in _sum)
        {
            terms.Add(term with { Coefficient = Coefficient * term.Coefficient });
        }
    }

    private void TakeInFactors(ExpansionLimit budget)
    {
        if (Factors.Count > 0)
        {
            Expand([new(1, PauliWord.Of([.. Factors]))], budget);
            Factors.Clear();
        }
    }

    private void Expand(List<ComplexTerm> right, ExpansionLimit budget)
    {
        if (_sum is null)
        {
            _sum = right;
            return;
        }

        Limits.Check((double)_sum.Count * right.Count, Limits.Words, "Pauli words in one product");
        var expanded = new List<ComplexTerm>(_sum.Count * right.Count);
        foreach (var a in _sum)
        {
            foreach (var b in right)
            {
                var (word, power) = a.Word.Times(b.Word);
                expanded.Add(new(PowersOfI[power] * a.Coefficient * b.Coefficient, budget.Spend(word)));
            }
        }

        _sum = expanded;
    }
}
