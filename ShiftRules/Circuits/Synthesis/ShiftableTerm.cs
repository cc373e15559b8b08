using ShiftRules.Paulis;

namespace ShiftRules.Circuits;

/// <summary>
/// A term of an exponent whose coefficient moves with an experiment's shifts x: Constant + Σ x[k] Slopes[k].
/// A term that no shift moves has no slopes.
/// </summary>
internal readonly record struct ShiftableTerm(PauliWord Word, double Constant, ImmutableArray<double> Slopes)
{
    public ShiftableTerm(PauliTerm term)
        : this(term.Word, term.Coefficient, []) { }

    /// <summary>The term at these shifts. Experiments.qs adds in the same order, so both round alike.</summary>
    public PauliTerm At(ImmutableArray<double> shifts)
    {
        var moved = 0.0;
        for (var k = 0; k < Slopes.Length; k++)
        {
            moved += shifts[k] * Slopes[k];
        }

        return new(Constant + moved, Word);
    }

    public ShiftableTerm Scaled(double factor) =>
        new(Word, factor * Constant, [.. Slopes.Select(slope => factor * slope)]);
}
