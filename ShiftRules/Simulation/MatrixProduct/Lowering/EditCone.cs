using System.Numerics;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// The light cone of some edits. Every other step commutes with all of the cone that comes before it, and so can run
/// first: V = C P and V' = C' P, with one prefix P.
/// </summary>
internal sealed class EditCone
{
    private readonly ChainStep[] _steps;
    private readonly bool[] _isInCone;

    /// <summary>The letters that the cone has on each site, as in <see cref="SiteLetters"/>.</summary>
    private readonly int[] _letters;

    public EditCone(ChainCircuit circuit, List<StepEdit> edits)
    {
        _steps = circuit.Steps;
        _isInCone = new bool[_steps.Length];
        _letters = new int[circuit.Sites];
        for (var e = 0; e < edits.Count; e++)
        {
            foreach (var step in edits[e].Steps)
            {
                Edited.Add(step);
                AddLetters(step, _letters);
            }

            var end = e + 1 < edits.Count ? edits[e + 1].Start : _steps.Length;
            for (var s = edits[e].Start; s < end; s++)
            {
                var isReplaced = s < edits[e].End;
                if (!isReplaced && Commutes(_steps[s], _letters))
                {
                    continue;
                }

                _isInCone[s] = true;
                Unshifted.Add(_steps[s]);
                AddLetters(_steps[s], _letters);
                if (!isReplaced)
                {
                    Edited.Add(_steps[s]);
                }
            }
        }
    }

    /// <summary>C.</summary>
    public List<ChainStep> Unshifted { get; } = [];

    /// <summary>C'.</summary>
    public List<ChainStep> Edited { get; } = [];

    /// <summary>The first site of the cone.</summary>
    public int First => Array.FindIndex(_letters, letters => letters != 0);

    /// <summary>The last site of the cone.</summary>
    public int Last => Array.FindLastIndex(_letters, letters => letters != 0);

    /// <summary>C' C†, which takes the unshifted final state to the edited one.</summary>
    public List<ChainStep> FromUnshiftedState() => [.. Inverse(Unshifted), .. Edited];

    /// <summary>V†V' = P† C† C' P, without the steps of P that meet their own inverse.</summary>
    public List<ChainStep> OverlapCircuit()
    {
        int[] letters = [.. _letters];
        var prefix = new List<ChainStep>();
        for (var s = _steps.Length - 1; s >= 0; s--)
        {
            if (!_isInCone[s] && !Commutes(_steps[s], letters))
            {
                prefix.Add(_steps[s]);
                AddLetters(_steps[s], letters);
            }
        }

        prefix.Reverse();
        return [.. prefix, .. Edited, .. Inverse(Unshifted), .. Inverse(prefix)];
    }

    private static IEnumerable<ChainStep> Inverse(List<ChainStep> steps) =>
        Enumerable.Reverse(steps).Select(step => step.Inverse());

    /// <summary>Operators commute if, on each site that they share, they have only one letter between them.</summary>
    private static bool Commutes(ChainStep step, int[] letters)
    {
        foreach (var (site, own) in step.Letters)
        {
            if (letters[site] != 0 && !BitOperations.IsPow2(letters[site] | own))
            {
                return false;
            }
        }

        return true;
    }

    private static void AddLetters(ChainStep step, int[] letters)
    {
        foreach (var (site, own) in step.Letters)
        {
            letters[site] |= own;
        }
    }
}
