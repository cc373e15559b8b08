using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Paulis;
using ShiftRules.Spectra;
using static ShiftRules.Paulis.PauliSum;

namespace ShiftRules.Tests.Spectra;

public sealed class FrequencyTests
{
    private static readonly Angle A = Angle.Parameter(0);

    /// <summary>
    /// Few letters and many Clifford gates make circuits rich in symmetries, cancellations and dead gates.
    /// </summary>
    [Fact]
    public void NoTrueFrequencyIsMissedOnRandomCircuits()
    {
        var present = 0;
        var listed = 0;
        var whole = 0;
        for (var seed = 0; seed < 400; seed++)
        {
            var problem = Commensurate(new(seed));
            for (var k = 0; k < 2; k++)
            {
                var tight = Frequencies.Of(problem)[k]!;
                var loose = Frequencies.Whole(problem)[k]!;
                var found = TrueFrequencies(problem, k, loose.Bandwidth);
                Assert.All(found, frequency =>
                    Assert.True(
                        Holds(tight, frequency) && Holds(loose, frequency),
                        Invariant($"seed {seed}: {frequency} is not in {tight}")
                    )
                );
                present += found.Count;
                listed += tight.Frequencies.Length;
                whole += loose.Frequencies.Length;
            }
        }

        Assert.True(
            present > 500 && listed < 0.6 * whole,
            Invariant($"{present} present, {listed} listed, {whole} in the whole spectra")
        );
    }

    [Theory]
    [InlineData(6, "1, 3, 4, 5, 8, 9")]
    [InlineData(10, "1, 3, 4, 5, 7, 8, 9, 12, 15, 16, 21, 24, 25")]
    public void CompleteGraphsHaveGappedSpectra(int vertices, string expected) =>
        Assert.Equal(expected, Frequencies.Whole(Samples.Qaoa3(Graph.Complete(vertices)))[0]!.ToString());

    [Fact]
    public void SymmetryLeavesAMixerTheMultiplesOfFour()
    {
        var spectra = Frequencies.Of(Samples.Qaoa3(Graph.Complete(10)));
        Assert.Equal(["4, 8, 12, 16, 20", "4"], [spectra[1]!.ToString(), spectra[5]!.ToString()]);
    }

    [Fact]
    public void ASpectrumTooLargeToListIsBoundedByTheMaximumCut()
    {
        Assert.Equal(
            Spectrum.Equidistant(400, 1).ToString(),
            Frequencies.Whole(Samples.Qaoa3(Graph.Complete(40)))[0]!.ToString()
        );
        Assert.Equal(
            Spectrum.Equidistant(210, 2).ToString(),
            Frequencies.Whole(Samples.Qaoa3(Graph.Complete(41)))[0]!.ToString()
        );
    }

    [Fact]
    public void AGateThatOnlySetsAPhaseOfTheStateHasNoFrequency()
    {
        var problem = Samples.Build(
            2,
            X(0) + X(1),
            [0.3],
            Gate.Named("x", [0]),
            Gate.Named("rzz", [0, 1], A),
            Gate.Named("crx", [1, 0], A),
            Gate.Named("h", [0]),
            Gate.Named("h", [1])
        );
        var superposed = Samples.Build(2, X(0) + Z(1), [0.3], Gate.Named("h", [0]), Gate.Named("crx", [0, 1], A));
        Assert.Equal("0.5, 1", Frequencies.Of(superposed)[0]!.ToString());
        Assert.True(Frequencies.Of(problem)[0]!.IsEmpty);
    }

    [Fact]
    public void AnAngleThatIsNotAffineHasNoSpectrumAndAnFOnlyABandwidth()
    {
        var spectra = Frequencies.Of(
            Samples.Build(
                1,
                Z(0),
                [1, 2],
                Gate.Named("ry", [0], A * A),
                Gate.Exp((Angle.Parameter(1), X(0)), (0.3, Z(0)))
            )
        );
        Assert.Equal([null, "up to 2"], spectra.Select(spectrum => spectrum?.ToString()));
    }

    [Fact]
    public void AnAngleMayBeAffineInOneParameterOnly()
    {
        var angle = (2 * A) + Angle.Apply(AngleOperation.Sin, Angle.Parameter(1));
        var spectra = Frequencies.Of(
            Samples.Build(1, Z(0), [1, 2], Gate.Named("ry", [0], angle / 4), Gate.Named("ry", [0], 3 * A))
        );
        Assert.Equal(["3.5", null], spectra.Select(spectrum => spectrum?.ToString()));
    }

    [Fact]
    public void EigenvaluesEqualThoseOfTheMatrix()
    {
        for (var seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            var terms = random
                .Sum(5, 2 + (seed % 12))
                .Terms.Select(term => seed % 3 == 0 ? term with { Coefficient = random.Next(1, 4) } : term)
                .ToList();
            var sum = Of(
                terms.Where((term, i) => seed % 4 == 0 || terms.Take(i).All(other => other.Word.Commutes(term.Word)))
            );
            var exact = DenseOperator.Diagonalize(sum, [0, 1, 2, 3, 4]).Values;
            var found = Eigenvalues.Distinct(sum)!;
            Assert.All(exact, value => Assert.Single(found, other => Math.Abs(other - value) < 1e-12));
            Assert.All(found, value => Assert.Contains(exact, other => Math.Abs(other - value) < 1e-12));
            Assert.Equal(exact.Max() - exact.Min(), Eigenvalues.Spread(sum), 1e-12);

            // With no work allowed at all, the answers must still be safe.
            var gaps = Eigenvalues.Gaps(sum);
            var rough = Eigenvalues.Gaps(sum, new WorkAllowance(0));
            Assert.All(found.SelectMany(_ => found, (a, b) => a - b).Where(gap => gap > 0), gap =>
                Assert.True(Holds(gaps, gap) && Holds(rough, gap))
            );
        }
    }

