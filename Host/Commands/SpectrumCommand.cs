using ShiftRules.Derivatives;
using ShiftRules.Paulis;
using ShiftRules.Spectra;

namespace ShiftRules.Host.Commands;

internal sealed class SpectrumCommand : ToolCommand
{
    private const int LongestList = 12;

    private static readonly Flag<bool> Whole = Flag.Switch(
        "--whole",
        "The frequencies for any state and observable, which the paper's rule uses."
    );

    public SpectrumCommand()
        : base(
            "spectrum",
            "The frequencies of the expectation value in each parameter. It runs no circuit.",
            example: "spectrum --graph examples/petersen.txt --layers 2"
        )
    {
        Add(Whole);
        ProblemOptions.AddTo(this);
        Ignore(RunOptions.Backend, RunOptions.DryRun, RunOptions.Shots, RunOptions.Precision, RunOptions.Tolerance);
    }

    public override Task RunAsync(Invocation call)
    {
        var problem = ProblemOptions.Load(call, needsObservable: false);
        var isWhole = call.Get(Whole) || problem.Observable == PauliSum.Zero;
        if (isWhole && !call.Get(Whole))
        {
            call.Note("With no observable, these are the frequencies for any observable.");
        }

        var spectra = call.While("finding the frequencies", () =>
            isWhole ? Frequencies.Whole(problem) : Frequencies.Of(problem)
        );
        call.Report["frequencies"] = spectra.Select(spectrum =>
            spectrum is { IsListed: true } ? (object)spectrum.Frequencies : null
        );
        call.Report["bandwidths"] = spectra.Select(spectrum => spectrum?.Bandwidth);
        call.Report.Table(
            ["parameter", "count", "largest", "frequencies"],
            problem.Circuit.Parameters.Zip(spectra, CellsOf)
        );
        if (spectra.Any(spectrum => spectrum is not { IsListed: true }))
        {
            call.Note(
                "Some parameters have no list: their frequencies are too many or continuous, "
                    + "or their angles are not affine."
            );
        }

        return Task.CompletedTask;
    }

    private static object?[] CellsOf(string parameter, Spectrum? spectrum)
    {
        int? count = spectrum is { IsListed: true } ? spectrum.Frequencies.Length : null;
        return [parameter, count, spectrum?.Bandwidth, Describe(spectrum)];
    }

    private static string Describe(Spectrum? spectrum) =>
        spectrum switch
        {
            null => "none to list: an angle is not affine in it",
            { IsListed: false } => "any, up to the largest",
            { Frequencies: [] } => "none: the value does not depend on it",
            { Frequencies.Length: > LongestList } => Abridged(spectrum.Frequencies),
            _ => List(spectrum.Frequencies),
        };

    private static string Abridged(ImmutableArray<double> frequencies) =>
        $"{List(frequencies[..(LongestList - 2)])}, ..., {List(frequencies[^2..])}";

    private static string List(ImmutableArray<double> frequencies) =>
        string.Join(", ", frequencies.Select(Cells.Number));
}
