using System.Text.Json;
using ShiftRules.Formats;
using ShiftRules.Plans;

namespace ShiftRules.Azure;

/// <summary>
/// Writes a gradient's circuits as QIR files, and a manifest that says how their counts combine. docs/azure.md
/// describes it.
/// </summary>
internal static class QirExport
{
    public const string ManifestName = "manifest.json";
    private const int Format = 1;
    private const string Pattern = "circuit-*.ll";

    /// <summary>Returns what the circuits would cost as jobs. An earlier export in the folder is replaced.</summary>
    public static Quote Write(
        Plan plan,
        IReadOnlyList<string> parameters,
        AzureTarget target,
        string folder,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        var circuits = PlanCircuit.Of(plan);
        ShotRequest[] requests = [.. circuits.Select(circuit => circuit.Request)];

        // Every circuit is checked before the folder is touched. The manifest goes first and comes last, so it never
        // describes other files.
        var quote = target.QuoteFor(requests, null, cancellationToken);
        var manifest = Path.Combine(folder, ManifestName);
        RemoveEarlier(folder, manifest);
        var entries = new List<object>();
        foreach (var (index, circuit) in circuits.Index())
        {
            var program = target.Compile(circuit.Request, cancellationToken);
            var file = Pattern.Replace(
                "*",
                Invariant($"{index + 1}").PadLeft(Invariant($"{circuits.Count}").Length, '0'),
                StringComparison.Ordinal
            );
            AtomicFile.Write(Path.Combine(folder, file), program.Qir);
            entries.Add(
                new
                {
                    File = file,
                    program.Summary.EntryPoint,
                    program.Summary.Qubits,
                    circuit.Request.Bits,
                    circuit.Request.Shots,
                    Parities = Parities(plan.Data, circuit),
                }
            );
            progress?.Report((index + 1.0) / circuits.Count);
        }

        AtomicFile.Write(manifest, stream => JsonSerializer.Serialize(
                stream,
                new
                {
                    Format,
                    Target = target.Id,
                    target.Entry.Profile,
                    InputParams = target.Entry.InputParams ?? [],
                    quote.Price,
                    Parameters = parameters,
                    Circuits = entries,
                    Gradient = Derivatives(plan.Data),
                },
                StrictJson.Options
            ));
        return quote;
    }

    private static void RemoveEarlier(string folder, string manifest)
    {
        if (!Directory.Exists(folder))
        {
            return;
        }

        if (
            File.Exists(manifest)
            && StrictJson.Peek<Earlier>(File.ReadAllBytes(manifest)) is not { Format: Format, Profile: not null }
        )
        {
            throw new InputException(
                manifest,
                "found a file that no export wrote, expected a folder without one of this name"
            );
        }

        static bool IsNumbered(string file) =>
            Path.GetFileNameWithoutExtension(file)[Pattern.IndexOf('*')..].All(char.IsAsciiDigit);
        var circuits = Directory.GetFiles(folder, Pattern).Where(IsNumbered).ToList();
        if (circuits.Count > 0 && !File.Exists(manifest))
        {
            throw new InputException(
                circuits[0],
                "found a circuit that belongs to no finished export: remove it, or choose another folder"
            );
        }

        File.Delete(manifest);
        circuits.ForEach(File.Delete);
    }

    private static IEnumerable<object> Parities(PlanData data, PlanCircuit circuit) =>
        circuit.Setting.Sums.SelectMany(sum =>
            sum.Coefficients.Select(
                (coefficient, t) =>
                    new
                    {
                        Mean = data.EvaluationPlan.FirstOutcomes[circuit.Evaluation] + sum.Observable,
                        Coefficient = coefficient,
                        Bits = sum.BitsOf(t),
                    }
            )
        );

    private static IEnumerable<object> Derivatives(PlanData data)
    {
        var plan = data.EvaluationPlan;
        var constants = plan.UnmeasuredParts();
        var biases = data.SynthesisBiases();
        return plan.Places.Select(place => new
        {
            Constant = plan.Polynomials[place].ValueAt(constants),
            Terms = plan.Polynomials[place].Linear.Select(term => new { Mean = term.Outcome, term.Weight }),
            BiasBound = plan.Polynomials[place].Bias + biases[place],
        });
    }

    private sealed record Earlier(int? Format, string? Profile);
}
