using System.Numerics;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// The light cone of some edits. Every other operation commutes with all of the cone that comes before it, and so can
/// run first: V = C P and V' = C' P, with one prefix P.
/// </summary>
internal sealed class EditCone
{
    private readonly ChainOperation[] _operations;
    private readonly bool[] _isInCone;

    /// <summary>The letters that the cone has on each site, as in <see cref="SiteLetters"/>.</summary>
    private readonly int[] _letters;

    public EditCone(ChainCircuit circuit, List<OperationEdit> edits)
    {
        _operations = circuit.Operations;
        _isInCone = new bool[_operations.Length];
        _letters = new int[circuit.Sites];
        for (var e = 0; e < edits.Count; e++)
        {
            foreach (var operation in edits[e].Operations)
            {
                Edited.Add(operation);
                AddLetters(operation, _letters);
            }

            var end = e + 1 < edits.Count ? edits[e + 1].Start : _operations.Length;
            for (var s = edits[e].Start; s < end; s++)
            {
                var isReplaced = s < edits[e].End;
                if (!isReplaced && Commutes(_operations[s], _letters))
                {
                    continue;
                }

                _isInCone[s] = true;
                Unshifted.Add(_operations[s]);
                AddLetters(_operations[s], _letters);
                if (!isReplaced)
                {
                    Edited.Add(_operations[s]);
                }
            }
        }
    }

    /// <summary>C.</summary>
    public List<ChainOperation> Unshifted { get; } = [];

    /// <summary>C'.</summary>
    public List<ChainOperation> Edited { get; } = [];

    /// <summary>The first site of the cone.</summary>
    public int First => Array.FindIndex(_letters, letters => letters != 0);

    /// <summary>The last site of the cone.</summary>
    public int Last => Array.FindLastIndex(_letters, letters => letters != 0);

    /// <summary>C' C†, which takes the unshifted final state to the edited one.</summary>
    public List<ChainOperation> FromUnshiftedState() => [.. Inverse(Unshifted), .. Edited];

    /// <summary>V†V' = P† C† C' P, without the operations of P that meet their own inverse.</summary>
    public List<ChainOperation> OverlapCircuit()
    {
        int[] letters = [.. _letters];
        var prefix = new List<ChainOperation>();
        for (var s = _operations.Length - 1; s >= 0; s--)
        {
            if (!_isInCone[s] && !Commutes(_operations[s], letters))
            {
                prefix.Add(_operations[s]);
                AddLetters(_operations[s], letters);
            }
        }

        prefix.Reverse();
        return [.. prefix, .. Edited, .. Inverse(Unshifted), .. Inverse(prefix)];
    }

    private static IEnumerable<ChainOperation> Inverse(List<ChainOperation> operations) =>
        Enumerable.Reverse(operations).Select(operation => operation.Inverse());

    /// <summary>Operators commute if, on each site that they share, they have only one letter between them.</summary>
    private static bool Commutes(ChainOperation operation, int[] letters)
    {
        foreach (var (site, own) in operation.Letters)
        {
            if (letters[site] != 0 && !BitOperations.IsPow2(letters[site] | own))
            {
                return false;
            }
        }

        return true;
    }

    private static void AddLetters(ChainOperation operation, int[] letters)
    {
        foreach (var (site, own) in operation.Letters)
        {
            letters[site] |= own;
        }
    }
}
