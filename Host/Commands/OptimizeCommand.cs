using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Host.Optimizing;
using ShiftRules.Optimizers;
using ShiftRules.Plans;

namespace ShiftRules.Host.Commands;

internal sealed class OptimizeCommand : ToolCommand
{
    private const double DefaultStart = 0.1;
    private const int HistoryRows = 12;

    private static readonly Flag<Optimizer> Kind = Flag.Choice<Optimizer>(
        "--optimizer",
        "The method. The default is rotosolve."
    );
    private static readonly Flag<int?> Steps = Flag.Count(
        "--steps",
        "N",
        "The most steps; for rotosolve, sweeps. It stops sooner if it converges.",
        min: 0
    );
    private static readonly Flag<long?> Budget = Flag.Integer(
        "--budget",
        "CIRCUITS",
        "The most circuits for the whole run.",
        min: 1
    );
    private static readonly Flag<double?> Convergence = Flag.Positive(
        "--convergence",
        "DELTA",
        "Stop once steps gain less than this."
    );
    private static readonly Flag<bool> Maximize = Flag.Switch(
        "--maximize",
        "Look for the maximum, as --graph does anyway."
    );
    private static readonly Flag<double?> Rate = Flag.Positive(
        "--learning-rate",
        "RATE",
        "A fixed rate for descent, natural or adam. By default it adapts."
    );
    private static readonly Flag<GradientMethod> Method = Flag.Choice<GradientMethod>(
        "--method",
        "The gradient's rule, for descent, natural or adam."
    );
    private static readonly Flag<QadModelKind> Model = Flag.Choice<QadModelKind>("--model", "The model, for qad.");
    private static readonly Flag<string?> Plot = Flag.Path(
        "--plot",
        "FILE",
        "Draw the value against the circuits spent, as .png or .svg."
    );

    public OptimizeCommand()
        : base(
            "optimize",
            "The minimum of the expectation value, and the parameters that give it.",
            example: "optimize examples/h2.json\noptimize --graph examples/petersen.txt --layers 1 --at 0.1,0.1 --optimizer natural --shots 200000 --seed 1"
        )
    {
        ProblemOptions.AddTo(this);
        Add([Kind, Steps, Budget, Convergence, Maximize, Rate, Method, Model, Plot, CheckpointPath]);
        RunOptions.AddTo(this);
    }

    public static Flag<string?> CheckpointPath { get; } =
        Flag.Path("--checkpoint", "FILE", "Keep the run's state in this file, and continue from it if it exists.");

    public override async Task RunAsync(Invocation call)
    {
        Plots.Check(call.Get(Plot));
        var isJournalled = call.Get(RunOptions.Backend) == BackendKind.Azure;
        if (isJournalled)
        {
            call.Refuse("does not apply to --backend azure, whose journal is what 'resume' continues", CheckpointPath);
        }

        var problem = Load(call);
        await using var runner = Runner.Open(call, problem);
        var settings = new OptimizerOptions
        {
            Optimizer = call.Get(Kind),
            Steps = call.Get(Steps),
            Budget = call.Get(Budget),
            Convergence = call.Get(Convergence),
            LearningRate = call.Get(Rate),
            Method = call.Get(Method),
            Model = call.Get(Model),
        };
        var optimization = Optimization.Plan(problem, null, settings, runner.Options);
        optimization.Notes.ToList().ForEach(call.Note);
        optimization.Warnings.ToList().ForEach(call.Warn);
        (call.Report["optimizer"], call.Report["maximize"]) = (settings.Optimizer, problem.Maximize);
        if (runner.IsDryRun || isJournalled)
        {
            await runner.ReportForecastAsync(optimization.Cost, optimization.Plans);
        }

        if (runner.IsDryRun)
        {
            (call.Report["steps"], call.Report["stepCost"]) = (optimization.Steps, Fields.Of(optimization.StepCost));
            call.Report.Line($"One {Noun(call)} takes {optimization.StepCost}.");
            var most = Cells.Counted(optimization.Steps, Noun(call));
            call.Report.Line(
                $"The run stops after {most} at the latest, and the total is for all of them. --steps and --budget cap it."
            );
            return;
        }

        var result = await RunAsync(
            call,
            optimization,
            runner.Backend,
            isJournalled ? null : new(call, problem, CheckpointPath)
        );
        result.Warnings.ToList().ForEach(call.Warn);
        Report(call, problem, result);
        runner.ReportCost(result.Value.Cost);
    }

