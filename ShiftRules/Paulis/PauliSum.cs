using System.Runtime.InteropServices;
using System.Text;

namespace ShiftRules.Paulis;

/// <summary>A real multiple of a Pauli word.</summary>
internal readonly record struct PauliTerm(double Coefficient, PauliWord Word);

/// <summary>
/// A Hermitian operator: a real, finite combination of Pauli words. Immutable, and equal by reference.
/// </summary>
public sealed class PauliSum
{
    // Found on first use. It is one number, unlike a nullable flag, so no thread can see it half written.
    private Commuting _commuting;

    private PauliSum(double constant, ImmutableArray<PauliTerm> terms)
    {
        Constant = constant;
        Terms = terms;
        foreach (var term in terms)
        {
            Qubits = Math.Max(Qubits, term.Word.Width);
            Norm += Math.Abs(term.Coefficient);
        }

        if (!double.IsFinite(Norm + constant))
        {
            throw new InputException("a coefficient is NaN or infinite, expected finite numbers");
        }
    }

    private enum Commuting
    {
        Unknown,
        Yes,
        No,
    }

    /// <summary>The identity operator.</summary>
    public static PauliSum Identity { get; } = new(1, []);

    /// <summary>One more than the last qubit acted on.</summary>
    public int Qubits { get; }

    internal static PauliSum Zero { get; } = new(0, []);

    /// <summary>The coefficient of the identity.</summary>
    internal double Constant { get; }

    /// <summary>The other terms: distinct words, no zero coefficient, in order of first appearance.</summary>
    internal ImmutableArray<PauliTerm> Terms { get; }

    /// <summary>The sum of |coefficient| over <see cref="Terms"/>: a bound on half the spectral spread.</summary>
    internal double Norm { get; }

    /// <summary>Whether all the words commute with each other.</summary>
    internal bool IsCommuting
    {
        get
        {
            if (_commuting == Commuting.Unknown)
            {
                _commuting = Commutation.Wordwise(this, this) ? Commuting.Yes : Commuting.No;
            }

            return _commuting == Commuting.Yes;
        }
    }

    /// <summary>The sum of two operators.</summary>
    public static PauliSum operator +(PauliSum left, PauliSum right) => Combine([(1, left), (1, right)]);

    /// <summary>The difference of two operators.</summary>
    public static PauliSum operator -(PauliSum left, PauliSum right) => Combine([(1, left), (-1, right)]);

    /// <summary>A multiple of an operator.</summary>
    public static PauliSum operator *(double factor, PauliSum sum) => factor == 1 ? sum : sum.Scaled(factor);

    /// <summary>The product of two operators, which must commute for it to be Hermitian.</summary>
    public static PauliSum operator *(PauliSum left, PauliSum right) =>
        Commutation.Commute(left, right)
            ? SymmetricProduct(left, right)
            : throw new InputException("the product of two operators that do not commute is not Hermitian");

    /// <summary>Pauli X on a qubit.</summary>
    public static PauliSum X(int qubit) => Of(1, PauliWord.Single(qubit, Pauli.X));

    /// <summary>Pauli Y on a qubit.</summary>
    public static PauliSum Y(int qubit) => Of(1, PauliWord.Single(qubit, Pauli.Y));

    /// <summary>Pauli Z on a qubit.</summary>
    public static PauliSum Z(int qubit) => Of(1, PauliWord.Single(qubit, Pauli.Z));

    /// <summary>The operator as text that reads back exactly, such as <c>0.5 + Z0 - 1.2 X1 Y2</c>.</summary>
    public override string ToString()
    {
        var text = new StringBuilder(Constant != 0 || Terms.IsEmpty ? Invariant($"{Constant:R}") : "");
        foreach (var (coefficient, word) in Terms)
        {
            if (text.Length > 0)
            {
                text.Append(coefficient < 0 ? " - " : " + ");
            }
            else if (coefficient < 0)
            {
                text.Append('-');
            }

            if (Math.Abs(coefficient) != 1)
            {
                text.Append(Invariant($"{Math.Abs(coefficient):R} "));
            }

            text.Append(word.ToString());
        }

        return text.ToString();
    }

