using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>
/// Kottmann's rule for U(x) = exp(ixG), where G has the levels -1, 0 and 1. Let P₀ project on the level 0, and let E±ᵅ
/// have the gate U(x ± π/4) exp(∓iαπP₀/4). Then E' = Σ (E₊ᵅ - E₋ᵅ) / 2 over α = ±1. This is Eq. (9), which the paper
/// prints for exp(-ixG/2). If the gates and the observable are real, both α give the same, and two evaluations do.
/// </summary>
internal sealed class AuxiliaryRule(PlanningContext context)
{
    private const int MaxWords = 128;

    private readonly Lazy<bool> _gatesAreReal = new(() => context.Circuit.Gates.All(IsReal));

    /// <summary>The rule, or null unless the generator has three equally spaced levels.</summary>
    /// <param name="direction">A direction in one gate, whose generator commutes with that gate.</param>
    /// <param name="observable">What to read.</param>
    /// <param name="onlyIfReal">Whether to give up unless two evaluations do.</param>
    public DerivativeCandidate? TryCreate(Direction direction, Func<PauliSum> observable, bool onlyIfReal)
    {
        var generator = direction.Parts[0].Generator;
        var isReal =
            generator.Terms.All(term => IsImaginary(term.Word))
            && _gatesAreReal.Value
            && !context.Observable.Whole.Terms.Any(term => IsImaginary(term.Word));
        if ((onlyIfReal && !isReal) || ThreeEvenLevels(generator) is not var (middle, gap))
        {
            return null;
        }

        int[] alphas = isReal ? [1] : [1, -1];
        return new(RuleNames.Auxiliary, Evaluations: 2 * alphas.Length, Norm: 2 * gap, () =>
            Write(direction, observable(), middle, gap, alphas)
        );
    }

    /// <summary>
    /// The middle level and its distance from the other two, if there are three and they are equally spaced.
    /// </summary>
    private static (double Middle, double Gap)? ThreeEvenLevels(PauliSum generator)
    {
        var levels = generator.Terms.Length <= MaxWords ? Eigenvalues.Distinct(generator, new(1 << 16)) : null;
        if (levels is not [var low, var middle, var high])
        {
            return null;
        }

        var isEven = Math.Abs(high + low - (2 * middle)) <= Spectrum.Resolution * (high - low);
        return isEven ? (middle, (high - low) / 2) : null;
    }

    private static bool IsImaginary(PauliWord word) => word.Ys % 2 == 1;

    /// <summary>Whether a gate is a real matrix times a phase.</summary>
    private static bool IsReal(BoundGate gate)
    {
        // exp(icP) is real for an imaginary P. For c a multiple of π/2 it is 1 or P, which is real up to a phase.
        bool IsRealTurn(PauliTerm term) =>
            IsImaginary(term.Word) || (Math.Abs(Math.Sin(2 * term.Coefficient)) < 2e-15 && gate.Exponent.IsCommuting);
        return gate.Kind switch
        {
            GateKind.Exp => gate.Exponent.Terms.All(IsRealTurn),
            GateKind.H or GateKind.X or GateKind.Y or GateKind.Z => true,
            GateKind.Cx or GateKind.Cz or GateKind.Swap or GateKind.Ccx => true,
            _ => false,
        };
    }

    private OutcomePolynomial Write(Direction direction, PauliSum observable, double middle, double gap, int[] alphas)
    {
        // The G of the formula is (generator - middle) / gap. Its P₀ is 1 - G², of which the 1 is only a phase.
        var (gate, generator) = direction.Parts[0];
        var unit = PauliSum.Combine([(1 / gap, generator), (-middle / gap, PauliSum.Identity)]);
        var minusSquare = PauliSum.SymmetricProduct(-1 * unit, unit);
        var projector = PauliSum.Of(minusSquare.Terms.Where(term => Math.Abs(term.Coefficient) > 1e-14));

        int[] signs = [1, -1];
        var derivative = new OutcomePolynomial();
        foreach (var alpha in alphas)
        {
            foreach (var sign in signs)
            {
                var experiment = new Experiment(context.Circuit, new Shift(direction, sign * Math.PI / (4 * gap)))
                {
                    Split = new(gate, Time: 1, -sign * alpha * Math.PI / 4 * projector),
                };
                derivative.Add(context.Builder.Outcome(experiment, observable), sign * gap / alphas.Length);
            }
        }

        return derivative;
    }
}
