using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Host.Optimizing;
using ShiftRules.Host.Runs;
using ShiftRules.Optimizers;

namespace ShiftRules.Host.Commands;

internal sealed class OptimizeCommand : ToolCommand
{
    private const double DefaultStart = 0.1;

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
    private static readonly Flag<string?> CheckpointPath = Flag.Path(
        "--checkpoint",
        "FILE",
        "Keep the run's state in this file, and continue from it if it exists."
    );

    public OptimizeCommand()
        : base(
            "optimize",
            "The minimum of the expectation value, and the parameters that give it.",
            example: """
            optimize examples/h2.json
            optimize --graph examples/petersen.txt --layers 1 --at 0.1,0.1 --optimizer natural --shots 200000 --seed 1
            """
        )
    {
        ProblemOptions.AddTo(this);
        Add([Kind, Steps, Budget, Convergence, Maximize, Rate, Method, Model, Plot, CheckpointPath]);
        RunOptions.AddTo(this);
    }

    /// <summary>What a journal or a checkpoint keeps of this call.</summary>
    public static StoredCommand Stored(Invocation call, Problem problem)
    {
        var optimization = StoredOptimization.Of(problem, SettingsOf(call), RunOptions.Of(call));
        var simulator = RunsOnAzure(call) ? null : SimulatorSettings.Of(call);
        var plot = StoredCommand.FullPath(call.Get(Plot));
        return new(call.Command.Name, Presentation.Plain.Stored(call), plot, optimization, simulator);
    }

    /// <summary>The problem with a start, and with the goal that the command line gives.</summary>
    public static Problem WithGoal(Invocation call, Problem problem)
    {
        if (problem.Values is null)
        {
            call.Note(Invariant($"No start is given, so every parameter starts at {DefaultStart}. --at sets another."));
        }

        var start = problem.Values ?? [.. problem.Circuit.Parameters.Select(_ => DefaultStart)];
        return new(problem.Circuit, problem.Observable, start) { Maximize = problem.Maximize || call.Get(Maximize) };
    }

    public override async Task RunAsync(Invocation call)
    {
        Plots.Check(call.Get(Plot));
        if (RunsOnAzure(call))
        {
            call.Refuse("does not apply to --backend azure, whose journal is what 'resume' continues", CheckpointPath);
        }

        var problem = WithGoal(call, ProblemOptions.Load(call));
        var command = new Lazy<StoredCommand>(() => Stored(call, problem));
        await using var runner = Runner.Open(call, () => command.Value);
        var settings = SettingsOf(call);
        var options = runner.OptionsFor(problem);
        var optimization = Optimization.Plan(problem, null, settings, options);
        var keepsCheckpoints = !RunsOnAzure(call) && !runner.RunsNothing;
        var keeper = keepsCheckpoints ? new CheckpointKeeper(call, call.Get(CheckpointPath), command) : null;
        var run = new OptimizationRun(call, runner, problem, settings.Optimizer, optimization)
        {
            Plot = call.Get(Plot),
            Keeper = keeper,
        };
        await run.FinishAsync(keeper?.Load(options, SimulatorSettings.Of(call)));
    }

    private static bool RunsOnAzure(Invocation call) => call.Get(RunOptions.Backend) == BackendKind.Azure;

    private static OptimizerOptions SettingsOf(Invocation call) =>
        new()
        {
            Optimizer = call.Get(Kind),
            Steps = call.Get(Steps),
            Budget = call.Get(Budget),
            Convergence = call.Get(Convergence),
            LearningRate = call.Get(Rate),
            Method = call.Get(Method),
            Model = call.Get(Model),
        };
}
