using ShiftRules.Plans.Measuring;

namespace ShiftRules.Plans.Sampling;

/// <summary>
/// Decides the shots of a sampled plan and runs them. A pilot round measures each circuit's spread, and the main round
/// is split by it. The pilot's weight in a mean is fixed before it runs, so keeping its shots adds no bias.
/// </summary>
internal sealed class Sampler
{
    private const double PilotShare = 0.1;
    private const int LeastPilot = 30;

    private readonly PlanData _batch;
    private readonly int[] _firstCircuits;
    private readonly (int Evaluation, MeasurementCircuit Setting)[] _circuits;
    private readonly long[] _planned;
    private readonly long[] _pilot;

    // Errors are measured in the precision, or else in the size of the largest number, so that their squares stay in range.
    private readonly double _unit;

    public Sampler(PlanData batch)
    {
        _batch = batch;
        Limits.Check(
            batch.Readouts.Sum(readout => (double)readout.Circuits),
            Limits.Circuits,
            "circuits in one sampled plan"
        );
        _circuits = [.. batch.Readouts.SelectMany((readout, e) => readout.Settings.Select(setting => (e, setting)))];
        _firstCircuits = new int[batch.Evaluations.Length + 1];
        for (var e = 0; e < batch.Evaluations.Length; e++)
        {
            _firstCircuits[e + 1] = _firstCircuits[e] + batch.Readouts[e].Circuits;
        }

        var (cap, least) = (batch.Options.Shots, (long)ShotSplit.Least * _circuits.Length);
        if (cap < least)
        {
            throw new InputException(
                Invariant($"too few shots: found {cap}, and the minimum for this plan is {least} (two a circuit)")
            );
        }

        double Size(OutcomePolynomial form) =>
            form.LargestSlopes(batch.Sizes).Sum(term => Math.Abs(term.Weight) * batch.Sizes[term.Outcome]);
        var largest = batch.Forms.Select(Size).DefaultIfEmpty().Max();
        CheckSize(largest);
        CheckSize(batch.Sizes.DefaultIfEmpty().Max());

        _unit = Math.Max(batch.Options.Precision ?? largest, 1e-30 * largest);
        var typical = Loads((c, i) => _circuits[c].Setting.Readings[i].Typical);
        var expected = batch.Options.Precision is null
            ? Proportions(typical)
            : ShotSplit.Needed(typical, Allowances(), _circuits.Length);
        var enough = batch.Options.Precision is null
            ? null
            : ShotSplit.Needed(
                Loads((c, i) => _circuits[c].Setting.Readings[i].Largest),
                Allowances(),
                _circuits.Length
            );
        var wanted = enough?.Sum(shots => Whole(shots));
        if (cap is null && !(wanted <= Limits.Shots))
        {
            throw new InputException(
                Invariant(
                    $"the precision {batch.Options.Precision} may take more than the limit of {Limits.Shots:N0} shots"
                )
            );
        }

        IsCapped = wanted > cap;
        _planned =
            enough is not null && !IsCapped
                ? Array.ConvertAll(enough, shots => (long)Whole(shots))
                : ShotSplit.Apportion(expected, cap!.Value);
        _pilot = Pilot([.. _planned.Select((shots, c) => enough is null ? shots : Math.Min(shots, expected[c]))]);
    }

    /// <summary>The most shots that a run spends.</summary>
    public long Shots => _planned.Sum();

    /// <summary>Whether the cap on the shots is below what guarantees the precision.</summary>
    public bool IsCapped { get; }

    private bool HasPilot => Array.Exists(_pilot, shots => shots > 0);

    public IReadOnlyList<IReadOnlyList<ShotRequest>> Rounds()
    {
        var main = Requests([.. _planned.Select((shots, c) => shots - _pilot[c])], 1);
        return HasPilot ? [Requests(_pilot, 0), main] : [main];
    }

