using System.Numerics;
using ShiftRules.Paulis;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// Reads means from one state, normalised. It contracts only the state's own stretch, between the
/// <see cref="Environments"/> of the unshifted tensors on either side.
/// </summary>
internal sealed class StretchReader
{
    private readonly ChainStretch _stretch;
    private readonly Environments _left;
    private readonly Environments _right;

    /// <summary>With no operator, everything before position k of the stretch, and everything from there on.</summary>
    private readonly ComplexMatrix[] _before;
    private readonly ComplexMatrix[] _after;

    /// <summary>The latest transfer at each position, which the next word can use if it begins alike.</summary>
    private readonly (ComplexMatrix From, Pauli Letter, ComplexMatrix To)[] _latest;

    public StretchReader(ChainStretch stretch, Environments left, Environments right)
    {
        _stretch = stretch;
        _left = left;
        _right = right;
        var tensors = stretch.Tensors;
        _latest = new (ComplexMatrix, Pauli, ComplexMatrix)[tensors.Length];
        _before = new ComplexMatrix[tensors.Length + 1];
        _after = new ComplexMatrix[tensors.Length + 1];
        _before[0] = left.Plain(stretch.First);
        _after[^1] = right.Plain(stretch.Last);
        for (var k = 0; k < tensors.Length; k++)
        {
            _before[k + 1] = tensors[k].Transfer(_before[k]);
            _after[^(k + 2)] = tensors[^(k + 1)].Mirrored().Transfer(_after[^(k + 1)]);
        }
    }

    /// <summary>|⟨φ|ψ⟩|² for two normalised states that have their stretches on the same sites.</summary>
    public static double Overlap(ChainStretch phi, ChainStretch psi, Environments left)
    {
        Complex Inner(ChainStretch bra, ChainStretch ket)
        {
            var environment = left.Plain(ket.First);
            for (var k = 0; k < ket.Tensors.Length; k++)
            {
                environment = ket.Tensors[k].Transfer(environment, Pauli.I, bra.Tensors[k]);
            }

            // The right-canonical tensors after the stretch contract to the identity.
            return ComplexKernels.Inner(ComplexMatrix.Identity(environment.Rows).Entries, environment.Entries);
        }

        return Math.Pow(Inner(phi, psi).Magnitude, 2) / (Inner(phi, phi).Real * Inner(psi, psi).Real);
    }

    /// <summary>⟨ψ|B|ψ⟩ / ⟨ψ|ψ⟩, from the terms before the stretch, those after it, and those that meet it.</summary>
    public double Mean(ChainObservable observable)
    {
        var sum = Join(_left.OfTerms(observable, _stretch.First), _after[0]);
        sum += Join(_before[^1], _right.OfTerms(observable, _stretch.Last));
        foreach (var (coefficient, word) in observable.ByFirstSite)
        {
            if (word.First <= _stretch.Last && word.Last >= _stretch.First)
            {
                sum += coefficient * Sandwich(word);
            }
        }

        return observable.Constant + (sum / Join(_before[0], _after[0]));
    }

    /// <summary>Σ L_ij R_ij, which is real, since both are Hermitian.</summary>
    private static double Join(ComplexMatrix? left, ComplexMatrix? right)
    {
        if (left is null || right is null)
        {
            return 0;
        }

        var sum = 0.0;
        var rights = right.Entries;
        for (var k = 0; k < rights.Length; k++)
        {
            sum += (left.Entries[k].Real * rights[k].Real) - (left.Entries[k].Imaginary * rights[k].Imaginary);
        }

        return sum;
    }

    /// <summary>⟨ψ|P|ψ⟩ for a word that meets the stretch.</summary>
    private double Sandwich(ChainWord word)
    {
        var start = Math.Max(word.First, _stretch.First) - _stretch.First;
        var end = Math.Min(word.Last, _stretch.Last) - _stretch.First + 1;
        var environment = word.First < _stretch.First ? _left.OfWord(word, _stretch.First) : _before[start];
        for (var k = start; k < end; k++)
        {
            var letter = word[_stretch.First + k];
            if (_latest[k].From != environment || _latest[k].Letter != letter)
            {
                _latest[k] = (environment, letter, _stretch.Tensors[k].Transfer(environment, letter));
            }

            environment = _latest[k].To;
        }

        return Join(environment, word.Last > _stretch.Last ? _right.OfWord(word, _stretch.Last) : _after[end]);
    }
}
