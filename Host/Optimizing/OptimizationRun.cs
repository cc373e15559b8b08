using ShiftRules.Circuits;
using ShiftRules.Host.Runs;
using ShiftRules.Optimizers;

namespace ShiftRules.Host.Optimizing;

/// <summary>Takes a planned optimisation to its report, for <c>optimize</c> and for <c>resume</c> alike.</summary>
/// <param name="Call">The command line.</param>
/// <param name="Runner">The back end.</param>
/// <param name="Problem">The problem, with the start.</param>
/// <param name="Optimizer">The method.</param>
/// <param name="Optimization">What is to run.</param>
internal sealed record OptimizationRun(
    Invocation Call,
    Runner Runner,
    Problem Problem,
    Optimizer Optimizer,
    Optimization Optimization
)
{
    /// <summary>Where to draw the history.</summary>
    public string? Plot { get; init; }

    /// <summary>Saves the run on a simulator. On Azure the journal does that.</summary>
    public CheckpointKeeper? Keeper { get; init; }

    /// <summary>What a step of this optimiser is called.</summary>
    private string StepNoun => Optimizer == Optimizer.Rotosolve ? "sweep" : "step";

    /// <summary>A run that a journal or a checkpoint holds.</summary>
    /// <param name="call">The call of <c>resume</c>.</param>
    /// <param name="runner">The back end.</param>
    /// <param name="command">A stored <c>optimize</c>.</param>
    /// <param name="survey">What the stored schedule rests on, if a journal has it.</param>
    public static OptimizationRun Of(Invocation call, Runner runner, StoredCommand command, StepSurvey? survey)
    {
        var stored = command.Optimization!;
        var problem = stored.ReadProblem();
        var options = runner.OptionsFor(problem, stored.Accuracy.ToOptions(call.Cancellation));
        var optimization = Optimization.Resume(problem, stored.Settings, options, survey);
        return new(call, runner, problem, stored.Settings.Optimizer, optimization) { Plot = command.Plot };
    }

    /// <param name="from">A checkpoint to go on from.</param>
    public async Task FinishAsync(Checkpoint? from)
    {
        Call.Note(Optimization.Notes);
        Call.Warn(Optimization.Warnings);
        Call.Report["parameters"] = Problem.Circuit.Parameters;
        Call.Report["optimizer"] = Optimizer;
        Call.Report["maximize"] = Problem.Maximize;
        if (Runner.NeedsQuote)
        {
            Runner.ReportForecast(Optimization.Cost, Optimization.Plans);
        }

        if (Runner.RunsNothing)
        {
            OptimizationReports.WriteForecast(Call.Report, Optimization, StepNoun);
            CostReports.WriteSavings(Call, Optimization.UnmergedStepCost(), Optimization.StepCost, $"a {StepNoun}");
            return;
        }

        var result = await RunAndDrawAsync(from);
        Call.Warn(result.Warnings);
        OptimizationReports.Write(Call, Problem, result, StepNoun);
        Runner.ReportSpent(result.Value.Cost, result.Seed);
    }

    private async Task<OptimizationResult> RunAndDrawAsync(Checkpoint? from)
    {
        OptimizationResult result;
        try
        {
            using var bar = Call.Progress("starting");
            var watcher = new CheckpointWatcher(checkpoint => Show(checkpoint, bar));
            result = await Runner.WithBackendAsync(backend =>
                Optimization.RunAsync(backend, watcher, from, Call.Note, Call.Cancellation)
            );
            if (Plot is not null)
            {
                HistoryPlot.Save(Plot, Flag.NameOf(Optimizer), result.History);
            }
        }
        catch
        {
            Keeper?.BreakOff();
            throw;
        }

        Keeper?.Finish();
        return result;
    }

    private void Show(Checkpoint checkpoint, ProgressBar bar)
    {
        Keeper?.Keep(checkpoint);
        var step = Invariant($"{StepNoun} {checkpoint.Step + 1} of at most {Optimization.Steps}");
        var value = checkpoint.History is [.., var last] ? $", value {Cells.Number(last.Value)}" : "";
        bar.Report(checkpoint.Fraction);
        bar.Label = $"{step}{value}, {Cells.Counted(checkpoint.Cost.Circuits, "circuit")}";
    }

    /// <summary>Unlike <see cref="Progress{T}"/>, it reports at once, so that checkpoints are saved in order.</summary>
    private sealed class CheckpointWatcher(Action<Checkpoint> report) : IProgress<Checkpoint>
    {
        public void Report(Checkpoint value) => report(value);
    }
}
