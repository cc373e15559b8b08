using System.Runtime.InteropServices;
using ShiftRules.Host;

using var cancellation = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
return await Tool.RunAsync(args, Terminal.OfProcess(), cancellation.Token);

// The work gets a moment to stop by itself. Files are written atomically, so ending the process after that loses
// nothing.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = true;
    new Thread(ExitSoon) { IsBackground = true }.Start();
    cancellation.Cancel();
}

static void ExitSoon()
{
    Thread.Sleep(TimeSpan.FromSeconds(2));
    Environment.Exit(Tool.Interrupted);
}
