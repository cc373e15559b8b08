using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Text;
using System.Text.Json;
using Microsoft.ClearScript;
using Microsoft.ClearScript.JavaScript;
using Microsoft.ClearScript.V8;

namespace ShiftRules.QSharp;

/// <summary>
/// Microsoft's Q# compiler and simulator, as WebAssembly in V8 inside this process. A program gets no files and no
/// network. Calls take turns. Nothing of V8 is loaded before the first one.
/// </summary>
internal sealed class QdkEngine : IDisposable
{
    private static readonly Lazy<QdkEngine> SharedEngine = new(() => new());
    private readonly SemaphoreSlim _turn = new(1);
    private readonly V8ScriptEngine _v8;
    private readonly ScriptObject _host;
    private EntropyStream _entropy = new([]);

    public QdkEngine()
    {
        var glue = QdkFiles.Glue();
        var wasm = QdkFiles.Wasm(Limits.QSharpBytes);
        _v8 = StartV8();
        var bytes = (ITypedArray<byte>)_v8.Evaluate(Invariant($"new Uint8Array({wasm.Length})"));
        bytes.Write(wasm, 0, (ulong)wasm.Length, 0);
        Func<ITypedArray<byte>, string> decode = view => Encoding.UTF8.GetString(view.ToArray());
        Action<ITypedArray<byte>> fillRandom = view => view.Write(_entropy.Next((int)view.Length), 0, view.Length, 0);
        var createHost = (ScriptObject)_v8.Evaluate(QdkFiles.Text("host.js"));
        _host = (ScriptObject)createHost.InvokeAsFunction(_v8.Evaluate(glue), bytes, decode, fillRandom);
    }

    /// <summary>The engine of this process. It takes about 200 MB, so there is one.</summary>
    public static QdkEngine Shared => SharedEngine.Value;

    /// <summary>
    /// The QIR of the program's entry point, unless that takes longer than <paramref name="patience"/>.
    /// </summary>
    /// <exception cref="QdkException">
    /// The program is faulty or does not fit the profile, or the compiler gave up.
    /// </exception>
    public string Compile(
        QdkProgram program,
        string profile,
        TimeSpan? patience,
        CancellationToken cancellationToken
    ) => Call(() => Unpack(_host.InvokeMethod("qir", program.ToJson(profile))), patience, cancellationToken);

    /// <summary>
    /// The root package's typed syntax tree, as the compiler prints it. It is given even for a faulty program.
    /// </summary>
    public string Parse(QdkProgram program, TimeSpan? patience, CancellationToken cancellationToken) =>
        Call(() => Unpack(_host.InvokeMethod("tree", program.ToJson("unrestricted"))), patience, cancellationToken);

    /// <summary>Simulates a Q# expression and returns its value, as Q# writes it.</summary>
    /// <param name="program">What the expression can call.</param>
    /// <param name="entry">The expression.</param>
    /// <param name="output">
    /// Receives each <c>Message</c> and <c>DumpMachine</c> event, which is valid only during the call.
    /// </param>
    /// <param name="seed">Bytes that make measurements and noise repeat exactly.</param>
    /// <param name="cancellationToken">Stops the program.</param>
    /// <exception cref="QdkException">The program is faulty, or the simulator gave up.</exception>
    public string Run(
        QdkProgram program,
        string entry,
        Action<JsonElement> output,
        byte[]? seed,
        CancellationToken cancellationToken
    )
    {
        var value = "";
        ExceptionDispatchInfo? failure = null;
        Action<string> report = text =>
        {
            // The QDK ignores what a callback throws.
            try
            {
                using var json = JsonDocument.Parse(text);
                value = Receive(json.RootElement, output) ?? value;
            }
            catch (Exception error)
            {
                failure ??= ExceptionDispatchInfo.Capture(error);
            }
        };
        string Simulate()
        {
            if (seed is not null)
            {
                Reset();
                _entropy = new(seed);
            }

            try
            {
                Unpack(_host.InvokeMethod("run", program.ToJson("unrestricted"), entry, report));
            }
            catch (QdkException) when (failure is not null)
            {
                // A compile error is thrown too, but only its report has the places.
            }

            failure?.Throw();
            return value;
        }

        return Call(Simulate, null, cancellationToken);
    }

    /// <summary>
    /// Calls a JavaScript function with the QDK's own exports and an argument, for what no product code needs, such as
    /// lints.
    /// </summary>
    public string Evaluate(string function, string argument) =>
        Call(
            () =>
            {
                var promise = ((ScriptObject)_v8.Evaluate(function)).InvokeAsFunction(
                    _host.InvokeMethod("instance"),
                    argument
                );
                return (string)promise.ToTask().GetAwaiter().GetResult();
            },
            null,
            default
        );