    [Fact]
    public void TheCliffordFrameConjugatesAsTheGatesDo()
    {
        var random = new Random(3);
        GateKind[] kinds = [.. Enum.GetValues<GateKind>().Except([GateKind.Exp])];
        var start = Oracle.State(3, Enumerable.Range(0, 8).Select(_ => new BoundGate(random.Sum(3, 1))));
        var frame = new CliffordFrame(3);
        var state = start;
        for (var step = 0; step < 200; step++)
        {
            var kind = kinds[random.Next(kinds.Length)];
            var arity = kind switch
            {
                GateKind.Ccx => 3,
                GateKind.Cx or GateKind.Cy or GateKind.Cz or GateKind.Swap => 2,
                _ => 1,
            };
            var gate = new BoundGate(kind, [.. random.Qubits(3, arity)]);
            var rotated = FixedGates
                .Exponents(kind, gate.Qubits)
                .Select(terms => new BoundGate(Of(terms)))
                .Aggregate(state, Oracle.Apply);
            Assert.Equal(1, Oracle.Inner(Oracle.Apply(state, gate), rotated).Magnitude, 1e-12);
            if (FixedGates.IsClifford(kind))
            {
                frame.Append(gate);
                state = Oracle.Apply(state, gate);
                var term = new PauliTerm(1, random.Word(3));
                Assert.Equal(
                    Oracle.Mean(state, Of([term])),
                    Oracle.Mean(start, Of([frame.SignedImage(term.Word)])),
                    1e-12
                );
            }
        }
    }

    private static bool Holds(Spectrum spectrum, double frequency) =>
        spectrum.IsListed
            ? spectrum.Frequencies.Any(known => Math.Abs(known - frequency) < 1e-9)
            : frequency <= spectrum.Bandwidth + 1e-9;

    /// <summary>Every frequency here is a multiple of 1/2, so one period of 4π shows them all.</summary>
    private static List<double> TrueFrequencies(Problem problem, int k, double bandwidth)
    {
        var size = (int)BitOperations.RoundUpToPowerOf2((uint)(16 + (6 * bandwidth)));
        Complex[] samples =
        [
            .. Enumerable
                .Range(0, size)
                .Select(i => (Complex)Oracle.Value(problem, Oracle.Moved(problem.Values!, k, 4 * Math.PI * i / size))),
        ];
        Fourier.Forward(samples, FourierOptions.NoScaling);
        return [.. Enumerable.Range(1, size / 2).Where(i => samples[i].Magnitude > 1e-10 * size).Select(i => i / 2.0)];
    }

    private static Problem Commensurate(Random random)
    {
        var qubits = random.Next(2, 5);
        var letters = random.GetItems([Pauli.X, Pauli.Y, Pauli.Z], 3);
        PauliWord Word()
        {
            if (random.Next(5) == 0)
            {
                return random.Word(qubits);
            }

            // Most words of one weight have the same letter.
            var weight = random.Next(1, 3);
            return PauliWord.Of([.. random.Qubits(qubits, weight).Select(q => (q, letters[weight]))]);
        }

        Gate FourWordsOrOne()
        {
            var sum = Of([.. Enumerable.Range(0, 4).Select(_ => new PauliTerm(0.5, Word()))]);
            return Gate.Exp((NextAngle(), sum.IsCommuting ? sum : Of(0.5, Word())));
        }

        Angle NextAngle() =>
            random.Next(8) switch
            {
                0 => random.Uniform(2),
                1 => random.Next(-3, 4) * Math.PI / 2,
                _ => random.Pick(1.0, 1, -1, 2) * Angle.Parameter(random.Next(2)),
            };
        Gate NextGate() =>
            random.Next(12) switch
            {
                < 3 => Gate.Named(random.Pick("h", "x", "s", "sx", "t", "h"), random.Qubits(qubits, 1)),
                < 5 => Gate.Named(random.Pick("cx", "cz", "cy", "swap"), random.Qubits(qubits, 2)),
                5 => Gate.Named(
                    random.Pick("crx", "crz", "cp", "single-excitation"),
                    random.Qubits(qubits, 2),
                    NextAngle()
                ),
                6 => Gate.Exp((random.Uniform(1), Of(1, Word()) + Of(0.7, Word()))),
                7 => FourWordsOrOne(),
                _ => Gate.Exp((NextAngle(), Of(0.5, Word()))),
            };
        var observable = Of([
            .. Enumerable.Range(0, random.Next(1, 4)).Select(_ => new PauliTerm(0.3 + random.NextDouble(), Word())),
        ]);
        return Samples.Build(
            qubits,
            observable,
            [random.Uniform(2), random.Uniform(2)],
            [.. Enumerable.Range(0, random.Next(4, 18)).Select(_ => NextGate())]
        );
    }
}
