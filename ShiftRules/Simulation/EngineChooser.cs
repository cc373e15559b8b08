using ShiftRules.Circuits;
using ShiftRules.Plans;
using ShiftRules.Simulation.Execution;
using ShiftRules.Simulation.MatrixProduct;

namespace ShiftRules.Simulation;

/// <summary>
/// Runs each batch on the better engine. The state-vector engine starts, and quotes its work as soon as it has found
/// its light cones. Only a long run is then compared with matrix product states, so a short one pays nothing for the
/// choice. The experiments of one call share their circuit, length and protocol.
/// </summary>
/// <param name="method">The engine, or <see cref="SimulationMethod.Auto"/>.</param>
/// <param name="truncation">What may be cut from a matrix product state. With null, only rounding is.</param>
/// <param name="onUsed">Is told which engine gave a result.</param>
internal sealed class EngineChooser(
    SimulationMethod method,
    TruncationAllowance? truncation = null,
    Action<SimulationMethod>? onUsed = null
)
{
    /// <summary>An exact run of fewer nanoseconds than this stays on state vectors.</summary>
    private const double ShortExactRun = 3e8;

    /// <summary>The same for shots. The engines draw differently from one seed, so a change must gain more.</summary>
    private const double ShortSampledRun = 2e10;

    /// <summary>From this many nanoseconds on, it is worth a try whether the bonds stay below their bounds.</summary>
    private const double LongRun = 1e10;

    /// <summary>Laying one gate out on a chain costs about a hundredth of this many nanoseconds.</summary>
    private const double LeastWorkPerGate = 1e6;

    /// <summary>The estimates are rough, so matrix product states must promise to be this many times as fast.</summary>
    private const double LeastGain = 2;

    /// <summary>No try is made with less room than this bond.</summary>
    private const int LeastTriedBond = 8;

    /// <inheritdoc cref="StateVectorEngine.Evaluate"/>
    public double[][] Evaluate(Evaluation[] batch, double share, SimulationContext context)
    {
        var work = new Lazy<ChainWork>(() => new(Array.ConvertAll(batch, evaluation => evaluation.Experiment)));
        return Choose(
            () => StateVectorEngine.Evaluate(batch, share, context),
            bond => OnChain(work.Value, bond, context, engine => engine.Evaluate(batch, share)),
            quote => IsShort(quote, ShortExactRun, batch[0].Experiment.Length) ? null : BondToTry(work.Value, 0, quote),
            context
        );
    }

    /// <inheritdoc cref="StateVectorEngine.Sample"/>
    public Counts[] Sample(ShotRequest[] batch, double share, SimulationContext context)
    {
        var work = new Lazy<ChainWork>(() => new([.. batch.Select(request => request.Experiment).Distinct()]));
        int? Compare(double quote)
        {
            // Only a merged experiment has more than two shifts. Its state is wide, and it gains the most.
            var isMerged = Array.Exists(batch, request => request.Experiment.Shifts.Length > 2);
            if (IsShort(quote, isMerged ? ShortExactRun : ShortSampledRun, batch[0].Experiment.Length))
            {
                return null;
            }

            // A circuit's shots cost no more than its possible outcomes do.
            var shots = batch.Sum(request => Math.Min(request.Shots, Math.ScaleB(100, request.Bits)));
            return BondToTry(work.Value, shots, quote);
        }

        return Choose(
            () => StateVectorEngine.Sample(batch, share, context),
            bond => OnChain(work.Value, bond, context, engine => engine.Sample(batch, share)),
            Compare,
            context
        );
    }

    /// <summary>Runs any gates on |0...0⟩, and measures. The call is this share of the context's progress.</summary>
    public Counts Sample(
        BoundCircuit gates,
        Measurement measurement,
        long shots,
        ulong seed,
        double share,
        SimulationContext context
    ) => Sample([new ShotRequest(new(gates), measurement, shots, seed)], share, context)[0];

    /// <summary>The adjoint gradient, or its equivalent on matrix product states.</summary>
    public Estimate AdjointGradient(
        Problem problem,
        ImmutableArray<double> point,
        double? tolerance,
        SimulationContext context
    ) =>
        Choose(
            () => new Estimate([.. StateVectorEngine.AdjointGradient(problem, point, context)], [], [], default),
            bond => ChainGradient.Of(problem, point, tolerance, bond, context),
            quote =>
                IsShort(quote, ShortExactRun, problem.Circuit.Gates.Length)
                    ? null
                    : BondToTry(ChainGradient.Work(problem, point), 0, quote),
            context
        );

    private static bool IsShort(double quote, double shortRun, int gates) =>
        quote < Math.Max(shortRun, LeastWorkPerGate * gates);

    /// <summary>
    /// The largest bond at which matrix product states still win, or null if they are not worth a try.
    /// </summary>
    private static int? BondToTry(ChainWork work, double shots, double quote)
    {
        for (var bond = Limits.Bond; bond >= LeastTriedBond; bond /= 2)
        {
            var isSure = bond >= work.LargestBond;
            if ((isSure || quote >= LongRun) && LeastGain * (work.Total(bond) + work.Shots(shots, bond)) <= quote)
            {
                return bond;
            }
        }

        return null;
    }

    /// <param name="onVectors">The run on state vectors.</param>
    /// <param name="onChain">The run on matrix product states, with at most this bond.</param>
    /// <param name="bondToTry">For the nanoseconds that state vectors would take, the bond to try instead.</param>
    /// <param name="context">The call.</param>
    private T Choose<T>(
        Func<T> onVectors,
        Func<int, T> onChain,
        Func<double, int?> bondToTry,
        SimulationContext context
    )
    {
        T OnVectors() => Used(SimulationMethod.StateVector, onVectors());
        T OnChainUpTo(int bond) => Used(SimulationMethod.MatrixProductState, onChain(bond));
        if (method != SimulationMethod.Auto)
        {
            return method == SimulationMethod.StateVector ? OnVectors() : OnChainUpTo(Limits.Bond);
        }

        try
        {
            return Cheaper(OnVectors, OnChainUpTo, bondToTry, context);
        }
        catch (InputException error) when (error.IsOutOfRoom)
        {
            // The state vectors do not fit.
        }

        try
        {
            return OnChainUpTo(Limits.Bond);
        }
        catch (InputException error) when (error.IsOutOfRoom)
        {
            throw new InputException($"too many qubits for a state vector, and {error.Message}") { IsOutOfRoom = true };
        }
    }

    /// <summary>
    /// State vectors, unless a try with matrix product states is worth making and stays within its bond.
    /// </summary>
    public static T Cheaper<T>(
        Func<T> onVectors,
        Func<int, T> onChain,
        Func<double, int?> bondToTry,
        SimulationContext context
    )
    {
        int? bond = null;
        context.OnQuote = quote =>
        {
            bond = bondToTry(quote);
            if (bond is not null)
            {
                throw new QuoteDeclinedException();
            }
        };
        try
        {
            return onVectors();
        }
        catch (QuoteDeclinedException)
        {
            // No state has been allocated yet.
        }
        finally
        {
            context.OnQuote = null;
        }

        try
        {
            return onChain(bond!.Value);
        }
        catch (InputException error) when (error.IsOutOfRoom)
        {
            return onVectors();
        }
    }

    private T OnChain<T>(ChainWork work, int bond, SimulationContext context, Func<MatrixProductEngine, T> run)
    {
        var engine = new MatrixProductEngine(work, truncation?.Allowed ?? 0, bond, context);
        var result = run(engine);
        truncation?.Report(engine.Error);
        return result;
    }

    private T Used<T>(SimulationMethod engine, T result)
    {
        onUsed?.Invoke(engine);
        return result;
    }

    private sealed class QuoteDeclinedException : Exception;
}