    /// <summary>
    /// Calls a JavaScript function with the QDK's own exports and a JSON value, and returns its text.
    /// </summary>
    /// <exception cref="QdkException">The QDK gave up, or took longer than <paramref name="patience"/>.</exception>
    public string Invoke(string function, string json, TimeSpan? patience, CancellationToken cancellationToken) =>
        Call(() => Unpack(_host.InvokeMethod("invoke", _v8.Evaluate(function), json)), patience, cancellationToken);

    public void Dispose()
    {
        _host.Dispose();
        _v8.Dispose();
        _turn.Dispose();
    }

    private static V8ScriptEngine StartV8()
    {
        try
        {
            return new V8ScriptEngine();
        }
        catch (Exception error) when (IsLoadFailure(error))
        {
            var platform = System.Runtime.InteropServices.RuntimeInformation.RuntimeIdentifier;
            var remedy = $"build on this platform, or reference the package Microsoft.ClearScript.V8.Native.{platform}";
            throw new RunException($"the Q# compiler needs V8, which did not load on {platform}: {remedy}", error);
        }
    }

    private static bool IsLoadFailure(Exception error) =>
        error
            is TypeLoadException
                or TypeInitializationException
                or DllNotFoundException
                or PlatformNotSupportedException;

    /// <summary>Hands an event on, unless it is the program's result. Returns that result, or else null.</summary>
    private static string? Receive(JsonElement report, Action<JsonElement> output)
    {
        if (!report.GetProperty("type").ValueEquals("Result"))
        {
            output(report);
            return null;
        }

        var result = report.GetProperty("result");
        return report.GetProperty("success").GetBoolean()
            ? result.GetString()
            : throw new QdkException(Diagnostic.Parse(result.GetProperty("errors")));
    }

    /// <summary>A failed allocation aborts with no panic message.</summary>
    private static bool IsOutOfMemory(string trap) =>
        trap.StartsWith("RuntimeError", StringComparison.Ordinal)
        || trap.StartsWith("RangeError", StringComparison.Ordinal)
        || trap.Contains("capacity overflow", StringComparison.Ordinal);

    /// <summary>
    /// The text of an answer from host.js, whose first letter says whether it is a value, errors or a trap.
    /// </summary>
    private string Unpack(object answer)
    {
        var kind = ((string)answer)[0];
        var text = ((string)answer)[1..];
        switch (kind)
        {
            case 'v':
                return text;
            case 't':
                Reset();
                var firstParagraph = text.Split("\n\n")[0].ReplaceLineEndings(" ");
                throw new QdkException(IsOutOfMemory(text) ? QdkFault.Memory : QdkFault.Panic, firstParagraph);
            case 'e' when text.StartsWith('['):
                throw new QdkException(Diagnostic.Parse(JsonSerializer.Deserialize<JsonElement>(text)));
            default:
                throw new QdkException(QdkFault.Panic, text);
        }
    }

    /// <summary>
    /// Drops the WebAssembly instance: it is unsound after a trap or an interrupt, and its memory never shrinks.
    /// </summary>
    private void Reset()
    {
        _host.InvokeMethod("reset");
        _v8.CollectGarbage(exhaustive: true);
    }

    /// <summary>Does the work on a thread with a deep stack, while this one watches the token and the clock.</summary>
    private string Call(Func<string> work, TimeSpan? patience, CancellationToken cancellationToken)
    {
        _turn.Wait(cancellationToken);
        try
        {
            var result = "";
            ExceptionDispatchInfo? failure = null;
            void WorkAndKeepFailure()
            {
                try
                {
                    result = work();
                }
                catch (Exception error)
                {
                    failure = ExceptionDispatchInfo.Capture(error);
                }
            }

            var worker = new Thread(WorkAndKeepFailure, maxStackSize: 16 << 20) { IsBackground = true };
            var wasInterrupted = RunWatched(worker, patience, cancellationToken);
            if (wasInterrupted || Convert.ToInt64(_host.InvokeMethod("memoryBytes"), null) > Limits.QSharpBytes / 4)
            {
                Reset();
            }

            cancellationToken.ThrowIfCancellationRequested();
            if (wasInterrupted)
            {
                throw new QdkException(QdkFault.Time, "the time allowed ran out");
            }

            failure?.Throw();
            return result;
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>Runs the worker to its end, and returns whether V8 had to be interrupted for that.</summary>
    private bool RunWatched(Thread worker, TimeSpan? patience, CancellationToken cancellationToken)
    {
        var clock = Stopwatch.StartNew();
        var processorTimeBefore = Environment.CpuUsage.TotalTime;
        var wasInterrupted = false;
        worker.Start();
        while (!worker.Join(50))
        {
            // Processor time counts too, so that a busy machine does not make a sound program look endless.
            var isOverdue = clock.Elapsed > patience && Environment.CpuUsage.TotalTime - processorTimeBefore > patience;
            if (isOverdue || cancellationToken.IsCancellationRequested)
            {
                wasInterrupted = true;
                _v8.Interrupt();
            }
        }

        _v8.CancelInterrupt();
        return wasInterrupted;
    }
}
