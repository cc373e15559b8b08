using ShiftRules.Paulis;

namespace ShiftRules.Plans.Arranging;

/// <summary>What the rules asked for. It may hold outcomes that no number needs in the end.</summary>
/// <param name="Experiments">Distinct experiments.</param>
/// <param name="Outcomes">Each an experiment's position and an observable; an overlap has no observable.</param>
/// <param name="Numbers">
/// The numbers of the result. One polynomial may stand at several places, and null is zero.
/// </param>
internal sealed record RequestedOutcomes(
    IReadOnlyList<Experiment> Experiments,
    IReadOnlyList<(int Experiment, PauliSum? Observable)> Outcomes,
    IReadOnlyList<OutcomePolynomial?> Numbers
);
