using ShiftRules.Paulis;

namespace ShiftRules.Plans.Measuring;

/// <summary>Turns each group of a readout into a measurement, and each term into a parity of its bits.</summary>
internal static class ReadoutCompiler
{
    public static ImmutableArray<MeasurementCircuit> Compile(Readout readout)
    {
        if (readout.Protocol == Protocol.Overlap)
        {
            var everyZ = PauliWord.Of([.. Enumerable.Range(0, readout.Qubits).Select(qubit => (qubit, Pauli.Z))]);
            return [new(new Measurement(everyZ), [ParitySum.AllZeros])];
        }

        var isProbed = readout.Protocol == Protocol.Projective;
        var measured = readout.Groups.Select(Diagonalizer.Measure).ToList();
        var images = ImagesOfWords(readout, measured);
        var sums = measured.ConvertAll(_ => new List<ParitySum>());
        var qubits = measured.ConvertAll(group => QubitsOf(group.Measurement));
        foreach (var (o, observable) in readout.Observables.Index())
        {
            var terms = isProbed ? observable.AllTerms() : observable.Terms;
            foreach (var share in terms.GroupBy(term => images[term.Word].Group))
            {
                sums[share.Key].Add(Parities(o, share.Select(ImageOf), qubits[share.Key], isProbed));
            }
        }

        // A circuit always has a sum, even where its observable is zero.
        foreach (var (g, own) in sums.Index().Where(entry => entry.Item.Count == 0))
        {
            own.Add(Parities(0, [], qubits[g], isProbed));
        }

        return [.. measured.Zip(sums, (group, own) => new MeasurementCircuit(group.Measurement, [.. own]))];

        PauliTerm ImageOf(PauliTerm term)
        {
            var (sign, word) = images[term.Word].Image;
            return new(sign * term.Coefficient, word);
        }
    }

    /// <summary>Each word's group, and the signed product of measured letters that it is there.</summary>
    private static Dictionary<PauliWord, (int Group, PauliTerm Image)> ImagesOfWords(
        Readout readout,
        List<(Measurement Measurement, PauliTerm[] Images)> measured
    )
    {
        var images = new Dictionary<PauliWord, (int Group, PauliTerm Image)>
        {
            [PauliWord.Identity] = (0, new(1, PauliWord.Identity)),
        };
        foreach (var (g, group) in readout.Groups.Index())
        {
            foreach (var (term, image) in group.Zip(measured[g].Images))
            {
                images[term.Word] = (g, image);
            }
        }

        return images;
    }

    private static int[] QubitsOf(Measurement measurement) =>
        Array.ConvertAll(measurement.Basis.Factors(), factor => factor.Qubit);

    /// <summary>
    /// Bit j is that of the j-th measured qubit. The bit of a mid-circuit measurement is last, and in every parity.
    /// </summary>
    private static ParitySum Parities(int observable, IEnumerable<PauliTerm> images, int[] qubits, bool isProbed)
    {
        IEnumerable<int> BitsOf(PauliWord word)
        {
            var bits = word.Factors().Select(factor => Array.BinarySearch(qubits, factor.Qubit));
            return isProbed ? bits.Append(qubits.Length) : bits;
        }

        var width = qubits.Length + (isProbed ? 1 : 0);
        return ParitySum.Of(observable, width, [.. images.Select(image => (image.Coefficient, BitsOf(image.Word)))]);
    }
}
