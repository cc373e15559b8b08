using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Json;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.QSharp;

/// <summary>
/// The non-zero amplitudes of a state of any width, as the QDK shows them. Qubit q is bit q of a key.
/// </summary>
internal sealed class SparseState(Dictionary<BigInteger, Complex> amplitudes)
{
    private static readonly Complex[] PowersOfI =
    [
        Complex.One,
        Complex.ImaginaryOne,
        -Complex.One,
        -Complex.ImaginaryOne,
    ];

    public Complex this[BigInteger key] => amplitudes.GetValueOrDefault(key);

    private double SquaredNorm =>
        amplitudes.Values.Sum(amplitude =>
            (amplitude.Real * amplitude.Real) + (amplitude.Imaginary * amplitude.Imaginary)
        );

    /// <summary>
    /// From a <c>DumpMachine</c> event, whose entries are such as <c>"|01⟩": [re, im]</c>, qubit 0 on the left.
    /// </summary>
    public static SparseState Parse(JsonElement dump)
    {
        var amplitudes = new Dictionary<BigInteger, Complex>();
        Span<byte> key = stackalloc byte[(dump.GetProperty("qubitCount").GetInt32() / 8) + 1];
        foreach (var entry in dump.GetProperty("state").EnumerateObject())
        {
            key.Clear();
            var ket = JsonMarshal.GetRawUtf8PropertyName(entry)[1..];
            for (var qubit = 0; ket[qubit] is (byte)'0' or (byte)'1'; qubit++)
            {
                key[qubit / 8] |= (byte)((ket[qubit] - '0') << (qubit % 8));
            }

            amplitudes[new(key, isUnsigned: true)] = new(entry.Value[0].GetDouble(), entry.Value[1].GetDouble());
        }

        return new(amplitudes);
    }

    /// <summary>⟨ψ|observable|ψ⟩. A word with the masks x and z acts as P|k⟩ = i^|x∧z| (-1)^|k∧z| |k⊕x⟩.</summary>
    public double Mean(PauliSum observable)
    {
        var mean = 0.0;
        foreach (var sameFlips in observable.AllTerms().GroupBy(term => Mask(term.Word.Blocks, term.Word.X)))
        {
            var x = sameFlips.Key;
            var pairs = amplitudes
                .Where(entry => amplitudes.ContainsKey(entry.Key ^ x))
                .Select(entry => (entry.Key, Product: Complex.Conjugate(amplitudes[entry.Key ^ x]) * entry.Value))
                .ToArray();
            foreach (var (coefficient, word) in sameFlips)
            {
                var z = Mask(word.Blocks, word.Z);
                var sum = Complex.Zero;
                foreach (var (key, product) in pairs)
                {
                    sum += BigInteger.PopCount(key & z).IsEven ? product : -product;
                }

                mean += coefficient * (PowersOfI[word.Ys & 3] * sum).Real;
            }
        }

        return mean;
    }

    /// <summary>
    /// Measures the qubits in turn, each in its basis, dividing the shots between the two branches by a binomial draw.
    /// A branch is never larger than the state, so a wide sparse state can be read in any basis.
    /// </summary>
    public Counts Sample(
        (int Qubit, Pauli Pauli)[] basis,
        long shots,
        SeededRandom random,
        CancellationToken cancellationToken
    )
    {
        var counts = new List<KeyValuePair<string, long>>();
        var open = new Stack<(SparseState State, string Bits, long Shots)>([(this, "", shots)]);
        while (open.TryPop(out var branch))
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (branch.Bits.Length == basis.Length)
            {
                counts.Add(new(branch.Bits, branch.Shots));
                Limits.Check(
                    (double)counts.Count * basis.Length,
                    Limits.OutcomeBits,
                    "bits in the distinct outcomes of one circuit"
                );
                continue;
            }

            var (zero, one) = branch.State.Branch(basis[branch.Bits.Length]);
            var zeroWeight = zero.SquaredNorm;
            var oneWeight = one.SquaredNorm;
            var ones = Binomial.Draw(random, branch.Shots, oneWeight / (zeroWeight + oneWeight));
            if (ones > 0)
            {
                open.Push((one.ScaleInPlace(1 / Math.Sqrt(oneWeight)), branch.Bits + '1', ones));
            }

            if (ones < branch.Shots)
            {
                open.Push((zero.ScaleInPlace(1 / Math.Sqrt(zeroWeight)), branch.Bits + '0', branch.Shots - ones));
            }
        }

        return new(counts);
    }

    private static BigInteger Mask(int blocks, Func<int, ulong> block) =>
        Enumerable.Range(0, blocks).Aggregate(BigInteger.Zero, (mask, b) => mask | ((BigInteger)block(b) << (64 * b)));

    private SparseState ScaleInPlace(double factor)
    {
        foreach (var key in amplitudes.Keys)
        {
            CollectionsMarshal.GetValueRefOrNullRef(amplitudes, key) *= factor;
        }

        return this;
    }

    /// <summary>The other qubits' states for the eigenvalues +1 and -1 on one qubit, up to a common factor.</summary>
    private (SparseState Zero, SparseState One) Branch((int Qubit, Pauli Pauli) factor)
    {
        var zero = new Dictionary<BigInteger, Complex>();
        var one = new Dictionary<BigInteger, Complex>();
        var bit = BigInteger.One << factor.Qubit;
        foreach (var (key, amplitude) in amplitudes)
        {
            var isSet = !(key & bit).IsZero;
            var rest = isSet ? key ^ bit : key;
            if (factor.Pauli == Pauli.Z)
            {
                var branch = isSet ? one : zero;
                branch[rest] = amplitude;
                continue;
            }

            // The eigenvectors' bras are ⟨0| ± ⟨1| for X and ⟨0| ∓ i⟨1| for Y.
            var part = isSet && factor.Pauli == Pauli.Y ? -Complex.ImaginaryOne * amplitude : amplitude;
            CollectionsMarshal.GetValueRefOrAddDefault(zero, rest, out _) += part;
            CollectionsMarshal.GetValueRefOrAddDefault(one, rest, out _) += isSet ? -part : part;
        }

        return (new(zero), new(one));
    }
}