    internal static PauliSum Of(double coefficient, PauliWord word)
    {
        if (word.IsIdentity)
        {
            return new(coefficient, []);
        }

        return new(0, coefficient == 0 ? [] : [new(coefficient, word)]);
    }

    /// <summary>The sum of these terms, with repeated words added up.</summary>
    internal static PauliSum Of(IEnumerable<PauliTerm> terms)
    {
        var constant = 0.0;
        var merged = new List<PauliTerm>();
        var positions = new Dictionary<PauliWord, int>();
        foreach (var term in terms)
        {
            if (term.Word.IsIdentity)
            {
                constant += term.Coefficient;
            }
            else if (positions.TryAdd(term.Word, merged.Count))
            {
                merged.Add(term);
                Limits.Check(merged.Count, Limits.Words, "Pauli words");
            }
            else
            {
                ref var known = ref CollectionsMarshal.AsSpan(merged)[positions[term.Word]];
                known = known with { Coefficient = known.Coefficient + term.Coefficient };
            }
        }

        merged.RemoveAll(term => term.Coefficient == 0);
        return new(constant, [.. merged]);
    }

    /// <summary>A linear combination.</summary>
    internal static PauliSum Combine(IReadOnlyList<(double Factor, PauliSum Sum)> parts)
    {
        if (parts is [var only])
        {
            return only.Sum.Scaled(only.Factor);
        }

        return Of(
            parts.SelectMany(part =>
                part.Sum.AllTerms().Select(term => new PauliTerm(part.Factor * term.Coefficient, term.Word))
            )
        );
    }

    /// <summary>
    /// (AB + BA) / 2. Words that anticommute cancel. Words that commute multiply to i⁰ or i² times a word.
    /// </summary>
    internal static PauliSum SymmetricProduct(PauliSum left, PauliSum right) =>
        Of(
            from a in left.AllTerms()
            from b in right.AllTerms()
            where a.Word.Commutes(b.Word)
            let product = a.Word.Times(b.Word)
            select new PauliTerm((1 - product.Power) * a.Coefficient * b.Coefficient, product.Word)
        );

    /// <summary>The projector onto a qubit's |1⟩, or its |0⟩.</summary>
    internal static PauliSum Projector(int qubit, bool one = true) =>
        new(0.5, [new(one ? -0.5 : 0.5, PauliWord.Single(qubit, Pauli.Z))]);

    /// <summary><see cref="Terms"/>, after the identity's if there is one.</summary>
    internal IEnumerable<PauliTerm> AllTerms() =>
        Constant == 0 ? Terms : Terms.Prepend(new(Constant, PauliWord.Identity));

    internal PauliSum WithoutConstant() => Constant == 0 ? this : new(0, Terms);

    /// <summary>The qubits acted on, ascending.</summary>
    internal int[] Support()
    {
        // The word with an X on each of them.
        var masks = new ulong[2 * ((Qubits + 63) / 64)];
        foreach (var term in Terms)
        {
            for (var b = 0; b < term.Word.Blocks; b++)
            {
                masks[2 * b] |= term.Word.X(b) | term.Word.Z(b);
            }
        }

        return Array.ConvertAll(PauliWord.FromMasks(masks).Factors(), factor => factor.Qubit);
    }

    private PauliSum Scaled(double factor)
    {
        var scaled = new List<PauliTerm>(Terms.Length);
        foreach (var (coefficient, word) in Terms)
        {
            if (factor * coefficient != 0)
            {
                scaled.Add(new(factor * coefficient, word));
            }
        }

        // Words that commute still do. Words that do not may be among those that have vanished.
        var commuting = _commuting == Commuting.Yes ? Commuting.Yes : Commuting.Unknown;
        return new(factor * Constant, [.. scaled]) { _commuting = commuting };
    }
}
