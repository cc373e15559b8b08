using ShiftRules.Circuits;
using ShiftRules.MaxCut;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation;

namespace ShiftRules.Tests.Simulation;

public class WideCircuitTests
{
    [Fact]
    public async Task OneQaoaLayerOnAHundredVerticesMatchesItsClosedForm()
    {
        // In a 3-regular graph with no triangle, an edge is cut with the chance 1/2 + sin 4β sin γ cos² γ / 2.
        const double Gamma = 0.3;
        const double Beta = 0.2;
        var ladder = Qaoa.MaxCut(Samples.Ladder(100), 1);
        var problem = new Problem(ladder.Circuit, ladder.Observable, [Gamma, Beta]);
        static double Cut(double gamma, double beta) =>
            75 * (1 + (Math.Sin(4 * beta) * Math.Sin(gamma) * Math.Pow(Math.Cos(gamma), 2)));
        Assert.Equal(Cut(Gamma, Beta), await new LocalSimulator().ValueAsync(problem), 1e-11);
        Close.Equal(
            [Oracle.Slope(s => Cut(Gamma + s, Beta)), Oracle.Slope(s => Cut(Gamma, Beta + s))],
            new LocalSimulator().AdjointGradient(problem),
            1e-9
        );
    }

    [Fact]
    public async Task ALongLadderIsAMultipleOfAShortOne()
    {
        // Three layers see the same neighbourhood of an edge from 16 vertices on.
        Assert.Equal(5 * 21.144186372, await new LocalSimulator().ValueAsync(Samples.Qaoa3(Samples.Ladder(100))), 1e-8);
    }

    [Fact]
    public async Task SeparateConesGiveWhatTheirPartsGiveAlone()
    {
        var parts = Enumerable.Range(0, 8).Select(seed => Samples.Random(seed, qubits: 6, gates: 25)).ToList();
        PauliSum Moved(PauliSum sum, int by) =>
            PauliSum.Of(
                sum.AllTerms()
                    .Select(term =>
                        term with
                        {
                            Word = PauliWord.Of([.. term.Word.Factors().Select(f => (f.Qubit + by, f.Pauli))]),
                        }
                    )
            );
        var gates = parts.SelectMany(
            (part, p) =>
                Batches
                    .Bound(part)
                    .Gates.Select(gate => new BoundGate(
                        gate.Kind,
                        [.. gate.Qubits.Select(q => q + (20 * p))],
                        Moved(gate.Exponent, 20 * p)
                    ))
        );
        var circuit = new BoundCircuit(160, [.. gates]);
        var observable = PauliSum.Combine([.. parts.Select((part, p) => (1.0, Moved(part.Observable, 20 * p)))]);
        var direction = Batches.Directions(parts[0])[0];
        var others = parts.Skip(1).Sum(part => Oracle.Value(part));
        double[] amounts = [0, 0.4, -1.3];
        var found = await new LocalSimulator().EvaluateAsync([
            .. amounts.Select(amount => new Evaluation(new(circuit, new Shift(direction, amount)), [observable])),
        ]);
        Close.Equal(
            amounts.Select(amount =>
                others
                + Plainly.Outcomes(
                    new(new(Batches.Bound(parts[0]), new Shift(direction, amount)), [parts[0].Observable])
                )[0]
            ),
            found.Select(outcomes => outcomes[0]),
            1e-12
        );
    }

    [Fact]
    public async Task OverlappingConesMatchTheSimpleKernel()
    {
        for (var seed = 0; seed < 2; seed++)
        {
            var random = new Random(seed);
            var shallow = Samples.Random(seed, qubits: 16, gates: 24);
            var problem = new Problem(shallow.Circuit, random.Sum(16, 20, weight: 2), shallow.Values);
            var batch = Batches.Evaluations(random, problem, Protocol.Expectation, 30);
            var found = await new LocalSimulator().EvaluateAsync(batch);
            Close.Equal(
                batch.Take(2).SelectMany(Plainly.Outcomes),
                found.Take(2).SelectMany(outcomes => outcomes),
                1e-12,
                Invariant($"seed {seed}")
            );
        }
    }

    [Fact]
    public async Task MeasurementsOfAFewQubitsAreSampledInTheirOwnCones()
    {
        var experiment = new Experiment(
            new(60, [.. Enumerable.Range(0, 60).Select(q => new BoundGate(0.02 * q * PauliSum.Y(q)))])
        );
        var batch = Enumerable
            .Range(0, 60)
            .Select(q => new ShotRequest(experiment, new(PauliWord.Single(q, Pauli.Z)), Limits.Shots, (ulong)q))
            .ToList();
        var counts = await new LocalSimulator().SampleAsync(batch, null, CancellationToken.None);
        Close.Equal(
            Enumerable.Range(0, 60).Select(q => Math.Pow(Math.Cos(0.02 * q), 2)),
            counts.Select(found => (double)found.ByOutcome()["0"] / Limits.Shots),
            1e-7
        );
    }

    [Fact]
    public async Task AStateThatCannotFitIsRefused()
    {
        var problem = Samples.Qaoa3(Graph.Complete(40));
        var request = new ShotRequest(new(Batches.Bound(problem)), new(PauliWord.Single(0, Pauli.Z)), 10, 1);
        var simulator = new LocalSimulator { Method = SimulationMethod.StateVector };
        InputException[] errors =
        [
            await Assert.ThrowsAsync<InputException>(() => simulator.ValueAsync(problem)),
            await Assert.ThrowsAsync<InputException>(() =>
                simulator.SampleAsync([request], null, CancellationToken.None)
            ),
            Assert.Throws<InputException>(() => simulator.AdjointGradient(problem)),
        ];
        Assert.All(errors, error => Assert.Contains("too many qubits", error.Message, StringComparison.Ordinal));
        Assert.Contains(
            "GiB",
            Assert.Throws<InputException>(() => StateMemory.Require(30, vectors: 1 << 20)).Message,
            StringComparison.Ordinal
        );
    }
}
