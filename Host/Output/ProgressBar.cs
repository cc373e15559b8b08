using System.Diagnostics;
using Spectre.Console;

namespace ShiftRules.Host.Output;

/// <summary>
/// Progress on standard error: a bar on a screen, now and then a line in a log, and nothing for short work.
/// </summary>
internal sealed class ProgressBar : IProgress<double>, IDisposable
{
    private static readonly TimeSpan BeforeBar = TimeSpan.FromSeconds(0.7);
    private static readonly TimeSpan BetweenFrames = TimeSpan.FromSeconds(0.1);
    private static readonly TimeSpan BeforeLine = TimeSpan.FromSeconds(3);

    private readonly ManualResetEventSlim _done = new();
    private readonly Terminal _terminal;
    private readonly Thread _painter;
    private readonly CancellationTokenRegistration _interrupt;
    private volatile float _fraction;

    public ProgressBar(Terminal terminal, string label, CancellationToken cancellationToken)
    {
        _terminal = terminal;
        Label = label;

        // A thread of its own, because a simulation may keep the whole pool busy.
        _painter = new(terminal.CanAnimate ? ShowBar : ShowLines) { IsBackground = true };
        _painter.Start();

        // The bar hides the cursor, and must give it back even if the work does not stop in time.
        _interrupt = cancellationToken.Register(_done.Set);
    }

    /// <summary>What is being done. It may change as the work goes on.</summary>
    public string Label { get; set; }

    /// <summary>Takes the fraction that is done, from any thread.</summary>
    public void Report(double value) => _fraction = value > 0 ? (float)Math.Min(value, 1) : 0;

    public void Dispose()
    {
        _interrupt.Dispose();
        _done.Set();
        _painter.Join();
        _done.Dispose();
    }

    // Each wait is a quarter of the time so far, so that a week in a queue writes some sixty lines.
    private void ShowLines()
    {
        var clock = Stopwatch.StartNew();
        while (!_done.Wait(BeforeLine + (clock.Elapsed / 4)))
        {
            var state = _fraction > 0 ? Invariant($"{Math.Floor(100 * _fraction)} %") : "still at work";
            _terminal.Say(Invariant($"{Label}: {state} after {clock.Elapsed.TotalSeconds:N0} s"));
        }
    }

    private void ShowBar()
    {
        try
        {
            while (!_done.Wait(BeforeBar))
            {
                _terminal.Animate(Draw);
            }
        }
        catch (IOException)
        {
            // The screen has gone, and the work goes on without it.
        }
    }

    private void Draw(TextWriter screen)
    {
        var settings = new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(screen),
            Ansi = AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
        };
        var bar = AnsiConsole.Create(settings).Progress().AutoClear(true).AutoRefresh(false);
        bar.Columns(
            new TaskDescriptionColumn(),
            new ProgressBarColumn { Width = 24 },
            new PercentageColumn(),
            new RemainingTimeColumn()
        );
        bar.Start(DrawFrames);
    }

    /// <summary>Draws until the work is done, or until something else wants the terminal.</summary>
    private void DrawFrames(ProgressContext context)
    {
        var task = context.AddTask("...", maxValue: 1);
        do
        {
            task.Description = Markup.Escape(Cells.Plain(Label));
            task.Value = _fraction;
            task.IsIndeterminate = _fraction == 0;
            context.Refresh();
        } while (!_done.Wait(BetweenFrames) && !_terminal.HasWaitingMessage);
    }
}
