using System.Text.Json;
using ShiftRules.Circuits;
using ShiftRules.Plans;
using ShiftRules.QSharp;

namespace ShiftRules.Azure;

/// <summary>
/// A machine or simulator on Azure Quantum, with its limits and prices. Immutable; using it needs no credentials.
/// </summary>
public sealed class AzureTarget
{
    /// <summary>Our own cap where a target has none: the service lists every shot in a job's output.</summary>
    private const long DefaultMaxShots = 1_000_000;

    /// <summary>The entries of the file that this target came from.</summary>
    private readonly IReadOnlyList<TargetEntry> _fileEntries;

    internal AzureTarget(TargetEntry entry, IReadOnlyList<TargetEntry>? fileEntries = null)
    {
        entry.Validate();
        _fileEntries = fileEntries ?? [];
        Entry = entry;
        Prices = entry.Price;
        var debiases = KindOfInputParam("error-mitigation", "debias") != JsonValueKind.False;
        if (debiases && entry.Price.PerJobWithDebiasing is { } perJob)
        {
            Prices = entry.Price with { PerJob = perJob };
        }
    }

    /// <summary>The name that Azure knows it by, such as <c>ionq.qpu.forte-1</c>.</summary>
    public string Id => Entry.Id;

    /// <summary>The widest circuit that it runs.</summary>
    public int Qubits => Entry.Qubits;

    /// <summary>The unit of its prices.</summary>
    public string Currency => Prices.Currency;

    internal TargetEntry Entry { get; }

    /// <summary>The prices that hold under its input parameters.</summary>
    internal PriceList Prices { get; }

    internal string Provider => Entry.Provider ?? Id.Split('.')[0];

    internal long MaxShots => Entry.MaxShots ?? DefaultMaxShots;

    internal bool IsFree => Prices.ToTariff(1) == new Tariff(0, 0, 0, 0);

    internal QirProfile Profile => TargetEntry.Profiles[Entry.Profile];

    /// <summary>What a user should know of its prices and results.</summary>
    internal IEnumerable<string> Notes
    {
        get
        {
            var hasNoise = KindOfInputParam("noise", "model") != JsonValueKind.Undefined;
            if (Entry.Kind == TargetEntry.IdealSimulator && !hasNoise)
            {
                yield return $"{Id} does not sample: it rounds exact probabilities to whole counts. "
                    + "The standard errors are those that a sampling machine would have. "
                    + "The real error is that rounding, which is small only when each circuit has many more shots "
                    + "than possible outcomes.";
            }

            if (!IsFree)
            {
                yield return Invariant($"The prices of {Id} are those of {Prices.Date:yyyy-MM-dd}.");
            }

            if (Prices.Time is { } time)
            {
                yield return $"{Id} bills execution time, so its price is an estimate. "
                    + Invariant($"It assumes {time.SecondsPerJob * 1000:0.###} ms a job, ")
                    + Invariant($"{time.SecondsPerShot * 1000:0.###} ms a shot ")
                    + Invariant($"and {time.SecondsPerGate * 1e9m:0.###} ns a gate.");
            }

            if (Entry.Note is { } note)
            {
                yield return $"{Id}: {Printable.Of(note)}";
            }
        }
    }

    /// <summary>The last part of its id, such as <c>h2-1</c>.</summary>
    private string MachineName => Id.Split('.')[^1];

    /// <summary>The targets that are built in, or those of a file in the format of azure-targets.json.</summary>
    public static IReadOnlyList<AzureTarget> List(string? file = null) => TargetFile.Read(file);

