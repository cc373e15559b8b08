using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>
/// Kottmann's rule for exp(ixG) with eigenvalues -1, 0 and 1. With P₀ the projector on the zero eigenspace and E±ᵅ the
/// cost with the gate U(x ± π/4) exp(∓iαπP₀/4), E' = Σ (E₊ᵅ - E₋ᵅ) / 2 over α = ±1. In a real circuit both α give the same.
/// </summary>
internal sealed class AuxiliaryRule(PlanningContext draft)
{
    private const int MaxWords = 128;

    private readonly Lazy<bool> _gatesAreReal = new(() => draft.Circuit.Gates.All(IsReal));

    /// <summary>The rule for one gate's generator, which has to commute with the gate; null unless it has three equally spaced eigenvalues.</summary>
    /// <param name="direction">A direction with one part.</param>
    /// <param name="observable">What to read.</param>
    /// <param name="onlyIfReal">Whether to give up unless two circuits do.</param>
    public DerivativeCandidate? TryCreate(Direction direction, Func<PauliSum> observable, bool onlyIfReal)
    {
        var (gate, generator) = direction.Parts[0];
        var isReal =
            generator.Terms.All(term => IsImaginary(term.Word))
            && _gatesAreReal.Value
            && !draft.Observable.Whole.Terms.Any(term => IsImaginary(term.Word));
        if (
            (onlyIfReal && !isReal)
            || generator.Terms.Length > MaxWords
            || Eigenvalues.Distinct(generator, new(1 << 16)) is not [var low, var middle, var high]
            || Math.Abs(high + low - (2 * middle)) > Spectrum.Resolution * (high - low)
        )
        {
            return null;
        }

        var gap = (high - low) / 2;
        return new("auxiliary", isReal ? 2 : 4, 2 * gap, () =>
        {
            var unit = PauliSum.Combine([(1 / gap, generator), (-middle / gap, PauliSum.Identity)]);
            var projector = PauliSum.Of(
                PauliSum.SymmetricProduct(-1 * unit, unit).Terms.Where(term => Math.Abs(term.Coefficient) > 1e-14)
            );
            var form = new OutcomePolynomial();
            foreach (var alpha in isReal ? [1] : new[] { 1, -1 })
            {
                foreach (var sign in new[] { 1, -1 })
                {
                    var experiment = new Experiment(draft.Circuit, new Shift(direction, sign * Math.PI / (4 * gap)))
                    {
                        Split = new(gate, 1, -sign * alpha * Math.PI / 4 * projector),
                    };
                    form.Add(draft.Builder.Outcome(experiment, observable()), sign * (isReal ? gap : gap / 2));
                }
            }

            return form;
        });
    }

    private static bool IsImaginary(PauliWord word) => word.Ys % 2 == 1;

    /// <summary>Whether a gate is a real matrix times a phase. A turn by a multiple of π/2 is a Pauli word, which always is.</summary>
    private static bool IsReal(BoundGate gate) =>
        gate.Kind == GateKind.Exp
            ? gate.Exponent.Terms.All(term =>
                IsImaginary(term.Word)
                || (Math.Abs(Math.Sin(2 * term.Coefficient)) < 2e-15 && gate.Exponent.IsCommuting)
            )
            : gate.Kind
                is GateKind.H
                    or GateKind.X
                    or GateKind.Y
                    or GateKind.Z
                    or GateKind.Cx
                    or GateKind.Cz
                    or GateKind.Swap
                    or GateKind.Ccx;
}