    public async Task<Statistics> RunAsync(
        IBackend backend,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        var middle = HasPilot ? 0.4 : 0;
        var pilot = await RunRoundAsync(backend, _pilot, 0, new Stretch(progress, 0, middle), cancellationToken)
            .ConfigureAwait(false);
        var shots = HasPilot ? MainShots(pilot) : _planned;
        var main = await RunRoundAsync(backend, shots, 1, new Stretch(progress, middle, 1), cancellationToken)
            .ConfigureAwait(false);
        var samples = new CircuitSamples[_circuits.Length];
        for (var c = 0; c < samples.Length; c++)
        {
            samples[c] = (pilot[c], main[c]) switch
            {
                ({ } first, { } second) => new(
                    _circuits[c].Setting,
                    [(PilotWeight(c), first), (1 - PilotWeight(c), second)]
                ),
                (null, null) => throw new RunException(
                    Invariant(
                        $"circuit {c + 1} of {samples.Length} returned fewer than two shots, too few for an estimate"
                    )
                ),
                var (first, second) => new(_circuits[c].Setting, [(1, (first ?? second)!)]),
            };
        }

        return new(_batch, _firstCircuits, samples, _pilot.Sum() + shots.Sum());
    }

    private static void CheckSize(double size)
    {
        if (size is not (0 or (> 1e-70 and < 1e70)))
        {
            throw new InputException(
                Invariant(
                    $"found numbers of size {size:G3}, expected 1e-70 to 1e70 for their variances to fit in double precision: "
                ) + "rescale the observable or the parameters"
            );
        }
    }

    /// <summary>A sample variance can exceed the largest true one by n / (n - 1), which one more shot makes up for.</summary>
    private static double Whole(double shots) => Math.Max(ShotSplit.Least, Math.Ceiling(shots) + 1);

    private double PilotWeight(int circuit) => (double)_pilot[circuit] / _planned[circuit];

    /// <summary>Each form's allowed variance, in units of the precision squared. Random draws get a part of it.</summary>
    private double[] Allowances() => Array.ConvertAll(_batch.Forms, form => form.Scatters.Count > 0 ? 0.6 : 1);

    private double[] Proportions(VarianceContribution[][] loads) =>
        ShotSplit.Proportions(loads, Array.ConvertAll(_batch.Repeats, count => (double)count), _circuits.Length);

    /// <summary>The pilot's shots, given about how many each circuit will get in all. None where a pilot would not pay.</summary>
    private long[] Pilot(double[] expected)
    {
        var options = _batch.Options;
        var wanted = Array.ConvertAll(expected, shots => (long)Math.Max(LeastPilot, PilotShare * shots));
        long[] pilot = [.. wanted.Select((shots, c) => shots <= 1.5 * PilotShare * _planned[c] ? shots : 0)];

        // It doubles the jobs. It saves what a guarantee costs over the usual case, and about a seventh of the rest.
        var saved = Shots - (6.0 / 7 * expected.Sum());
        var pays =
            options.Tariff is not { } tariff
            || _circuits.Length == 0
            || pilot.Count(shots => shots > 0) * tariff.PerJob
                < saved * tariff.ShotPrice(_batch.Evaluations[0].Experiment.Circuit);
        return pays && (_circuits.Length > 1 || options.Precision is not null) ? pilot : new long[pilot.Length];
    }

    private long[] MainShots(Tally?[] pilot)
    {
        var (isSized, left) = (_batch.Options.Precision is not null, Shots - _pilot.Sum());
        double Spread(int c, int i)
        {
            var reading = _circuits[c].Setting.Readings[i];
            if (pilot[c] is not { } tally)
            {
                return isSized ? reading.Largest : reading.Typical;
            }

            // A few shots' worth of the typical spread keep a lucky pilot from starving a circuit. A precision is a
            // promise, so it takes the high end of what the pilot allows, rare outcomes that it may have missed included.
            var (margin, unseen) = isSized ? (1 + (3 / Math.Sqrt(tally.Shots)), 20.0) : (1, 4);
            return Math.Min(
                reading.Largest,
                double.Hypot(
                    Math.Sqrt(margin * tally.Covariance(i, i)),
                    reading.Typical * Math.Sqrt(unseen / tally.Shots)
                )
            );
        }

        var loads = Loads(Spread);
        VarianceContribution InMainRound(VarianceContribution load) =>
            load with
            {
                Variance = load.Variance * Math.Pow(1 - PilotWeight(load.Circuit), 2),
            };
        var mainLoads = Array.ConvertAll(loads, own => Array.ConvertAll(own, InMainRound));
        if (!isSized)
        {
            return ShotSplit.Apportion(Proportions(mainLoads), left);
        }

        double[] allowances =
        [
            .. Allowances()
                .Select(
                    (allowance, f) =>
                        Math.Max(
                            allowance / 2,
                            allowance
                                - loads[f]
                                    .Sum(load => load.Variance * PilotWeight(load.Circuit) / _planned[load.Circuit])
                        )
                ),
        ];

        // A main round smaller than the pilot would see rare outcomes too seldom to estimate its own variance.
        double[] needed =
        [
            .. ShotSplit
                .Needed(mainLoads, allowances, _circuits.Length)
                .Select((shots, c) => Whole(Math.Max(shots, 1.5 * _pilot[c]))),
        ];
        return needed.Sum() <= left ? Array.ConvertAll(needed, shots => (long)shots)
            : IsCapped ? ShotSplit.Apportion(needed, left)
            : [.. _planned.Select((shots, c) => shots - _pilot[c])];
    }