    /// <summary>The target with this id, from the built-in list or from a file.</summary>
    /// <exception cref="InputException">There is no such target.</exception>
    public static AzureTarget Find(string id, string? file = null)
    {
        var targets = TargetFile.Read(file);
        return targets.FirstOrDefault(target => target.Id.Equals(id, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(
                $"unknown target '{Printable.Of(id)}', "
                    + $"expected one of {string.Join(", ", targets.Select(target => target.Id))}"
            );
    }

    /// <summary>These options, set to minimise this target's bill for the circuit.</summary>
    public PlanOptions Prefer(PlanOptions options, Circuit circuit) =>
        options with
        {
            Prefer = Objective.Price,
            Tariff = IsFree ? new(1, 0, 0, 0) : Prices.ToTariff(circuit.Qubits),
        };

    /// <summary>Compiles a sampled plan, checks that it fits, and prices its gates. Nothing is sent.</summary>
    /// <exception cref="InputException">The plan has no shots, or does not fit.</exception>
    public Price PriceOf(
        Plan plan,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => QuoteFor([.. plan.Rounds().SelectMany(round => round)], progress, cancellationToken).Price;

    /// <summary>The id.</summary>
    public override string ToString() => Id;

    internal Price PriceOf(decimal amount) => new(amount, Currency);

    /// <summary>This target, with the live profile in place of its own if that is lower.</summary>
    internal AzureTarget LimitedTo(QirProfile? liveProfile)
    {
        if (liveProfile is null || liveProfile >= Profile)
        {
            return this;
        }

        var name = TargetEntry.Profiles.Single(profile => profile.Value == liveProfile).Key;
        return new(Entry with { Profile = name }, _fileEntries);
    }

    /// <summary>
    /// The provider's free syntax checkers and simulators, from this target's file and then the built-in list. Those
    /// named most like this target come first, as h2-1sc does for h2-1. A free target needs none.
    /// </summary>
    internal IEnumerable<AzureTarget> Checkers()
    {
        if (IsFree)
        {
            return [];
        }

        return _fileEntries
            .Select(entry => new AzureTarget(entry))
            .Concat(List())
            .DistinctBy(other => other.Id, StringComparer.OrdinalIgnoreCase)
            .Where(other => other.Provider.Equals(Provider, StringComparison.OrdinalIgnoreCase))
            .Where(other => other.IsFree && other.Entry.Kind != TargetEntry.Hardware)
            .OrderByDescending(other => other.MachineName.AsSpan().CommonPrefixLength(MachineName));
    }

    /// <summary>How many jobs the shot cap makes of a request. One that measures nothing needs none.</summary>
    internal long JobsFor(ShotRequest request) =>
        request.Shots == 0 || request.Bits == 0 ? 0 : ((request.Shots - 1) / MaxShots) + 1;

    /// <summary>Refuses a target whose counts give no estimates.</summary>
    internal void RequireEstimates()
    {
        if (Entry.Kind == TargetEntry.SyntaxChecker)
        {
            throw new InputException(
                $"{Id} is a syntax checker, which answers every circuit with zeros: expected a simulator or hardware"
            );
        }
    }

    /// <summary>
    /// Compiles, checks and prices the requests one at a time, so that only one program is in memory.
    /// </summary>
    internal Quote QuoteFor(
        IReadOnlyList<ShotRequest> requests,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        RequireWidth(requests.Select(request => request.Qubits).DefaultIfEmpty().Max());
        var jobs = 0L;
        var shots = 0L;
        var amount = 0m;
        foreach (var (index, request) in requests.Index().Where(entry => JobsFor(entry.Item) > 0))
        {
            var program = Compile(request, cancellationToken);
            jobs += program.Jobs;
            shots += request.Shots;
            amount += program.Amount;
            progress?.Report((index + 1.0) / requests.Count);
        }

        return new(jobs, shots, PriceOf(amount));
    }

    /// <summary>Compiles a circuit, and checks that the program is one that this target runs.</summary>
    internal CompiledRequest Compile(ShotRequest request, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        RequireWidth(request.Qubits);
        var qir = QirCompiler.Compile(request, Profile, cancellationToken);
        var summary = QirSummary.Of(qir);
        RequireWidth(summary.Qubits);
        if (summary.Outputs != request.Bits || (summary.IsAdaptive && Profile == QirProfile.Base))
        {
            throw new RunException(
                Invariant($"a circuit did not compile to a program that records {request.Bits} results ")
                    + $"under the profile {Entry.Profile}"
            );
        }

        return new(this, request, qir, summary);
    }

    private void RequireWidth(int qubits)
    {
        if (qubits > Qubits)
        {
            throw new InputException(
                Invariant($"a circuit needs {qubits} qubits, with any that its method adds, but {Id} has {Qubits}")
            );
        }
    }

    private JsonValueKind KindOfInputParam(string group, string name) =>
        Entry.InputParams?.GetValueOrDefault(group) is { ValueKind: JsonValueKind.Object } parent
        && parent.TryGetProperty(name, out var value)
            ? value.ValueKind
            : JsonValueKind.Undefined;
}