    private static Problem Load(Invocation call)
    {
        var problem = ProblemOptions.Load(call);
        if (problem.Values is null)
        {
            call.Note(Invariant($"No start is given, so every parameter starts at {DefaultStart}. --at sets another."));
        }

        var start = problem.Values ?? [.. problem.Circuit.Parameters.Select(_ => DefaultStart)];
        return new(problem.Circuit, problem.Observable, start) { Maximize = problem.Maximize || call.Get(Maximize) };
    }

    private static async Task<OptimizationResult> RunAsync(
        Invocation call,
        Optimization optimization,
        IBackend backend,
        CheckpointKeeper? keeper
    )
    {
        var from = keeper?.Load();
        OptimizationResult result;
        try
        {
            using var bar = call.Progress("starting");
            var watcher = new Watcher(checkpoint =>
            {
                keeper?.Note(checkpoint);
                bar.Report(checkpoint.Fraction);
                bar.Label =
                    Invariant($"{Noun(call)} {checkpoint.Step + 1} of at most {optimization.Steps}")
                    + (checkpoint.History is [.., var last] ? $", value {Cells.Number(last.Value)}" : "")
                    + $", {Cells.Counted(checkpoint.Cost.Circuits, "circuit")}";
            });
            result = await optimization.RunAsync(backend, watcher, from, call.Cancellation);
            if (call.Get(Plot) is { } path)
            {
                HistoryPlot.Save(path, Flag.NameOf(call.Get(Kind)), result.History);
            }
        }
        catch
        {
            keeper?.BreakOff();
            throw;
        }

        keeper?.Finish();
        return result;
    }

    private static void Report(Invocation call, Problem problem, OptimizationResult result)
    {
        var (report, history, isSampled) = (call.Report, result.History, !result.Value.StandardErrors.IsEmpty);
        var steps = history[^1].Step;
        var sign = problem.Maximize ? -1 : 1;
        bool BeatsTheEnd(HistoryEntry entry) =>
            sign * (history[^1].Value - entry.Value) > 5 * double.Hypot(entry.StandardError, history[^1].StandardError);
        if (history.FirstOrDefault(BeatsTheEnd) is { } better)
        {
            call.Note(
                Invariant(
                    $"The value was better after {Noun(call)} {better.Step} than at the end. More steps or shots may help."
                )
            );
        }

        var stride = ((history.Length - 1) / HistoryRows) + 1;
        report.Table(
            [Noun(call), "value", .. isSampled ? ["standard error", "shots"] : Array.Empty<string>(), "circuits"],
            history
                .Where((_, i) => i % stride == 0 || i == history.Length - 1)
                .Select(entry =>
                    (object?[])
                        [
                            entry.Step,
                            entry.Value,
                            .. isSampled ? [Cells.Rough(entry.StandardError), entry.Cost.Shots] : Array.Empty<object>(),
                            entry.Cost.Circuits,
                        ]
                )
        );
        report.Table(
            ["parameter", "value"],
            problem.Circuit.Parameters.Zip(result.Values, (name, value) => (object?[])[name, value])
        );
        report.Scalar("value", result.Value);
        var after = $"after {Cells.Counted(steps, Noun(call))}";
        report.Line(
            result.StopReason switch
            {
                StopReason.Converged => $"Converged {after}.",
                StopReason.Steps => $"Stopped {after}, the most allowed (--steps).",
                StopReason.Budget => $"Stopped {after}: the circuits are spent (--budget).",
                StopReason.Stalled => $"Stalled {after}: the run cannot move, and may not be at the optimum.",
                _ => $"Stopped {after}: the shots are spent (--shots).",
            }
        );
        (report["values"], report["steps"], report["stopReason"]) = (result.Values, steps, result.StopReason);
        report["history"] = history.Select(entry =>
        {
            var fields = Fields.Of(entry.Cost);
            fields.Insert(0, "step", entry.Step);
            fields.Insert(1, "value", entry.Value);
            if (isSampled)
            {
                fields.Insert(2, "standardError", entry.StandardError);
            }

            return fields;
        });
    }

    private static string Noun(Invocation call) => call.Get(Kind) == Optimizer.Rotosolve ? "sweep" : "step";

    /// <summary>Unlike <see cref="Progress{T}"/>, it reports at once, so that checkpoints are saved in order.</summary>
    private sealed class Watcher(Action<Checkpoint> report) : IProgress<Checkpoint>
    {
        public void Report(Checkpoint value) => report(value);
    }
}