    /// <summary>Each form's loads, given the standard deviation of each reading of each circuit.</summary>
    private VarianceContribution[][] Loads(Func<int, int, double> spread)
    {
        var (sums, touched) = (new double[_circuits.Length], new List<int>());
        return Array.ConvertAll(_batch.Forms, form =>
        {
            touched.Clear();
            foreach (var (outcome, weight) in form.LargestSlopes(_batch.Sizes))
            {
                var e = _batch.Owners[outcome];
                for (var c = _firstCircuits[e]; c < _firstCircuits[e + 1]; c++)
                {
                    var reading = _circuits[c].Setting.Find(outcome - _batch.FirstOutcomes[e]);
                    var part = reading < 0 ? 0 : Math.Abs(weight) * (spread(c, reading) / _unit);
                    if (part > 0)
                    {
                        if (sums[c] == 0)
                        {
                            touched.Add(c);
                        }

                        sums[c] += part;
                    }
                }
            }

            var loads = touched.ConvertAll(c => new VarianceContribution(c, sums[c] * sums[c])).ToArray();
            touched.ForEach(c => sums[c] = 0);
            return loads;
        });
    }

    private List<ShotRequest> Requests(long[] shots, int round)
    {
        var seed = SeededRandom.Derive((ulong)_batch.Options.Seed!.Value, round);
        return
        [
            .. from c in Enumerable.Range(0, shots.Length)
            where shots[c] > 0
            let evaluation = _batch.Evaluations[_circuits[c].Evaluation]
            let measurement = _circuits[c].Setting.Measurement
            select new ShotRequest(
                evaluation.Experiment,
                measurement,
                shots[c],
                SeededRandom.Derive(seed, c),
                evaluation.GateTolerance
            ),
        ];
    }

    /// <summary>Each circuit's tally, or null where it had fewer than two shots.</summary>
    private async Task<Tally?[]> RunRoundAsync(
        IBackend backend,
        long[] shots,
        int round,
        IProgress<double> progress,
        CancellationToken cancellationToken
    )
    {
        var requests = Requests(shots, round);
        var results =
            requests.Count == 0
                ? []
                : await backend.SampleAsync(requests, progress, cancellationToken).ConfigureAwait(false);
        if (results.Count != requests.Count)
        {
            throw new RunException(
                Invariant($"the back end returned {results.Count} results, expected {requests.Count}")
            );
        }

        var tallies = new Tally?[shots.Length];
        foreach (var (r, c) in Enumerable.Range(0, shots.Length).Where(c => shots[c] > 0).Index())
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (results[r].Shots < ShotSplit.Least)
            {
                continue;
            }

            if (results[r].Bits != requests[r].Bits)
            {
                throw new RunException(
                    Invariant(
                        $"the back end returned {results[r].Bits} bits a shot for request {r + 1}, expected {requests[r].Bits}"
                    )
                );
            }

            tallies[c] = new(_circuits[c].Setting, results[r]);
        }

        return tallies;
    }

    /// <summary>Reports one round's progress as a stretch of the whole.</summary>
    private sealed class Stretch(IProgress<double>? whole, double from, double to) : IProgress<double>
    {
        public void Report(double value) => whole?.Report(from + (value * (to - from)));
    }
}
