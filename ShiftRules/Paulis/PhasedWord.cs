namespace ShiftRules.Paulis;

/// <summary>i^Power times a Pauli word.</summary>
internal readonly record struct PhasedWord(PauliWord Word, int Power = 0)
{
    /// <summary>The sign, if the power is even, so that the word is Hermitian.</summary>
    public int Sign => 1 - (Power & 2);

    public static PhasedWord operator *(PhasedWord left, PhasedWord right)
    {
        var (word, power) = left.Word.Times(right.Word);
        return new(word, left.Power + right.Power + power);
    }

    /// <summary>This times i to a power.</summary>
    public PhasedWord TimesI(int power) => new(Word, Power + power);
}
