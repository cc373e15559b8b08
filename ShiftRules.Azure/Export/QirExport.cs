using System.Text.Json;
using ShiftRules.Plans;
using ShiftRules.Plans.Measuring;
using ShiftRules.Plans.Sampling;

namespace ShiftRules.Azure;

/// <summary>
/// The format in which <c>export</c> saves a gradient's plan: QIR files for one target, and a manifest for programs
/// that combine the counts themselves. docs/azure.md describes the manifest.
/// </summary>
internal sealed class QirExport : CircuitFormat
{
    public const string ManifestName = "manifest.json";
    private const int ManifestFormat = 1;
    private const string FileStart = "circuit-";

    private readonly SampledPlanData _plan;
    private readonly ImmutableArray<string> _parameters;
    private readonly AzureTarget _target;
    private readonly Price _price;

    private QirExport(Plan plan, AzureTarget target, Price price)
    {
        _plan = plan.Sampled;
        _parameters = plan.Origin!.Parameters;
        _target = target;
        _price = price;
    }

    /// <summary>
    /// Saves the plan in place of any earlier export, and returns what its circuits would cost as jobs.
    /// </summary>
    public static Quote Write(
        Plan gradient,
        StoredReport report,
        AzureTarget target,
        string folder,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        var plan = gradient.With(gradient.Data.ForHardware().InOneRound());

        // Every circuit is checked against the target before the folder is touched.
        var quote = target.QuoteFor(
            plan.Sampled.Requests(RoundKind.Main, plan.Sampled.Shots.Planned),
            null,
            cancellationToken
        );
        RemoveEarlier(folder, PlanFolder.Earlier(folder) is not null);
        PlanFolder.Write(plan, report, folder, new QirExport(plan, target, quote.Price), progress, cancellationToken);
        return quote;
    }

    internal override IEnumerable<(string Path, string Text)> Files(
        IReadOnlyList<ShotRequest> circuits,
        string planId,
        CancellationToken cancellationToken
    )
    {
        var entries = new List<object>();
        foreach (var (c, circuit) in circuits.Index())
        {
            var program = _target.Compile(circuit, cancellationToken);
            var file = $"{FileStart}{NumberOf(c, circuits.Count)}.ll";
            entries.Add(
                new
                {
                    File = file,
                    program.Summary.EntryPoint,
                    program.Summary.Qubits,
                    circuit.Bits,
                    circuit.Shots,
                    Parities = _plan.Circuits[c].Sums.SelectMany(sum => Parities(sum, _plan.Circuits.Owners[c])),
                }
            );
            yield return (file, program.Qir);
        }

        var manifest = new
        {
            Format = ManifestFormat,
            Target = _target.Id,
            _target.Entry.Profile,
            InputParams = _target.Entry.InputParams ?? [],
            Price = _price,
            Parameters = _parameters,
            Circuits = entries,
            Gradient = Derivatives(),
        };
        yield return (ManifestName, JsonSerializer.Serialize(manifest, StrictJson.Options));
    }

    /// <summary>
    /// An export's manifest vouches for the numbered circuits beside it, also where there is no plan file.
    /// </summary>
    private static void RemoveEarlier(string folder, bool hasPlanFile)
    {
        if (!Directory.Exists(folder))
        {
            return;
        }

        static bool IsNumbered(string file) =>
            Path.GetFileNameWithoutExtension(file)[FileStart.Length..].All(char.IsAsciiDigit);

        var manifest = Path.Combine(folder, ManifestName);
        var circuits = Directory.GetFiles(folder, $"{FileStart}*.ll").Where(IsNumbered).ToList();
        if (!File.Exists(manifest))
        {
            if (circuits.Count > 0 && !hasPlanFile)
            {
                throw new InputException(
                    circuits[0],
                    "found a circuit that belongs to no finished export: remove it, or choose another folder"
                );
            }

            return;
        }

        if (
            StrictJson.Peek<ManifestHead>(File.ReadAllBytes(manifest))
            is not { Format: ManifestFormat, Profile: not null }
        )
        {
            throw new InputException(
                manifest,
                "found a file that no export wrote, expected a folder without one of this name"
            );
        }

        File.Delete(manifest);
        circuits.ForEach(File.Delete);
    }

    /// <summary>
    /// Each parity adds its coefficient times the mean of (-1)^(the sum of its bits) to one numbered mean.
    /// </summary>
    private IEnumerable<object> Parities(ParitySum sum, int evaluation)
    {
        var mean = _plan.EvaluationPlan.FirstOutcomes[evaluation] + sum.Observable;
        return sum.Coefficients.Select(
            (coefficient, term) =>
                new
                {
                    Mean = mean,
                    Coefficient = coefficient,
                    Bits = sum.BitsOf(term),
                }
        );
    }

    /// <summary>
    /// Each derivative as a constant and weights on the means. The constant holds those of the observables.
    /// </summary>
    private IEnumerable<object> Derivatives()
    {
        var plan = _plan.EvaluationPlan;
        var unmeasured = plan.UnmeasuredParts();
        var synthesisBiases = _plan.SynthesisBiases();
        foreach (var place in plan.Places)
        {
            var derivative = plan.Polynomials[place];
            yield return new
            {
                Constant = derivative.ValueAt(unmeasured),
                Terms = derivative.Linear.Select(term => new { Mean = term.Outcome, term.Weight }),
                BiasBound = derivative.Bias + synthesisBiases[place],
            };
        }
    }

    private sealed record ManifestHead(int? Format, string? Profile);
}
